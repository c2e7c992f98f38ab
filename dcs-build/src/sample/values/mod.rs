//! Values for simple types. Texts are proposed here, and the validator says which of them obey all the facets.

mod patterns;
mod seeds;

use std::collections::{HashMap, HashSet};

use dcs_rules::{Definition, Facets, Literal, Name, Rules, TypeRef};
use dcs_runtime::__private::SimpleTypes;

use super::tree::{Meaning, Value};

/// How many rounds in a row may give no new value before a type counts as having no more.
const PATIENCE: usize = 400;

/// The values that have been found for each type.
pub(super) struct Values<'r> {
    rules: &'r Rules,
    types: &'r SimpleTypes,
    found: HashMap<TypeRef, Found>,
}

/// The distinct values of one type so far.
#[derive(Default)]
struct Found {
    values: Vec<Value>,
    keys: HashSet<String>,
    /// How many rounds of texts have been tried, and how many of the last have given nothing.
    rounds: usize,
    in_vain: usize,
}

/// A simple type: its restrictions, the nearest first, and what they end at.
struct Flat<'r> {
    chain: Vec<&'r Facets>,
    end: End<'r>,
}

/// What a chain of restrictions ends at.
enum End<'r> {
    Builtin(String),
    List(TypeRef),
    Union(&'r [TypeRef]),
}

impl Flat<'_> {
    /// The values of all the facets whose name passes `is_meant`.
    fn limits(&self, is_meant: fn(&str) -> bool) -> impl Iterator<Item = &str> {
        let limits = self.chain.iter().flat_map(|facets| &facets.limits);
        limits
            .filter(move |own| is_meant(&own.facet))
            .map(|own| own.value.as_str())
    }

    /// The least and the most length.
    fn lengths(&self) -> (usize, usize) {
        let numbers = |is_meant: fn(&str) -> bool| {
            self.limits(is_meant)
                .filter_map(|text| text.parse::<usize>().ok())
        };
        let least: Option<usize> = numbers(|facet| matches!(facet, "length" | "minLength")).max();
        let most: Option<usize> = numbers(|facet| matches!(facet, "length" | "maxLength")).min();
        (
            least.unwrap_or(0).min(seeds::LONGEST),
            most.unwrap_or(usize::MAX),
        )
    }
}

fn plain(text: String) -> Literal {
    Literal {
        text,
        prefixes: Vec::new(),
    }
}

impl<'r> Values<'r> {
    pub(super) fn new(rules: &'r Rules, types: &'r SimpleTypes) -> Self {
        Self {
            rules,
            types,
            found: HashMap::new(),
        }
    }

    fn flat(&self, ty: &TypeRef) -> Flat<'r> {
        let mut chain: Vec<&'r Facets> = Vec::new();
        let mut ty: &TypeRef = ty;
        let end: End<'r> = loop {
            let definition: &'r Definition = match ty {
                TypeRef::Defined(index) => &self.rules.types[*index].definition,
                TypeRef::Builtin(name) => match name.as_str() {
                    "IDREFS" | "NMTOKENS" => {
                        break End::List(TypeRef::Builtin(name.trim_end_matches('S').into()));
                    }
                    "ENTITIES" => break End::List(TypeRef::Builtin("ENTITY".into())),
                    _ => break End::Builtin(name.clone()),
                },
            };
            match definition {
                Definition::Restriction(base, facets) => {
                    chain.push(facets);
                    ty = base;
                }
                Definition::List(item) => break End::List(item.clone()),
                Definition::Union(members) => break End::Union(members),
                Definition::Complex(_) | Definition::Unchecked => {
                    break End::Builtin("string".into());
                }
            }
        };
        Flat { chain, end }
    }

    pub(super) fn is_id(&self, ty: &TypeRef) -> bool {
        matches!(self.flat(ty).end, End::Builtin(name) if name == "ID")
    }

    /// The value that `literal` is of `ty`, if it is one.
    pub(super) fn of_literal(&self, ty: &TypeRef, literal: &Literal) -> Option<Value> {
        Some(Value {
            key: self.types.key(ty, literal)?,
            text: literal.text.clone(),
            meaning: self.meaning(ty, literal),
        })
    }

    fn meaning(&self, ty: &TypeRef, literal: &Literal) -> Meaning {
        let name = |word: &str| {
            let (prefix, local) = word.split_once(':').unwrap_or(("", word));
            Name::new(literal.namespace_of(prefix).unwrap_or_default(), local)
        };
        match self.flat(ty).end {
            _ if literal.text.trim().is_empty() => Meaning::Plain,
            End::Builtin(builtin) => match builtin.as_str() {
                "ID" => Meaning::Id,
                "IDREF" => Meaning::IdReferences,
                "ENTITY" => Meaning::Entities,
                "QName" | "NOTATION" => {
                    Meaning::Names(literal.text.split_whitespace().map(name).collect())
                }
                _ => Meaning::Plain,
            },
            End::List(item) => self.meaning(&item, literal),
            End::Union(members) => {
                let taker: Option<&TypeRef> = members
                    .iter()
                    .find(|own| self.types.key(own, literal).is_some());
                taker.map_or(Meaning::Plain, |member| self.meaning(member, literal))
            }
        }
    }

    /// The value of `ty` that comes after `number` others, if so many can be found.
    pub(super) fn nth(&mut self, ty: &TypeRef, number: usize) -> Option<Value> {
        let mut found: Found = self.found.remove(ty).unwrap_or_default();
        while found.values.len() <= number && found.in_vain < PATIENCE {
            found.in_vain += 1;
            for literal in self.proposals(ty, found.rounds) {
                if let Some(value) = self
                    .of_literal(ty, &literal)
                    .filter(|value| found.keys.insert(value.key.clone()))
                {
                    found.values.push(value);
                    found.in_vain = 0;
                }
            }
            found.rounds += 1;
        }
        let value: Option<Value> = found.values.get(number).cloned();
        self.found.insert(ty.clone(), found);
        value
    }

    /// The texts to try in one `round`, the most natural first.
    fn proposals(&mut self, ty: &TypeRef, round: usize) -> Vec<Literal> {
        let flat: Flat<'r> = self.flat(ty);
        if let Some(listed) = flat.chain.iter().find(|facets| !facets.values.is_empty()) {
            let mut values: Vec<Literal> = if round == 0 {
                listed.values.clone()
            } else {
                Vec::new()
            };
            values.sort_by_key(|value| value.text.is_empty());
            return values;
        }
        let (least, most) = flat.lengths();
        let mut texts: Vec<Literal> = match &flat.end {
            End::Builtin(name) => {
                let bounds: Vec<&str> = flat.limits(|facet| facet.ends_with("clusive")).collect();
                seeds::texts(name, round, (least, most), &bounds)
                    .into_iter()
                    .map(plain)
                    .collect()
            }
            End::List(item) => {
                let count: usize = least.max(1).min(most);
                // Items that are IDs must differ.
                let items = (0..count)
                    .map(|index| self.nth(item, round + index).or_else(|| self.nth(item, 0)));
                let items: Option<Vec<Value>> = items.collect();
                items
                    .map(|items| joined(&items))
                    .into_iter()
                    .chain([Literal::default()])
                    .collect()
            }
            End::Union(members) => members
                .iter()
                .filter_map(|member| self.nth(member, round))
                .map(|value| joined(&[value]))
                .collect(),
        };
        let patterns = flat
            .chain
            .iter()
            .flat_map(|facets| &facets.patterns)
            .filter_map(|own| own.translated.as_deref());
        // Only a text's length counts its characters.
        let length: usize = match &flat.end {
            End::Builtin(name) if name == "hexBinary" => 2 * least,
            End::Builtin(_) => least,
            End::List(_) | End::Union(_) => 0,
        };
        texts.extend(
            patterns
                .filter_map(|pattern| patterns::text(pattern, length, round))
                .map(plain),
        );
        texts.sort_by_key(|literal| literal.text.is_empty());
        texts
    }
}

/// The literal of a list of these values.
fn joined(values: &[Value]) -> Literal {
    let mut literal = Literal::default();
    let mut words: Vec<String> = Vec::new();
    for value in values {
        let Meaning::Names(names) = &value.meaning else {
            words.push(value.text.clone());
            continue;
        };
        for Name { namespace, local } in names {
            if namespace.is_empty() {
                words.push(local.clone());
                continue;
            }
            let prefix: String = format!("q{}", literal.prefixes.len());
            words.push(format!("{prefix}:{local}"));
            literal.prefixes.push(dcs_rules::Prefix {
                prefix,
                namespace: namespace.clone(),
            });
        }
    }
    Literal {
        text: words.join(" "),
        ..literal
    }
}
