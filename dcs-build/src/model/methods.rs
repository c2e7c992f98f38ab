//! Which methods and traits each type offers beyond reading and writing.

use super::*;
use crate::vocabulary::Builtin;

/// An inherent method of one of these names would hide a trait's.
const TRAIT_METHODS: [&str; 7] = ["clone", "default", "eq", "fmt", "from", "into", "ne"];

/// The name of a method that is named after a field.
pub(crate) fn method_name(field: &str) -> String {
    if TRAIT_METHODS.contains(&field) {
        format!("{field}_")
    } else {
        field.to_owned()
    }
}

/// What a type offers. Fields and variants go by their indexes.
#[derive(Default)]
pub(crate) struct Api {
    pub(crate) default: DefaultValue,
    pub(crate) constructor: Option<Constructor>,
    pub(crate) methods: Vec<(Method, usize)>,
    /// The variants that `From` makes, beyond those of an enum of subtypes.
    pub(crate) conversions: Vec<usize>,
    /// The type is simple content that needs only this field, and so converts from it and is displayed as it.
    pub(crate) value: Option<usize>,
    /// `Debug` leaves out what is absent or empty.
    pub(crate) has_brief_debug: bool,
    /// Flags hold a plain number, and not the inner type of `bitflags!`, which doubles their code.
    pub(crate) has_bare_bits: bool,
}

/// Whether and how a type implements `Default`.
#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DefaultValue {
    /// Each field has its own, or the first variant that ends has.
    #[default]
    Derived,
    /// Each field is absent or empty, which rustc checks faster as one literal than as a call for each.
    Empty,
    /// It is what `new` gives.
    New,
    /// It would invent a required value.
    None,
}

/// A struct's `new`.
pub(crate) struct Constructor {
    pub(crate) parameters: Vec<usize>,
    /// The required fields that can have only one value, which they get.
    pub(crate) fixed: Vec<usize>,
}

/// A method that goes with one field or variant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// `with_…`
    Setter,
    /// Goes through the items of a list that are there and not nil.
    Iterator,
    /// `as_…`
    View,
}

impl Method {
    /// The method's name, for a field or a variant of this name.
    pub(crate) fn name(self, member: &str) -> String {
        let bare: &str = member.trim_start_matches("r#");
        match self {
            Self::Setter => format!("with_{bare}"),
            Self::Iterator => method_name(member),
            // Such a variant differs from another only in its spelling.
            Self::View if bare.ends_with('_') => format!("as_{bare}"),
            Self::View => format!("as_{}", ident::convert(bare, ident::Case::Snake)),
        }
    }
}

pub(super) fn choose(model: &mut Model, config: &Config) {
    let edition = Edition::of(config);
    model.derives = config.derives.clone();
    if edition.has_constructors {
        let is_default = |path: &String| path.rsplit("::").next().map(str::trim) == Some("Default");
        let keeps_defaults: bool = model.derives.iter().any(is_default);
        model.derives.retain(|path| !is_default(path));
        for id in model.ids() {
            model[id].api = constructed(model, &model[id]);
            if keeps_defaults && model[id].api.default == DefaultValue::None {
                model[id].api.default = DefaultValue::Derived;
            }
        }
    }
    for id in model.ids() {
        if edition.has_variant_methods {
            add_variant_methods(model, id);
        }
        model[id].api.has_brief_debug =
            edition.has_brief_debug && matches!(model[id].kind, Kind::Struct(_));
    }
}

/// Gives flags a plain number, unless they have further derives, which reach their names only through the inner type.
pub(super) fn bare_flags(model: &mut Model, edition: Edition) {
    let may_be_bare: bool =
        edition.has_bare_flags && !model.derives_serde && model.derives.is_empty();
    for def in &mut model.defs {
        let is_flags: bool = matches!(def.kind, Kind::Enum(Enum { is_flags: true, .. }));
        def.api.has_bare_bits = may_be_bare && is_flags && def.attributes.is_empty();
    }
}

/// What a type offers for making its values.
fn constructed(model: &Model, def: &Def) -> Api {
    let default: DefaultValue = match &def.kind {
        Kind::Struct(record) => return constructed_struct(model, &record.fields),
        Kind::Newtype(inner) if !starts_empty(model, &inner.ty) => DefaultValue::None,
        Kind::Variants(_) => DefaultValue::None,
        _ => DefaultValue::Derived,
    };
    Api {
        default,
        ..Api::default()
    }
}

fn constructed_struct(model: &Model, fields: &[Field]) -> Api {
    let is_fixed = |&index: &usize| {
        let Field { wire, ty, .. } = &fields[index];
        wire.max == 1
            && wire.default.as_ref().is_some_and(|given| given.is_fixed)
            && is_text(model, ty)
    };
    let (required, others): (Vec<usize>, Vec<usize>) =
        (0..fields.len()).partition(|&index| is_required(model, &fields[index]));
    let (fixed, mut parameters): (Vec<usize>, Vec<usize>) =
        required.into_iter().partition(is_fixed);
    // As in a schema, attributes come last.
    parameters.sort_by_key(|&index| matches!(fields[index].wire.term, Term::Attribute(_)));

    let is_empty = |field: &Field| field.wire.max > 1 || starts_empty(model, &field.ty);
    let default: DefaultValue = match parameters[..] {
        [] if fields.iter().all(is_empty) => DefaultValue::Empty,
        [] => DefaultValue::New,
        _ => DefaultValue::None,
    };
    let value: Option<usize> = match parameters[..] {
        [only] if fields[only].wire.term == Term::Text && is_text(model, &fields[only].ty) => {
            Some(only)
        }
        _ => None,
    };
    let is_settable =
        |&index: &usize| !matches!(fields[index].ty, Ty::AnyAttributes | Ty::Properties);
    let setters = others
        .into_iter()
        .filter(is_settable)
        .map(|index| (Method::Setter, index));
    let lists = (0..fields.len()).filter(|&index| has_gaps(model, &fields[index]));
    Api {
        default,
        constructor: Some(Constructor { parameters, fixed }),
        methods: lists
            .map(|index| (Method::Iterator, index))
            .chain(setters)
            .collect(),
        value,
        ..Api::default()
    }
}

/// Whether a valid document needs a value that only the user can give.
fn is_required(model: &Model, field: &Field) -> bool {
    match field.wire.term {
        Term::Text => true,
        _ if field.wire.max > 1 => field.wire.min > 0,
        _ => field.wire.min > 0 && !starts_empty(model, &field.ty),
    }
}

/// Whether a type has a value that says nothing, and that the schema allows.
fn starts_empty(model: &Model, ty: &Ty) -> bool {
    match ty {
        Ty::Option(_) | Ty::AnyAttributes | Ty::Properties | Ty::XmlNodes => true,
        Ty::Items(id) => match &model[*id].kind {
            Kind::Collection(item) => item.wire.min == 0,
            _ => true,
        },
        _ => false,
    }
}

/// Whether the values of a type are texts that the runtime can parse and spell.
fn is_text(model: &Model, ty: &Ty) -> bool {
    match ty.core() {
        Ty::Builtin(builtin) => *builtin != Builtin::AnyType,
        Ty::BigInteger | Ty::BigDecimal | Ty::Parsed(..) => true,
        Ty::Def(id) => model[*id].info.class == Class::Simple,
        _ => false,
    }
}

/// Whether a field is a list of elements that may be absent, or may hold a nil.
fn has_gaps(model: &Model, field: &Field) -> bool {
    let is_optional = |ty: &Ty| matches!(ty, Ty::Option(_));
    match field.ty.core() {
        _ if field.wire.max > 1 => is_optional(&field.ty),
        Ty::Items(id) => {
            matches!(&model[*id].kind, Kind::Collection(item) if is_optional(&field.ty) || is_optional(&item.ty))
        }
        _ => false,
    }
}

fn add_variant_methods(model: &mut Model, id: DefId) {
    let Kind::Variants(Variants { role, variants, .. }) = &model[id].kind else {
        return;
    };
    if *role == Role::AnyRoot {
        return;
    }
    let held = |variant: &Field| match variant.ty.core() {
        Ty::Def(held) if matches!(role, Role::Choice | Role::Alternatives) => {
            let is_record = matches!(model[*held].kind, Kind::Struct(_))
                || model[*held].role() == Some(Role::Family);
            is_record.then_some(*held)
        }
        _ => None,
    };
    let mut counts: HashMap<DefId, usize> = HashMap::new();
    for own in variants.iter().filter_map(held) {
        *counts.entry(own).or_default() += 1;
    }
    let is_sole_holder =
        |&index: &usize| held(&variants[index]).is_some_and(|own| counts[&own] == 1);
    let conversions: Vec<usize> = (0..variants.len()).filter(is_sole_holder).collect();
    let methods: Vec<(Method, usize)> = (0..variants.len())
        .map(|index| (Method::View, index))
        .collect();
    let api: &mut Api = &mut model[id].api;
    api.conversions = conversions;
    api.methods = methods;
}
