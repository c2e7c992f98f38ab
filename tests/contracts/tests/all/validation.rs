//! Validation: each rule, and how it meets the other ways to read and write.

use dcs_runtime::soap::{Endpoint, HttpReply};
use dcs_runtime::stream::{read_items_with, write_items_with};
use dcs_runtime::{
    Error, ErrorKind, ReadOptions, WriteOptions, binary, from_str_with, to_string, to_string_with,
    to_writer_with, validate,
};
use dcs_tests::rules::{AnyRoot, Part, Stock, StoreClient, store_client};

fn reading() -> ReadOptions {
    ReadOptions::new().validate(true)
}

fn writing() -> WriteOptions {
    WriteOptions::new().validate(true)
}

fn document(xml: &str) -> String {
    let end = xml.find([' ', '>', '/']).unwrap();
    format!(
        "{} xmlns='urn:r' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'{}",
        &xml[..end],
        &xml[end..]
    )
}

#[track_caller]
fn rules<T>(outcome: Result<T, Error>) -> String {
    let Err(error) = outcome else {
        return String::new();
    };
    assert_eq!(error.kind(), ErrorKind::Invalid, "{error}");
    error
        .violations()
        .iter()
        .map(|violation| violation.rule())
        .collect::<Vec<_>>()
        .join(" ")
}

fn part(no: i32) -> Part {
    Part {
        no,
        name: "nut".into(),
        ..Default::default()
    }
}

fn stock(parts: impl IntoIterator<Item = Part>) -> Stock {
    parts.into_iter().collect()
}

#[test]
fn each_rule_refuses_just_what_breaks_it() {
    for (xml, broken) in [
        ("<word> né </word>", ""),
        ("<word>λω  7</word>", ""),
        ("<word>a</word>", "minLength"),
        ("<word>xy</word>", "pattern"),
        ("<word>abcdef</word>", "maxLength"),
        ("<word>a1</word>", "pattern"),
        ("<word>ab<a/></word>", "content"),
        ("<price>-01.500</price>", ""),
        ("<price>-1.51</price>", "minInclusive"),
        ("<price>1000</price>", "maxExclusive"),
        ("<price>999.125</price>", "totalDigits fractionDigits"),
        ("<price>1e2</price>", "type"),
        ("<day>2000-01-02</day>", ""),
        ("<day>2000-01-01-01:00</day>", ""),
        ("<day>2000-01-01</day>", "minExclusive"),
        ("<day>2100-02-29</day>", "type"),
        ("<wait>P27D</wait>", ""),
        ("<wait>P30D</wait>", "maxInclusive"),
        ("<wait>PT</wait>", "type"),
        ("<ratio>5E-1</ratio>", ""),
        ("<ratio>NaN</ratio>", ""),
        ("<ratio>0.6</ratio>", "enumeration"),
        ("<bytes>AA E=</bytes>", ""),
        ("<bytes>AAAA</bytes>", "length"),
        ("<bytes>AAB=</bytes>", "type"),
        ("<pair>1\n2</pair>", ""),
        ("<pair>1</pair>", "length"),
        ("<pair>1 0</pair>", "type"),
        ("<either>2024</either>", ""),
        ("<either>ab</either>", ""),
        ("<either>24</either>", "union"),
        ("<link>../a b#c</link>", ""),
        ("<link>%zz</link>", "type"),
        ("<link>&#x1;</link>", "type"),
        ("<one>+01</one>", ""),
        ("<one/>", ""),
        ("<one>2</one>", "fixed"),
        ("<one i:nil='true'/>", "fixed"),
        ("<link i:nil='false'/>", "nillable"),
        ("<nested><a/><a/></nested>", ""),
        ("<nested><a/><a/><a/><a/></nested>", ""),
        ("<nested><a/></nested>", "minOccurs"),
        ("<nested><a/><a/><a/><a/><a/></nested>", "order"),
        ("<nested><a/>,<a/></nested>", "content"),
        ("<unordered><b/><a/></unordered>", ""),
        ("<unordered><b/></unordered>", "minOccurs"),
        ("<unordered><a/><a/></unordered>", "maxOccurs"),
        ("<open><link/></open>", ""),
        ("<open><word/></open>", "minLength pattern"),
        ("<open x='1'><other/></open>", "declaration declaration"),
        ("<shape i:type='Dot'/>", ""),
        ("<shape/>", "abstract"),
        ("<shape i:type='Part'/>", "xsi:type"),
        ("<dot i:type='Spot'/>", "block"),
        ("<dot> </dot>", "content"),
        ("<dot x='1'/>", "attribute"),
        ("<stock/>", "minOccurs"),
        (
            "<stock><part><size>1</size><name>a</name></part></stock>",
            "required minOccurs key order",
        ),
    ] {
        assert_eq!(
            rules(from_str_with::<AnyRoot>(&document(xml), &reading())),
            broken,
            "{xml}"
        );
    }
}

#[test]
fn a_value_gives_all_its_violations_in_order() {
    let value = stock([
        Part {
            needs: vec![2, 9],
            like: Some("nobody".into()),
            ..part(1)
        },
        Part {
            id: Some("a".into()),
            name: "wing nut".into(),
            ..part(2)
        },
        Part {
            id: Some("a".into()),
            ..part(2)
        },
    ]);
    assert_eq!(
        validate(&value).unwrap_err().to_string(),
        r#"the document is not valid:
  /stock/part[1]/@like: nothing has the ID "nobody"
  /stock/part[1]/needs[2]: "9" is not among the keys that `needs` refers to
  /stock/part[2]/name: "wing nut" is too long: it has 8 characters, and must have at most 5
  /stock/part[2]/name: "wing nut" doesn't match the pattern \p{L}+( \d)?
  /stock/part[3]/@id: the ID "a" is used twice
  /stock/part[3]: "2" is used twice, and `numbers` needs it to be unique"#
    );
}

#[test]
fn reading_locates_violations_and_stops_at_a_hundred() {
    let xml = to_string_with(
        &stock(vec![part(1); 1000]),
        &WriteOptions::new().indent(true),
    )
    .unwrap();
    let error = from_str_with::<Stock>(&xml, &reading().repair(true).lenient(true)).unwrap_err();
    assert_eq!(
        (error.path().as_str(), error.line(), error.column()),
        ("/stock/part[2]", Some(6), Some(3))
    );
    assert_eq!(
        (error.violations().len(), error.violations()[1].line()),
        (100, Some(10))
    );
    assert_eq!(
        validate(&stock(vec![part(1); 1000]))
            .unwrap_err()
            .violations()
            .len(),
        999
    );
}

#[test]
fn every_form_gets_the_same_verdict_and_nothing_invalid_is_written() {
    for (value, broken) in [
        (stock([part(1), part(2)]), ""),
        (stock([part(1), part(1)]), "key"),
    ] {
        for options in [
            writing(),
            writing().indent(true).prefix("p", "urn:r").cdata("name"),
            writing().encoding("UTF-16").root("other", ""),
            writing().preserve_object_references(true),
        ] {
            let mut output = Vec::new();
            assert_eq!(rules(to_writer_with(&mut output, &value, &options)), broken);
            assert_eq!(output.is_empty(), !broken.is_empty());
        }
        assert_eq!(rules(binary::to_vec_with(&value, &writing())), broken);
        assert_eq!(
            rules(binary::from_slice_with::<Stock>(
                &binary::to_vec(&value).unwrap(),
                &reading()
            )),
            broken
        );
    }
    // A type with no element of its own is judged as that type.
    assert_eq!(
        rules(validate(&Part {
            name: "".into(),
            ..part(1)
        })),
        "pattern"
    );
}

#[test]
fn a_stream_is_judged_across_its_pieces() {
    const COUNT: i32 = 20_000;
    for (last, broken) in [
        (part(COUNT), ""),
        (part(0), "key"),
        (
            Part {
                needs: vec![-1],
                ..part(COUNT)
            },
            "keyref",
        ),
    ] {
        // Each needs the next, which may be in a later piece.
        let parts = || {
            (0..COUNT)
                .map(|no| Part {
                    needs: vec![(no + 1) % COUNT],
                    ..part(no)
                })
                .chain([last.clone()])
        };
        for options in [writing(), writing().encoding("UTF-16")] {
            assert_eq!(
                rules(write_items_with(
                    std::io::sink(),
                    &stock([]),
                    "stock/part",
                    parts().map(Ok),
                    &options
                )),
                broken
            );
        }
        let xml = to_string_with(&stock(parts()), &WriteOptions::new().indent(true)).unwrap();
        let streamed = read_items_with::<Part, _>(xml.as_bytes(), "stock/part", &reading())
            .collect::<Result<Vec<_>, _>>();
        let whole = from_str_with::<Stock>(&xml, &reading());
        assert_eq!(
            streamed.as_ref().map(Vec::len).map_err(Error::to_string),
            whole
                .as_ref()
                .map(|stock| stock.len())
                .map_err(Error::to_string)
        );
        assert_eq!(rules(streamed), broken);
    }
}

#[test]
fn a_client_judges_requests_and_replies() {
    let client = StoreClient::new(
        (),
        Endpoint::new("https://store.example/")
            .read_options(reading())
            .write_options(writing()),
    );
    let reply = |body: &str| {
        let envelope = "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body>BODY</s:Body></s:Envelope>";
        HttpReply::new(200, "text/xml", envelope.replace("BODY", body))
    };
    let error = client
        .value(&stock([part(1), part(1)]))
        .to_request()
        .unwrap_err();
    assert!(
        !error.may_have_run()
            && error
                .to_string()
                .contains("/stock/part[2]: \"1\" is used twice"),
        "{error}"
    );
    let call = client.value(&stock([part(1)]));
    call.to_request().unwrap();
    call.parse_reply(&reply("<price xmlns='urn:r'>5</price>"))
        .unwrap();
    let error = call
        .parse_reply(&reply("<price xmlns='urn:r'>5000</price>"))
        .unwrap_err();
    assert!(
        error.to_string().contains("must be less than 1000"),
        "{error}"
    );

    for (name, is_valid) in [("nut", true), ("wingnut", false)] {
        let call = client.rename(&store_client::RenameRequest {
            name: Some(name.into()),
            ..Default::default()
        });
        assert_eq!(call.to_request().is_ok(), is_valid);
        assert_eq!(
            call.parse_reply(&reply(&format!(
                "<r:Whatever xmlns:r='urn:r'><name>{name}</name></r:Whatever>"
            )))
            .is_ok(),
            is_valid
        );
    }
}

#[test]
fn without_rules_nothing_passes() {
    let plain = dcs_tests::attributes::Item::default();
    let xml = to_string(&plain).unwrap();
    for error in [
        validate(&plain).unwrap_err(),
        validate(&5).unwrap_err(),
        from_str_with::<dcs_tests::attributes::AnyRoot>(&xml, &reading())
            .map(drop)
            .unwrap_err(),
        from_str_with::<dcs_runtime::XmlElement>(&xml, &reading()).unwrap_err(),
        read_items_with::<i32, _>(&b"<a><b>1</b></a>"[..], "a/b", &reading())
            .next()
            .unwrap()
            .unwrap_err(),
        dcs_runtime::write_document(Vec::new(), &writing(), |_| Ok(())).unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::NoRules, "{error}");
    }
}

#[test]
fn damaged_documents_get_one_verdict_on_either_path() {
    let parts = (0..3).map(|no| Part {
        needs: vec![0, 2],
        id: Some(format!("p{no}")),
        like: Some("p1".into()),
        ..part(no)
    });
    let xml = to_string(&stock(parts)).unwrap();
    let pieces = [
        "",
        "1",
        " ",
        "é",
        "&#x1;",
        "<size>1</size>",
        "<name/>",
        "<!---->",
        "<![CDATA[x]]>",
        " no='1'",
        "</part><part>",
    ];
    let general = dcs_runtime::__private::general_path_only(reading());
    let mut random = fastrand::Rng::with_seed(7);
    let mut invalid = 0;
    for _ in 0..3000 {
        let at = random.usize(..xml.len() - 1);
        let damaged = [
            &xml[..at],
            random.choice(pieces).unwrap(),
            &xml[at + random.usize(..2)..],
        ]
        .concat();
        let read = |options: &ReadOptions| {
            from_str_with::<Stock>(&damaged, options)
                .map_err(|error| (error.kind(), error.violations().to_vec()))
        };
        assert_eq!(read(&reading()), read(&general), "{damaged}");
        invalid += usize::from(matches!(read(&general), Err((ErrorKind::Invalid, _))));
    }
    assert!(invalid > 200, "{invalid}");
}
