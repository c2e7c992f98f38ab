use dcs_build::Config;

use crate::compile;

fn restricted(base: &str, facet: &str) -> String {
    format!(
        "<xs:element name='a'><xs:simpleType><xs:restriction base='xs:{base}'>\n{facet}</xs:restriction></xs:simpleType></xs:element>"
    )
}

fn constrained(constraint: &str) -> String {
    format!("<xs:element name='a'>\n{constraint}</xs:element>")
}

#[test]
fn a_rule_that_is_wrong_is_located_and_counts_only_under_validation() {
    for (body, message) in [
        (
            restricted("string", "<xs:pattern value='a(?:b)'/>"),
            "not valid at its character 3",
        ),
        (
            restricted("string", "<xs:maxLength value='ten'/>"),
            "give a whole number",
        ),
        (
            restricted("int", "<xs:maxInclusive value='1e3'/>"),
            "no exponent",
        ),
        (
            constrained(
                "<xs:key name='k'><xs:selector xpath='b[1]'/><xs:field xpath='.'/></xs:key>",
            ),
            "`b[1]`",
        ),
        (
            constrained(
                "<xs:key name='k'><xs:selector xpath='q:b'/><xs:field xpath='.'/></xs:key>",
            ),
            "declare the prefix `q`",
        ),
        (
            constrained(
                "<xs:keyref name='r' refer='k'><xs:selector xpath='b'/><xs:field xpath='.'/></xs:keyref>",
            ),
            "there is no xs:key",
        ),
    ] {
        compile(Config::new(), &body).unwrap();
        let error = compile(Config::new().validation(true), &body).unwrap_err();
        assert!(
            error.contains(message) && error.contains("a.xsd:3:"),
            "{error}"
        );
    }
}

#[test]
fn rules_and_facets_are_only_there_on_request() {
    let body = restricted("string", "<xs:maxLength value='35'/>");
    assert!(!compile(Config::new(), &body).unwrap().contains("maxLength"));
    assert!(
        compile(Config::new().validation(true), &body)
            .unwrap()
            .contains("/// Facets: maxLength 35.")
    );
}

#[test]
fn unions_that_double_are_refused() {
    let unions: String = (1..40)
        .map(|number| format!("<xs:simpleType name='U{number}'><xs:union memberTypes='U{0} U{0}'/></xs:simpleType>", number - 1))
        .collect();
    let body = unions + "<xs:simpleType name='U0'><xs:restriction base='xs:int'/></xs:simpleType>";
    assert!(
        compile(Config::new().validation(true), &body)
            .unwrap_err()
            .contains("nests too many unions")
    );
}

#[test]
fn a_pattern_is_read_as_dotnet_reads_it_unless_strict() {
    let with = |pattern: &str, config: Config| {
        compile(
            config.validation(true),
            &restricted("string", &format!("<xs:pattern value='{pattern}'/>")),
        )
    };
    // The rules hold the translated pattern, in which a plain `^` is `\x{5E}`.
    let has_plain_caret = |config: Config| with("^a$", config).unwrap().contains("x{5E}");
    assert!(!has_plain_caret(Config::new()) && has_plain_caret(Config::new().strict(true)));
    with(r"a\/b", Config::new()).unwrap();
    assert!(
        with(r"a\/b", Config::new().strict(true))
            .unwrap_err()
            .contains("a.xsd:3:")
    );
}
