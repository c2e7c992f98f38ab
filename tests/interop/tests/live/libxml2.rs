//! Our verdicts and our encodings, beside libxml2's.

use std::process::Command;

use dcs_interop::Exchange;
use dcs_runtime::{Contract, ReadOptions, WriteOptions, from_str_with, to_vec_with};
use dcs_tests::crossed::Order;
use dcs_tests::orders::{damaged, order};
use dcs_tests::rules::AnyRoot;
use dcs_tests::samples::rounds;

/// What `validate.py` prints for these documents.
pub fn ask(first: &str, documents: &[impl AsRef<[u8]>]) -> String {
    let folder = Exchange::start();
    let names: Vec<String> = (0..documents.len())
        .map(|index| index.to_string())
        .collect();
    for (name, document) in names.iter().zip(documents) {
        folder.put(name, document);
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/python/validate.py");
    let output = Command::new("python3")
        .args([script, first])
        .args(names)
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// Both validators give each document the same verdict, and each verdict is common.
fn assert_same_verdicts<T: Contract>(schema: &str, documents: &[String]) {
    let schema = format!(
        "{}/../contracts/fixtures/{schema}",
        env!("CARGO_MANIFEST_DIR")
    );
    let theirs = ask(&schema, documents);
    assert_eq!(theirs.lines().count(), documents.len());
    let mut differences: Vec<String> = Vec::new();
    for (xml, theirs) in documents.iter().zip(theirs.lines()) {
        let ours = from_str_with::<T>(xml, &ReadOptions::new().validate(true)).map(drop);
        if ours.is_ok() != (theirs == "valid") {
            differences.push(format!("{xml}\n  dcs: {ours:?}\n  libxml2: {theirs}"));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    let valid = theirs.lines().filter(|line| *line == "valid").count();
    assert!(
        valid.min(documents.len() - valid) > documents.len() / 50,
        "{valid}"
    );
}

#[test]
fn damaged_orders_get_the_verdict_of_libxml2() {
    let documents: Vec<String> = rounds(3000)
        .map(|mut random| {
            let whole = order(&mut random);
            let once = damaged(&mut random, &whole);
            damaged(&mut random, &once)
        })
        // libxml2 knows no references, and compares a fixed element's text and not its value.
        .filter(|xml| !xml.contains(" z:"))
        .map(|xml| xml.replace("+02", "2"))
        .collect();
    assert_same_verdicts::<Order>("crossed/crossed.xsd", &documents);
}

#[test]
fn random_values_get_the_verdict_of_libxml2() {
    let pieces: [(&str, &[&str]); 6] = [
        ("word", &["a", "x", "é", "λ", " ", "7", "-"]),
        ("price", &["0", "1", "5", "9", "99", ".", "-", "+"]),
        (
            "day",
            &[
                "2000-01-01",
                "1999-12-31",
                "2004-02-29",
                "2000-01-03",
                "Z",
                "-14:00",
                "+01:00",
                "0",
            ],
        ),
        (
            "wait",
            &["P", "P", "1D", "27D", "40D", "T", "1H", "1M", "-"],
        ),
        ("pair", &["1", "0", " ", " ", "+", "2 "]),
        ("either", &["20", "24", "a", "Z", "-", "0"]),
    ];
    let documents: Vec<String> = rounds(5000)
        .map(|mut random| {
            let (name, pieces) = random.choice(pieces).unwrap();
            let text: String = (0..random.usize(1..5))
                .map(|_| *random.choice(pieces).unwrap())
                .collect();
            format!("<{name} xmlns='urn:r'>{text}</{name}>")
        })
        .collect();
    assert_same_verdicts::<AnyRoot>("rules/rules.xsd", &documents);
}

#[test]
fn libxml2_reads_every_character_in_every_encoding() {
    let text: String = (' '..='\u{FFFD}')
        .chain(['\u{1F600}', '\u{20021}'])
        .collect();
    let encodings = [
        "US-ASCII",
        "ISO-8859-1",
        "ISO-8859-2",
        "ISO-8859-7",
        "ISO-8859-9",
        "ISO-8859-15",
        "windows-1250",
        "windows-1251",
        "windows-1252",
        "windows-1253",
        "windows-1254",
        "windows-1257",
        "windows-874",
        "KOI8-R",
        "KOI8-U",
        "GB2312",
        "GBK",
        "GB18030",
        "Shift_JIS",
        "EUC-JP",
        "EUC-KR",
        "Big5",
    ];
    let mut faults: Vec<String> = Vec::new();
    for encoding in encodings {
        let written = to_vec_with(&text, &WriteOptions::new().encoding(encoding)).unwrap();
        let [read]: [String; 1] = serde_json::from_str(&ask("--text", &[written])).unwrap();
        let changed: Vec<(char, char)> = text
            .chars()
            .zip(read.chars())
            .filter(|(ours, theirs)| ours != theirs)
            .collect();
        if read != text {
            let unread = text.chars().nth(read.chars().count());
            faults.push(format!(
                "{encoding}: stops at {unread:?}, and changes {:?}",
                &changed[..changed.len().min(20)]
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
