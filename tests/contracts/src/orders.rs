//! Random documents of the `crossed` fixture, and random options to write them with.

use dcs_runtime::WriteOptions;
use fastrand::Rng;

const NAMESPACES: &str = concat!(
    "xmlns='urn:c' xmlns:c='urn:c' xmlns:k='urn:k' xmlns:a='urn:a' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' ",
    "xmlns:x='http://www.w3.org/2001/XMLSchema' xmlns:z='http://schemas.microsoft.com/2003/10/Serialization/'"
);

/// `xml` with the fixture's namespaces declared at its root.
pub fn declared(xml: &str) -> String {
    let end: usize = xml.find([' ', '>', '/']).unwrap();
    format!("{} {NAMESPACES}{}", &xml[..end], &xml[end..])
}

fn one_of<'t>(random: &mut Rng, all: &[&'t str]) -> &'t str {
    all[random.usize(..all.len())]
}

/// Text that is hard to write in some encoding, in CDATA or between indented tags.
pub fn text(random: &mut Rng) -> String {
    const PIECES: [&str; 20] = [
        "a", "kg", " ", "\n", "\r", "\t", "<", "&", "\"", "'", "]]", ">", "é", "ÓŁ", "镕", "①",
        "\\~", "¥", "\u{85}", "😀",
    ];
    (0..random.usize(..4))
        .map(|_| one_of(random, &PIECES))
        .collect()
}

fn escaped(random: &mut Rng) -> String {
    let escape = |own: char| match own {
        '<' | '>' | '&' | '\'' | '\n' | '\r' | '\t' => format!("&#{};", u32::from(own)),
        _ => own.to_string(),
    };
    text(random).chars().map(escape).collect()
}

fn name(random: &mut Rng) -> &'static str {
    one_of(random, &["own", "c:own", "k:kind", "a:other", "x:int"])
}

fn some(random: &mut Rng, most: usize, mut make: impl FnMut(&mut Rng) -> String) -> String {
    (0..random.usize(..=most)).map(|_| make(random)).collect()
}

fn nillable(random: &mut Rng, name: &str, text: &str) -> String {
    if random.u8(..3) == 0 {
        format!("<{name} i:nil='true'/>")
    } else {
        format!("<{name}>{text}</{name}>")
    }
}

/// XML that no schema describes, with a type's name in each kind of scope.
fn raw(random: &mut Rng, tag: &str, depth: usize) -> String {
    let scope = one_of(
        random,
        &[
            "",
            "",
            " xmlns=''",
            " xmlns='urn:k'",
            " xmlns:a='urn:c'",
            " xmlns:p='urn:a'",
        ],
    );
    let ty = some(random, 1, |random| format!(" i:type='{}'", name(random)));
    let attribute = some(random, 1, |random| {
        format!(
            " {}='{}'",
            one_of(random, &["at", "c:at", "k:at"]),
            escaped(random)
        )
    });
    let content = some(random, depth, |random| {
        match one_of(random, &["", "in", "k:in", "c:in"]) {
            "" => escaped(random),
            tag => raw(random, tag, depth - 1),
        }
    });
    format!("<{tag}{scope}{ty}{attribute}>{content}</{tag}>")
}

fn line(random: &mut Rng, no: usize) -> String {
    let attributes = [
        some(random, 1, |random| format!(" kind='{}'", name(random))),
        some(random, 1, |random| format!(" label='{}'", escaped(random))),
    ];
    let note: String = escaped(random);
    let members = [
        nillable(random, "note", &note),
        one_of(random, &["", "<code>ab</code>", "<code/>"]).into(),
        one_of(random, &["", "<unit>kg</unit>", "<unit/>"]).into(),
        (0..random.usize(..=3))
            .map(|index| format!("<alias>{index}{}</alias>", escaped(random)))
            .collect(),
        one_of(random, &["<days>0</days>", "<days> 5 </days>", "<days/>"]).into(),
        one_of(
            random,
            &["<format>2</format>", "<format>+02</format>", "<format/>"],
        )
        .into(),
        some(random, 1, |random| format!("<name>{}</name>", name(random))),
        some(random, 1, |random| {
            format!("<names>{} {}</names>", name(random), name(random))
        }),
        some(random, 3, |random| {
            nillable(random, "low", "1") + &nillable(random, "high", "2")
        }),
        some(random, 1, |random| match random.u8(..3) {
            0 => nillable(random, "shape", ""),
            _ => format!(
                "<shape i:type='{}' label='{}'><radius>1.5</radius></shape>",
                one_of(random, &["Circle", "c:Circle"]),
                escaped(random)
            ),
        }),
        some(random, 1, |random| match random.u8(..5) {
            0 => "<value i:nil='true'/>".into(),
            1 => format!("<value i:type='x:string'>{}</value>", escaped(random)),
            2 => format!("<value i:type='x:QName'>{}</value>", name(random)),
            3 => "<value i:type='Circle'><radius>2</radius></value>".into(),
            _ => format!("<value>{}<k:in>1</k:in></value>", escaped(random)),
        }),
        one_of(random, &["", "<bytes>AAEC</bytes>", "<bytes/>"]).into(),
        some(random, 2, |random| raw(random, "k:extra", 2)),
    ];
    format!(
        "<line no='{no}' version='7'{}>{}</line>",
        attributes.concat(),
        members.concat()
    )
}

/// A valid `Order`.
pub fn order(random: &mut Rng) -> String {
    let lines: String = (0..random.usize(..3)).map(|no| line(random, no)).collect();
    declared(&format!(
        "<Order><title>{}</title>{lines}</Order>",
        escaped(random)
    ))
}

/// `xml` with one fault, or none, that a service might make.
pub fn damaged(random: &mut Rng, xml: &str) -> String {
    const CHANGES: [(&str, &str); 22] = [
        ("<code>ab", "<code>too long"),
        ("<code>ab</code>", "<Code>ab</Code>"),
        ("<code/>", "<code z:Ref='1'/>"),
        ("<unit/>", "<unit z:Ref='1'/>"),
        ("<note>", "<note z:Id='1'>"),
        ("<note>", "<note z:Id='1'>kg"),
        ("<unit>kg", "<unit>lb"),
        ("<alias>1", "<alias>0"),
        ("<days/>", ""),
        ("<days/>", "<days> </days>"),
        ("<days/>", "<days i:nil='true'/>"),
        ("<days>0", "<days>many"),
        ("<format/>", "<format/><format/>"),
        ("<format>2", "<format>3"),
        (" no='1'", " no='0'"),
        (" version='7'", ""),
        ("<name>k:", "<name>unbound:"),
        ("'Circle'", "'Line'"),
        ("<line ", "<stray/><line "),
        ("</line>", "text</line>"),
        ("</Order>", "<title/></Order>"),
        ("<title>", "<title i:nil='true'>"),
    ];
    let (old, new) = CHANGES[random.usize(..CHANGES.len())];
    xml.replacen(old, new, 1)
}

/// Each option, or not. None renames the root.
pub fn options(random: &mut Rng) -> WriteOptions {
    let mut options = WriteOptions::new()
        .indent(random.u8(..3) == 0)
        .xml_declaration(random.bool())
        .omit_nil(random.u8(..3) == 0)
        .preserve_object_references(random.u8(..3) == 0);
    for (prefix, namespaces) in [
        ("p", ["urn:c", "urn:s"]),
        ("a", ["urn:k", "urn:c"]),
        ("", ["urn:a", "urn:k"]),
        ("i", ["urn:a", "urn:c"]),
    ] {
        if random.u8(..4) == 0 {
            options = options.prefix(prefix, one_of(random, &namespaces));
        }
    }
    for member in [
        "note", "title", "name", "value", "days", "text", "in", "owner",
    ] {
        if random.u8(..3) == 0 {
            options = options.cdata(member);
        }
    }
    if random.bool() {
        options = options.encoding(one_of(
            random,
            &[
                "UTF-16",
                "US-ASCII",
                "ISO-8859-1",
                "windows-1250",
                "GB2312",
                "Shift_JIS",
                "EUC-KR",
            ],
        ));
    }
    options
}
