//! Reading and writing one document, against .NET and the peers.

use std::hint::black_box;
use std::path::Path;

use dcs_runtime::{Contract, binary};
use quick_xml::events::Event;

use crate::contracts::{Batch, Group, Table};
use crate::dotnet::Dotnet;
use crate::timing::spell;
use crate::{Outcome, with_serde, with_xsd_parser};

pub const DOCUMENTS: [&str; 8] = [
    "small.xml",
    "large.xml",
    "small-indented.xml",
    "large-indented.xml",
    "small.bin",
    "large.bin",
    "subtypes.xml",
    "attributes.xml",
];

const ROUNDS: usize = 14;
const READ: usize = 0;
const WRITE: usize = 1;

/// Each one's best speed in reading and in writing.
type Best = std::collections::BTreeMap<&'static str, [f64; 2]>;

/// With `repeat`, it only reads or writes that many times.
pub fn run(path: &Path, repeat: Option<(&str, usize)>) -> Outcome {
    match &*path.file_name().unwrap_or_default().to_string_lossy() {
        name @ "subtypes.xml" => compare::<Group>(name, path, repeat),
        name @ "attributes.xml" => compare::<Table>(name, path, repeat),
        name => compare::<Batch>(name, path, repeat),
    }
}

fn compare<T: Contract + PartialEq>(
    name: &str,
    path: &Path,
    repeat: Option<(&str, usize)>,
) -> Outcome {
    let (bytes, is_binary) = (std::fs::read(path)?, name.ends_with(".bin"));
    let size = bytes.len();
    let read = |bytes: &[u8]| {
        if is_binary {
            binary::from_slice::<T>(bytes)
        } else {
            dcs_runtime::from_slice::<T>(bytes)
        }
    };
    let value = read(&bytes)?;
    // Like .NET's, the stream is used again.
    let mut stream: Vec<u8> = Vec::with_capacity(size);
    let write = |stream: &mut Vec<u8>| {
        stream.clear();
        if is_binary {
            binary::to_writer(stream, &value)
        } else {
            dcs_runtime::to_writer(stream, &value)
        }
    };
    match repeat {
        Some(("read", count)) => {
            return Ok((0..count).try_for_each(|_| read(black_box(&bytes)).map(drop))?);
        }
        Some((_, count)) => return Ok((0..count).try_for_each(|_| write(black_box(&mut stream)))?),
        None => write(&mut stream)?,
    }
    let is_orders = ["small.xml", "large.xml"].contains(&name);
    if read(&stream)? != value || (is_orders || name == "subtypes.xml") && stream != bytes {
        return Err("dcs doesn't write what .NET wrote".into());
    }

    let (mut dotnet, mut table) = (Dotnet::start("time", path)?, Best::new());
    let text = if is_orders {
        str::from_utf8(&bytes)?
    } else {
        ""
    };
    let peers = is_orders
        .then(|| {
            Outcome::Ok((
                quick_xml::de::from_str::<with_serde::Batch>(text)?,
                with_xsd_parser::read(text)?,
            ))
        })
        .transpose()?;
    // All take turns, so that a slow stretch of the machine hits them alike.
    for round in 0..ROUNDS {
        let mut note = |who: &'static str, action: usize, speed: f64| {
            let best = &mut table.entry(who).or_default()[action];
            *best = best.max(speed);
        };
        note(".NET 8", READ, dotnet.spell("read")?);
        note("dcs", READ, spell(size, || read(&bytes)));
        if !name.contains("indented") {
            note(".NET 8", WRITE, dotnet.spell("write")?);
            note("dcs", WRITE, spell(size, || write(&mut stream)));
        }
        if !is_binary {
            note(
                "quick-xml events alone",
                READ,
                spell(size, || count_events(&bytes)),
            );
        }
        if let Some((plain, typed)) = peers.as_ref().filter(|_| round % 2 == 0) {
            note(
                "quick-xml with serde",
                READ,
                spell(size, || quick_xml::de::from_str::<with_serde::Batch>(text)),
            );
            note(
                "quick-xml with serde",
                WRITE,
                spell(size, || quick_xml::se::to_string(plain)),
            );
            note(
                "xsd-parser",
                READ,
                spell(size, || with_xsd_parser::read(text)),
            );
            with_xsd_parser::write(typed, &mut stream)?;
            note(
                "xsd-parser",
                WRITE,
                spell(size, || with_xsd_parser::write(typed, &mut stream)),
            );
        }
    }
    println!("{name}, {size} bytes");
    for (who, speeds) in &table {
        let figures = [(READ, "read"), (WRITE, "write")]
            .into_iter()
            .filter(|(action, _)| speeds[*action] > 0.0);
        let figures: Vec<String> = figures
            .map(|(action, label)| {
                format!(
                    "{label} {:.0} MB/s (dcs {:.2}x)",
                    speeds[action],
                    table["dcs"][action] / speeds[action]
                )
            })
            .collect();
        println!("  {who}: {}", figures.join(", "));
    }
    dotnet.finish()
}

fn count_events(xml: &[u8]) -> usize {
    let mut reader = quick_xml::Reader::from_reader(xml);
    std::iter::from_fn(|| {
        reader
            .read_event()
            .ok()
            .filter(|event| *event != Event::Eof)
    })
    .count()
}
