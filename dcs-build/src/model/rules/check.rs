//! Refuses the simple types that values could not be held against.

use std::collections::HashMap;

use crate::diagnostic::Diagnostics;
use crate::schema::{Limit, Schemas, Simple, TypeId, TypeRef};
use crate::vocabulary::Builtin;

/// How deeply lists and unions may nest, and how many types one value may be tried against.
const MAX_DEPTH: usize = 32;
const MAX_TRIES: usize = 1 << 16;

/// What it takes to check one value.
#[derive(Clone, Copy)]
struct Cost {
    depth: usize,
    tries: usize,
}

/// Gives the types that cost too much to check a value against.
pub(super) fn simple_types(schemas: &Schemas, diagnostics: &mut Diagnostics) -> Vec<TypeId> {
    let mut too_costly: Vec<TypeId> = Vec::new();
    let mut costs = HashMap::new();
    for id in schemas.type_ids() {
        let ty = TypeRef::Defined(id);
        match schemas.simple(ty) {
            Some(Simple::Restriction(base, facets)) => {
                for limit in &facets.limits {
                    check_limit(limit, schemas.primitive(*base), diagnostics);
                }
            }
            Some(_) => {
                let Cost { depth, tries } = cost(schemas, ty, &mut costs);
                if depth > MAX_DEPTH || tries > MAX_TRIES {
                    too_costly.push(id);
                    let message = "this type nests too many unions to be validated";
                    diagnostics.error(schemas[id].span, message, "list their members in one union");
                }
            }
            None => {}
        }
    }
    too_costly
}

fn cost(schemas: &Schemas, ty: TypeRef, known: &mut HashMap<TypeRef, Cost>) -> Cost {
    if let Some(&cost) = known.get(&ty) {
        return cost;
    }
    let members = match schemas.simple(ty) {
        Some(Simple::Restriction(base, _)) => return cost(schemas, *base, known),
        Some(Simple::List(item)) => std::slice::from_ref(item),
        Some(Simple::Union(members)) => members,
        None => &[],
    };
    let mut own = Cost { depth: 0, tries: 1 };
    for &member in members {
        let inner = cost(schemas, member, known);
        own.depth = own.depth.max(inner.depth + 1);
        own.tries = own.tries.saturating_add(inner.tries);
    }
    known.insert(ty, own);
    own
}

/// The runtime alone knows how dates and durations are spelled, and so reports their bounds.
fn check_limit(limit: &Limit, primitive: Option<Builtin>, diagnostics: &mut Diagnostics) {
    use Builtin::*;
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let value = limit.value.as_str();
    let (is_valid, expected) = match primitive {
        _ if limit.is_count() => (
            is_digits(value.strip_prefix('+').unwrap_or(value)),
            "give a whole number",
        ),
        Some(I8 | I16 | I32 | I64 | U8 | U16 | U32 | U64 | Decimal) => {
            let unsigned = value.strip_prefix(['+', '-']).unwrap_or(value);
            (
                is_digits(&unsigned.replacen('.', "", 1)),
                "give a number with no exponent",
            )
        }
        Some(F32 | F64) => (value.parse::<f64>().is_ok(), "give a number"),
        Some(String | Uri | Bool | Bytes | QName) => {
            (false, "only numbers, dates and durations have bounds")
        }
        _ => return,
    };
    if !is_valid {
        diagnostics.error(
            limit.span,
            format!("`{value}` can't be this type's `{}`", limit.facet),
            expected,
        );
    }
}
