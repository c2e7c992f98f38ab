//! Exports derived and generated types, and compiles those schemas again.

use std::path::PathBuf;

use dcs_runtime::SchemaSet;
use dcs_tests::mirrors;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let generated = [
        (
            "names",
            SchemaSet::new().with::<dcs_tests::names::AnyRoot>(),
        ),
        (
            "raw_xml",
            SchemaSet::new().with::<dcs_tests::raw_xml::AnyRoot>(),
        ),
        (
            "datasets",
            SchemaSet::new().with::<dcs_tests::datasets::AnyRoot>(),
        ),
        (
            "attributes",
            SchemaSet::new().with::<dcs_tests::attributes::AnyRoot>(),
        ),
        (
            "groups",
            SchemaSet::new().with::<dcs_tests::groups::AnyRoot>(),
        ),
        (
            "derivation",
            SchemaSet::new().with::<dcs_tests::derivation::AnyRoot>(),
        ),
    ];
    let mut modules = String::new();
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    for (name, schemas) in mirrors::MODULES
        .map(|name| (name, mirrors::schemas(name)))
        .into_iter()
        .chain(generated)
    {
        let code = dcs_build::Config::new()
            .any_root(true)
            .generate(&schemas.write_to_dir(out.join(name))?)?;
        modules += &format!("pub mod {name} {{\n{code}}}\n");
    }
    println!("cargo::rerun-if-changed=build.rs");
    Ok(std::fs::write(out.join("contracts.rs"), modules)?)
}
