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
            .split("::core::include!")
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

#[test]
fn every_page_is_a_module_and_its_links_work_in_rustdoc() {
    let read = |name: &str| std::fs::read_to_string(format!("../../docs/{name}")).unwrap();
    let (modules, links) = (read("pages.rs"), read("rustdoc-links.txt"));
    let names = std::fs::read_dir("../../docs")
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    for name in names.filter(|name| name.ends_with(".md") && name != "architecture.md") {
        assert!(
            modules.contains(&format!("\"{name}\"")),
            "{name} is not in pages.rs"
        );
        let page = read(&name);
        assert!(
            !page.contains(".md)")
                && !page
                    .lines()
                    .any(|line| line.contains("](") && line.contains(".md#")),
            "{name}"
        );
        for label in page
            .split("][")
            .skip(1)
            .filter_map(|rest| Some(rest.split_once(']')?.0))
        {
            let definition = format!("[{label}]: ");
            assert!(
                page.contains(&definition) && links.contains(&definition),
                "{name} links to {label}"
            );
        }
    }
}

#[test]
fn each_promise_about_security_names_a_test_that_exists() {
    let folders = [
        "tests/all",
        "tests/all/server",
        "tests/memory",
        "../interop/tests/live",
        "../../dcs-build/tests/all",
    ];
    let files = folders
        .iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let sources: String = files
        .filter_map(|file| std::fs::read_to_string(file.unwrap().path()).ok())
        .collect();
    let page = std::fs::read_to_string("../../docs/security.md").unwrap();
    let promises = page
        .lines()
        .filter(|line| line.starts_with("| ") && !line.ends_with("| Test |"));
    let mut count = 0;
    for promise in promises {
        let test = promise.rsplit('`').nth(1).unwrap();
        assert!(sources.contains(&format!("fn {test}()")), "{promise}");
        count += 1;
    }
    assert!(count > 20);
}
