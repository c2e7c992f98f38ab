//! Reading and writing one document, against .NET and the peers.

use std::hint::black_box;
use std::path::Path;

use dcs_runtime::{Contract, binary};
use quick_xml::events::Event;

use crate::contracts::{Batch, Group, Table};
use crate::timing::speed;
use crate::{Outcome, dotnet, with_serde, with_xsd_parser};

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

fn compare<T: Contract + PartialEq>(name: &str, path: &Path, repeat: Option<(&str, usize)>) -> Outcome {
    let (bytes, is_binary) = (std::fs::read(path)?, name.ends_with(".bin"));
    let size = bytes.len();
    let read =
        |bytes: &[u8]| if is_binary { binary::from_slice::<T>(bytes) } else { dcs_runtime::from_slice::<T>(bytes) };
    let value = read(&bytes)?;
    // Like .NET's, the stream is used again.
    let mut stream: Vec<u8> = Vec::with_capacity(size);
    let write = |stream: &mut Vec<u8>| {
        stream.clear();
        if is_binary { binary::to_writer(stream, &value) } else { dcs_runtime::to_writer(stream, &value) }
    };
    match repeat {
        Some(("read", count)) => return Ok((0..count).try_for_each(|_| read(black_box(&bytes)).map(drop))?),
        Some((_, count)) => return Ok((0..count).try_for_each(|_| write(black_box(&mut stream)))?),
        None => write(&mut stream)?,
    }
    let is_orders = ["small.xml", "large.xml"].contains(&name);
    if read(&stream)? != value || (is_orders || name == "subtypes.xml") && stream != bytes {
        return Err("dcs doesn't write what .NET wrote".into());
    }

    let dotnet = dotnet::run("time", path)?;
    let (their_read, their_write) =
        (dotnet::figure(&dotnet, "read").ok_or(".NET gave no figure")?, dotnet::figure(&dotnet, "write"));
    let (our_read, our_write) = (speed(size, || read(&bytes)), their_write.map(|_| speed(size, || write(&mut stream))));
    let mut peers = vec![(".NET 8", their_read, their_write)];
    if !is_binary {
        peers.push(("quick-xml events alone", speed(size, || count_events(&bytes)), None));
    }
    if is_orders {
        let plain: with_serde::Batch = quick_xml::de::from_str(str::from_utf8(&bytes)?)?;
        let read = speed(size, || quick_xml::de::from_reader::<_, with_serde::Batch>(&bytes[..]));
        peers.push(("quick-xml with serde", read, Some(speed(size, || quick_xml::se::to_string(&plain)))));
        let (text, typed) = (str::from_utf8(&bytes)?, with_xsd_parser::read(str::from_utf8(&bytes)?)?);
        with_xsd_parser::write(&typed, &mut stream)?;
        let write = speed(size, || with_xsd_parser::write(&typed, &mut stream));
        peers.push(("xsd-parser", speed(size, || with_xsd_parser::read(text)), Some(write)));
    }
    println!(
        "{name}, {size} bytes: read {our_read:.0} MB/s{}",
        our_write.map(|write| format!(", write {write:.0} MB/s")).unwrap_or_default()
    );
    for (peer, read, write) in peers {
        let write =
            our_write.zip(write).map(|(ours, theirs)| format!(", write {:.1}x ({theirs:.0} MB/s)", ours / theirs));
        println!("  against {peer}: read {:.1}x ({read:.0} MB/s){}", our_read / read, write.unwrap_or_default());
    }
    Ok(())
}

fn count_events(xml: &[u8]) -> usize {
    let mut reader = quick_xml::Reader::from_reader(xml);
    std::iter::from_fn(|| reader.read_event().ok().filter(|event| *event != Event::Eof)).count()
}
