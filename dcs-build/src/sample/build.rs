//! Makes the elements of a sample, from the root down.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::fmt;

use dcs_rules::{
    Any, Attribute, Compositor, Constant, Content, Definition, Element, Literal, Name, Particle,
    Process, Rules, Term, TypeRef,
};

use super::Sampler;
use super::sizes::{ENDLESS, Sizes, Typing};
use super::tree::{Meaning, Node, NodeId, Slot, SlotId, Tree, Value};
use super::typing::{Demand, complex, demands, made_up_name};
use super::values::Values;
use crate::vocabulary::{SER, XS};

/// How many elements may be made for a sample that spells out each type wherever it comes, and for any other.
const MOST_IN_FULL: usize = 2_000;
const MOST: usize = 1_000_000;
/// How deeply elements may nest, so that no schema overflows the stack.
const DEEPEST: usize = 1_000;

/// The optional members that a sample needs, and those that it can't have, by their local names.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Wishes {
    pub(super) wanted: BTreeSet<String>,
    pub(super) unwanted: BTreeSet<String>,
    /// The elements that must hold a simple value, even where any type would do.
    pub(super) simple: BTreeSet<String>,
}

/// How many of the optional members a sample has.
pub(super) enum Extent {
    Least,
    /// Each type has all of its own, except inside itself.
    Full,
    /// Each type has all of its own once, at this depth, since the whole would be too large to read.
    OncePerType(HashMap<usize, usize>),
}

impl Extent {
    /// Spells each type out where it is nearest to one of the `roots`.
    pub(super) fn once_per_type(sizes: &Sizes<'_>, roots: &[usize]) -> Self {
        let mut depths: HashMap<usize, usize> = HashMap::new();
        let mut waiting: VecDeque<(usize, usize)> = roots.iter().map(|&root| (root, 0)).collect();
        while let Some((element, depth)) = waiting.pop_front() {
            for Typing { ty, .. } in sizes.typings(&sizes.rules.elements[element]) {
                let TypeRef::Defined(index) = ty else {
                    continue;
                };
                if depths.contains_key(&index) {
                    continue;
                }
                depths.insert(index, depth);
                let mut particles: Vec<&Particle> = sizes.particles_of(&ty).iter().collect();
                while let Some(particle) = particles.pop() {
                    match &particle.term {
                        // The other branches of a single choice are never taken.
                        Term::Group(Compositor::Choice, branches) if particle.max == 1 => {
                            particles.extend(branches.first())
                        }
                        Term::Group(_, parts) => particles.extend(parts),
                        Term::Element(_) => waiting.extend(
                            sizes
                                .candidates(&particle.term)
                                .first()
                                .map(|&own| (own, depth + 1)),
                        ),
                        Term::Any(_) => {}
                    }
                }
            }
        }
        Self::OncePerType(depths)
    }
}

/// Why an element could not be made.
pub(super) enum Failure {
    TooLarge,
    TooDeep,
    /// No value was found for the element or attribute of this name.
    NoValue(String),
    /// Nothing can stand for the element of this name, or its content never ends.
    Impossible(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge => write!(f, "a valid document has more than {MOST} elements"),
            Self::TooDeep => write!(f, "its elements nest more than {DEEPEST} deep"),
            Self::NoValue(name) => {
                write!(f, "no value was found that the facets of `{name}` allow")
            }
            Self::Impossible(name) => write!(
                f,
                "no document can hold a valid `{name}`: it is abstract, or must contain itself"
            ),
        }
    }
}

type Made<T = ()> = Result<T, Failure>;

/// The state of making one tree.
pub(super) struct Builder<'b, 'r> {
    rules: &'r Rules,
    sizes: &'b Sizes<'r>,
    values: &'b mut Values<'r>,
    wishes: &'b Wishes,
    extent: &'b Extent,
    tree: Tree,
    /// How many elements have been started, those that failed included.
    attempts: usize,
    /// The types of the open elements.
    path: Vec<TypeRef>,
    /// The types that have had all their members.
    spelled_out: HashSet<usize>,
    /// The innermost open element gets its optional members.
    is_full: bool,
    /// That element is inside one of its own type, so no wish may lead further in.
    is_recurring: bool,
}

impl<'b, 'r> Builder<'b, 'r> {
    pub(super) fn new(
        sampler: &'b mut Sampler<'r>,
        wishes: &'b Wishes,
        extent: &'b Extent,
    ) -> Self {
        Self {
            rules: sampler.rules,
            sizes: &sampler.sizes,
            values: &mut sampler.values,
            wishes,
            extent,
            tree: Tree::default(),
            attempts: 0,
            path: Vec::new(),
            spelled_out: HashSet::new(),
            is_full: true,
            is_recurring: false,
        }
    }

    pub(super) fn build(mut self, roots: &[usize]) -> Made<Tree> {
        let mut made: Vec<NodeId> = Vec::new();
        for &root in roots {
            // The element that was asked for goes before any that may stand for it.
            match self.sizes.element(root) {
                ENDLESS => self.term(&Term::Element(root), 0, &mut made)?,
                _ => made.push(self.element(root)?),
            }
        }
        Ok(Tree {
            roots: made,
            ..self.tree
        })
    }

    /// The first of `options` that `make` succeeds with.
    fn first<O, T>(
        &mut self,
        options: Vec<O>,
        name: &str,
        mut make: impl FnMut(&mut Self, O) -> Made<T>,
    ) -> Made<T> {
        let mut first_failure: Option<Failure> = None;
        for option in options {
            match make(self, option) {
                Err(failure @ (Failure::NoValue(_) | Failure::Impossible(_))) => {
                    _ = first_failure.get_or_insert(failure)
                }
                outcome => return outcome,
            }
        }
        Err(first_failure.unwrap_or_else(|| Failure::Impossible(name.into())))
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.tree.nodes.push(node);
        self.tree.nodes.len() - 1
    }

    fn element(&mut self, index: usize) -> Made<NodeId> {
        let most: usize = if matches!(self.extent, Extent::Full) {
            MOST_IN_FULL
        } else {
            MOST
        };
        let element: &'r Element = &self.rules.elements[index];
        self.attempts += 1;
        if self.attempts > most {
            return Err(Failure::TooLarge);
        }
        if self.path.len() == DEEPEST {
            return Err(Failure::TooDeep);
        }
        let mut typings: Vec<Typing> = self.sizes.typings(element);
        typings.retain(|own| element.is_nillable || self.sizes.content(&own.ty) != ENDLESS);
        // An earlier alternative goes before a later one, so no other condition need fail for it.
        typings.sort_by_key(|own| (own.alternative, self.sizes.content(&own.ty)));
        if self.is_recurring {
            typings.sort_by_key(|own| self.sizes.content(&own.ty));
        }
        self.first(typings, &element.name.local, |builder, typing| {
            builder.typed_element(index, &typing)
        })
    }

    fn typed_element(&mut self, index: usize, typing: &Typing) -> Made<NodeId> {
        let element: &'r Element = &self.rules.elements[index];
        let outer: (bool, bool) = (self.is_full, self.is_recurring);
        self.is_recurring |= self.path.contains(&typing.ty);
        self.is_full &= !self.is_recurring && self.is_to_be_spelled_out(&typing.ty);
        self.path.push(typing.ty.clone());
        let mut node = Node {
            name: element.name.clone(),
            element: Some(index),
            alternative: typing.alternative,
            ..Node::default()
        };
        if let (TypeRef::Defined(ty), true) = (&typing.ty, typing.is_subtype) {
            node.xsi_type = Some(self.rules.types[*ty].name.clone());
        }
        let outcome: Made = self
            .attributes(element, typing, &mut node)
            .and_then(|()| self.content(element, &typing.ty, &mut node));
        self.path.pop();
        (self.is_full, self.is_recurring) = outer;
        outcome.map(|()| self.add(node))
    }

    fn is_to_be_spelled_out(&mut self, ty: &TypeRef) -> bool {
        match (self.extent, ty) {
            (Extent::Least, _) => false,
            (Extent::OncePerType(depths), TypeRef::Defined(index))
                if !self.sizes.particles_of(ty).is_empty() =>
            {
                depths
                    .get(index)
                    .is_none_or(|&depth| depth >= self.path.len())
                    && self.spelled_out.insert(*index)
            }
            _ => true,
        }
    }

    fn is_wanted(&self, name: &Name) -> bool {
        !self.is_recurring
            && self.wishes.wanted.contains(&name.local)
            && !self.wishes.unwanted.contains(&name.local)
    }

    fn holds_wanted(&self, term: &Term) -> bool {
        match term {
            _ if self.wishes.wanted.is_empty() => false,
            Term::Element(head) => self
                .rules
                .with_substitutes(*head)
                .any(|own| self.is_wanted(&own.name)),
            Term::Any(_) => false,
            Term::Group(_, parts) => parts.iter().any(|part| self.holds_wanted(&part.term)),
        }
    }

    fn attributes(&mut self, element: &Element, typing: &Typing, node: &mut Node) -> Made {
        let declared: &'r [Attribute] =
            complex(self.rules, &typing.ty).map_or(&[], |own| &own.attributes);
        let condition = element
            .alternatives
            .get(typing.alternative)
            .map(|own| &own.condition);
        let impossible = || Failure::Impossible(element.name.local.clone());
        let demanded: Vec<Demand> = condition
            .map_or(Some(Vec::new()), demands)
            .ok_or_else(impossible)?;
        if !demanded
            .iter()
            .all(|(name, _)| declared.iter().any(|own| own.name == *name))
        {
            return Err(impossible());
        }
        for attribute in declared {
            let name: &Name = &attribute.name;
            let texts: Option<&[String]> = demanded
                .iter()
                .find(|(own, _)| own == name)
                .map(|(_, texts)| texts.as_slice());
            let is_needed: bool = attribute.is_required || texts.is_some();
            // The serializer's own attributes hold no data, and one that a condition looks at might pick another type.
            let is_free: bool = name.namespace != SER
                && !self.wishes.unwanted.contains(&name.local)
                && !element
                    .alternatives
                    .iter()
                    .any(|own| own.condition.mentions(&|own| own == name));
            if !(is_needed || is_free && (self.is_full || self.is_wanted(name))) {
                continue;
            }
            match self.slot(
                name,
                &attribute.ty,
                attribute.default.as_ref(),
                texts.unwrap_or_default(),
            ) {
                Ok(slot)
                    if is_needed || self.tree.slots[slot].value.meaning != Meaning::Entities =>
                {
                    node.attributes.push(slot)
                }
                Err(failure) if is_needed => return Err(failure),
                _ => {}
            }
        }
        Ok(())
    }

    /// A value for the element or attribute `name`: one of `texts` if there are any, or else its `default`, or a made-up one.
    fn slot(
        &mut self,
        name: &Name,
        ty: &TypeRef,
        default: Option<&Constant>,
        texts: &[String],
    ) -> Made<SlotId> {
        let literal = |text: &String| Literal {
            text: text.clone(),
            prefixes: Vec::new(),
        };
        let value: Option<Value> = match default.map(|own| self.values.of_literal(ty, &own.literal))
        {
            _ if !texts.is_empty() => texts
                .iter()
                .find_map(|text| self.values.of_literal(ty, &literal(text))),
            Some(Some(value)) => Some(value),
            _ => self.values.nth(ty, 0),
        };
        self.tree.slots.push(Slot {
            name: name.clone(),
            ty: ty.clone(),
            value: value.ok_or_else(|| Failure::NoValue(name.local.clone()))?,
            is_fixed: !texts.is_empty() || default.is_some_and(|own| own.is_fixed),
        });
        Ok(self.tree.slots.len() - 1)
    }

    fn content(&mut self, element: &Element, ty: &TypeRef, node: &mut Node) -> Made {
        let complex = complex(self.rules, ty);
        // What a DataSet holds, the schema doesn't say.
        let is_unknown: bool = complex
            .is_some_and(|own| own.may_be_data_set && self.sizes.content(ty) > 0)
            || matches!(ty, TypeRef::Defined(index) if self.rules.types[*index].definition == Definition::Unchecked);
        let is_fixed: bool = element.default.as_ref().is_some_and(|own| own.is_fixed);
        if element.is_nillable && !is_fixed && (is_unknown || self.sizes.content(ty) >= Sizes::NIL)
        {
            node.is_nil = true;
            return Ok(());
        }
        let text: &TypeRef = match (complex.map(|own| &own.content), ty) {
            (Some(Content::Text(text)), _) => text,
            // An empty element has its fixed text.
            (Some(_), _) if is_fixed => return Ok(()),
            (Some(_), _) => {
                return self
                    .sizes
                    .particles_of(ty)
                    .iter()
                    .try_for_each(|own| self.particle(own, &mut node.children));
            }
            (None, TypeRef::Builtin(name)) if matches!(name.as_str(), "anyType" | "unknown") => {
                if !self.wishes.simple.contains(&element.name.local) {
                    return Ok(());
                }
                node.xsi_type = Some(Name::new(XS, "string"));
                &TypeRef::Builtin("string".into())
            }
            (None, _) if is_unknown => return Ok(()),
            (None, simple) => simple,
        };
        node.text = Some(self.slot(&element.name, text, element.default.as_ref(), &[])?);
        Ok(())
    }

    fn particle(&mut self, particle: &Particle, children: &mut Vec<NodeId>) -> Made {
        if self.sizes.particle(particle) > MOST as u64 && self.sizes.particle(particle) < Sizes::NIL
        {
            return Err(Failure::TooLarge);
        }
        let wished: usize = match &particle.term {
            Term::Group(Compositor::Choice, branches) if self.is_full => branches.len(),
            Term::Element(id)
                if self
                    .wishes
                    .unwanted
                    .contains(&self.rules.elements[*id].name.local) =>
            {
                0
            }
            // An optional wildcard is no member.
            Term::Any(_) => 0,
            term => usize::from(self.is_full || self.holds_wanted(term)),
        };
        // Occurrences that may be empty need not be made.
        let least: usize = if self.sizes.term(&particle.term) == 0 {
            0
        } else {
            particle.min as usize
        };
        for occurrence in 0..wished.max(least).min(particle.max as usize) {
            let count: usize = children.len();
            match self.term(&particle.term, occurrence, children) {
                Err(Failure::NoValue(_) | Failure::Impossible(_)) if occurrence >= least => {
                    children.truncate(count)
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Adds one `occurrence` of `term`, counted from 0.
    fn term(&mut self, term: &Term, occurrence: usize, children: &mut Vec<NodeId>) -> Made {
        match term {
            Term::Element(head) => {
                let mut candidates: Vec<usize> = self.sizes.candidates(term);
                let is_preferred = |&own: &usize| {
                    self.is_wanted(&self.rules.elements[own].name) || self.is_full && own == *head
                };
                candidates.sort_by_key(|own| !is_preferred(own));
                let child: NodeId = self.first(
                    candidates,
                    &self.rules.elements[*head].name.local,
                    Self::element,
                )?;
                children.push(child);
            }
            Term::Any(any) => {
                let child: NodeId = self.for_wildcard(any, term)?;
                self.tree.nodes[child].is_for_wildcard = true;
                children.push(child);
            }
            Term::Group(Compositor::Choice, branches) => {
                let count: usize = children.len();
                self.first(
                    self.ranked(branches, occurrence),
                    "choice",
                    |builder, branch| {
                        builder
                            .particle(branch, children)
                            .inspect_err(|_| children.truncate(count))
                    },
                )?;
            }
            Term::Group(_, parts) => parts
                .iter()
                .try_for_each(|part| self.particle(part, children))?,
        }
        Ok(())
    }

    /// The branches that can be taken, the best for this `occurrence` of their choice first.
    fn ranked<'p>(&self, branches: &'p [Particle], occurrence: usize) -> Vec<&'p Particle> {
        let mut ranked: Vec<&Particle> = branches.iter().collect();
        if self.is_full {
            ranked.rotate_left(occurrence % branches.len().max(1));
        } else {
            ranked.sort_by_key(|branch| {
                (
                    !self.holds_wanted(&branch.term),
                    self.sizes.particle(branch),
                )
            });
        }
        ranked.retain(|branch| self.sizes.particle(branch) != ENDLESS);
        let is_unwanted = |term: &Term| matches!(term, Term::Element(id) if self.wishes.unwanted.contains(&self.rules.elements[*id].name.local));
        ranked.sort_by_key(|branch| is_unwanted(&branch.term));
        ranked
    }

    fn for_wildcard(&mut self, any: &Any, term: &Term) -> Made<NodeId> {
        let name: Option<Name> = made_up_name(any, self.rules);
        let declared: Vec<usize> = self.sizes.candidates(term);
        if !declared.is_empty() && (any.process == Process::Strict || name.is_none()) {
            return self.first(declared, "any", Self::element);
        }
        Ok(self.add(Node {
            name: name.ok_or_else(|| Failure::Impossible("any".into()))?,
            xsi_type: (any.process == Process::Strict).then(|| Name::new(XS, "string")),
            ..Node::default()
        }))
    }
}
