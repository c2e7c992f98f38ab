//! Compares the Rust that is generated for each version. A name or a shape can change though the wire stays the same.

use std::collections::{HashMap, HashSet, VecDeque};

use super::{Changes, Effect, Place, Travel, Version};
use crate::diagnostic::Diagnostics;
use crate::emit;
use crate::model::{
    self, Client, Def, DefId, Field, Kind, Model, Operation, Rank, Role, Term, Ty, Visibility,
};
use crate::vocabulary::Name;

/// A difference between the two models.
struct Finding {
    place: Place,
    what: String,
    kind: FindingKind,
}

/// What a finding is about.
enum FindingKind {
    /// A name, with the line of `[rename]` that may keep the old one.
    Name(Option<(String, String)>),
    /// A shape, which a change on the wire at that place, or at this other one, may have told of.
    Shape(Place),
}

/// Goes through both models side by side.
struct Walk<'m> {
    old: &'m Model,
    new: &'m Model,
    waiting: Vec<(DefId, DefId, Place)>,
    paired: HashSet<(DefId, DefId)>,
    findings: Vec<Finding>,
}

/// Adds what breaks only Rust code, and the lines of `[rename]` that do keep an old name.
pub(super) fn compare(old: &Version, new: &Version, changes: &mut Changes) {
    for error in new
        .errors
        .iter()
        .filter(|error| !old.errors.contains(error))
    {
        let place = Place::of(&Name::new("", "dcs.toml"));
        changes.add(
            &place,
            format!("no code can be generated: {error}"),
            Effect::RESHAPES,
            Travel::Never,
        );
    }
    let mut renames: Vec<(String, String)> = Vec::new();
    let mut findings: Vec<Finding> = Walk::run(&old.model, &new.model);
    findings.retain(|own| !matches!(&own.kind, FindingKind::Shape(other) if changes.reshapes(&own.place) || changes.reshapes(other)));
    for Finding { place, what, kind } in findings {
        changes.add(&place, what, Effect::RESHAPES, Travel::Never);
        if let FindingKind::Name(Some(line)) = kind {
            renames.push(line);
        }
    }
    if renames.is_empty() {
        return;
    }
    let config = renames
        .iter()
        .fold(new.config.clone(), |config, (name, ident)| {
            config.rename(name, ident)
        });
    let renamed: Model = model::build(new, &config, &mut Diagnostics::default());
    changes.renames.extend(renames);
    for finding in Walk::run(&old.model, &renamed) {
        if let FindingKind::Name(Some((name, _))) = finding.kind {
            changes.renames.remove(&name);
        }
    }
}

/// The public definitions that a schema names, by that name and by its kind.
fn named(model: &Model) -> HashMap<(&Name, Rank), DefId> {
    let public = model
        .ids()
        .filter(|&id| model[id].visibility == Visibility::Public);
    let key = |id: DefId| {
        let rank: Rank = Some(model[id].naming.rank)
            .filter(|&rank| rank != Rank::Alias)
            .unwrap_or(Rank::Element);
        Some(((model[id].schema_name.as_ref()?, rank), id))
    };
    public.filter_map(key).collect()
}

fn kind_of(def: &Def) -> &'static str {
    match &def.kind {
        Kind::Struct(_) => "a struct",
        Kind::Enum(listed) if listed.is_flags => "a set of flags",
        Kind::Enum(_) | Kind::Variants(_) => "an enum",
        Kind::Collection(_) | Kind::Dictionary(_) | Kind::Newtype(_) => "a tuple struct",
        Kind::Alias(_) => "an alias",
        Kind::Opaque => "a client",
    }
}

/// What tells a field from its neighbours: a step of a path, and a namespace. A group has those of all its members.
fn marks(model: &Model, holder: &Def, field: &Field) -> Vec<(String, String)> {
    let inner: Option<&Def> = field.ty.def().map(|id| &model[id]);
    let mark = |name: &Name| (name.local.clone(), name.namespace.clone());
    match (&field.wire.term, inner, holder.role()) {
        (_, Some(member), Some(Role::Family)) => vec![mark(&member.info.name)],
        (_, _, Some(Role::Union | Role::Alternatives)) => {
            vec![(field.ident.clone(), String::new())]
        }
        _ if matches!(
            holder.kind,
            Kind::Collection(_) | Kind::Newtype(_) | Kind::Alias(_)
        ) && holder.visibility == Visibility::Public =>
        {
            vec![Default::default()]
        }
        (Term::Element(name), ..) => vec![mark(name)],
        (Term::Attribute(name), ..) => vec![(format!("@{}", name.local), name.namespace.clone())],
        (Term::Group, Some(group), _) => group
            .fields()
            .iter()
            .flat_map(|own| marks(model, group, own))
            .collect(),
        (Term::Any(_), ..) => vec![("*".into(), String::new())],
        (Term::AnyAttribute(_), ..) => vec![("@*".into(), String::new())],
        _ => vec![Default::default()],
    }
}

impl<'m> Walk<'m> {
    fn run(old: &'m Model, new: &'m Model) -> Vec<Finding> {
        let mut walk = Self {
            old,
            new,
            waiting: Vec::new(),
            paired: HashSet::new(),
            findings: Vec::new(),
        };
        let successors = named(new);
        let mut named: Vec<((&Name, Rank), DefId)> = named(old).into_iter().collect();
        named.sort();
        for (key, id) in named {
            match successors.get(&key) {
                Some(&successor) => walk.pair(id, successor, &Place::of(key.0)),
                None => walk.shape(
                    &Place::of(key.0),
                    format!("the Rust type `{}` is gone", old[id].path()),
                ),
            }
        }
        let any_root = |model: &Model| {
            model
                .ids()
                .find(|&id| model[id].role() == Some(Role::AnyRoot))
        };
        if let Some((before, now)) = any_root(old).zip(any_root(new)) {
            walk.pair(before, now, &Place::of(&Name::new("", "AnyRoot")));
        }
        for client in &old.clients {
            let label = |model: &'m Model, own: &Client| {
                (
                    &model[own.def].naming.namespace,
                    &model[own.def].naming.label,
                )
            };
            if let Some(successor) = new
                .clients
                .iter()
                .find(|own| label(new, own) == label(old, client))
            {
                walk.client(client, successor);
            }
        }
        while let Some((before, now, place)) = walk.waiting.pop() {
            walk.definition(&old[before], &new[now], &place);
        }
        walk.findings
    }

    fn pair(&mut self, old: DefId, new: DefId, place: &Place) {
        if self.paired.insert((old, new)) {
            self.waiting.push((old, new, place.clone()));
        }
    }

    fn shape(&mut self, place: &Place, what: String) {
        self.shape_within(place, place, what);
    }

    fn shape_within(&mut self, holder: &Place, place: &Place, what: String) {
        let (place, kind) = (place.clone(), FindingKind::Shape(holder.clone()));
        self.findings.push(Finding { place, what, kind });
    }

    /// `setting` is what a `rename` would call the item.
    fn name(&mut self, place: &Place, old: &str, new: &str, setting: Option<String>) {
        if old != new {
            let ident: &str = old
                .rsplit("::")
                .next()
                .unwrap_or(old)
                .trim_start_matches("r#");
            self.findings.push(Finding {
                place: place.clone(),
                what: format!("the Rust name is now `{new}`, and was `{old}`"),
                kind: FindingKind::Name(setting.map(|setting| (setting, ident.into()))),
            });
        }
    }

    fn definition(&mut self, old: &'m Def, new: &'m Def, place: &Place) {
        let setting: Option<String> = new.schema_name.as_ref().map(Name::to_string);
        if old.visibility == Visibility::Public {
            // A module moves only with the type that it is named after, whose new name is told.
            if old.ident != new.ident || old.naming.parent.is_some() != new.naming.parent.is_some()
            {
                self.name(place, &old.path(), &new.path(), setting.clone());
            }
            if kind_of(old) != kind_of(new) {
                return self.shape(
                    place,
                    format!(
                        "`{}` is now {}, and was {}",
                        old.path(),
                        kind_of(new),
                        kind_of(old)
                    ),
                );
            }
        }
        let parameters = |def: &Def| {
            let own = def.api.constructor.as_ref()?.parameters.iter();
            Some(
                own.map(|&index| def.fields()[index].ident.as_str())
                    .collect::<Vec<&str>>()
                    .join(", "),
            )
        };
        if let Some((before, now)) = parameters(old)
            .zip(parameters(new))
            .filter(|(before, now)| before != now)
        {
            let what = format!(
                "`{}::new` now takes ({now}), and took ({before})",
                old.path()
            );
            self.findings.push(Finding {
                place: place.clone(),
                what,
                kind: FindingKind::Name(None),
            });
        }
        let of_member = |label: &str| setting.as_ref().map(|owner| format!("{owner}/{label}"));
        if let (Kind::Enum(before), Kind::Enum(now)) = (&old.kind, &new.kind) {
            let idents: HashMap<&str, &str> = now
                .values
                .iter()
                .map(|own| (own.text.as_str(), own.ident.as_str()))
                .collect();
            for value in &before.values {
                match idents.get(value.text.as_str()) {
                    Some(ident) => self.name(
                        &place.join(&value.text),
                        &value.ident,
                        ident,
                        of_member(&value.text),
                    ),
                    None => self.shape(place, format!("`{}::{}` is gone", old.path(), value.ident)),
                }
            }
        }

        let mut successors: HashMap<(bool, (String, String)), VecDeque<usize>> = HashMap::new();
        for (index, field) in new.fields().iter().enumerate() {
            for mark in marks(self.new, new, field) {
                successors
                    .entry((field.wire.term == Term::Group, mark))
                    .or_default()
                    .push_back(index);
            }
        }
        let mut is_taken: Vec<bool> = vec![false; new.fields().len()];
        let place_of =
            |model: &Model, def: &Def, field: &Field| match marks(model, def, field).first() {
                Some((step, _)) if !step.is_empty() && field.wire.term != Term::Group => {
                    place.join(step)
                }
                _ => place.clone(),
            };
        for field in old.fields() {
            let own: Place = place_of(self.old, old, field);
            let found = marks(self.old, old, field).into_iter().find_map(|mark| {
                let free = successors.get_mut(&(field.wire.term == Term::Group, mark))?;
                std::iter::from_fn(|| free.pop_front()).find(|&index| !is_taken[index])
            });
            let holder: Place = self.declarer(old, field).map_or(place.clone(), Place::of);
            let told_at: Place = match field.wire.name() {
                Some(_) => holder.join(own.path.rsplit('/').next().unwrap_or_default()),
                None => holder,
            };
            let Some(index) = found else {
                self.shape_within(
                    &told_at,
                    &own,
                    format!("`{}::{}` is gone", old.path(), field.ident),
                );
                continue;
            };
            is_taken[index] = true;
            let successor: &Field = &new.fields()[index];
            let label: &str = successor
                .wire
                .name()
                .map_or(&successor.ident, |name| &name.local);
            if matches!(old.kind, Kind::Struct(_) | Kind::Variants(_)) {
                self.name(&own, &field.ident, &successor.ident, of_member(label));
            }
            self.field_types(field, successor, &own, &told_at);
        }
        // A struct is built with `..Default::default()`, but a `match` has an arm for each variant.
        for (variant, _) in new
            .fields()
            .iter()
            .zip(is_taken)
            .filter(|(_, is_taken)| !is_taken && new.role().is_some())
        {
            self.shape_within(
                place,
                &place_of(self.new, new, variant),
                format!("`{}::{}` is new", new.path(), variant.ident),
            );
        }
    }

    /// The name of the furthest base of an old struct that has `field` too.
    fn declarer(&self, def: &'m Def, field: &Field) -> Option<&'m Name> {
        let base = |def: &&'m Def| match &def.kind {
            Kind::Struct(record) => record.base.as_ref()?.ty.def().map(|id| &self.old[id]),
            _ => None,
        };
        let bases = std::iter::successors(Some(def), base).skip(1);
        bases
            .take_while(|own| {
                own.fields()
                    .iter()
                    .any(|own| own.wire.term == field.wire.term)
            })
            .last()?
            .schema_name
            .as_ref()
    }

    fn field_types(&mut self, old: &Field, new: &Field, place: &Place, told_at: &Place) {
        if !self.is_same_type(&old.ty, &new.ty, place) || (old.wire.max > 1) != (new.wire.max > 1) {
            let (before, now) = (
                emit::field_type(self.old, old),
                emit::field_type(self.new, new),
            );
            if before != now {
                self.shape_within(
                    told_at,
                    place,
                    format!("the Rust type is now `{now}`, and was `{before}`"),
                );
            }
        }
    }

    /// Whether two types differ at most in the names of definitions, which are then compared.
    fn is_same_type(&mut self, old: &Ty, new: &Ty, place: &Place) -> bool {
        match (old, new) {
            (Ty::Patterned(inner) | Ty::Defaulted(inner), _) => {
                self.is_same_type(inner, new, place)
            }
            (_, Ty::Patterned(inner) | Ty::Defaulted(inner)) => {
                self.is_same_type(old, inner, place)
            }
            (Ty::Option(old), Ty::Option(new))
            | (Ty::Boxed(old), Ty::Boxed(new))
            | (Ty::List(old), Ty::List(new)) => self.is_same_type(old, new, place),
            (Ty::Items(old), Ty::Items(new)) | (Ty::Run(old), Ty::Run(new)) => {
                let (before, now) = (self.old[*old].fields(), self.new[*new].fields());
                let is_named = self.old[*old].schema_name.is_some()
                    && self.old[*old].schema_name == self.new[*new].schema_name;
                // A named collection is compared under its own name, and may hold itself.
                is_named
                    || before.len() == now.len()
                        && (!self.paired.insert((*old, *new))
                            || before
                                .iter()
                                .zip(now)
                                .all(|(a, b)| self.is_same_type(&a.ty, &b.ty, place)))
            }
            (Ty::Def(old), Ty::Def(new)) | (Ty::Shared(old), Ty::Shared(new)) => {
                let base = |model: &'m Model, id: DefId| match (
                    model[id].role(),
                    model[id].fields().first(),
                ) {
                    (Some(Role::Family), Some(first)) => {
                        first.ty.def().map(|base| &model[base].info.name)
                    }
                    _ => None,
                };
                let family: Option<&Name> = base(self.old, *old);
                let is_same = self.old[*old].schema_name == self.new[*new].schema_name
                    && family == base(self.new, *new);
                if is_same {
                    self.pair(*old, *new, family.map(Place::of).as_ref().unwrap_or(place));
                }
                is_same
            }
            _ => old.def().is_none() && old == new,
        }
    }

    fn client(&mut self, old: &'m Client, new: &'m Client) {
        let def: &Def = &self.old[old.def];
        let place = Place::of(&Name::new(&def.naming.namespace, &def.ident));
        self.name(&place, &def.path(), &self.new[new.def].path(), None);
        let constants = |client: &'m Client| {
            let bindings = client.bindings.iter().map(|(name, _)| name);
            bindings.chain(client.addresses.iter().map(|(name, _)| name))
        };
        let kept: HashSet<&String> = constants(new).collect();
        for name in constants(old).filter(|name| !kept.contains(name)) {
            self.shape(&place.join(name), "the constant is gone".into());
        }
        let mut successors: HashMap<&Name, VecDeque<&Operation>> = HashMap::new();
        for operation in &new.operations {
            successors
                .entry(&operation.name)
                .or_default()
                .push_back(operation);
        }
        for operation in &old.operations {
            if let Some(successor) = successors
                .get_mut(&operation.name)
                .and_then(VecDeque::pop_front)
            {
                self.operation(operation, successor, &place.join(&operation.name.local));
            }
        }
    }

    fn operation(&mut self, old: &Operation, new: &Operation, place: &Place) {
        self.name(place, &old.ident, &new.ident, None);
        for (step, before, now) in [
            ("request", &old.request, &new.request),
            ("reply", &old.reply, &new.reply),
        ] {
            if let (Some(before), Some(now)) = (before, now) {
                self.field_types(before, now, &place.join(step), &place.join(step));
            }
        }
        let extras = [
            ("request/header", old.request_headers, new.request_headers),
            ("reply/header", old.reply_headers, new.reply_headers),
            ("fault", old.faults, new.faults),
        ];
        for (step, before, now) in extras {
            if let (Some(before), Some(now)) = (before, now) {
                self.pair(before, now, &place.join(step));
            }
        }
    }
}
