//! The settings that give a built-in type, a type of numbers or one member another Rust type.

use std::collections::{HashMap, HashSet};

use super::constants::WordTypes;
use super::{Builder, Class, Def, Kind, Ty, Visibility};
use crate::Config;
use crate::diagnostic::{Diagnostics, Span, nearest};
use crate::schema::{AttributeId, ElementId, Origin, Particle, Schemas, Term, TypeId, TypeRef};
use crate::vocabulary::{Builtin, WhiteSpace, XS};

/// `xs:integer` stands for all of these, which have no bound on one side.
const INTEGERS: [&str; 5] = [
    "integer",
    "nonPositiveInteger",
    "negativeInteger",
    "nonNegativeInteger",
    "positiveInteger",
];

/// What takes the place of the usual type.
#[derive(Clone, Copy)]
enum Replacement<'r> {
    Big,
    Extern(&'r str),
}

/// A declaration that a setting names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Member {
    Element(ElementId),
    Attribute(AttributeId),
}

/// The settings, resolved.
#[derive(Default)]
pub(super) struct Replacements<'r> {
    builtins: HashMap<&'static str, Replacement<'r>>,
    members: HashMap<Member, Replacement<'r>>,
    pub(super) big_types: HashSet<TypeId>,
}

fn builtin_part(name: &str) -> Option<&str> {
    name.strip_prefix("xs:")
        .or_else(|| name.strip_prefix('{')?.strip_prefix(XS)?.strip_prefix('}'))
}

/// The type and the path of members in `Type/member`.
fn split_members(name: &str) -> Option<(&str, &str)> {
    let local = name.rfind('}').map_or(0, |brace| brace + 1);
    let slash = local + name[local..].find('/')?;
    Some((&name[..slash], &name[slash + 1..]))
}

/// Whether an `extern_type` is dealt with here, and not as a whole type of the schemas.
pub(super) fn is_replacement(name: &str) -> bool {
    builtin_part(name).is_some() || split_members(name).is_some()
}

fn types_named<'s>(schemas: &'s Schemas, name: &'s str) -> impl Iterator<Item = TypeId> + 's {
    schemas.type_ids().filter(move |&id| {
        matches!(schemas[id].origin, Origin::Named | Origin::Global(_))
            && schemas[id].name.is_meant_by(name)
    })
}

/// Each member of a type, with its local name.
fn members_of(schemas: &Schemas, ty: TypeRef) -> Vec<(&str, Member)> {
    let Some(complex) = schemas.complex(ty) else {
        return Vec::new();
    };
    let attributes = complex.attributes.uses.iter().map(|usage| usage.attribute);
    let mut members: Vec<(&str, Member)> = attributes
        .map(|id| (schemas[id].name.local.as_str(), Member::Attribute(id)))
        .collect();
    let mut waiting: Vec<&Particle> = complex.particles.iter().collect();
    let mut seen = HashSet::new();
    while let Some(particle) = waiting.pop() {
        match particle.term {
            Term::Element(id) => members.push((&schemas[id].name.local, Member::Element(id))),
            Term::Group(id) if seen.insert(id) => waiting.extend(&schemas[id].particles),
            _ => {}
        }
    }
    members
}

/// The members that `path` leads to from the type `owner`, or else a hint.
fn find_members(schemas: &Schemas, owner: &str, path: &str) -> Result<Vec<Member>, String> {
    let mut types: Vec<TypeRef> = types_named(schemas, owner).map(TypeRef::Defined).collect();
    let mut found = Vec::new();
    for step in path.split('/') {
        let members: Vec<(&str, Member)> = types
            .iter()
            .flat_map(|&ty| members_of(schemas, ty))
            .collect();
        found = members
            .iter()
            .filter(|(name, _)| *name == step)
            .map(|&(_, member)| member)
            .collect();
        if found.is_empty() {
            let guess = nearest(step, members.iter().map(|&(name, _)| name));
            return Err(guess.unwrap_or_else(|| {
                "give a member as `Type/member`, by the schema's names".into()
            }));
        }
        types = found
            .iter()
            .map(|member| member.declaration(schemas).0)
            .collect();
    }
    Ok(found)
}

impl Member {
    fn declaration(self, schemas: &Schemas) -> (TypeRef, Span) {
        match self {
            Self::Element(id) => (schemas[id].ty, schemas[id].span),
            Self::Attribute(id) => (schemas[id].ty, schemas[id].span),
        }
    }
}

impl<'r> Replacements<'r> {
    pub(super) fn resolve(
        schemas: &Schemas,
        config: &'r Config,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut resolved = Self::default();
        let big = config
            .big_numbers
            .iter()
            .map(|name| ("big_numbers", name, Replacement::Big));
        let own = config
            .extern_types
            .iter()
            .filter(|(name, _)| is_replacement(name));
        for (setting, name, replacement) in
            big.chain(own.map(|(name, path)| ("extern_type", name, Replacement::Extern(path))))
        {
            if let Err(hint) = resolved.add(schemas, name, replacement) {
                let message = format!(
                    "the setting `{setting}` names `{name}`, which matches nothing in the schemas"
                );
                diagnostics.error(None, message, hint);
            }
        }
        resolved
    }

    fn add(
        &mut self,
        schemas: &Schemas,
        name: &str,
        replacement: Replacement<'r>,
    ) -> Result<(), String> {
        if name == "*" {
            return ["xs:integer", "xs:decimal"]
                .iter()
                .try_for_each(|name| self.add(schemas, name, replacement));
        }
        if let Some(local) = builtin_part(name) {
            let names: Vec<&'static str> = match (Builtin::find(XS, local), replacement) {
                (Some(("integer", _)), _) => INTEGERS.into(),
                (Some((own, _)), Replacement::Big)
                    if own == "decimal" || INTEGERS.contains(&own) =>
                {
                    vec![own]
                }
                (_, Replacement::Big) => {
                    return Err("of the built-in types, give `xs:integer` or `xs:decimal`".into());
                }
                (Some((own, builtin)), _) if builtin != Builtin::AnyType => vec![own],
                _ => return Err("give a simple type of XSD 1.0, such as `xs:date`".into()),
            };
            self.builtins
                .extend(names.into_iter().map(|own| (own, replacement)));
        } else if let Some((owner, path)) = split_members(name) {
            self.members.extend(
                find_members(schemas, owner, path)?
                    .into_iter()
                    .map(|member| (member, replacement)),
            );
        } else {
            let types: Vec<TypeId> = types_named(schemas, name).collect();
            let elements = schemas
                .global_elements()
                .filter(|&id| types.is_empty() && schemas[id].name.is_meant_by(name));
            let elements: Vec<Member> = elements.map(Member::Element).collect();
            if types.is_empty() && elements.is_empty() {
                let guess = nearest(name, schemas.types.iter().map(|ty| ty.name.local.as_str()));
                return Err(guess.unwrap_or_else(|| {
                    "give the name that the schema has, as `Name` or `{namespace}Name`".into()
                }));
            }
            self.members
                .extend(elements.into_iter().map(|member| (member, replacement)));
            self.big_types.extend(types);
        }
        Ok(())
    }
}

/// The type that holds all of a `ty`'s numbers, if it has numbers.
fn widened(ty: &Ty) -> Option<Ty> {
    use Builtin::*;
    match ty {
        Ty::Builtin(I8 | I16 | I32 | I64 | U8 | U16 | U32 | U64) | Ty::BigInteger => {
            Some(Ty::BigInteger)
        }
        Ty::Builtin(Decimal) | Ty::BigDecimal => Some(Ty::BigDecimal),
        Ty::Patterned(inner) => Some(Ty::Patterned(Box::new(widened(inner)?))),
        Ty::List(inner) => Some(Ty::List(Box::new(widened(inner)?))),
        _ => None,
    }
}

impl Builder<'_> {
    /// The Rust type of a built-in one that has this `name`. An enumeration keeps its own, whatever its base becomes.
    pub(super) fn replaced_builtin(
        &self,
        builtin: Builtin,
        name: &'static str,
        is_enumerated: bool,
    ) -> Ty {
        let usual = self.builtin(builtin);
        // .NET's duration has the name of XSD's.
        match self
            .replacements
            .builtins
            .get(name)
            .filter(|_| builtin != Builtin::TimeSpan)
        {
            Some(Replacement::Big) => widened(&usual).unwrap_or(usual),
            Some(Replacement::Extern(path)) if !is_enumerated => {
                self.parsed(path, TypeRef::Builtin(builtin, name))
            }
            _ => usual,
        }
    }

    /// The user's type at `path`, in the place of the simple type `ty`.
    fn parsed(&self, path: &str, ty: TypeRef) -> Ty {
        let text: Ty = match self.schemas.white_space(ty) {
            _ if WordTypes::of(ty, self.schemas).are_names() => {
                Ty::List(Box::new(Ty::Builtin(Builtin::QName)))
            }
            WhiteSpace::Preserve => Ty::STRING,
            rule => Ty::Builtin(Builtin::Text(rule)),
        };
        Ty::Parsed(path.into(), Box::new(text))
    }

    /// The Rust type of the text of the type `id`, which is `usual` unless a setting names it or a base.
    pub(super) fn replaced_text(&mut self, id: TypeId, usual: Ty) -> Ty {
        if self
            .schemas
            .ancestry(id)
            .any(|own| self.replacements.big_types.contains(&own))
        {
            self.widen(usual, self.schemas[id].span)
        } else {
            usual
        }
    }

    /// The Rust type of a member, which is `usual` unless a setting names the member.
    pub(super) fn replaced_member(&mut self, member: Member, usual: Ty) -> Ty {
        let (ty, span) = member.declaration(self.schemas);
        match self.replacements.members.get(&member).copied() {
            None => usual,
            Some(Replacement::Big) => self.widen(usual, span),
            Some(Replacement::Extern(path)) => {
                let is_complex = self.schemas.complex(ty).is_some()
                    || ty == TypeRef::ANY
                    || ty == TypeRef::UNKNOWN;
                if !is_complex || matches!(member, Member::Attribute(_)) {
                    return self.parsed(path, ty);
                }
                let mut def = Def::new("", "Extern", Kind::Opaque);
                def.info.class = Class::Contract;
                def.visibility = Visibility::Extern(path.into());
                Ty::Def(self.model.add(def))
            }
        }
    }

    /// Refuses a type that `big_numbers` names, and that has no text.
    pub(super) fn check_big_types(&mut self) {
        let schemas = self.schemas;
        for &id in &self.replacements.big_types {
            if schemas
                .complex(TypeRef::Defined(id))
                .is_some_and(|complex| complex.text.is_none())
            {
                self.diagnostics.error(
                    schemas[id].span,
                    NO_NUMBER,
                    "name one of its members, as `Type/member`",
                );
            }
        }
    }

    fn widen(&mut self, usual: Ty, span: Span) -> Ty {
        widened(&usual).unwrap_or_else(|| {
            self.diagnostics.error(
                span,
                NO_NUMBER,
                "name the type of its number, or `xs:integer` or `xs:decimal`",
            );
            usual
        })
    }
}

const NO_NUMBER: &str =
    "the setting `big_numbers` names this, which is no plain integer or decimal";
