//! A program links only the parts of the runtime that it uses.

/// A text that only one part has, after that part's name.
const PARTS: [(&str, &str); 5] = [
    ("reading a DataSet", "this is not the XML of a DataSet"),
    ("writing a DataSet", "UseCurrentLocale"),
    ("reading binary XML", "a record is cut short"),
    ("writing binary XML", "binary XML holds no value"),
    ("export", "two different types have the contract name"),
];

fn linked_parts(program: &str) -> Vec<&'static str> {
    let bytes = std::fs::read(program).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    PARTS
        .into_iter()
        .filter(|(_, mark)| text.contains(mark))
        .map(|(part, _)| part)
        .collect()
}

#[test]
fn a_value_brings_no_data_set_binary_xml_or_export() {
    assert_eq!(
        linked_parts(env!("CARGO_BIN_EXE_everything")),
        PARTS.map(|(part, _)| part)
    );
    assert_eq!(linked_parts(env!("CARGO_BIN_EXE_plain")), [""; 0]);
}
