use dcs_runtime::*;
use dcs_tests::contracts::Modern;
use dcs_tests::primitives::golden::primitives::{Boxed, Nullables, Plain, Presence};
use dcs_tests::samples::{XSI, exact, read, refused};

const NS: &str = r#"xmlns="http://schemas.datacontract.org/2004/07/Golden.Primitives""#;

fn root(name: &str, text: &str) -> String {
    format!(
        r#"<{name} xmlns="http://schemas.microsoft.com/2003/10/Serialization/">{text}</{name}>"#
    )
}

#[test]
fn every_primitive_has_its_type() {
    let plain: Plain = read(&format!(
        r#"<Plain {NS} xmlns:s="http://schemas.datacontract.org/2004/07/System" xmlns:p="urn:p"><Bool>1</Bool><Bytes>AQ
        ID</Bytes><Char>55296</Char><F32>-INF</F32><F64> 1.5e3 </F64><I16>-3</I16><I32>+4</I32><I64>-9223372036854775808</I64>
        <I8>-128</I8><Id>0000000A-0000-0000-0000-00000000000b</Id><Link>urn:x</Link><Money>1.50</Money><QName>p:n</QName>
        <Span>-PT1M30S</Span><Text> a </Text><U16>65535</U16><U32>7</U32><U64>18446744073709551615</U64><U8>255</U8>
        <When>2022-07-27T01:36:19.5252604+05:30</When>
        <Where><s:DateTime>2002-03-12T22:30:44Z</s:DateTime><s:OffsetMinutes>840</s:OffsetMinutes></Where></Plain>"#
    ));
    let when = DateTime::new(
        Date::new(2022, 7, 27).unwrap(),
        Time::new(1, 36, 19, 525_260_400).unwrap(),
    );
    let expected = Plain {
        bool: Some(true),
        bytes: Some(vec![1, 2, 3]),
        char: Some(Char(0xD800)),
        f32: Some(f32::NEG_INFINITY),
        f64: Some(1500.0),
        i16: Some(-3),
        i32: Some(4),
        i64: Some(i64::MIN),
        i8: Some(-128),
        id: Some(Uuid::from_u128(0xA << 96 | 0xB)),
        link: Some("urn:x".into()),
        money: Some(Decimal::new(150, 2)),
        q_name: Some(QName::new("urn:p", "n")),
        span: Some(Duration::from_ticks(-900_000_000)),
        text: Some(" a ".into()),
        u16: Some(65535),
        u32: Some(7),
        u64: Some(u64::MAX),
        u8: Some(255),
        when: when.with_zone(Zone::Offset(330)),
        r#where: Some("2002-03-13T12:30:44+14:00".parse().unwrap()),
        ..Default::default()
    };
    assert_eq!(plain, expected);
}

#[test]
fn other_schema_types_follow_the_reference() {
    let modern: Modern = exact(&format!(
        r#"<Modern xmlns="urn:t" {XSI}><Day>2024-02-29</Day><Clock>23:59:59.5</Clock><Code> a  b </Code><Count>9</Count><Hex>0F</Hex></Modern>"#
    ));
    assert_eq!(
        (modern.day, modern.clock),
        (
            Date::new(2024, 2, 29).unwrap(),
            Time::new(23, 59, 59, 500_000_000).unwrap()
        )
    );
    assert_eq!(
        (modern.code.as_str(), modern.count, modern.hex.as_str()),
        ("a b", 9_i64, "0F")
    );
}

#[test]
fn nil_absent_and_empty_stay_apart() {
    let with = |member: &str| {
        format!("<Presence {NS} {XSI}><Required>1</Required><RequiredText/>{member}</Presence>")
    };
    let (nil, absent, empty): (Presence, Presence, Presence) = (
        exact(&with(r#"<Before i:nil="true"/>"#)),
        exact(&with("")),
        exact(&with("<Before/>")),
    );
    assert_eq!(
        (&nil.before, nil.extension_data.is_absent("Before")),
        (&None, false)
    );
    assert_eq!(
        (&absent.before, absent.extension_data.is_absent("Before")),
        (&None, true)
    );
    assert_eq!(empty.before.as_deref(), Some(""));
    assert_eq!(nil, absent);

    let mut changed = nil;
    changed.extension_data.set_absent("Before", true);
    assert_eq!(to_string(&changed).unwrap(), with(""));
    changed.extension_data.set_absent("Before", false);
    assert_eq!(
        to_string(&changed).unwrap(),
        with(r#"<Before i:nil="true"/>"#)
    );
}

#[test]
fn none_is_nil_unless_the_default_is_not_emitted() {
    assert_eq!(
        to_string(&Presence::default()).unwrap(),
        format!(
            r#"<Presence {NS} {XSI}><Required>0</Required><RequiredText i:nil="true"/><Before i:nil="true"/><Afterwards i:nil="true"/></Presence>"#
        )
    );
    let quiet: Presence = exact(&format!(
        r#"<Presence {NS} {XSI}><QuietText i:nil="true"/><Required>0</Required><RequiredText/></Presence>"#
    ));
    assert_eq!(quiet.quiet_text, None);
}

#[test]
fn dates_keep_every_digit() {
    assert_eq!(
        exact::<DateTime>(&root("dateTime", "9999-12-31T23:59:59.9999999")),
        DateTime::MAX
    );
    assert_eq!(
        exact::<DateTime>(&root("dateTime", "0001-01-01T00:00:00")),
        DateTime::MIN
    );
    assert_eq!(
        exact::<DateTime>(&root("dateTime", "2020-01-01T00:00:00.0000001Z")).nanosecond(),
        100
    );
    assert_eq!(
        exact::<DateTime>(&root("dateTime", "2020-01-01T00:00:00+00:00")).zone(),
        Zone::Offset(0)
    );
    assert_eq!(
        read::<DateTime>(&root("dateTime", "2023-12-31T24:00:00Z")).to_string(),
        "2024-01-01T00:00:00Z"
    );
    for bad in [
        "2023-02-29T00:00:00",
        "2020-01-01T24:00:01",
        "2020-01-01T00:00:00+15:00",
        "01/02/2024",
        "2020-01-01T00:00:00.0000000001",
    ] {
        refused::<DateTime>(&root("dateTime", bad), ErrorKind::InvalidValue);
    }
}

#[test]
fn unix_time_agrees_with_the_calendar() {
    assert_eq!(
        DateTime::from_unix(951_782_400, 0).unwrap().to_string(),
        "2000-02-29T00:00:00Z"
    );
    assert_eq!(
        DateTime::MIN.with_zone(Zone::Utc).unwrap().unix_seconds(),
        Some(-62_135_596_800)
    );
    let mut random = fastrand::Rng::with_seed(1);
    for seconds in
        std::iter::repeat_with(|| random.i64(-1 << 50..1 << 50) >> random.u32(..20)).take(5000)
    {
        let time = DateTime::from_unix(seconds, 0).unwrap();
        assert_eq!(
            (time.unix_seconds(), time.to_string().parse().ok()),
            (Some(seconds), Some(time))
        );
    }
    assert_eq!(DateTime::from_unix(i64::MIN, 0), None);
}

#[test]
fn durations_keep_their_sign_and_months() {
    assert_eq!(
        exact::<Duration>(&root("duration", "-P10675199DT2H48M5.4775808S")).ticks(),
        Some(i64::MIN)
    );
    assert_eq!(exact::<Duration>(&root("duration", "PT0S")), Duration::ZERO);
    let long: Duration = exact(&root("duration", "-P1Y2M3D"));
    assert_eq!(
        (
            long.is_negative(),
            long.months(),
            long.time().as_secs(),
            long.ticks()
        ),
        (true, 14, 3 * 86_400, None)
    );
    assert_eq!("PT36H".parse::<Duration>().unwrap().to_string(), "P1DT12H");
    for bad in [
        "P",
        "PT",
        "P1S",
        "1D",
        "P-1D",
        "PT1H1H",
        "P99999999999999999999D",
    ] {
        refused::<Duration>(&root("duration", bad), ErrorKind::InvalidValue);
    }
}

#[test]
fn date_time_offset_is_read_in_the_form_of_the_reference() {
    let value: Nullables = read(&format!(
        r#"<Nullables {NS} {XSI} xmlns:b="http://www.w3.org/2001/XMLSchema"><Where>
        <DateTime i:type="b:dateTime" xmlns="">2008-08-28T08:00:00
        </DateTime><OffsetMinutes i:type="b:short" xmlns="">-480</OffsetMinutes></Where></Nullables>"#
    ));
    assert_eq!(
        value.r#where.unwrap().to_string(),
        "2008-08-28T08:00:00-08:00"
    );
}

#[test]
fn numbers_are_spelled_as_in_dotnet() {
    let doubles = [
        (1e16, "10000000000000000"),
        (1e17, "1E+17"),
        (1e-4, "0.0001"),
        (1.5e-5, "1.5E-05"),
        (5e-324, "5E-324"),
        (-0.0, "-0"),
    ];
    for (value, text) in doubles {
        assert_eq!(
            exact::<f64>(&root("double", text)).to_bits(),
            f64::to_bits(value)
        );
    }
    assert_eq!(
        exact::<f32>(&root("float", "1.234568E+09")),
        1_234_567_890.0
    );
    assert_eq!(exact::<f32>(&root("float", "100000000")), 1e8);
    assert_eq!(
        exact::<Decimal>(&root("decimal", "79228162514264337593543950335")),
        Decimal::MAX
    );
    assert_eq!(
        exact::<Decimal>(&root("decimal", "-0.0000000000000000000000000001")),
        Decimal::new(-1, 28)
    );
}

#[test]
fn short_floats_parse_as_the_standard_library_does() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..3000 {
        let text = format!(
            "{}.{}",
            random.u64(..) >> random.u32(..64),
            random.u32(..) >> random.u32(..32)
        );
        assert_eq!(
            from_str::<f64>(&root("double", &text)).unwrap(),
            text.parse::<f64>().unwrap()
        );
        assert_eq!(
            from_str::<f32>(&root("float", &text)).unwrap(),
            text.parse::<f32>().unwrap()
        );
    }
}

#[test]
fn a_number_that_does_not_fit_is_an_error() {
    refused::<u8>(&root("unsignedByte", "256"), ErrorKind::InvalidValue);
    refused::<u32>(&root("unsignedInt", "-1"), ErrorKind::InvalidValue);
    refused::<i64>(
        &root("long", "18446744073709551617"),
        ErrorKind::InvalidValue,
    );
    refused::<f32>(&root("float", "1e39"), ErrorKind::InvalidValue);
    refused::<Decimal>(
        &root("decimal", "79228162514264337593543950336"),
        ErrorKind::InvalidValue,
    );
    refused::<Decimal>(
        &root("decimal", "0.12345678901234567890123456789012"),
        ErrorKind::InvalidValue,
    );
    assert!(
        refused::<Decimal>(&root("decimal", "1,5"), ErrorKind::InvalidValue)
            .to_string()
            .contains("comma")
    );
}

#[test]
fn any_string_survives() {
    let text: String = exact(&root(
        "string",
        "a&#xD;\nb&#x0;&#x1F;&#xFFFF;&lt;&amp;]]&gt;\"'\t",
    ));
    assert_eq!(text, "a\r\nb\0\u{1F}\u{FFFF}<&]]>\"'\t");
    assert_eq!(
        read::<String>(&root("string", "a\r\nb\rc<!-- -->d<![CDATA[<&]]>")),
        "a\nb\ncd<&"
    );
    let mut random = fastrand::Rng::with_seed(3);
    let alphabet: Vec<char> = "ab<>&]\"' \r\n\t\0é\u{FFFD}\u{FFFE}🚗".chars().collect();
    for _ in 0..2000 {
        let text: String = (0..random.usize(..30))
            .filter_map(|_| random.choice(&alphabet))
            .collect();
        assert_eq!(
            from_str::<String>(&to_string(&text).unwrap()).unwrap(),
            text
        );
        let element = XmlElement::new("e").with_attribute("a", &text);
        assert_eq!(
            from_str::<XmlElement>(&to_string(&element).unwrap())
                .unwrap()
                .attribute("a"),
            Some(text.as_str())
        );
    }
}

#[test]
fn boxed_primitives_keep_their_type() {
    let boxed = Boxed {
        first: Some(7_i16.into()),
        second: Some(Value::Uri("urn:x".into())),
        ..Default::default()
    };
    let xml = to_string(&boxed).unwrap();
    assert!(
        xml.contains(
            r#"<First i:type="a:short" xmlns:a="http://www.w3.org/2001/XMLSchema">7</First>"#
        ),
        "{xml}"
    );
    assert_eq!(read::<Boxed>(&xml), boxed);
}

#[test]
fn a_nil_root_needs_an_option() {
    let nil = format!(r#"<Plain i:nil="true" {NS} {XSI}/>"#);
    assert_eq!(exact::<Option<Plain>>(&nil), None);
    assert!(matches!(
        exact(&nil),
        dcs_tests::primitives::AnyRoot::Nil(_)
    ));
    refused::<Plain>(&nil, ErrorKind::Unexpected);
}

#[test]
fn a_surrogate_pair_may_be_two_references() {
    assert_eq!(
        read::<String>(&root("string", "a&#xD83D;&#xDE00;&#55357;&#56832;b")),
        "a😀😀b"
    );
    for bad in [
        "&#xD83D;x",
        "&#xD83D;&#x41;",
        "&#xDE00;&#xD83D;",
        "&#xD83D;&#xDE00",
    ] {
        refused::<String>(&root("string", bad), ErrorKind::Syntax);
    }
}

#[test]
fn a_date_alone_is_its_midnight() {
    for (date, time) in [
        ("2020-01-02", "2020-01-02T00:00:00"),
        (" 2020-01-02+02:00", "2020-01-02T00:00:00+02:00"),
    ] {
        assert_eq!(read::<DateTime>(&root("dateTime", date)).to_string(), time);
    }
}

#[test]
fn a_qualified_name_may_be_a_number() {
    let code = QName::new("urn:codes", "404");
    assert_eq!(read::<QName>(&to_string(&code).unwrap()), code);
    assert_eq!(code.to_string().parse::<QName>().unwrap(), code);
    assert_eq!(
        to_string(&QName::new("urn:codes", "a b"))
            .unwrap_err()
            .kind(),
        ErrorKind::Unwritable
    );
}

#[test]
fn a_time_span_has_no_months() {
    #[derive(dcs_macros::DataContract)]
    struct Job {
        every: Duration,
    }
    for text in ["P1M", "-P10675200D"] {
        let every: Duration = text.parse().unwrap();
        for error in [
            to_vec(&Job { every }),
            binary::to_vec(&Job { every }),
            to_vec(&Value::from(every)),
        ] {
            assert!(
                error.unwrap_err().to_string().contains("`TimeSpan`"),
                "{text}"
            );
        }
    }
    let term = dcs_tests::edits::p::Term {
        length: "P1M".parse().unwrap(),
        ..Default::default()
    };
    assert!(to_string(&term).unwrap().contains(">P1M<"));
}
