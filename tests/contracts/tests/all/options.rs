use dcs_runtime::*;
use dcs_tests::collections::example::other::Point;
use dcs_tests::collections::golden::collections::Spots;
use dcs_tests::samples::XSI;

fn point() -> Point {
    Point {
        x: Some(1),
        ..Default::default()
    }
}

#[test]
fn the_root_can_be_renamed() {
    let xml = to_string_with(&point(), &WriteOptions::new().root("r", "urn:r")).unwrap();
    assert_eq!(
        xml,
        format!(r#"<r xmlns="urn:r" xmlns:a="urn:example:other" {XSI}><a:X>1</a:X></r>"#)
    );
    assert_eq!(
        from_str_with::<Point>(&xml, &ReadOptions::new().root("r", "urn:r")).unwrap(),
        point()
    );
    assert_eq!(
        from_str::<Point>(&xml).unwrap_err().found(),
        Some("`r` in urn:r")
    );
    assert_eq!(
        to_string_with(&1, &WriteOptions::new().root("a b", ""))
            .unwrap_err()
            .kind(),
        ErrorKind::Unwritable
    );
}

#[test]
fn indentation_and_the_declaration() {
    let xml = to_string_with(
        &Spots(vec![point()]),
        &WriteOptions::new().indent(true).xml_declaration(true),
    )
    .unwrap();
    let lines: Vec<&str> = xml.lines().collect();
    assert_eq!(lines[0], r#"<?xml version="1.0" encoding="utf-8"?>"#);
    assert_eq!(
        lines[2..],
        ["  <spot>", "    <a:X>1</a:X>", "  </spot>", "</Spots>"]
    );
}

#[test]
fn indentation_leaves_mixed_text_alone() {
    let xml = r#"<text xmlns="urn:t"><b>x</b><o:p xmlns:o="urn:o"><o:q/></o:p></text>"#;
    let text: dcs_tests::groups::Text = from_str(xml).unwrap();
    assert_eq!(
        to_string_with(&text, &WriteOptions::new().indent(true)).unwrap(),
        xml
    );
}

#[test]
fn every_encoding_gives_the_same_value() {
    let body = r#"<string xmlns="http://schemas.microsoft.com/2003/10/Serialization/">é</string>"#;
    let declared = |name: &str| format!(r#"<?xml version="1.0" encoding="{name}"?>{body}"#);
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let files = [
        format!("\u{FEFF}{body}").into_bytes(),
        format!("\r\n\r\n{}", declared("UTF-8")).into_bytes(),
        declared("utf-16").into_bytes(),
        utf16(&format!("\u{FEFF}{body}"), u16::to_le_bytes),
        utf16(&declared("utf-16"), u16::to_be_bytes),
        declared("windows-1252")
            .chars()
            .map(|character| character as u8)
            .collect(),
    ];
    for file in files {
        assert_eq!(from_reader::<String>(&file[..]).unwrap(), "é");
    }
    assert_eq!(from_str::<String>(&declared("utf-16")).unwrap(), "é");
    let undeclared = from_slice::<String>(
        &body
            .chars()
            .map(|character| character as u8)
            .collect::<Vec<u8>>(),
    )
    .unwrap_err();
    assert_eq!(
        (undeclared.kind(), undeclared.column()),
        (ErrorKind::Encoding, Some(69))
    );
}

#[test]
fn a_stream_gets_the_same_bytes() {
    let spots = Spots(vec![point(); 20_000]);
    let mut stream = Vec::new();
    to_writer(&mut stream, &spots).unwrap();
    assert_eq!(stream, to_vec(&spots).unwrap());
    assert_eq!(
        to_writer(&mut [0; 100_000][..], &spots).unwrap_err().kind(),
        ErrorKind::Io
    );
}

#[test]
fn asking_for_the_root_respects_the_limits() {
    let error = is_root_with::<Point>(
        b"<other a='1' b='2'/>",
        &ReadOptions::new().max_attributes(1),
    )
    .unwrap_err();
    assert!(
        error.kind() == ErrorKind::Limit && error.to_string().contains("max_attributes"),
        "{error}"
    );
}
