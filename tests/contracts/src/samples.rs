//! What the tests share.

use std::fmt::Debug;
use std::path::PathBuf;

use dcs_runtime::{Contract, Error, ErrorKind, ReadOptions};

pub const XSI: &str = r#"xmlns:i="http://www.w3.org/2001/XMLSchema-instance""#;

/// The folder of what .NET 8 gave for some contracts. `DCS_RECORDINGS` names a larger set than the fixtures.
pub fn recordings(fixture: &str) -> PathBuf {
    let fixtures = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("fixtures");
    std::env::var_os("DCS_RECORDINGS")
        .map_or_else(fixtures, PathBuf::from)
        .join(fixture)
}

/// The text of a file in `fixtures/`.
pub fn fixture(path: &str) -> String {
    std::fs::read_to_string(
        PathBuf::from(env!("CARGO_MANIFEST_DIR"))
            .join("fixtures")
            .join(path),
    )
    .unwrap()
}

/// The documents that .NET 8 wrote for a fixture, in the form that ends in `suffix`, each with its
/// counterpart in plain XML.
pub fn recorded(fixture: &str, suffix: &str) -> Vec<(Vec<u8>, String)> {
    let folder = recordings(fixture).join("docs");
    let mut names: Vec<String> = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    let stems = names
        .iter()
        .filter_map(|name| name.strip_suffix(suffix))
        .filter(|stem| !stem.contains('.'));
    let read =
        |stem: &str, suffix: &str| std::fs::read(folder.join(format!("{stem}{suffix}"))).unwrap();
    let pairs: Vec<_> = stems
        .map(|stem| {
            (
                read(stem, suffix),
                String::from_utf8(read(stem, ".xml")).unwrap(),
            )
        })
        .collect();
    assert!(!pairs.is_empty(), "{fixture} has no document in {suffix}");
    pairs
}

/// Reads a document in which nothing may be unknown, and checks that writing loses nothing.
#[track_caller]
pub fn read<T: Contract + PartialEq + Debug>(xml: &str) -> T {
    let strict = ReadOptions::new().deny_unknown(true);
    let value: T = dcs_runtime::from_str_with(xml, &strict).unwrap();
    let written = dcs_runtime::to_string(&value).unwrap();
    assert_eq!(
        dcs_runtime::from_str_with::<T>(&written, &strict).unwrap(),
        value,
        "{written}"
    );
    value
}

/// Reads a document that must be written back byte for byte.
#[track_caller]
pub fn exact<T: Contract>(xml: &str) -> T {
    let value: T = dcs_runtime::from_str(xml).unwrap();
    assert_eq!(dcs_runtime::to_string(&value).unwrap(), xml);
    value
}

/// The error of a document that must be refused as `kind`.
#[track_caller]
pub fn refused<T: Contract + Debug>(xml: &str, kind: ErrorKind) -> Error {
    let error = dcs_runtime::from_str::<T>(xml).unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    error
}

/// A generator for each round of a property test, seeded with the round's number. `DCS_ROUNDS` multiplies the `usual` count.
pub fn rounds(usual: u64) -> impl Iterator<Item = fastrand::Rng> {
    let times: u64 = std::env::var("DCS_ROUNDS").map_or(1, |times| times.parse().unwrap());
    (0..usual * times).map(fastrand::Rng::with_seed)
}
