//! Our exclusive canonical XML beside libxml2's, and beside .NET's for what XML forbids.

use std::process::Command;

use dcs_interop::{Exchange, succeed};
use dcs_runtime::__private::canonical_xml;
use fastrand::Rng;

const PREFIXES: [&str; 4] = ["a", "b", "Z", "é"];
const NAMESPACES: [&str; 4] = ["urn:x", "urn:y", "urn:X", "http://example.org/a?b"];
const NAMES: [&str; 5] = ["n", "N", "m-1", "ü", "\u{4E2D}"];
const TEXTS: [&str; 20] = [
    "a",
    " ",
    "\t",
    "\n",
    "\r",
    "\r\n",
    "&#9;",
    "&#xA;",
    "&#13;",
    "&amp;",
    "&lt;",
    ">",
    "&gt;",
    "&quot;",
    "&apos;",
    "é",
    "\u{85}",
    "\u{2028}",
    "\u{1F40E}",
    "&#x1F40E;",
];

fn text(random: &mut Rng) -> String {
    (0..random.usize(..4))
        .map(|_| TEXTS[random.usize(..TEXTS.len())])
        .collect()
}

/// `scope` has the prefixes that are declared around it.
fn element(random: &mut Rng, mut scope: Vec<&str>, depth: usize) -> String {
    let mut attributes: Vec<String> = Vec::new();
    for prefix in PREFIXES {
        if random.u8(..4) == 0 {
            attributes.push(format!(
                "xmlns:{prefix}='{}'",
                random.choice(NAMESPACES).unwrap()
            ));
            scope.push(prefix);
        }
    }
    if random.u8(..3) == 0 {
        let namespace = NAMESPACES.get(random.usize(..6)).unwrap_or(&"");
        attributes.push(format!("xmlns=\"{namespace}\""));
    }
    let qualified =
        |random: &mut Rng, name: &str| match random.choice(&scope).filter(|_| random.bool()) {
            Some(prefix) => format!("{prefix}:{name}"),
            None => name.into(),
        };
    for name in NAMES {
        if random.u8(..3) == 0 {
            let quote = random.choice(["'", "\""]).unwrap();
            attributes.push(format!(
                "{} = {quote}{}{quote}",
                qualified(random, name),
                text(random)
            ));
        }
    }
    if random.u8(..6) == 0 {
        attributes.push(
            random
                .choice(["xml:lang='en'", "xml:space='preserve'"])
                .unwrap()
                .into(),
        );
    }
    random.shuffle(&mut attributes);

    let name = random.choice(NAMES).unwrap();
    let name = qualified(random, name);
    let mut content = String::new();
    for _ in 0..random.usize(..5) {
        content += &match random.u8(..8) {
            0 => format!("<!-- {} -->", text(random)),
            1 => format!("<![CDATA[<{}]]>", text(random)),
            2 => format!("<?p {}?>", text(random)),
            3..6 if depth < 4 => element(random, scope.clone(), depth + 1),
            _ => text(random),
        };
    }
    if depth == 0 {
        content += &element(random, scope.clone(), 1);
    }
    let start = format!("<{name} {}", attributes.join("\n"));
    if content.is_empty() && random.bool() {
        return start + "/>";
    }
    format!("{start}>{content}</{name} >")
}

#[test]
fn random_documents_have_the_canonical_form_that_libxml2_gives() {
    let case = |seed: u64| {
        let mut random = Rng::with_seed(seed);
        let document = element(&mut random, Vec::new(), 0);
        // lxml doesn't pass `#default` on; xmlsec1 signs with that in `signed_forgeries`.
        let listed: Vec<&str> = PREFIXES
            .into_iter()
            .filter(|_| random.u8(..5) == 0)
            .collect();
        (document, listed.join(" "))
    };
    let cases: Vec<(String, String)> = (0..5000).map(case).collect();
    let folder = Exchange::start();
    folder.put("cases.json", serde_json::to_vec(&cases).unwrap());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/python/canonical.py");
    succeed(
        Command::new("python3")
            .arg(script)
            .current_dir(folder.path("")),
    );
    let expected: Vec<String> = serde_json::from_slice(&folder.bytes("forms.json")).unwrap();
    assert_eq!(expected.len(), cases.len());
    for ((document, listed), expected) in cases.iter().zip(expected) {
        for form in canonical_xml(document, listed).unwrap() {
            assert_eq!(
                String::from_utf8(form).unwrap(),
                expected,
                "{document:?} with {listed:?}"
            );
        }
    }
}

#[test]
fn characters_that_xml_forbids_have_the_form_that_dotnet_gives() {
    let folder = Exchange::start();
    let text: String = ('\0'..='\u{A0}').chain('\u{FFFD}'..='\u{10000}').collect();
    folder.put("text.txt", text);
    folder.run(&["interop/dotnet/Canonical.cs"], &[]);
    for form in canonical_xml(&folder.text("document.xml"), "").unwrap() {
        assert_eq!(String::from_utf8(form).unwrap(), folder.text("form.xml"));
    }
}
