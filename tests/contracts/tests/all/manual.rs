//! The Rust that the manual shows for a schema is what the compiler gives.

use dcs_tests::manual::{PAGES, examples};

/// Without attributes, docs, spacing, paths into libraries, and `extension_data`.
fn gist(code: &str) -> String {
    let lines = code
        .lines()
        .map(str::trim)
        .filter(|line| !line.starts_with("//") && !line.starts_with("pub extension_data"));
    let mut text: String = lines.flat_map(str::split_whitespace).collect();
    while let Some(start) = text.find("#[") {
        text.replace_range(start..=start + text[start..].find(']').unwrap(), "");
    }
    let noise = [
        "::dcs_runtime::__private::",
        "::dcs_runtime::",
        "::std::option::",
        "::std::string::",
        "::std::vec::",
        "::std::boxed::",
    ];
    noise
        .iter()
        .fold(text, |text, path| text.replace(path, ""))
        .replace(",}", "}")
        .replace(",>", ">")
        .replace(",)", ")")
}

#[test]
fn declarations_match() {
    let all: Vec<_> = PAGES
        .iter()
        .flat_map(|page| examples(&std::fs::read_to_string(page).unwrap()))
        .collect();
    assert!(all.len() > 10);
    for example in all {
        let generated =
            std::fs::read_to_string(format!("{}/{}.rs", env!("OUT_DIR"), example.module)).unwrap();
        let declarations = generated
            .split_once(";\n")
            .unwrap()
            .1
            .split("const _: ()")
            .next()
            .unwrap();
        assert_eq!(
            gist(&example.declarations),
            gist(declarations),
            "{}",
            example.module
        );
    }
}
