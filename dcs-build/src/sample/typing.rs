//! What may stand for a type or for a wildcard, and the attributes that pick an alternative.

use dcs_rules::{
    Any, Complex, Condition, Definition, Derivations, Name, Operand, Relation, Rules, Source,
    TypeRef, Wildcard,
};

pub(super) fn complex<'r>(rules: &'r Rules, ty: &TypeRef) -> Option<&'r Complex> {
    match ty {
        TypeRef::Defined(index) => match &rules.types[*index].definition {
            Definition::Complex(complex) => Some(complex),
            _ => None,
        },
        TypeRef::Builtin(_) => None,
    }
}

/// For each type, the named concrete types that derive from it, each with the ways in which it does.
pub(super) fn subtypes(rules: &Rules) -> Vec<Vec<(usize, Derivations)>> {
    let mut subtypes: Vec<Vec<(usize, Derivations)>> = vec![Vec::new(); rules.types.len()];
    for (index, _) in rules.types.iter().enumerate().filter(|(_, ty)| ty.is_named) {
        let mut used = Derivations::default();
        let mut next: Option<&Complex> =
            complex(rules, &TypeRef::Defined(index)).filter(|own| !own.is_abstract);
        while let Some(
            own @ Complex {
                base: TypeRef::Defined(base),
                ..
            },
        ) = next
        {
            used.extension |= own.is_extension;
            used.restriction |= !own.is_extension;
            subtypes[*base].push((index, used));
            next = complex(rules, &own.base);
        }
    }
    subtypes
}

/// A name that `any` takes, and that no global element has.
pub(super) fn made_up_name(any: &Any, rules: &Rules) -> Option<Name> {
    let namespaces: Vec<&str> = match &any.namespaces {
        Wildcard::Only(listed) => listed.iter().map(String::as_str).collect(),
        Wildcard::Except(_) => vec!["urn:example", "urn:example:other"],
    };
    let names = namespaces
        .into_iter()
        .flat_map(|namespace| ["any", "anyOther"].map(|local| Name::new(namespace, local)));
    let is_declared = |name: &Name| {
        rules
            .elements
            .iter()
            .any(|own| own.is_global && own.name == *name)
    };
    names
        .into_iter()
        .find(|name| any.allows((&name.namespace, &name.local)) && !is_declared(name))
}

/// An attribute that must be there, with the texts that it may have. With none, any will do.
pub(super) type Demand = (Name, Vec<String>);

/// The attributes with which `condition` holds, if those are plain to see. Any other is to be left out.
pub(super) fn demands(condition: &Condition) -> Option<Vec<Demand>> {
    match condition {
        Condition::Has(name) => Some(vec![(name.clone(), Vec::new())]),
        Condition::Compare(
            Operand {
                source: Source::Attribute(name),
                ..
            },
            relation,
            Operand {
                source: Source::Literal(text),
                ..
            },
        ) => Some(vec![(name.clone(), texts_in(*relation, text)?)]),
        Condition::Compare(..) => None,
        Condition::All(parts) => Some(
            parts
                .iter()
                .map(demands)
                .collect::<Option<Vec<Vec<Demand>>>>()?
                .concat(),
        ),
        Condition::Any(parts) => parts.iter().find_map(demands),
        Condition::Not(_) => Some(Vec::new()),
    }
}

/// Some texts that stand in this `relation` to `text`.
fn texts_in(relation: Relation, text: &str) -> Option<Vec<String>> {
    if relation.equal {
        return Some(vec![text.into()]);
    }
    let number: i64 = text.parse().ok()?;
    let steps = [(relation.greater, 1), (relation.less, -1)]
        .into_iter()
        .filter(|(is_allowed, _)| *is_allowed);
    Some(
        steps
            .map(|(_, step)| number.saturating_add(step).to_string())
            .collect(),
    )
}
