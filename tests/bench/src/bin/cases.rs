//! Times the largest document of each case in a folder. `tests/bench/run cases FOLDER` starts it.

use std::hint::black_box;
use std::path::{Path, PathBuf};

use dcs_bench::Outcome;
use dcs_bench::peer::Peer;
use dcs_bench::timing::{Comparison, spell, split};
use dcs_runtime::{Contract, ReadOptions};

const USAGE: &str = "usage: run cases FOLDER [without-dotnet | validation | repeat CASE read|validate|write|split COUNT]";

/// Gives the ratio to quick-xml, unless it only repeats.
type Measure = fn(&Path, Task<'_>) -> Outcome<Option<f64>>;

#[derive(Clone, Copy)]
enum Task<'t> {
    Compare {
        with_dotnet: bool,
    },
    Validation,
    /// For a profiler.
    Repeat(&'t str, usize),
}

include!(concat!(env!("OUT_DIR"), "/cases.rs"));

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (only, task) = match arguments.iter().map(String::as_str).collect::<Vec<&str>>()[..] {
        [] => ("", Task::Compare { with_dotnet: true }),
        ["without-dotnet"] => ("", Task::Compare { with_dotnet: false }),
        ["validation"] => ("", Task::Validation),
        ["repeat", case, action, count] => (case, Task::Repeat(action, count.parse()?)),
        _ => return Err(USAGE.into()),
    };
    let mut ratios = Vec::new();
    for (document, measure) in CASES.iter().filter(|(document, _)| document.contains(only)) {
        ratios.extend(measure(document.as_ref(), task)?);
    }
    if !ratios.is_empty() {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!("Against quick-xml's loop, the geometric mean is {mean:.2}");
    }
    Ok(())
}

#[allow(dead_code, reason = "there is no case unless a folder is given")]
fn measure<T: Contract>(document: &Path, task: Task<'_>) -> Outcome<Option<f64>> {
    let bytes = std::fs::read(document)?;
    let size = bytes.len();
    let read = || dcs_runtime::from_slice::<T>(black_box(&bytes));
    let options = ReadOptions::new().validate(true);
    let validate = || dcs_runtime::from_slice_with::<T>(black_box(&bytes), &options);
    let value = read()?;
    let mut stream: Vec<u8> = Vec::with_capacity(size);
    let mut write = || {
        stream.clear();
        dcs_runtime::to_writer(&mut stream, black_box(&value))
    };
    write()?;
    let with_dotnet = match task {
        Task::Compare { with_dotnet } => with_dotnet,
        Task::Validation => false,
        Task::Repeat(action, count) => {
            for _ in 0..count {
                match action {
                    "read" => drop(read()?),
                    "validate" => drop(validate()?),
                    "write" => write()?,
                    _ => drop(black_box(split(&bytes))),
                }
            }
            return Ok(None);
        }
    };
    let case = document
        .ancestors()
        .nth(2)
        .ok_or("a document is in `docs/`")?;
    println!(
        "{}, {size} bytes",
        case.file_name().unwrap_or_default().display()
    );
    if let Task::Validation = task {
        match validate() {
            Ok(_) => compare_validation(case, document, &|| spell(size, read), &|| {
                spell(size, validate)
            })?,
            Err(error) => println!("  {error}"),
        }
        return Ok(None);
    }
    let loop_ratio = Comparison::of(|| spell(size, read), || Ok(spell(size, || split(&bytes))))?;
    println!("  read, against quick-xml's loop: {loop_ratio}");
    if with_dotnet {
        let Some(mut dotnet) = start_dotnet(case, document)? else {
            println!("  Mono's xsd gives no classes that read it");
            return Ok(Some(loop_ratio.median()));
        };
        println!(
            "  read, against .NET 10: {}",
            Comparison::of(|| spell(size, read), || dotnet.spell("read"))?
        );
        println!(
            "  write, against .NET 10: {}",
            Comparison::of(|| spell(size, &mut write), || dotnet.spell("write"))?
        );
        dotnet.finish()?;
    }
    Ok(Some(loop_ratio.median()))
}

/// `plain` and `validating` each give the speed of one spell of reading.
fn compare_validation(
    case: &Path,
    document: &Path,
    plain: &dyn Fn() -> f64,
    validating: &dyn Fn() -> f64,
) -> Outcome {
    println!(
        "  plain read, against validating: {}",
        Comparison::of(plain, || Ok(validating()))?
    );
    let Some(mut libxml2) = Peer::libxml2(&schemas_in(case)?, document)? else {
        println!("  libxml2 has no schema that takes it");
        return Ok(());
    };
    println!(
        "  validating read, against libxml2: {}",
        Comparison::of(validating, || libxml2.spell("read"))?
    );
    libxml2.finish()
}

/// Tries all the schemas together, and then each alone, since two versions may have the same names.
fn start_dotnet(case: &Path, document: &Path) -> Outcome<Option<Peer>> {
    let all = schemas_in(case)?;
    let alone = all
        .chunks(1)
        .filter(|schema| all.len() > 1 && schema[0].parent() == Some(case));
    for schemas in [all.as_slice()]
        .into_iter()
        .chain(alone)
        .filter(|schemas| !schemas.is_empty())
    {
        if let Some(dotnet) = Peer::xml_serializer(schemas, document)? {
            return Ok(Some(dotnet));
        }
    }
    Ok(None)
}

fn schemas_in(folder: &Path) -> Outcome<Vec<PathBuf>> {
    let mut schemas = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            schemas.extend(schemas_in(&path)?);
        } else if path.extension() == Some("xsd".as_ref()) {
            schemas.push(path);
        }
    }
    schemas.sort();
    Ok(schemas)
}
