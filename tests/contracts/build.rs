//! Compiles each folder of `fixtures/` with its `dcs.toml`, and each schema that the manual shows.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use dcs_build::Config;

#[path = "src/manual.rs"]
#[allow(dead_code)]
mod manual;

/// The fixtures that are compiled once more, as `NAME_2`: those that the manual uses, and some for each setting.
const ALSO_IN_EDITION_2: &str = "collections crossed depot encoded graphs net_contracts numbers \
                                 raw_xml settings soap stable typed_data_set vault xsd_1_1";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let mut modules = String::new();
    let mut add =
        |name: &str, config: Config, path: &Path| -> Result<(), Box<dyn std::error::Error>> {
            config.file_name(format!("{name}.rs")).compile(&[path])?;
            Ok(writeln!(
                modules,
                "pub mod {name} {{ dcs_runtime::include_generated!(\"{name}.rs\"); }}"
            )?)
        };

    println!("cargo::rerun-if-changed=fixtures");
    let mut folders: Vec<PathBuf> = fs::read_dir("fixtures")?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<_>>()?;
    folders.sort();
    for folder in folders {
        let settings = folder.join("dcs.toml");
        let config = if settings.exists() {
            Config::from_file(settings)?
        } else {
            Config::new().any_root(true)
        };
        let name: String = folder
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .replace('-', "_");
        if ALSO_IN_EDITION_2.split(' ').any(|own| own == name) {
            add(&format!("{name}_2"), config.clone().edition(2), &folder)?;
        }
        add(&name, config, &folder)?;
    }

    for page in manual::PAGES {
        println!("cargo::rerun-if-changed={page}");
        for example in manual::examples(&fs::read_to_string(page)?) {
            let file = out.join(format!("{}.xsd", example.module));
            // Rewriting it would make this script run on every build.
            if fs::read_to_string(&file).ok().as_ref() != Some(&example.schema) {
                fs::write(&file, &example.schema)?;
                fs::File::options()
                    .write(true)
                    .open(&file)?
                    .set_modified(fs::metadata(page)?.modified()?)?;
            }
            let config = Config::new()
                .edition(2)
                .namespace("*", "")
                .validation(page.ends_with("validation.md"));
            add(&example.module, config, &file)?;
        }
    }
    Ok(fs::write(out.join("modules.rs"), modules)?)
}
