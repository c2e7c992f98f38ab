//! Gives every field, variant and value its name.

use super::ident::{self, Case, Names, WantedName};
use super::*;

/// Something that wants a name in a struct or an enum.
struct Member<'m> {
    label: &'m str,
    field: Option<&'m Field>,
}

/// Names the members of `id`, and marks in `matched` which of the renames it has used.
pub(super) fn assign(model: &mut Model, id: DefId, config: &Config, matched: &mut [bool]) {
    let def: &Def = &model[id];
    let edition = Edition::of(config);
    let (case, mut members) = members(model, def);
    if edition.lets_branches_contest && matches!(def.kind, Kind::Struct(_)) {
        members.extend(branches(model, def));
    }
    let mut wanted = |member: &Member<'_>| {
        let label: &str = member.label;
        let is_this = |name: &str| {
            let owner = name
                .strip_suffix(label)
                .and_then(|rest| rest.strip_suffix('/'));
            owner.is_some_and(|owner| def.is_called(owner))
        };
        if let Some(index) = config.renames.iter().position(|(name, _)| is_this(name)) {
            matched[index] = true;
            if let Ok(ident) = ident::chosen(&config.renames[index].1) {
                return WantedName {
                    ident,
                    priority: 0,
                    suffix: "",
                    stands: true,
                };
            }
        }
        let ident = if def.role() == Some(Role::Family) {
            label.to_owned()
        } else {
            ident::convert(label, case)
        };
        // In a struct, the schema's elements go before attributes and made-up names.
        let is_preferred = case != Case::Snake
            || member
                .field
                .is_some_and(|field| matches!(field.wire.term, Term::Element(_)));
        let is_exact = case == Case::Snake || ident == label;
        WantedName {
            ident,
            priority: 1 + 2 * u8::from(!is_preferred) + u8::from(!is_exact),
            suffix: "",
            // The text of a struct is always its `value`.
            stands: case == Case::Snake
                && member
                    .field
                    .is_some_and(|field| field.wire.term == Term::Text),
        }
    };
    let wanted_names: Vec<WantedName> = members.iter().map(&mut wanted).collect();
    let granted: Vec<String> = reserved(def).settle(&wanted_names, edition, |index| {
        let Member { label, field } = members[index];
        member_marks(model, field, label, case, config)
    });
    match &mut model[id].kind {
        Kind::Enum(listed) => listed
            .values
            .iter_mut()
            .zip(granted)
            .for_each(|(value, ident)| value.ident = ident),
        _ => model[id]
            .fields_mut()
            .iter_mut()
            .zip(granted)
            .for_each(|(field, ident)| field.ident = ident),
    }
}

/// The members that have names, and the letter case of those.
fn members<'m>(model: &'m Model, def: &'m Def) -> (Case, Vec<Member<'m>>) {
    let of_field = |field: &'m Field| {
        let label: &str = match def.role() {
            Some(Role::Family) => field
                .ty
                .def()
                .map_or("Other", |member| &model[member].ident),
            _ => &field.ident,
        };
        Member {
            label,
            field: Some(field),
        }
    };
    match &def.kind {
        Kind::Struct(record) => (Case::Snake, record.fields.iter().map(of_field).collect()),
        Kind::Variants(own) => (Case::Camel, own.variants.iter().map(of_field).collect()),
        Kind::Enum(listed) => {
            let values = listed.values.iter().map(|value| Member {
                label: &value.ident,
                field: None,
            });
            (
                if listed.is_flags {
                    Case::Constant
                } else {
                    Case::Camel
                },
                values.collect(),
            )
        }
        _ => (Case::Camel, Vec::new()),
    }
}

/// The elements in a struct's own choices, but for those that a field of it stands for.
fn branches<'m>(model: &'m Model, def: &'m Def) -> Vec<Member<'m>> {
    let terms: HashSet<&Term> = def.fields().iter().map(|field| &field.wire.term).collect();
    let choices = def
        .fields()
        .iter()
        .filter(|field| field.wire.term == Term::Group && field.ident.ends_with("_choice"));
    let all = choices
        .filter_map(|field| field.ty.def())
        .flat_map(|choice| model[choice].fields());
    let member = |field: &'m Field| {
        Some(Member {
            label: &field.wire.name()?.local,
            field: Some(field),
        })
    };
    all.filter(|branch| !terms.contains(&branch.wire.term))
        .filter_map(member)
        .collect()
}

/// The names that generated code has a use for. A schema's own gives way, so that each means the same everywhere.
fn reserved(def: &Def) -> Names {
    let own = [
        ("extension_data", matches!(def.kind, Kind::Struct(_))),
        ("new", def.api.constructor.is_some()),
        ("Nil", def.role() == Some(Role::AnyRoot)),
        (
            "Unknown",
            matches!(&def.kind, Kind::Enum(listed) if listed.is_open),
        ),
    ];
    let mut names = Names::default();
    for (name, _) in own.into_iter().filter(|(_, is_used)| *is_used) {
        names.reserve(name);
    }
    names
}

/// What a field, a variant or a value is called if its plain name is contested. The marks are those of a type.
fn member_marks(
    model: &Model,
    field: Option<&Field>,
    label: &str,
    case: Case,
    config: &Config,
) -> Vec<String> {
    let term: Option<&Term> = field.map(|field| &field.wire.term);
    let kind: Option<&str> = match term {
        Some(Term::Element(_)) => Some("element"),
        Some(Term::Attribute(_)) => Some("attribute"),
        Some(Term::Group) => Some("group"),
        _ => None,
    };
    let namespace: Option<&String> = match term {
        Some(Term::Element(name) | Term::Attribute(name)) => Some(&name.namespace),
        _ => field
            .and_then(|field| field.ty.def())
            .map(|id| &model[id].naming.namespace),
    };
    let module: Option<String> =
        namespace.and_then(|namespace| names::namespace_mark(namespace, config));
    let words = [
        kind.map(|kind| format!("{label} {kind}")),
        module.map(|module| format!("{module} {label}")),
    ];
    let marks = words
        .into_iter()
        .flatten()
        .map(|words| ident::convert(&words, case));
    let exact: String = ident::exact(label.trim_start_matches("r#"));
    let exact_kind = kind.map(|kind| format!("{exact}{kind}_"));
    marks.chain([exact]).chain(exact_kind).collect()
}
