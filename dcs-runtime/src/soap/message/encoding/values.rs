//! SOAP encoding to literal XML: each value, with its references followed.
//!
//! A reference to a shared type becomes a `z:Ref`. Any other becomes a copy, which the budget pays for.

use std::collections::{HashMap, HashSet};

use super::node::{Node, standard_name};
use super::{ANY_TYPE, Accessor, ENCODING_11, EncodedType, Layout, Name, Types, is_encoding};
use crate::error::{Result, excerpt};
use crate::input::Budget;
use crate::output::Output;
use crate::xml::namespace::{SER, XS};
use crate::{Error, ErrorKind, ReadOptions, XmlNode};

/// What an element is charged beyond its text, and a member for its field.
const OVERHEAD: usize = 32;
/// A reply with no references and no gaps grows by less than this factor, which is free.
const PLAIN_GROWTH: usize = 16;

/// Writes the values of a message as literal XML.
pub(super) struct Decoder<'n, 't, 'w, 'o> {
    pub(super) types: Types,
    pub(super) is_request: bool,
    pub(super) output: &'w mut Output<'o>,
    /// The elements by their ids; `None` where several elements have it.
    targets: HashMap<&'t str, Option<&'n Node<'t>>>,
    referred_to: HashSet<&'t str>,
    /// The shared objects that have been written.
    shared: HashSet<&'t str>,
    /// The ids being written, each with how many shared objects there were when it began.
    open: HashMap<&'t str, usize>,
    /// The ids that have been written or begun.
    seen: HashSet<&'t str>,
    /// The decoder is inside a value that has been written before.
    is_in_copy: bool,
    depth: usize,
    max_depth: usize,
    free_bytes: usize,
    budget: Budget,
}

fn bad_reference(message: &str, id: &str) -> Error {
    Error::new(ErrorKind::Reference, message).with_found(excerpt(id))
}

impl<'n, 't, 'w, 'o> Decoder<'n, 't, 'w, 'o> {
    pub(super) fn new(
        types: Types,
        root: &'n Node<'t>,
        size: usize,
        options: &ReadOptions,
        output: &'w mut Output<'o>,
    ) -> Self {
        let mut targets: HashMap<&'t str, Option<&'n Node<'t>>> = HashMap::new();
        let mut referred_to: HashSet<&'t str> = HashSet::new();
        let mut waiting = vec![root];
        while let Some(node) = waiting.pop() {
            if let Some(id) = node.id {
                targets
                    .entry(id)
                    .and_modify(|target| *target = None)
                    .or_insert(Some(node));
            }
            referred_to.extend(node.reference.and_then(|reference| reference.ok()));
            waiting.extend(&node.children);
        }
        Self {
            types,
            is_request: false,
            output,
            targets,
            referred_to,
            shared: HashSet::new(),
            open: HashMap::new(),
            seen: HashSet::new(),
            is_in_copy: false,
            depth: 0,
            max_depth: options.max_depth,
            free_bytes: size.saturating_mul(PLAIN_GROWTH),
            budget: Budget::new(Budget::limit_for(size, options)),
        }
    }

    pub(super) fn is_referred_to(&self, node: &Node<'t>) -> bool {
        node.id.is_some_and(|id| self.referred_to.contains(id))
    }

    fn charge(&mut self, bytes: usize) -> Result {
        let free = if self.is_in_copy {
            0
        } else {
            bytes.min(self.free_bytes)
        };
        self.free_bytes -= free;
        self.budget.spend(bytes - free)
    }

    /// The element that holds the value of `node`, which is in a place for a `declared`.
    pub(super) fn follow(
        &mut self,
        mut node: &'n Node<'t>,
        declared: &EncodedType,
    ) -> Result<&'n Node<'t>> {
        for _ in 0..=self.max_depth.min(self.targets.len()) {
            let Some(reference) = node.reference else {
                return Ok(node);
            };
            node = match reference.map(|id| (id, self.targets.get(id))) {
                Ok((_, Some(Some(target)))) => target,
                _ if declared.has_link_attributes => return Ok(node),
                Ok((id, Some(None))) => {
                    return Err(bad_reference(
                        "an `href` names an id that several elements have",
                        id,
                    ));
                }
                Ok((id, None)) => {
                    return Err(bad_reference("an `href` names no element of the reply", id));
                }
                // In XML that no schema describes, it may be a link for people.
                Err(_) if matches!(declared.layout, Layout::Any | Layout::Raw) => return Ok(node),
                Err(address) => {
                    return Err(bad_reference("an `href` points outside the reply", address));
                }
            };
            self.charge(1)?;
        }
        Err(bad_reference(
            "references lead only to each other",
            node.id.unwrap_or_default(),
        ))
    }

    /// Writes a member. Absent and nil both mean null, which is spelled as its contract can take it.
    pub(super) fn member(&mut self, accessor: &Accessor, node: Option<&'n Node<'t>>) -> Result {
        let declared = self.types.of(accessor);
        let target = node
            .map(|node| self.follow(node, declared))
            .transpose()
            .map_err(|error| error.within(accessor.name.1))?;
        match (node, target) {
            (Some(node), Some(target)) if !target.is_nil => {
                self.value(accessor.name, declared, node, None)
            }
            _ if accessor.is_nillable
                && (node.is_some() || accessor.is_required && !accessor.is_repeated) =>
            {
                self.empty(accessor.name, true)
            }
            _ if accessor.is_required
                && matches!(declared.layout, Layout::String | Layout::Array(..)) =>
            {
                self.empty(accessor.name, false)
            }
            _ => Ok(()),
        }
    }

    /// Writes an element that no schema declares, under its own name.
    pub(super) fn unknown(&mut self, node: &'n Node<'t>) -> Result {
        self.value(node.name(), EncodedType::RAW, node, None)
    }

    pub(super) fn start(&mut self, name: Name<'_>) -> Result {
        self.charge(OVERHEAD + name.0.len() + 2 * name.1.len())?;
        self.output.start_accessor(name)
    }

    pub(super) fn empty(&mut self, name: Name<'_>, is_nil: bool) -> Result {
        self.start(name)?;
        if is_nil {
            self.output.say_nil()?;
        }
        self.output.end(name.1)
    }

    /// `implied` is the type that an array gives its items.
    pub(super) fn value(
        &mut self,
        name: Name<'_>,
        declared: &'static EncodedType,
        node: &'n Node<'t>,
        implied: Option<Name<'t>>,
    ) -> Result {
        if self.depth >= self.max_depth {
            return Err(Error::limit(
                "the depth of nesting",
                self.max_depth,
                "ReadOptions::max_depth",
            ));
        }
        self.depth += 1;
        self.start(name)?;
        let written = self.follow(node, declared).and_then(|target| {
            self.output.keep_prefixes(target, declared)?;
            let given = target
                .ty
                .or_else(|| self.type_without_xsi(node, target))
                .or(implied);
            self.identified(declared, given.filter(|&given| given != ANY_TYPE), target)
        });
        written.map_err(|error| error.within(node.name().1))?;
        self.depth -= 1;
        self.output.end(name.1)
    }

    /// The type that `target`, which holds the value of `node`, shows by its name or by being an array.
    fn type_without_xsi(&self, node: &Node<'t>, target: &Node<'t>) -> Option<Name<'t>> {
        let name = standard_name(target.name());
        let stands_alone = !std::ptr::eq(target, node);
        if name.0 == XS.uri || stands_alone && self.types.named(name).is_some() {
            return Some(name);
        }
        target.array.is_some().then_some((ENCODING_11, "Array"))
    }

    /// Writes a value that other places may refer to.
    fn identified(
        &mut self,
        declared: &'static EncodedType,
        given: Option<Name<'t>>,
        node: &'n Node<'t>,
    ) -> Result {
        let ty = self.types.actual(declared, given);
        let Some(id) = node
            .id
            .filter(|_| self.is_referred_to(node) && !node.is_nil)
        else {
            return self.content(declared, ty, given, node);
        };
        if ty.is_shared {
            self.charge(id.len())?;
            let is_new = self.shared.insert(id);
            self.output.named_attribute(
                Some("z"),
                SER.uri,
                if is_new { "Id" } else { "Ref" },
                id,
            )?;
            return if is_new {
                self.content(declared, ty, given, node)
            } else {
                Ok(())
            };
        }
        // A cycle ends only where it comes back to a shared object.
        let outer = self.open.insert(id, self.shared.len());
        if outer == Some(self.shared.len()) {
            let name = ty.name.or(given).map_or("an unknown type", |name| name.1);
            let error = bad_reference(
                &format!("a cycle runs through `{name}`, which isn't shared"),
                id,
            );
            return Err(error.with_hint("name it in the `shared` setting"));
        }
        let was_in_copy = self.is_in_copy;
        self.is_in_copy |= !self.seen.insert(id);
        self.content(declared, ty, given, node)?;
        self.is_in_copy = was_in_copy;
        match outer {
            Some(outer) => self.open.insert(id, outer),
            None => self.open.remove(id),
        };
        Ok(())
    }

    fn content(
        &mut self,
        declared: &EncodedType,
        ty: &'static EncodedType,
        given: Option<Name<'t>>,
        node: &'n Node<'t>,
    ) -> Result {
        self.charge(weight(node, given))?;
        if node.is_nil {
            return self.output.say_nil();
        }
        let is_untyped = matches!(ty.layout, Layout::Any | Layout::Raw);
        let is_foreign =
            |given: &Name<'_>| given.0 != XS.uri && !is_encoding(given.0) && !ty.is_named(*given);
        let said = match ty.layout {
            _ if is_untyped => given,
            _ if !std::ptr::eq(ty, declared) => ty.name,
            // The contract decides what becomes of a subtype that it doesn't know.
            Layout::Struct(_) | Layout::Sequence(_) if ty.name.is_some() => {
                node.ty.filter(is_foreign)
            }
            _ => None,
        };
        if matches!(ty.layout, Layout::Raw) {
            self.output.copy_array_marks(node)?;
        }
        self.output.say_type(said)?;
        self.output.copy_attributes(
            node,
            ty,
            ty.has_link_attributes || is_untyped && !self.is_referred_to(node),
        )?;
        match &ty.layout {
            Layout::QName => self.output.copy_qnames(node),
            Layout::Simple | Layout::String | Layout::Any | Layout::Raw => self.as_it_is(node),
            _ if node.is_text() => self.as_it_is(node),
            // What only repeats one member may come as an array, whose items have any name.
            Layout::Struct([item]) if item.is_repeated && node.is_array() => {
                self.array(item, 1, node)
            }
            Layout::Struct(_) | Layout::Sequence(_) if node.places_its_items() => Err(Error::new(
                ErrorKind::InvalidValue,
                "an array with rows or positions stands where the contract has no list",
            )),
            Layout::Struct(members) => self.members_in_any_order(members, node),
            Layout::Sequence(members) => node.children.iter().try_for_each(|child| {
                match members
                    .iter()
                    .find(|member| member.name.1 == child.name().1)
                {
                    Some(member) => self.member(member, Some(child)),
                    None => self.unknown(child),
                }
            }),
            Layout::Array(item, dimensions) => self.array(item, *dimensions, node),
        }
    }

    fn as_it_is(&mut self, node: &'n Node<'t>) -> Result {
        let mut elements = node.children.iter();
        node.element
            .children
            .iter()
            .try_for_each(|child| match child {
                XmlNode::Text(text) | XmlNode::CData(text) => self.output.text(text.as_bytes()),
                XmlNode::Element(_) => elements
                    .next()
                    .map_or(Ok(()), |element| self.unknown(element)),
                _ => Ok(()),
            })
    }

    fn members_in_any_order(&mut self, members: &[Accessor], node: &'n Node<'t>) -> Result {
        if self.is_in_copy {
            self.charge(OVERHEAD * members.len())?;
        }
        let index_of = |child: &Node<'t>| {
            members
                .iter()
                .position(|member| member.name.1 == child.name().1)
        };
        let mut children: Vec<(usize, &'n Node<'t>)> = node
            .children
            .iter()
            .map(|child| (index_of(child).unwrap_or(members.len()), child))
            .collect();
        children.sort_by_key(|(index, _)| *index);
        let mut children = children.into_iter().peekable();
        for (index, member) in members.iter().enumerate() {
            let mut next = || {
                children
                    .next_if(|(own, _)| *own == index)
                    .map(|(_, child)| child)
            };
            self.member(member, next())?;
            while let Some(child) = next() {
                self.member(member, Some(child))?;
            }
        }
        children.try_for_each(|(_, child)| self.unknown(child))
    }

    /// Charges all that `write` writes, which may have been written before.
    pub(super) fn copied(&mut self, write: impl FnOnce(&mut Self) -> Result) -> Result {
        let was_in_copy = std::mem::replace(&mut self.is_in_copy, true);
        write(self)?;
        self.is_in_copy = was_in_copy;
        Ok(())
    }
}

/// About how many bytes an element's own attributes and text come to.
fn weight(node: &Node<'_>, ty: Option<Name<'_>>) -> usize {
    let attributes = node
        .element
        .attributes
        .iter()
        .map(|own| own.name.name().len() + own.value.len());
    let namespaces = node
        .data_attributes(false)
        .map(|own| own.name.namespace().len());
    let texts = node.element.children.iter().map(|child| match child {
        XmlNode::Text(text) | XmlNode::CData(text) => text.len(),
        _ => 1,
    });
    let declared = ty.map(|ty| ty.0.len() + ty.1.len()).into_iter().chain(
        node.prefixes()
            .map(|(prefix, uri)| prefix.len() + uri.len()),
    );
    attributes
        .chain(namespaces)
        .chain(texts)
        .chain(declared)
        .sum()
}
