//! Writes the generated file, and tells Cargo what to watch.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::config::Edition;
use crate::{Config, Error, emit, pipeline};

impl Config {
    /// Compiles XSD and WSDL files, told apart by content, or folders of them, and writes the code.
    pub fn compile(&self, paths: &[impl AsRef<Path>]) -> Result<(), Error> {
        let cargo_out_dir = std::env::var_os("OUT_DIR").map(PathBuf::from);
        let Some(folder) = self.out_dir.as_ref().or(cargo_out_dir.as_ref()) else {
            return Err(Error::plain(
                "`OUT_DIR` is not set: call this from build.rs, or set `Config::out_dir`",
            ));
        };
        let analysis = pipeline::analyze(self, Path::new(""), &owned(paths))?;
        // Cargo sets both only for build scripts.
        if cargo_out_dir.is_some() && std::env::var_os("TARGET").is_some() {
            for input in &analysis.inputs {
                directive("rerun-if-changed", &input.display().to_string());
            }
            for line in analysis
                .warnings
                .iter()
                .flat_map(|warning| warning.text.lines())
            {
                directive("warning", line);
            }
        } else {
            for warning in &analysis.warnings {
                eprintln!("warning: {}", warning.text);
            }
        }
        let path: PathBuf = folder.join(&self.file_name);
        match path.file_name().and_then(OsStr::to_str) {
            Some(main) if Edition::of(self).splits_files => emit::files(&analysis.model, main)
                .iter()
                .try_for_each(|(name, code)| write_if_changed(&path.with_file_name(name), code)),
            _ => write_if_changed(&path, &emit::text(&analysis.model)),
        }
    }

    /// As [`Config::compile`], but returns the code and writes nothing.
    pub fn generate(&self, paths: &[impl AsRef<Path>]) -> Result<String, Error> {
        pipeline::analyze(self, Path::new(""), &owned(paths))
            .map(|analysis| emit::text(&analysis.model))
    }
}

fn owned(paths: &[impl AsRef<Path>]) -> Vec<PathBuf> {
    paths.iter().map(|path| path.as_ref().to_owned()).collect()
}

fn directive(key: &str, value: &str) {
    // A line break would start a directive of the file's own making.
    println!("cargo::{key}={}", value.replace(['\n', '\r'], " "));
}

/// An untouched file keeps its time, so nothing that includes it is rebuilt.
pub(crate) fn write_if_changed(path: &Path, code: &str) -> Result<(), Error> {
    if std::fs::read(path).is_ok_and(|old| old == code.as_bytes()) {
        return Ok(());
    }
    let written = path
        .parent()
        .map_or(Ok(()), std::fs::create_dir_all)
        .and_then(|()| std::fs::write(path, code));
    written.map_err(|error| Error::plain(format!("can't write {}: {error}", path.display())))
}
