//! Finds the schemas in the manual, so that what it says of them is compiled and checked.

pub const PAGES: [&str; 4] = [
    "../../docs/mapping.md",
    "../../docs/xsd.md",
    "../../docs/xsd-1-1.md",
    "../../docs/validation.md",
];

/// A block marked `xml module`, and the `rust,ignore` block after it.
pub struct Example {
    pub module: String,
    pub schema: String,
    pub declarations: String,
}

pub fn examples(page: &str) -> Vec<Example> {
    let blocks: Vec<(&str, &str)> = page
        .split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'))
        .collect();
    let example = |pair: &[(&str, &str)]| {
        Some(Example {
            module: format!("manual_{}", pair[0].0.strip_prefix("xml ")?),
            schema: format!(
                r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:ser="http://schemas.microsoft.com/2003/10/Serialization/"
                    xmlns="urn:shop" targetNamespace="urn:shop" elementFormDefault="qualified">{}</xs:schema>"#,
                pair[0].1
            ),
            declarations: pair[1].1.to_owned(),
        })
    };
    blocks.windows(2).filter_map(example).collect()
}
