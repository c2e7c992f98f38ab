//! Values that a schema spells out, as the runtime parses and compares them.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{Constant, DefId, Field, Kind, Model, Term, Ty};
use crate::schema::{Literal, Schemas, Simple, TypeRef};
use crate::vocabulary::Builtin;

/// The built-in types whose Rust values tell apart two spellings of one value.
const SPELLED_FREELY: [&str; 10] = [
    "date",
    "dateTime",
    "duration",
    "gDay",
    "gMonth",
    "gMonthDay",
    "gYear",
    "gYearMonth",
    "hexBinary",
    "time",
];

/// The type of XSD 1.0 that a date or a duration of XSD 1.1 restricts. Any other `name` stays.
fn primitive_name(name: &str) -> &str {
    match name {
        "dateTimeStamp" => "dateTime",
        "dayTimeDuration" | "yearMonthDuration" => "duration",
        other => other,
    }
}

/// The built-in types that the words of a text may have, through restrictions, lists and unions.
pub(super) struct WordTypes(Vec<(Builtin, &'static str)>);

impl WordTypes {
    /// For the text of a simple type, or of a complex type that has simple content.
    pub(super) fn of(ty: TypeRef, schemas: &Schemas) -> Self {
        let mut found: Vec<(Builtin, &'static str)> = Vec::new();
        let mut seen: HashSet<TypeRef> = HashSet::new();
        let mut waiting: Vec<TypeRef> = vec![ty];
        while let Some(ty) = waiting.pop() {
            match (ty, schemas.simple(ty)) {
                _ if !seen.insert(ty) => {}
                (TypeRef::Builtin(builtin, name), _) => found.push((builtin, name)),
                (_, Some(Simple::Restriction(inner, _) | Simple::List(inner))) => {
                    waiting.push(*inner)
                }
                (_, Some(Simple::Union(members))) => waiting.extend(members),
                (_, None) => waiting.extend(schemas.complex(ty).and_then(|complex| complex.text)),
            }
        }
        Self(found)
    }

    /// Whether a word may be a qualified name.
    pub(super) fn may_be_names(&self) -> bool {
        self.0.iter().any(|&(builtin, _)| builtin == Builtin::QName)
    }

    /// Whether each word is a qualified name.
    pub(super) fn are_names(&self) -> bool {
        self.may_be_names() && self.0.iter().all(|&(builtin, _)| builtin == Builtin::QName)
    }

    /// The names of the types for which the runtime must compare texts by XSD's equality.
    pub(super) fn spelled_freely(&self) -> BTreeSet<&'static str> {
        let names = self.0.iter().map(|&(_, name)| primitive_name(name));
        names.filter(|name| SPELLED_FREELY.contains(name)).collect()
    }

    /// A `default` or a `fixed`, for a table.
    pub(super) fn constant(&self, literal: &Literal) -> Constant {
        Constant {
            text: self.spelling(literal),
            is_fixed: literal.is_fixed,
            equal_as: self.spelled_freely(),
        }
    }

    /// A literal as the runtime parses it outside a document: with each qualified name as `{namespace}name`.
    pub(super) fn spelling(&self, literal: &Literal) -> String {
        if !self.may_be_names() {
            return literal.text.clone();
        }
        // In a union, a word with no prefix may be a number, or some other value.
        let resolve = |word: &str| match literal.name_of(word) {
            Some(name) if self.are_names() || word.contains(':') => name.to_string(),
            _ => word.to_owned(),
        };
        let words: Vec<String> = literal.text.split_whitespace().map(resolve).collect();
        words.join(" ")
    }
}

/// Marks the required elements that have values of the schema inside, which a repair gives them if they are missing.
pub(super) fn mark_holders(model: &mut Model) {
    let is_required = |field: &Field| (field.wire.min, field.wire.max) == (1, 1);
    let mut holders: HashMap<DefId, Vec<(DefId, usize)>> = HashMap::new();
    let mut waiting: Vec<DefId> = Vec::new();
    for id in model.ids() {
        if !matches!(model[id].kind, Kind::Struct(_)) || model[id].info.is_abstract {
            continue;
        }
        let fields = model[id].fields().iter().enumerate();
        for (index, field) in fields.filter(|(_, field)| is_required(field)) {
            match (&field.wire.term, &field.ty) {
                _ if field.wire.default.is_some() => waiting.push(id),
                (Term::Element(_), Ty::Def(held)) => {
                    holders.entry(*held).or_default().push((id, index))
                }
                _ => {}
            }
        }
    }
    while let Some(held) = waiting.pop() {
        for (holder, index) in holders.remove(&held).unwrap_or_default() {
            model[holder].fields_mut()[index].wire.holds_constants = true;
            waiting.push(holder);
        }
    }
}
