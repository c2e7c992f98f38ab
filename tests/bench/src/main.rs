//! Measures dcs beside .NET 8 and its Rust peers. `tests/bench/run` starts it.

mod dotnet;
mod timing;
mod with_serde;

mod orders {
    dcs_runtime::include_generated!();
}

use std::path::Path;

use quick_xml::events::Event;
use timing::speed;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome {
    let folder = Path::new(env!("OUT_DIR")).join("documents");
    dotnet::run("Orders.cs", &["write", &folder.to_string_lossy()])?;
    for name in ["small.xml", "large.xml"] {
        compare(&folder.join(name))?;
    }
    Ok(())
}

fn compare(path: &Path) -> Outcome {
    let xml = std::fs::read(path)?;
    let size = xml.len();
    let batch: orders::Batch = dcs_runtime::from_slice(&xml)?;
    if dcs_runtime::to_vec(&batch)? != xml {
        return Err("dcs doesn't write what .NET wrote".into());
    }
    let plain: with_serde::Batch = quick_xml::de::from_str(str::from_utf8(&xml)?)?;

    let dotnet = dotnet::run("Orders.cs", &["time", &path.to_string_lossy()])?;
    // Like .NET's, the stream is used again.
    let mut stream = Vec::with_capacity(size);
    let read = speed(size, || dcs_runtime::from_slice::<orders::Batch>(&xml));
    let write = speed(size, || {
        stream.clear();
        dcs_runtime::to_writer(&mut stream, &batch)
    });
    let peers = [
        (".NET 8", dotnet::figure(&dotnet, "read")?, Some(dotnet::figure(&dotnet, "write")?)),
        (
            "quick-xml with serde",
            speed(size, || quick_xml::de::from_reader::<_, with_serde::Batch>(&xml[..])),
            Some(speed(size, || quick_xml::se::to_string(&plain))),
        ),
        ("quick-xml events alone", speed(size, || count_events(&xml)), None),
    ];
    println!("\n{size} bytes: read {read:.0} MB/s, write {write:.0} MB/s");
    for (name, their_read, their_write) in peers {
        let write = their_write.map(|theirs| format!(", write {:.1}x ({theirs:.0} MB/s)", write / theirs));
        println!(
            "  against {name}: read {:.1}x ({their_read:.0} MB/s){}",
            read / their_read,
            write.unwrap_or_default()
        );
    }
    Ok(())
}

fn count_events(xml: &[u8]) -> usize {
    let mut reader = quick_xml::Reader::from_reader(xml);
    std::iter::from_fn(|| reader.read_event().ok().filter(|event| *event != Event::Eof)).count()
}
