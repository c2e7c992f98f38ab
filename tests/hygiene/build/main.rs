//! Makes schemas and derives that are hard on generated code, and compiles the schemas.

mod depth;
mod names;

use std::path::PathBuf;

use dcs_build::Config;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result {
    let identifiers = names::identifiers(&["../../dcs-runtime/src", "../../dcs-build/src/emit"])?;
    let methods =
        names::identifiers(&["../../dcs-runtime/src/contract", "../../dcs-build/src/emit"])?;
    save("derives.rs", &names::derives(&identifiers))?;
    let service: String = names::service(&identifiers, &methods);
    let config = Config::new().any_root(true).servers(true);
    // The second edition adds only code that the emitter has, and so needs only its identifiers.
    let emitted = names::identifiers(&["../../dcs-build/src/emit"])?;
    compile(
        "names_2",
        &names::service(&emitted, &emitted),
        config.clone().edition(2),
    )?;
    compile("names", &service, config)?;
    compile(
        "open_names",
        &schema(&names::enumeration("Listed", &methods)),
        Config::new().open_enums(true),
    )?;
    compile("deep", &schema(&depth::types()), Config::new())
}

fn schema(body: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='urn:t' targetNamespace='urn:t' \
         xmlns:ser='http://schemas.microsoft.com/2003/10/Serialization/' elementFormDefault='qualified'>\
         {body}</xs:schema>"
    )
}

fn compile(name: &str, source: &str, config: Config) -> Result {
    let path = save(&format!("{name}.xml"), source)?;
    Ok(config
        .namespace("*", "")
        .file_name(format!("{name}.rs"))
        .compile(&[path])?)
}

fn save(name: &str, text: &str) -> Result<PathBuf> {
    let path = PathBuf::from(std::env::var("OUT_DIR")?).join(name);
    std::fs::write(&path, text)?;
    // A new date would make this script run on every build.
    std::fs::File::options()
        .write(true)
        .open(&path)?
        .set_modified(std::time::UNIX_EPOCH)?;
    Ok(path)
}
