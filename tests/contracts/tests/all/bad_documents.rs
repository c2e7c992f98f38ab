use dcs_runtime::*;
use dcs_tests::collections::golden::collections::Lists;
use dcs_tests::contracts::Node;
use dcs_tests::groups::Payment;
use dcs_tests::inheritance::example::people::AnyPerson;
use dcs_tests::samples::{XSI, refused};

#[test]
fn an_error_says_where_what_and_why() {
    let xml = "<Lists xmlns='http://schemas.datacontract.org/2004/07/Golden.Collections'>\r\n<Items><Item/>\r\n  <Item><Count>many</Count></Item></Items></Lists>";
    let error = refused::<Lists>(xml, ErrorKind::InvalidValue);
    assert_eq!(
        (error.line(), error.column(), error.found()),
        (Some(3), Some(16), Some("\"many\""))
    );
    assert_eq!(
        error.to_string(),
        "invalid value at /Lists/Items/Item[2]/Count (line 3, column 16): expected a whole number from -2147483648 to 2147483647, found \"many\"; with `ReadOptions::repair`, it is read as `None`"
    );
}

#[test]
fn the_error_is_small_and_can_cross_threads() {
    fn size<T: Send + Sync + std::error::Error + 'static>() -> usize {
        size_of::<T>()
    }
    assert_eq!(size::<Error>(), size_of::<usize>());
}

#[test]
fn ill_formed_xml_is_refused() {
    let cases = [
        "",
        "text",
        "<a",
        "<a>",
        "<a></b>",
        "<a/><a/>",
        "<a/>x",
        "<a b/>",
        "<a b=c/>",
        "<a b='1'c='2'/>",
        "<a b='1' b='2'/>",
        "<a b='<'/>",
        "<p:a/>",
        "<a p:b='1'/>",
        "<a xmlns:p=''/>",
        "<1/>",
        "< a/>",
        "<a>&</a>",
        "<a>&#xD800;</a>",
        "<a>]]></a>",
        "<a>\0</a>",
        "<a>\u{FFFF}</a>",
        "<a><!-- -- --></a>",
        "<a><![CDATA[</a>",
        "<a><?xml ?></a>",
        "<?xml version='2'?><a/>",
        "<a><!DOCTYPE a></a>",
        "<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>",
    ];
    for xml in cases {
        assert!(
            refused::<XmlElement>(xml, ErrorKind::Syntax)
                .line()
                .is_some(),
            "{xml}"
        );
    }
}

#[test]
fn entities_are_never_expanded() {
    let error = refused::<XmlElement>(
        r#"<!DOCTYPE a [<!ENTITY e "text">]><a>&e;</a>"#,
        ErrorKind::Syntax,
    );
    assert!(error.to_string().contains("never expanded"), "{error}");
    assert_eq!(
        from_str::<XmlElement>(r#"<!DOCTYPE a SYSTEM "a.dtd"><a/>"#).unwrap(),
        XmlElement::new("a")
    );
}

/// 256 levels are read and written on a 2 MiB stack, and one more is an error.
fn nests<T: Contract>(root: &'static str, attributes: &'static str, child: &'static str) {
    let document = move |depth: usize| {
        let name = child.split(' ').next().unwrap();
        let leaf = if name == "split" { "<card/>" } else { "<x/>" };
        let (open, close) = (
            format!("<{child}>").repeat(depth - 2),
            format!("</{name}>").repeat(depth - 2),
        );
        format!("<{root} {attributes} {XSI}>{open}{leaf}{close}</{root}>")
    };
    let check = move || {
        to_string(&from_str::<T>(&document(256)).unwrap()).unwrap();
        for depth in [257, 100_000] {
            assert_eq!(
                from_str::<T>(&document(depth))
                    .err()
                    .map(|error| error.kind()),
                Some(ErrorKind::Limit)
            );
        }
    };
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(check)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn depth_is_limited_on_every_path() {
    nests::<Node>("Node", "xmlns='urn:t'", "Next");
    nests::<Node>("Node", "xmlns='urn:t'", "Unknown");
    nests::<Node>("Node", "xmlns='urn:t'", "Any i:type='Node'");
    nests::<Payment>("Payment", "xmlns='urn:t'", "split");
    nests::<AnyPerson>(
        "Person",
        "xmlns='urn:example:people'",
        "Friend i:type='Manager'",
    );
}

#[test]
fn a_value_that_is_too_deep_is_not_written() {
    let deep = (0..300).fold(Node::default(), |next, _| Node {
        next: Some(next.into()),
        ..Default::default()
    });
    assert_eq!(to_string(&deep).unwrap_err().kind(), ErrorKind::Limit);
    assert!(to_string_with(&deep, &WriteOptions::new().max_depth(302)).is_ok());
}

#[test]
fn many_attributes_and_declarations_are_checked_as_few_are() {
    for count in [2, 30, 1000] {
        let many: String = (0..count)
            .map(|n| format!(" xmlns:p{n}='urn:{n}' p{n}:a='' a{n}=''"))
            .collect();
        let read = |more: &str| {
            dcs_runtime::from_str::<dcs_runtime::XmlElement>(&format!("<r><e{many}{more}</e></r>"))
        };
        let root = read("><p1:x xmlns:p1='urn:z'/><p1:x/>").unwrap();
        let children = root.elements().next().unwrap().elements();
        assert_eq!(
            children
                .map(|child| child.name.namespace())
                .collect::<Vec<_>>(),
            ["urn:z", "urn:1"]
        );
        assert_eq!(
            dcs_runtime::to_string(&root)
                .unwrap()
                .parse::<dcs_runtime::XmlElement>()
                .unwrap(),
            root
        );
        for fault in [
            " a1=''>",
            " xmlns:q='urn:1' q:a=''>",
            " xmlns:p1='urn:z'>",
            "></e><e><p1:x/>",
        ] {
            assert_eq!(
                read(fault).unwrap_err().kind(),
                dcs_runtime::ErrorKind::Syntax,
                "{count}: {fault}"
            );
        }
    }
}
