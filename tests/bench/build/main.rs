//! Compiles the schemas of the benchmark, for dcs and for xsd-parser.

mod cases;

use xsd_parser::config::{GeneratorFlags, InterpreterFlags, OptimizerFlags, ParserFlags, Schema};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    cases::compile()?;
    dcs_build::Config::new()
        .namespace("*", "")
        .compile(&["schemas", "other-schemas"])?;

    dcs_build::Config::new()
        .namespace("*", "")
        .validation(true)
        .file_name("keyed.rs")
        .compile(&["keyed.xsd"])?;

    dcs_build::Config::new()
        .namespace("*", "")
        .servers(true)
        .file_name("garage.rs")
        .compile(&["../../examples/contoso-cars/schemas/garage.wsdl"])?;

    let peer = xsd_parser::Config::default()
        .with_schemas((0..4).map(|number| {
            Schema::File(format!("{}/schemas/xsd{number}.xsd", env!("CARGO_MANIFEST_DIR")).into())
        }))
        .with_parser_flags(ParserFlags::all())
        .with_interpreter_flags(InterpreterFlags::all() - InterpreterFlags::WITH_NUM_BIG_INT)
        .with_optimizer_flags(OptimizerFlags::all() - OptimizerFlags::REMOVE_DUPLICATES)
        .with_generator_flags(
            GeneratorFlags::FLATTEN_CONTENT
                | GeneratorFlags::BUILD_IN_ABSOLUTE_PATHS
                | GeneratorFlags::USE_MODULES
                | GeneratorFlags::NILLABLE_TYPE_SUPPORT,
        )
        .with_quick_xml();
    let path = std::path::Path::new(&std::env::var("OUT_DIR")?).join("xsd_parser.rs");
    Ok(std::fs::write(
        path,
        xsd_parser::generate(peer)?.to_string(),
    )?)
}
