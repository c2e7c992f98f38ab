//! Comparing two versions: content models, simple types and generated names.

use crate::{any_change, changes, schema, service};

/// The verdicts on the wire: `narrows` if old requests break, and `widens` if old readers do.
#[track_caller]
pub fn assert_verdict(old: &str, new: &str, expected: &str) {
    let found = changes(&schema(old), &schema(new));
    let words = [
        ("narrows", any_change(&found, "breaks_old_requests", true)),
        ("widens", any_change(&found, "breaks_old_readers", true)),
        ("undecided", any_change(&found, "is_decided", false)),
    ];
    let words: Vec<&str> = words
        .iter()
        .filter(|word| word.1)
        .map(|word| word.0)
        .collect();
    assert_eq!(
        words.join(" "),
        expected,
        "{old}\n{new}\n{}",
        found.to_text()
    );
    assert_eq!(found.break_the_wire(), !expected.is_empty());
}

/// The same, and the reverse for the reverse change.
#[track_caller]
fn assert_both_ways(old: &str, new: &str, expected: &str) {
    assert_verdict(old, new, expected);
    let reverse = match expected {
        "narrows" => "widens",
        "widens" => "narrows",
        same => same,
    };
    assert_verdict(new, old, reverse);
}

/// A root whose content is `model`, where `[…]` is a sequence, `(…)` a choice and `{…}` an `xs:all`.
/// A term may end in `?`, `*`, `+` or `=MIN,MAX`.
fn root(model: &str) -> String {
    let (mut xml, mut open) = (String::new(), Vec::new());
    for word in model.split(' ') {
        let (term, bounds) = word.split_at(1);
        let (min, max) = match bounds {
            "" => ("1", "1"),
            "?" => ("0", "1"),
            "*" => ("0", "unbounded"),
            "+" => ("1", "unbounded"),
            _ => bounds[1..].split_once(',').unwrap(),
        };
        let occurs = format!("minOccurs='{min}' maxOccurs='{max}'");
        match term {
            "[" | "(" | "{" => open.push(std::mem::take(&mut xml)),
            "]" | ")" | "}" => {
                let tag = ["sequence", "choice", "all"]["])}".find(term).unwrap()];
                xml = format!("{}<xs:{tag} {occurs}>{xml}</xs:{tag}>", open.pop().unwrap());
            }
            _ => xml += &format!("<xs:element name='{term}' type='xs:int' {occurs}/>"),
        }
    }
    format!("<xs:element name='R'><xs:complexType>{xml}</xs:complexType></xs:element>")
}

#[test]
fn content_models_are_compared_by_what_they_take() {
    for (old, new, expected) in [
        ("( a b )?", "( a b )", "narrows"),
        ("( a b )+", "( a b )=2,unbounded", "narrows"),
        ("( a+ b )", "( a=2,unbounded b )", "narrows"),
        ("( [ a b? ] c )", "( [ a b ] c )", "narrows"),
        ("[ a b? ]?", "[ a b ]?", "narrows"),
        ("[ a? b? ]", "[ a b ]?", "narrows"),
        ("[ a? b? ]+", "[ a* b* ]", "narrows"),
        ("( a b )+", "( a+ b+ )", "narrows"),
        ("( [ a b ] c )", "( a b c )", "narrows widens"),
        ("{ a b }", "[ a b ]", "narrows"),
        ("{ a b? }", "{ b? a }", ""),
        ("[ a [ b c ] ]", "[ [ a b ] c ]", ""),
        ("( a b )*", "[ a? b? ]*", ""),
        ("[ a=2,2 ]=3,3", "[ a=6,6 ]", ""),
        ("[ a=0,100000 b ]", "[ a=0,99999 b ]", "narrows"),
    ] {
        assert_both_ways(&root(old), &root(new), expected);
    }
}

#[test]
fn a_new_member_is_safe_only_if_it_may_be_absent() {
    assert_verdict(&root("[ a ]"), &root("[ a ( b c )? ]"), "");
    assert_verdict(&root("[ a ]"), &root("[ a b? ]"), "");
    assert_verdict(&root("[ a ]"), &root("[ a ( b c ) ]"), "narrows");
    assert_verdict(&root("[ a b? ]"), &root("[ a ]"), "narrows");
}

#[test]
fn an_old_reader_loses_a_member_that_has_another_name() {
    let optional = root("[ a? b ]");
    assert_both_ways(
        &optional,
        &optional.replace("name='a'", "name='a' form='unqualified'"),
        "narrows widens",
    );
    assert_both_ways(&root("[ a* ]"), &root("[ b* ]"), "narrows widens");
}

#[test]
fn a_wildcard_that_checks_more_takes_less() {
    for wildcard in [
        "<xs:sequence><xs:any HOW/></xs:sequence>",
        "<xs:anyAttribute HOW/>",
    ] {
        let with = |how: &str| {
            let wildcard = wildcard.replace("HOW", &format!("processContents='{how}'"));
            format!("<xs:element name='R'><xs:complexType>{wildcard}</xs:complexType></xs:element>")
        };
        assert_verdict(&with("lax"), &with("strict"), "narrows");
        assert_verdict(&with("skip"), &with("strict"), "narrows");
    }
}

/// A root with an attribute whose type is a base and its facets, as in `long maxInclusive=9`.
fn valued(ty: &str) -> String {
    let mut words = ty.split(' ');
    let base = words.next().unwrap();
    let facets: String = words
        .map(|facet| facet.split_once('=').unwrap())
        .map(|(name, value)| format!("<xs:{name} value='{value}'/>"))
        .collect();
    let ty = match facets.as_str() {
        "" => format!(" type='xs:{base}'>"),
        _ => format!(
            "><xs:simpleType xmlns:p='urn:t'><xs:restriction base='xs:{base}'>{facets}</xs:restriction></xs:simpleType>"
        ),
    };
    format!(
        "<xs:element name='R'><xs:complexType><xs:attribute name='v'{ty}</xs:attribute></xs:complexType></xs:element>"
    )
}

#[test]
fn facets_are_compared_as_values() {
    for (old, new, expected) in [
        ("int", "long maxInclusive=9", "narrows widens"),
        (
            "int",
            "long minInclusive=-2147483648 maxExclusive=2147483648",
            "",
        ),
        ("anySimpleType", "string enumeration=a", "narrows"),
        (
            "long maxInclusive=9007199254740993",
            "long maxInclusive=9007199254740992",
            "narrows",
        ),
        ("decimal maxInclusive=1.50", "decimal maxInclusive=+1.5", ""),
        (
            "decimal maxInclusive=2",
            "decimal maxExclusive=2",
            "narrows",
        ),
        (
            "date minInclusive=2020-01-01Z",
            "date minInclusive=2021-01-01Z",
            "narrows",
        ),
        (
            "time enumeration=13:00:00+01:00",
            "time enumeration=12:00:00Z",
            "",
        ),
        (
            "QName enumeration=p:a",
            "QName enumeration=o:a",
            "narrows widens",
        ),
        ("QName enumeration=p:a", "QName enumeration=a", ""),
        ("string length=3", "string minLength=3 maxLength=3", ""),
        (
            "string maxLength=3",
            "string enumeration=ab enumeration=abc",
            "narrows",
        ),
        (
            "string pattern=[a-c]",
            "string enumeration=a enumeration=d",
            "narrows widens",
        ),
    ] {
        assert_both_ways(&valued(old), &valued(new), expected);
    }
}

#[test]
fn what_is_not_decided_is_never_safe() {
    let (old, new) = (valued("string pattern=a+"), valued("string pattern=aa*"));
    assert_verdict(&old, &new, "narrows widens undecided");
    let text = changes(&schema(&old), &schema(&new)).to_text();
    assert!(
        text.contains("(the effect can't be decided): breaks"),
        "{text}"
    );
}

#[test]
fn a_type_that_takes_an_old_ones_rust_name_is_reported_with_the_way_back() {
    let ty = |name: &str, member: &str| {
        format!(
            "<xs:complexType name='{name}'><xs:sequence><xs:element name='{member}' type='xs:int'/></xs:sequence></xs:complexType>"
        )
    };
    let old = ty("order_line", "a");
    let found = changes(&schema(&old), &schema(&(ty("OrderLine", "b") + &old)));
    let text = found.to_text();
    assert!(!found.break_the_wire(), "{text}");
    assert!(
        text.contains("breaks only Rust code") && text.contains("[rename]\n"),
        "{text}"
    );
    assert!(text.contains("order_line\" = \"OrderLine\""), "{text}");
}

#[test]
fn a_change_counts_in_the_direction_that_it_travels() {
    let with = |ty: &str| {
        service(&[(
            "name='End' type='xs:int'",
            &format!("name='End' type='xs:{ty}'"),
        )])
    };
    assert!(changes(&with("int"), &with("short")).break_the_wire());
    assert!(!changes(&with("int"), &with("long")).break_the_wire());
    assert_eq!(
        changes(&with("int"), &with("int")).to_text(),
        "Changes: 0. Breaking on the wire: 0.\n"
    );
}
