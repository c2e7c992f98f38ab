//! Compiles each case in the folder `DCS_CASES`, as far as the root of its largest document needs.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

fn entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<_>>()?;
    paths.sort();
    Ok(paths)
}

pub fn compile() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=DCS_CASES");
    let cases = std::env::var_os("DCS_CASES")
        .map(|folder| entries(folder.as_ref()))
        .transpose()?
        .unwrap_or_default();
    let mut modules = String::new();
    let mut rows = String::new();
    for (number, case) in cases
        .iter()
        .filter(|case| case.join("docs").is_dir())
        .enumerate()
    {
        let size = |path: &PathBuf| path.metadata().map_or(0, |metadata| metadata.len());
        let document = entries(&case.join("docs"))?
            .into_iter()
            .max_by_key(size)
            .ok_or("a case has no document")?;
        let text = fs::read_to_string(&document)?;
        let root = roxmltree::Document::parse(&text)?
            .root_element()
            .tag_name()
            .name()
            .to_owned();
        let schemas = match fs::read_to_string(case.join("entry.txt")) {
            Ok(listed) => listed.lines().map(|line| case.join(line)).collect(),
            Err(_) => vec![case.clone()],
        };
        let config = dcs_build::Config::new()
            .any_root(true)
            .validation(true)
            .only([root]);
        config
            .file_name(format!("case{number}.rs"))
            .compile(&schemas)?;
        modules += &format!(
            "mod case{number} {{ dcs_runtime::include_generated!(\"case{number}.rs\"); }}\n"
        );
        rows += &format!("({document:?}, measure::<case{number}::AnyRoot>),");
    }
    let code = format!("{modules}const CASES: &[(&str, Measure)] = &[{rows}];");
    Ok(fs::write(
        Path::new(&std::env::var("OUT_DIR")?).join("cases.rs"),
        code,
    )?)
}
