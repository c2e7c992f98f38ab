//! Simple types: enumerations, flags, lists and unions. Other restrictions are their base.

use std::collections::HashSet;

use super::constants::WordTypes;
use super::*;
use crate::diagnostic::Span;
use crate::schema::{Facets, Simple};
use crate::vocabulary::{Builtin, WhiteSpace};

const TOKEN: Builtin = Builtin::Text(WhiteSpace::Collapse);

impl Builder<'_> {
    pub(super) fn builtin(&self, builtin: Builtin) -> Ty {
        let keeps_dates: bool = self.edition.types_dates && self.config.typed_dates != Some(false);
        let types_dates: bool = self.config.typed_dates == Some(true);
        Ty::Builtin(match builtin {
            // The spelling is kept, as a `String` would keep it.
            Builtin::Date | Builtin::Time if keeps_dates => {
                return Ty::Patterned(Box::new(Ty::Builtin(builtin)));
            }
            Builtin::Unknown => return Ty::XmlNodes,
            Builtin::AnySimpleType => Builtin::String,
            Builtin::Date if types_dates => Builtin::DateOnly,
            Builtin::Time if types_dates => Builtin::TimeOnly,
            Builtin::Date | Builtin::Time => TOKEN,
            other => other,
        })
    }

    /// The type of an attribute, an item or other text.
    pub(super) fn text_type(&mut self, ty: TypeRef) -> Ty {
        if ty == TypeRef::ANY || ty == TypeRef::UNKNOWN {
            Ty::STRING
        } else {
            self.place(ty, "")
        }
    }

    pub(super) fn simple_type(&mut self, id: TypeId, simple: &Simple) -> Ty {
        match simple {
            Simple::Restriction(base, facets) if facets.values.is_empty() => {
                restricted(self.text_type(*base), facets)
            }
            Simple::Restriction(base, facets) => {
                let base = restricted(self.unenumerated(*base), facets);
                self.enumeration(id, base, facets, false)
            }
            Simple::List(item) => match self.flag_names(*item) {
                Some(facets) => self.enumeration(id, Ty::STRING, facets, true),
                None => match self.text_type(*item) {
                    // One spelling is kept for the whole list.
                    Ty::Patterned(item) => Ty::Patterned(Box::new(Ty::List(item))),
                    item => Ty::List(Box::new(item)),
                },
            },
            Simple::Union(members) => self.union(id, members),
        }
    }

    /// The nearest type, from `ty` up, that is no enumeration.
    fn unenumerated(&mut self, ty: TypeRef) -> Ty {
        match (ty, self.schemas.simple(ty)) {
            (_, Some(Simple::Restriction(base, facets))) => {
                restricted(self.unenumerated(*base), facets)
            }
            (TypeRef::Builtin(builtin, name), _)
                if ty != TypeRef::ANY && ty != TypeRef::UNKNOWN =>
            {
                self.replaced_builtin(builtin, name, true)
            }
            _ => self.text_type(ty),
        }
    }

    fn enumeration(&mut self, id: TypeId, base: Ty, facets: &Facets, is_flags: bool) -> Ty {
        let base = if let Ty::Patterned(inner) = base {
            *inner
        } else {
            base
        };
        let is_qname = base == Ty::Builtin(Builtin::QName);
        let word_types = WordTypes::of(TypeRef::Defined(id), self.schemas);
        let mut values: Vec<EnumValue> = Vec::new();
        let mut seen = HashSet::new();
        for (index, enumerator) in facets.values.iter().enumerate() {
            let implied = if is_flags {
                1_i128 << index.min(64)
            } else {
                index as i128
            };
            let text = word_types.spelling(&enumerator.value);
            let label = enumerator
                .value
                .name_of(enumerator.value.text.trim())
                .filter(|_| is_qname)
                .map_or(enumerator.value.text.clone(), |name| name.local);
            if seen.insert(text.clone()) {
                values.push(EnumValue {
                    ident: label,
                    text,
                    number: Some(enumerator.number.unwrap_or(implied)),
                    docs: enumerator.docs.clone(),
                });
            }
        }
        let actual = self.schemas[id]
            .annotations
            .actual_type
            .as_ref()
            .and_then(|name| Builtin::named(&name.namespace, &name.local));
        let holds_all = |repr: &Builtin| {
            repr.integer_range().is_some_and(|range| {
                values
                    .iter()
                    .all(|value| value.number.is_none_or(|number| range.contains(&number)))
            })
        };
        let repr = actual
            .into_iter()
            .chain([Builtin::I32, Builtin::I64, Builtin::U64])
            .find(holds_all);
        if repr.is_none() {
            self.diagnostics.error(
                self.schemas[id].span,
                "no integer type holds all the numbers of this enumeration",
                "check its EnumerationValue annotations",
            );
        }
        let repr = repr.filter(|_| base == Ty::STRING);
        let is_open = self.config.open_enums && !is_flags;
        Ty::Def(self.define(
            id,
            Class::Simple,
            Kind::Enum(Enum {
                values,
                base,
                equal_as: word_types.spelled_freely(),
                repr,
                is_flags,
                is_open,
            }),
        ))
    }

    fn union(&mut self, id: TypeId, members: &[TypeRef]) -> Ty {
        let mut variants: Vec<Field> = Vec::new();
        let mut text = None;
        for member in self.union_members(members) {
            // The two kinds of duration are one variant.
            let ty = match self.text_type(member) {
                Ty::Builtin(Builtin::TimeSpan) => Ty::Builtin(Builtin::Duration),
                ty => ty,
            };
            // Facets are not checked, so a string would take every value: it goes last.
            if ty.is_string() {
                let is_unrestricted = matches!(member, TypeRef::STRING | TypeRef::ANY_SIMPLE);
                text = Some(
                    if is_unrestricted || text.as_ref().is_some_and(|earlier| *earlier != ty) {
                        Ty::STRING
                    } else {
                        ty
                    },
                );
                if is_unrestricted {
                    break;
                }
            } else if variants.iter().all(|earlier| earlier.ty != ty) {
                variants.push(Field::new(
                    &self.member_label(member, &ty),
                    ty,
                    Wire::new(Term::Text),
                ));
            }
        }
        variants.extend(text.map(|ty| Field::new("Text", ty, Wire::new(Term::Text))));
        match &variants[..] {
            [only] => only.ty.clone(),
            _ => Ty::Def(self.define(
                id,
                Class::Simple,
                Kind::Variants(Variants::new(Role::Union, variants)),
            )),
        }
    }

    /// The members of a union, with those of the unions among them, each once.
    fn union_members(&self, members: &[TypeRef]) -> Vec<TypeRef> {
        let mut flat = Vec::new();
        let mut seen = HashSet::new();
        let mut waiting: Vec<TypeRef> = members.iter().rev().copied().collect();
        while let Some(member) = waiting.pop() {
            match self.schemas.simple(member) {
                _ if !seen.insert(member) => {}
                Some(Simple::Union(inner)) => waiting.extend(inner.iter().rev()),
                _ => flat.push(member),
            }
        }
        flat
    }

    fn member_label(&self, member: TypeRef, ty: &Ty) -> String {
        match (member.defined().map(|id| &self.schemas[id]), ty) {
            (Some(named), _) if named.origin == Origin::Named => named.name.local.clone(),
            (_, Ty::Patterned(inner)) => self.member_label(member, inner),
            (_, Ty::Builtin(Builtin::DateOnly)) => "Date".into(),
            (_, Ty::Builtin(Builtin::TimeOnly)) => "Time".into(),
            (_, Ty::Builtin(Builtin::TimeSpan)) => "Duration".into(),
            (_, Ty::Builtin(builtin)) => format!("{builtin:?}"),
            (_, Ty::BigInteger | Ty::BigDecimal) => format!("{ty:?}"),
            (_, Ty::Parsed(path, _)) => path.rsplit("::").next().unwrap_or(path).into(),
            (_, Ty::List(_)) => "List".into(),
            _ => "Known".into(),
        }
    }

    /// Checks an attribute's default, as far as the compiler knows how a `ty` is spelled.
    pub(super) fn check_default(&mut self, text: &str, span: Span, ty: &Ty) {
        let ty = if let Ty::Patterned(inner) = ty {
            inner
        } else {
            ty
        };
        let listed = if let Ty::Def(def) = ty
            && let Kind::Enum(listed) = &self.model[*def].kind
        {
            Some(listed)
        } else {
            None
        };
        let value = text.trim();
        let is_valid = match (ty, listed) {
            (_, Some(listed)) => {
                listed.is_flags
                    || listed.repr.is_none()
                    || listed
                        .values
                        .iter()
                        .any(|listed| listed.text.trim() == value)
            }
            (Ty::Builtin(Builtin::Bool), _) => matches!(value, "true" | "false" | "1" | "0"),
            (Ty::Builtin(Builtin::F32 | Builtin::F64 | Builtin::Decimal), _) => {
                value.parse::<f64>().is_ok()
            }
            (Ty::Builtin(builtin), _) => builtin
                .integer_range()
                .is_none_or(|range| value.parse().is_ok_and(|number| range.contains(&number))),
            _ => true,
        };
        if !is_valid {
            self.diagnostics.error(
                span,
                format!("`{value}` doesn't fit the attribute's Rust type"),
                "change the value or the type",
            );
        }
    }
}

impl<'r> Builder<'r> {
    /// The names of a list's items, if it is what .NET exports for `[Flags]`.
    fn flag_names(&self, item: TypeRef) -> Option<&'r Facets> {
        let Simple::Restriction(TypeRef::STRING, facets) = self.schemas.simple(item)? else {
            return None;
        };
        let fits = |(index, value): (usize, &crate::schema::Enumerator)| {
            (index < 64 || value.number.is_some())
                && !value.value.text.is_empty()
                && !value.value.text.contains(char::is_whitespace)
        };
        let is_inline = self.schemas[item.defined()?].origin != Origin::Named;
        (is_inline && !facets.values.is_empty() && facets.values.iter().enumerate().all(fits))
            .then_some(facets)
    }
}

fn restricted(base: Ty, facets: &Facets) -> Ty {
    match (base, facets.white_space) {
        (Ty::Parsed(path, text), Some(_)) if text.is_string() => {
            Ty::Parsed(path, Box::new(restricted(*text, facets)))
        }
        (
            Ty::Builtin(Builtin::String | Builtin::Text(_)),
            Some(rule @ (WhiteSpace::Replace | WhiteSpace::Collapse)),
        ) => Ty::Builtin(Builtin::Text(rule)),
        (base @ (Ty::Builtin(_) | Ty::BigInteger | Ty::BigDecimal | Ty::List(_)), _)
            if !facets.patterns.is_empty() && !base.is_string() =>
        {
            Ty::Patterned(Box::new(base))
        }
        (base, _) => base,
    }
}
