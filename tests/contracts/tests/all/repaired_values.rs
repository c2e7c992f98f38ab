//! `ReadOptions::repair` on the text of one member.

use dcs_runtime::{ErrorKind, from_str, from_str_with, to_string};
use dcs_tests::depot::{GetResponse, Parcel};
use dcs_tests::repairing::{names_repair, repairing};
use dcs_tests::samples::{XSI, refused};

fn response(members: &str) -> String {
    format!("<GetResponse xmlns='urn:depot' {XSI}><GetResult>{members}</GetResult></GetResponse>")
}

fn parcel(members: &str) -> Parcel {
    from_str::<GetResponse>(&response(members))
        .unwrap()
        .get_result
        .unwrap()
}

/// Checks that `member` with `text` is read as if it had `proper`, or were absent.
#[track_caller]
fn is_repaired(member: &str, text: &str, proper: Option<&str>) {
    let with = |text: &str| format!("<Id>7</Id><{member}>{text}</{member}>");
    let xml = response(&with(text));
    assert!(
        names_repair(&refused::<GetResponse>(&xml, ErrorKind::InvalidValue)),
        "{text}"
    );
    let (options, repairs) = repairing();
    let read = from_str_with::<GetResponse>(&xml, &options)
        .unwrap()
        .get_result
        .unwrap();
    assert_eq!(
        format!("{read:?}"),
        format!("{:?}", parcel(&proper.map_or("<Id>7</Id>".into(), with))),
        "{text}"
    );
    let repairs: Vec<_> = repairs
        .try_iter()
        .map(|repair| (repair.path(), repair.found().to_owned()))
        .collect();
    assert_eq!(
        repairs,
        [(format!("/GetResponse/GetResult/{member}"), text.into())]
    );
}

#[test]
fn a_misspelling_that_has_one_meaning_is_read() {
    for (member, text, proper) in [
        ("Paid", "True", "true"),
        ("Paid", " FALSE ", "false"),
        ("Paid", "Yes", "true"),
        ("Count", "5.0", "5"),
        ("Count", "-1,250,000", "-1250000"),
        ("Count", "1 250", "1250"),
        ("Count", "1.5E2", "150"),
        ("Serial", "12.00", "12"),
        ("Price", "12,50", "12.50"),
        ("Price", "0,125", "0.125"),
        ("Price", "1250,125", "1250.125"),
        ("Price", "1,250.75", "1250.75"),
        ("Price", "1.250,75", "1250.75"),
        ("Price", "1.5E-3", "0.0015"),
        ("Mass", "nan", "NaN"),
        ("Mass", "-inf", "-INF"),
        ("Mass", "1,5", "1.5"),
        ("Marks", "Fragile, Cold", "Fragile Cold"),
        ("Marks", "Cold Heavy", "Cold"),
        ("Sent", "2021-03-04 05:06:07", "2021-03-04T05:06:07"),
        ("Sent", "2021-03-04T05:06", "2021-03-04T05:06:00"),
        ("Sent", "2021-03-04t05:06:07z", "2021-03-04T05:06:07Z"),
        (
            "Sent",
            "2021-03-04T05:06:07.5+0130",
            "2021-03-04T05:06:07.5+01:30",
        ),
        ("Sent", "2021-03-04 05:06:07 UTC", "2021-03-04T05:06:07Z"),
        (
            "Sent",
            "2021-03-04T05:06:07.1234567891",
            "2021-03-04T05:06:07.123456789",
        ),
        ("Sent", "20210304T050607", "2021-03-04T05:06:07"),
        ("Sent", "12/25/2021 12:06:07 AM", "2021-12-25T00:06:07"),
        ("Span", "-1.02:03:04.5", "-P1DT2H3M4.5S"),
    ] {
        is_repaired(member, text, Some(proper));
    }
}

#[test]
fn a_date_or_a_time_is_taken_from_both() {
    fn repaired<T: dcs_runtime::Contract + ToString>(text: &str) -> String {
        from_str_with::<T>(&format!("<v>{text}</v>"), &repairing().0.root("v", ""))
            .unwrap()
            .to_string()
    }
    let days =
        ["25.12.2021", "2021/3/4", "2021-03-04T00:00:00-05:00"].map(repaired::<dcs_runtime::Date>);
    assert_eq!(days, ["2021-12-25", "2021-03-04", "2021-03-04-05:00"]);
    assert_eq!(
        ["5:30 pm", "0001-01-01T17:30:00"].map(repaired::<dcs_runtime::Time>),
        ["17:30:00"; 2]
    );
}

/// Each right side is what .NET 8's `XmlConvert.ToDecimal` gives.
#[test]
fn a_long_decimal_is_rounded_as_dotnet_rounds_it() {
    for (text, rounded) in [
        (
            "0.66666666666666666666666666666666666666",
            "0.6666666666666666666666666667",
        ),
        (
            "0.00000000000000000000000000025",
            "0.0000000000000000000000000002",
        ),
        (
            "0.00000000000000000000000000035",
            "0.0000000000000000000000000004",
        ),
        (
            "0.000000000000000000000000000250001",
            "0.0000000000000000000000000003",
        ),
        (
            "7.92281625142643375935439503355",
            "7.922816251426433759354395034",
        ),
        (
            "9.99999999999999999999999999999999",
            "10.000000000000000000000000000",
        ),
        (
            "79228162514264337593543950335.4",
            "79228162514264337593543950335",
        ),
        (
            "-1234567890.123456789012345678901234567890",
            "-1234567890.1234567890123456789",
        ),
    ] {
        is_repaired("Price", text, Some(rounded));
    }
    is_repaired("Price", "79228162514264337593543950335.5", None);
}

#[test]
fn what_is_empty_ambiguous_or_unreadable_is_none() {
    for (member, texts) in [
        (
            "Count",
            &[
                "",
                " ",
                "1,250",
                "1.000",
                "1.5",
                "null",
                "99999999999",
                "1,25,000",
                "1e99",
            ][..],
        ),
        ("Floor", &[""]),
        ("Price", &["1,250", "1,2.5", "€5", "-", "."]),
        ("Mass", &["", "1,250"]),
        ("Paid", &["", "2"]),
        ("Marks", &["Heavy"]),
        (
            "Sent",
            &[
                "",
                "0000-00-00T00:00:00",
                "03/04/2021",
                "03/04/21",
                "03042021",
                "2021-02-30 00:00:00",
            ],
        ),
        (
            "Sent",
            &[
                "2021-03-04 05:06:07 CET",
                "2021-03-04 13:00 PM",
                "1614834367",
                "é0210304",
            ],
        ),
        ("Span", &["", "1:30"]),
        ("Scan", &["?"]),
    ] {
        texts
            .iter()
            .for_each(|text| is_repaired(member, text, None));
    }
}

#[test]
fn a_required_member_gets_its_default_only_if_it_is_empty_or_nil() {
    for member in [
        "<Id/>",
        "<Id> </Id>",
        "<Id i:nil='true'/>",
        "<Id i:nil='1'></Id>",
        "",
    ] {
        assert!(
            names_repair(&from_str::<GetResponse>(&response(member)).unwrap_err()),
            "{member}"
        );
        let (options, repairs) = repairing();
        assert_eq!(
            from_str_with::<GetResponse>(&response(member), &options)
                .unwrap()
                .get_result
                .unwrap()
                .id,
            0
        );
        assert_eq!(repairs.try_iter().count(), 1, "{member}");
    }
    for member in ["<Id>1,250</Id>", "<Id>n/a</Id>", "<Id i:nil='true'>7</Id>"] {
        assert!(
            !names_repair(&from_str::<GetResponse>(&response(member)).unwrap_err()),
            "{member}"
        );
        assert!(
            from_str_with::<GetResponse>(&response(member), &repairing().0).is_err(),
            "{member}"
        );
    }
}

#[test]
fn nil_on_an_optional_member_needs_a_repair_only_where_dotnet_refuses_it() {
    let read = parcel("<Id>7</Id><Code i:nil='true'/><Scan i:nil='true'></Scan><Extra i:nil='1'/>");
    assert_eq!(read, parcel("<Id>7</Id>"));
    assert!(!to_string(&read).unwrap().contains("nil="));

    let xml = response("<Id>7</Id><Count i:nil='true'/>");
    assert!(names_repair(&refused::<GetResponse>(
        &xml,
        ErrorKind::Unexpected
    )));
    assert_eq!(
        from_str_with::<GetResponse>(&xml, &repairing().0)
            .unwrap()
            .get_result,
        Some(read)
    );
}

#[derive(dcs_macros::DataContract, Debug, Clone, Copy, PartialEq, Default)]
#[dcs(namespace = "")]
enum Size {
    #[default]
    Small,
    Large,
}

#[derive(dcs_macros::DataContract, Debug, PartialEq)]
#[dcs(namespace = "")]
struct Shirt {
    size: Option<Size>,
}

#[test]
fn a_closed_enumeration_takes_another_letter_case_and_no_other_value() {
    let read = |size: &str| {
        from_str_with::<Shirt>(
            &format!("<Shirt><size>{size}</size></Shirt>"),
            &repairing().0,
        )
    };
    assert_eq!(
        ["LARGE", "Huge"].map(|size| read(size).unwrap().size),
        [Some(Size::Large), None]
    );
}
