//! Random documents of the `edits` fixture, and random edits to their values. The fuzzers use them too.

use dcs_runtime::{ExtensionData, Value};
use fastrand::Rng;

use crate::edits::p::sheet::{AOrB, KAndV};
use crate::edits::p::{Account, AnyPet, Cat, Dog, Pair, Pet, Price, Sheet};

pub const NAMESPACES: &str = concat!(
    r#"xmlns="urn:p" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" "#,
    r#"xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/""#
);

fn some(random: &mut Rng, most: usize, mut make: impl FnMut(&mut Rng) -> String) -> String {
    (0..random.usize(..=most)).map(|_| make(random)).collect()
}

/// An element that may say, in the attribute `was`, which value it had.
fn leaf(random: &mut Rng, name: &str, more: &str, padding: &str) -> String {
    let value = random.u8(..4);
    let mark = if random.bool() {
        format!(r#" was="{name} {value}""#)
    } else {
        String::new()
    };
    let padding = if random.bool() { padding } else { "" };
    format!("<{name}{more}{mark}>{padding}{value}</{name}>")
}

fn nil(name: &str, more: &str) -> String {
    format!(r#"<{name}{more} was="{name} nil" i:nil="true"/>"#)
}

fn price(random: &mut Rng, name: &str) -> String {
    if random.bool() {
        nil(name, r#" cur="EUR""#)
    } else {
        format!("<{name}>7</{name}>")
    }
}

/// A `Sheet` with notes of every kind, in every kind of place.
pub fn noted_sheet(random: &mut Rng) -> String {
    let members = [
        some(random, 1, |random| {
            if random.bool() {
                nil("pet", r#" i:type="Dog""#)
            } else {
                "<pet/>".into()
            }
        }),
        some(random, 1, |random| match random.bool() {
            true => nil("any", r#" i:type="x:int""#),
            false => leaf(random, "any", r#" i:type="x:int""#, ""),
        }),
        some(random, 1, |random| price(random, "price")),
        some(random, 4, |random| leaf(random, "w", "", "")),
        some(random, 1, |_| "<unknown>x:int</unknown>".into()),
        some(random, 3, |random| {
            leaf(random, "k", "", "") + &some(random, 3, |random| leaf(random, "v", "", " "))
        }),
        some(random, 4, |random| match random.u8(..3) {
            0 => leaf(random, "a", "", ""),
            1 => leaf(random, "b", "", ""),
            _ => nil("b", ""),
        }),
        some(random, 1, |_| {
            r#"<names was="names 12"><n>1</n><n>2</n></names>"#.into()
        }),
        some(random, 1, |random| {
            format!(
                "<prices>{}</prices>",
                some(random, 3, |random| price(random, "P"))
            )
        }),
        some(random, 1, |random| {
            format!("<account>{}</account>", leaf(random, "iban", "", " "))
        }),
    ];
    format!("<Sheet {NAMESPACES}>{}</Sheet>", members.concat())
}

fn number(random: &mut Rng) -> i32 {
    random.i32(0..4)
}

fn text(random: &mut Rng) -> String {
    number(random).to_string()
}

fn new_price(random: &mut Rng) -> Option<Price> {
    random.bool().then(|| Price {
        value: number(random),
        cur: random.bool().then(|| "USD".into()),
        ..Price::default()
    })
}

/// Inserts, removes, replaces or moves an item.
fn edit_list<T>(list: &mut Vec<T>, random: &mut Rng, make: fn(&mut Rng) -> T) {
    let (index, other) = (random.usize(..=list.len()), random.usize(..=list.len()));
    match random.u8(..4) {
        0 if index < list.len() => drop(list.remove(index)),
        1 if index < list.len() => list[index] = make(random),
        2 if index.max(other) < list.len() => list.swap(index, other),
        _ => list.insert(index, make(random)),
    }
}

/// Sets, clears, inserts, removes or swaps something.
pub fn edit(sheet: &mut Sheet, random: &mut Rng) {
    match random.u8(..11) {
        0 => {
            let pets: [AnyPet; 3] = [
                Pet::default().into(),
                Dog::default().into(),
                Cat::default().into(),
            ];
            sheet.pet = pets.get(random.usize(..4)).cloned();
        }
        1 => {
            let values = [
                Value::I32(number(random)),
                text(random).into(),
                Value::new(Pair::default()),
            ];
            sheet.any = values.get(random.usize(..4)).cloned();
        }
        2 => sheet.price = new_price(random),
        3 => edit_list(&mut sheet.w, random, number),
        4 => edit_list(&mut sheet.k_and_v, random, |random| KAndV {
            k: number(random),
            v: vec![text(random)],
        }),
        5 => sheet
            .k_and_v
            .iter_mut()
            .for_each(|group| edit_list(&mut group.v, random, text)),
        6 => edit_list(&mut sheet.items, random, |random| match random.bool() {
            true => AOrB::A(number(random)),
            false => AOrB::B(random.bool().then(|| text(random))),
        }),
        // Longer than any that was read, so that the list is never the old one again.
        7 => sheet.names.get_or_insert_default().push("new".into()),
        8 => edit_list(sheet.prices.get_or_insert_default(), random, new_price),
        9 => {
            sheet.account = [Account::Iban(text(random)), Account::Number(1)]
                .get(random.usize(..3))
                .cloned()
        }
        _ => edit_list(sheet.pairs.get_or_insert_default(), random, |random| {
            random.bool().then(Pair::default)
        }),
    }
}

/// The fields alone, since an edit rightly takes notes away.
pub fn without_notes(sheet: &Sheet) -> Sheet {
    Sheet {
        extension_data: ExtensionData::new(),
        ..sheet.clone()
    }
}
