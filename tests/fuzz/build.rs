//! Compiles the two fixtures that need validation, which the others are spared.

fn main() -> Result<(), dcs_build::Error> {
    for name in ["crossed", "rules"] {
        let folder: String = format!("../contracts/fixtures/{name}");
        dcs_build::Config::from_file(format!("{folder}/dcs.toml"))?
            .clients(false)
            .file_name(format!("{name}.rs"))
            .compile(&[format!("{folder}/{name}.xsd")])?;
    }
    Ok(())
}
