//! The compiler, through its public API.

mod clients;
mod diagnostics;
mod generated_code;
mod loading;
mod profile;
mod settings;

use std::path::PathBuf;

use dcs_build::Config;

/// A schema in `urn:t` whose body starts on line 2.
fn schema(body: &str) -> String {
    schema_in("urn:t", body)
}

fn schema_in(namespace: &str, body: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:ser='http://schemas.microsoft.com/2003/10/Serialization/' \
         xmlns:o='urn:o' xmlns='{namespace}' targetNamespace='{namespace}' elementFormDefault='qualified'>\n{body}\n</xs:schema>"
    )
}

/// Saves `files` and compiles those `given`. Errors name the files without their folder.
fn compile_files(
    config: Config,
    files: &[(&str, impl AsRef<[u8]>)],
    given: &[&str],
) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    let paths: Vec<PathBuf> = given.iter().map(|name| folder.path().join(name)).collect();
    let prefix = folder.path().join("").display().to_string();
    config
        .generate(&paths)
        .map_err(|error| error.to_string().replace(&prefix, ""))
}

fn compile(config: Config, body: &str) -> Result<String, String> {
    compile_files(config, &[("a.xsd", schema(body))], &["a.xsd"])
}
