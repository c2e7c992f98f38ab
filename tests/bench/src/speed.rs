//! Reading and writing one document, against .NET and the peers.

use std::hint::black_box;
use std::path::Path;

use dcs_bench::peer::Peer;
use dcs_bench::timing::{Comparison, spell, split};
use dcs_runtime::{Contract, binary};

use crate::contracts::{Batch, Group, Table};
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

    println!("{name}, {size} bytes");
    let reading = || spell(size, || read(&bytes));
    let mut writing = || spell(size, || write(&mut stream));
    let mut dotnet = Peer::orders("time", path)?;
    println!(
        "  read, against .NET 10: {}",
        Comparison::of(reading, || dotnet.spell("read"))?
    );
    if !name.contains("indented") {
        println!(
            "  write, against .NET 10: {}",
            Comparison::of(&mut writing, || dotnet.spell("write"))?
        );
    }
    dotnet.finish()?;
    if !is_binary {
        println!(
            "  read, against quick-xml's loop: {}",
            Comparison::of(reading, || Ok(spell(size, || split(&bytes))))?
        );
    }
    if is_orders {
        compare_with_peers(str::from_utf8(&bytes)?, reading, writing)
    } else {
        Ok(())
    }
}

fn compare_with_peers(
    text: &str,
    reading: impl Fn() -> f64,
    mut writing: impl FnMut() -> f64,
) -> Outcome {
    let size = text.len();
    let read = || quick_xml::de::from_str::<with_serde::Batch>(text);
    let plain = read()?;
    println!(
        "  read, against serde: {}",
        Comparison::of(&reading, || Ok(spell(size, read)))?
    );
    let write = || quick_xml::se::to_string(&plain);
    println!(
        "  write, against serde: {}",
        Comparison::of(&mut writing, || Ok(spell(size, write)))?
    );

    let read = || with_xsd_parser::read(text);
    let typed = read()?;
    println!(
        "  read, against xsd-parser: {}",
        Comparison::of(&reading, || Ok(spell(size, read)))?
    );
    let mut stream = Vec::new();
    let mut write = || with_xsd_parser::write(&typed, &mut stream);
    write()?;
    println!(
        "  write, against xsd-parser: {}",
        Comparison::of(&mut writing, || Ok(spell(size, &mut write)))?
    );
    Ok(())
}
