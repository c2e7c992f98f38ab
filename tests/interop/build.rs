//! Compiles the WSDLs of `wcf/`. Under `strict`, a warning about one of them stops the build.

fn main() -> Result<(), dcs_build::Error> {
    for name in ["gate", "harbor", "radio", "tally"] {
        let config = dcs_build::Config::new()
            .servers(true)
            .file_name(format!("{name}.rs"));
        let config = if name == "harbor" {
            config
        } else {
            config.edition(2).strict(true).namespace("*", "")
        };
        config.compile(&[format!("wcf/{name}")])?;
    }
    Ok(())
}
