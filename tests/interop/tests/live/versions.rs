//! `dcs diff`.

use dcs_interop::Exchange;

use crate::command::dcs;

const STORE: &str = include_str!("../../../contracts/fixtures/rules/store.wsdl");
const RULES: &str = include_str!("../../../contracts/fixtures/rules/rules.xsd");

#[test]
fn each_verdict_is_what_dotnet_finds() {
    let exchange = Exchange::start();
    exchange.run(&["interop/dotnet/Versions.cs"], &[]);
    let verdicts = exchange.text("verdicts.txt");
    assert_eq!(verdicts.lines().count(), 15);
    for (kind, expected) in verdicts.lines().map(|line| line.split_once(' ').unwrap()) {
        let (code, output) = dcs(
            &exchange,
            &[
                "diff",
                &format!("{kind}/old"),
                &format!("{kind}/new"),
                "--format",
                "json",
            ],
        );
        let report: serde_json::Value = serde_json::from_str(&output).unwrap();
        let changes = report["changes"].as_array().unwrap();
        let breaks = |key: &str| changes.iter().any(|change| change[key] == true);
        let ours = format!(
            "{} {}",
            breaks("breaks_old_requests"),
            breaks("breaks_old_readers")
        );
        assert!(
            !changes.is_empty() && ours == expected.to_lowercase(),
            "{kind}: .NET says {expected}\n{output}"
        );
        assert_eq!(code, i32::from(ours.contains("true")));
    }
}

#[test]
fn a_change_counts_in_the_direction_that_it_travels() {
    let folder = Exchange::start();
    for side in ["old", "new"] {
        std::fs::create_dir(folder.path(side)).unwrap();
    }
    folder.put("old/a.wsdl", STORE);
    folder.put("old/a.xsd", RULES);
    for (old, new, code, line) in [
        ("xs:", "xsd:", 0, "Changes: 0."),
        (
            r#"maxExclusive value="1000""#,
            r#"maxExclusive value="2000""#,
            1,
            "price: maxExclusive is now 2000, and was 1000: breaks old readers",
        ),
        (
            r#"maxExclusive value="1000""#,
            r#"maxExclusive value="500""#,
            0,
            "was 1000: safe",
        ),
        (
            r#""size" type="xs:int""#,
            r#""size" type="xs:long""#,
            0,
            "Part/size: the type is now `long`, and was `int`: breaks only Rust code",
        ),
        (
            r#""id" type="xs:ID""#,
            r#""id" type="xs:ID" use="required""#,
            1,
            "Part/@id: it is now required: breaks old requests",
        ),
        (
            r#"value="0.5""#,
            r#"value="0.7""#,
            0,
            r#"ratio: the value "0.5" is removed: breaks only Rust code"#,
        ),
        (
            r#""Rename""#,
            r#""Name""#,
            1,
            "Store/Rename: the operation is removed: breaks old requests",
        ),
        (
            r#"style="rpc""#,
            r#"style="rpc" soapAction="urn:go""#,
            1,
            r#"Store/Rename: the action is now "urn:go""#,
        ),
        (
            "wsdl/soap/",
            "wsdl/soap12/",
            1,
            "Store/Plain: it now uses soap12",
        ),
        (
            "Store",
            "Shop",
            0,
            "the port type is now named `Shop`: breaks only Rust code",
        ),
        ("</xs:schema>", "", 2, "malformed XML"),
    ] {
        let edit = |text: &str| {
            text.replace(old, new).replace(
                "xmlns:xs=",
                if new == "xsd:" {
                    "xmlns:xsd="
                } else {
                    "xmlns:xs="
                },
            )
        };
        folder.put("new/b.wsdl", edit(STORE));
        folder.put("new/b.xsd", edit(RULES));
        let (actual, output) = dcs(&folder, &["diff", "old", "new"]);
        assert!(
            actual == code && output.contains(line),
            "{new}: exit code {actual}\n{output}"
        );
    }
    assert_eq!(dcs(&folder, &["diff", "old"]).0, 2);
}
