//! The documents for the fixture `xsd-1-1`, each with what validation must say of it.

const CASES: &str = include_str!("../fixtures/xsd-1-1/cases.txt");
const NAMESPACES: &str =
    r#" xmlns="urn:new" xmlns:o="urn:other" xmlns:i="http://www.w3.org/2001/XMLSchema-instance""#;

/// Each document, after the first rule that it breaks, if any.
pub fn all() -> Vec<(Option<&'static str>, String)> {
    let lines = CASES.lines().filter(|line| !line.starts_with('#'));
    let case = |(rule, xml): (&'static str, &str)| {
        let (name, rest) = xml.split_at(xml.find([' ', '>', '/']).unwrap_or_default());
        (
            Some(rule).filter(|&rule| rule != "valid"),
            format!("{name}{NAMESPACES}{rest}"),
        )
    };
    lines
        .filter_map(|line| line.split_once(' '))
        .map(case)
        .collect()
}
