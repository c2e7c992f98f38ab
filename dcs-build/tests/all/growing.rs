//! A schema grows in compatible ways, and each Rust name then means what it meant, or is gone.
//!
//! Each part of the schema has its own number as its annotation, so a doc comment tells what a name means.

use std::collections::BTreeMap;

use dcs_build::Config;
use fastrand::Rng;

use crate::compile;

/// Names that clash with each other, and with the names that a clash leads to.
const MEMBERS: [&str; 14] = [
    "id",
    "ID",
    "Id",
    "i-d",
    "id1",
    "id_element",
    "IdAttribute",
    "id_choice",
    "t_id",
    "value",
    "new",
    "with_id",
    "a",
    "A",
];
const TYPES: [&str; 10] = [
    "Party",
    "PartyType",
    "party",
    "PartyTypeType",
    "PartyElement",
    "AnyParty",
    "AnyPartyType",
    "TParty",
    "Id",
    "IDType",
];

/// A name, and the number that tells its part of the schema from all others.
type Part = (&'static str, usize);

#[derive(Clone, Default)]
struct Type {
    part: Part,
    base: Option<&'static str>,
    /// One element, or the branches of a choice.
    content: Vec<(usize, Vec<Part>)>,
    attributes: Vec<Part>,
    /// With these, the type is an enumeration.
    values: Vec<Part>,
}

#[derive(Clone, Default)]
struct Schema {
    types: Vec<Type>,
    /// Each with the name of its type.
    elements: Vec<(Part, &'static str)>,
    count: usize,
}

fn annotated(tag: &str, attributes: &str, number: usize, content: &str) -> String {
    format!(
        "<xs:{tag} {attributes}><xs:annotation><xs:documentation>Part {number}</xs:documentation></xs:annotation>{content}</xs:{tag}>"
    )
}

impl Type {
    fn xsd(&self) -> String {
        let name = format!("name='{}'", self.part.0);
        let each = |tag: &str, parts: &[Part], more: &str| -> String {
            let key = if tag == "enumeration" {
                "value"
            } else {
                "name"
            };
            parts
                .iter()
                .map(|(name, number)| {
                    annotated(tag, &format!("{key}='{name}' {more}"), *number, "")
                })
                .collect()
        };
        if !self.values.is_empty() {
            let values = each("enumeration", &self.values, "");
            return annotated(
                "simpleType",
                &name,
                self.part.1,
                &format!("<xs:restriction base='xs:string'>{values}</xs:restriction>"),
            );
        }
        let member = |(number, parts): &(usize, Vec<Part>)| match parts.len() {
            1 => each("element", parts, "type='xs:int' minOccurs='0'"),
            _ => annotated(
                "choice",
                "minOccurs='0'",
                *number,
                &each("element", parts, "type='xs:int'"),
            ),
        };
        let members: String = self.content.iter().map(member).collect();
        let own = format!(
            "<xs:sequence>{members}</xs:sequence>{}",
            each("attribute", &self.attributes, "type='xs:int'")
        );
        let content = match self.base {
            Some(base) => {
                format!("<xs:complexContent><xs:extension base='{base}'/></xs:complexContent>")
            }
            None => own,
        };
        annotated("complexType", &name, self.part.1, &content)
    }
}

impl Schema {
    fn grow(&mut self, random: &mut Rng) {
        self.count += 1;
        let (member, named) = (
            (random.choice(MEMBERS).unwrap(), self.count),
            (random.choice(TYPES).unwrap(), self.count),
        );
        let index = random.usize(..self.types.len().max(1));
        let lacks = |parts: &[Part]| parts.iter().all(|part| part.0 != member.0);
        let is_new_type = self.types.iter().all(|ty| ty.part.0 != named.0);
        let other = self
            .types
            .get(index)
            .filter(|ty| ty.values.is_empty())
            .map(|ty| ty.part.0);
        match (random.u8(..10), self.types.get_mut(index)) {
            (0, _) | (_, None) if is_new_type => self.types.push(Type {
                part: named,
                ..Type::default()
            }),
            (1, _) if is_new_type => self.types.push(Type {
                part: named,
                base: other,
                ..Type::default()
            }),
            (2, _) if is_new_type => self.types.push(Type {
                part: named,
                values: vec![member],
                ..Type::default()
            }),
            (3, Some(ty)) if self.elements.iter().all(|(part, _)| part.0 != named.0) => {
                self.elements.push((named, ty.part.0))
            }
            (_, Some(ty)) if !ty.values.is_empty() && lacks(&ty.values) => {
                ty.values.insert(random.usize(..=ty.values.len()), member)
            }
            (4 | 5, Some(ty)) if lacks(&ty.attributes) => ty
                .attributes
                .insert(random.usize(..=ty.attributes.len()), member),
            (way @ 6.., Some(ty)) if ty.content.iter().all(|(_, parts)| lacks(parts)) => {
                let at = random.usize(..=ty.content.len());
                match ty.content.get_mut(at).filter(|_| way < 8) {
                    Some((_, parts)) => parts.insert(random.usize(..=parts.len()), member),
                    None => ty.content.insert(at, (1000 + self.count, vec![member])),
                }
            }
            _ => {}
        }
    }

    /// Each Rust name, with the part that it means. The types named `filler` settle whether `Type` is a habit.
    fn meanings(&self, config: &Config, filler: &str) -> BTreeMap<String, String> {
        let fillers = (0..24).map(|number| format!("<xs:complexType name='F{number}{filler}'/>"));
        let elements = self.elements.iter().map(|((name, number), ty)| {
            annotated(
                "element",
                &format!("name='{name}' type='{ty}'"),
                *number,
                "",
            )
        });
        let body: String = self
            .types
            .iter()
            .map(Type::xsd)
            .chain(elements)
            .chain(fillers)
            .collect();
        let code = compile(config.clone(), &body).unwrap_or_else(|error| panic!("{error}"));
        let mut meanings = BTreeMap::new();
        let declarations = format!(
            "{} const _: () = ();",
            code.split("const _: ()").next().unwrap()
        );
        gather(
            &syn::parse_file(&declarations).unwrap().items,
            "",
            &mut meanings,
        );
        meanings
    }
}

fn gather(items: &[syn::Item], module: &str, meanings: &mut BTreeMap<String, String>) {
    for item in items {
        let (ident, attributes, members): (_, _, Vec<(String, &[syn::Attribute])>) = match item {
            syn::Item::Mod(own) => {
                gather(
                    &own.content.as_ref().unwrap().1,
                    &format!("{module}::{}", own.ident),
                    meanings,
                );
                continue;
            }
            syn::Item::Struct(own) => {
                let named = own.fields.iter().filter_map(|field| {
                    Some((field.ident.as_ref()?.to_string(), &field.attrs[..]))
                });
                (&own.ident, &own.attrs, named.collect())
            }
            syn::Item::Enum(own) => (
                &own.ident,
                &own.attrs,
                own.variants
                    .iter()
                    .map(|variant| (variant.ident.to_string(), &variant.attrs[..]))
                    .collect(),
            ),
            syn::Item::Type(own) => (&own.ident, &own.attrs, Vec::new()),
            _ => continue,
        };
        let part = |attributes: &[syn::Attribute]| {
            let text = quote::quote!(#(#attributes)*).to_string();
            text.split("Part ")
                .nth(1)
                .map_or(String::new(), |rest| rest.split('"').next().unwrap().into())
        };
        meanings.insert(format!("{module}::{ident}"), part(attributes));
        meanings.extend(
            members
                .into_iter()
                .map(|(name, own)| (format!("{module}::{ident}.{name}"), part(own))),
        );
    }
}

/// How many names stay in a round, and those among them that change their meaning.
fn round(seed: u64, edition: u32) -> (usize, Vec<String>) {
    let random = &mut Rng::with_seed(seed);
    let (config, filler) = (
        Config::new().edition(edition),
        random.choice(["", "Type"]).unwrap(),
    );
    let mut schema = Schema::default();
    (0..random.usize(5..30)).for_each(|_| schema.grow(random));
    let before = schema.meanings(&config, filler);
    (0..random.usize(1..12)).for_each(|_| schema.grow(random));
    let after = schema.meanings(&config, filler);
    let staying: Vec<_> = before
        .iter()
        .filter(|(name, part)| !part.is_empty() && after.contains_key(*name))
        .collect();
    let describe = |(name, part): (&String, &String)| {
        let named = |ty: &Type| (ty.part, ty.base);
        let types: Vec<_> = schema.types.iter().map(named).collect();
        format!(
            "{name} was {part:?}, and is {:?}, among {types:?} and {:?}",
            after[name], schema.elements
        )
    };
    let changed = before
        .iter()
        .filter(|(name, part)| after.get(*name).is_some_and(|now| now != *part));
    (staying.len(), changed.map(describe).collect())
}

#[test]
fn in_edition_2_a_name_keeps_its_meaning_or_is_gone() {
    let mut staying = 0;
    for seed in crate::seeds(150) {
        let (count, changed) = round(seed, 2);
        assert!(changed.is_empty(), "seed {seed}: {changed:?}");
        staying += count;
    }
    assert!(staying > 500, "{staying}");
}

#[test]
fn in_edition_1_the_same_growth_changes_meanings() {
    assert!((0..50).any(|seed| !round(seed, 1).1.is_empty()));
}
