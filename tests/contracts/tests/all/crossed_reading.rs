//! Repairs, validation, references and streams, where they meet.

use std::collections::HashSet;

use dcs_runtime::stream::read_items_with;
use dcs_runtime::*;
use dcs_tests::crossed::{Folder, Line, Order, Stamp, Tags};
use dcs_tests::orders::{damaged, declared, order};
use dcs_tests::repairing::{check_repairs, repairing};
use dcs_tests::samples::rounds;
use dcs_tests::verdicts::check_verdicts;

fn validating() -> ReadOptions {
    ReadOptions::new().validate(true)
}

/// The first rule that `xml` breaks.
#[track_caller]
fn broken<T: Contract>(xml: &str, options: &ReadOptions) -> String {
    match from_str_with::<T>(&declared(xml), options) {
        Ok(_) => String::new(),
        Err(error) => error
            .violations()
            .first()
            .unwrap_or_else(|| panic!("{error}"))
            .rule()
            .into(),
    }
}

fn line(members: &str) -> String {
    format!("<line no='1' version='7'>{members}<days/><format/></line>")
}

#[test]
fn repairs_change_nothing_in_a_valid_document() {
    for mut random in rounds(1000) {
        let xml = order(&mut random);
        let valid: Order =
            from_str_with(&xml, &validating()).unwrap_or_else(|error| panic!("{error}\n{xml}"));
        let (options, repairs) = repairing();
        assert_eq!(
            from_slice_with::<Order>(xml.as_bytes(), &options).unwrap(),
            valid,
            "{xml}"
        );
        assert_eq!(repairs.try_iter().count(), 0, "{xml}");
        validate(&valid).unwrap_or_else(|error| panic!("{error}\n{xml}"));
    }
}

#[test]
fn validation_has_one_verdict_at_every_entry_point() {
    let mut verdicts = [0, 0];
    for mut random in rounds(1500) {
        let mut xml = order(&mut random);
        for _ in 0..random.usize(1..5) {
            xml = damaged(&mut random, &xml);
        }
        let is_valid = check_verdicts::<Order, Line>(&xml, "Order/line");
        verdicts[usize::from(is_valid)] += 1;
        check_repairs::<Order>(&xml);
        if let Ok(raw) = from_str::<XmlElement>(&xml) {
            let bytes = binary::to_vec(&raw).unwrap();
            let read = binary::from_slice_with::<Order>(&bytes, &validating());
            assert_eq!(read.is_ok(), is_valid, "{read:?}\n{xml}");
        }
    }
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}

#[test]
fn a_reference_is_judged_as_what_it_refers_to() {
    for (members, good, bad, rule) in [
        ("<code z:Ref='1'/>", "abc", "too long", "maxLength"),
        ("<unit z:Ref='1'/>", "kg", "lb", "fixed"),
        (
            "<alias>nut</alias><alias z:Ref='1'/>",
            "bolt",
            "nut",
            "unique",
        ),
    ] {
        for (text, rule) in [(good, ""), (bad, rule)] {
            let xml = format!(
                "<Order><title/>{}</Order>",
                line(&format!("<note z:Id='1'>{text}</note>{members}"))
            );
            assert_eq!(broken::<Order>(&xml, &validating()), rule, "{xml}");
        }
    }
}

#[test]
fn a_root_is_judged_as_the_type_that_it_is_read_as() {
    for (root, code, rule) in [
        ("Draft", "too long", "maxLength"),
        ("Batch", "too long", "maxLength"),
        ("Batch", "ab", ""),
    ] {
        let xml = format!(
            "<{root}><title/>{}</{root}>",
            line(&format!("<note/><code>{code}</code>"))
        );
        let renamed = validating().root(root, "urn:c");
        assert_eq!(broken::<Order>(&xml, &renamed), rule);
        let document = declared(&xml);
        let items =
            read_items_with::<Line, _>(document.as_bytes(), &format!("{root}/line"), &renamed);
        assert_eq!(items.finish::<Order>().is_ok(), rule.is_empty(), "{xml}");
        assert!(
            from_str_with::<Order>(&document, &validating().repair(true)).is_err(),
            "{xml}"
        );
    }
}

#[test]
fn a_stream_hands_out_no_item_before_it_is_validated() {
    for rest in ["<line no='many'/></Order>", "<line no='2' ver", "</Wrong>"] {
        let xml = declared(&format!(
            "<Order><title/>{}{rest}",
            line("<note/><code>too long</code>")
        ));
        let first = read_items_with::<Line, _>(xml.as_bytes(), "Order/line", &validating())
            .next()
            .unwrap();
        assert!(first.is_err(), "{xml}");
    }
}

#[test]
fn the_reader_and_the_validator_find_the_same_values_equal() {
    for (attribute, same, other) in [
        (
            "epoch",
            "2020-01-01T13:00:00+01:00",
            "2020-01-01T12:00:00+01:00",
        ),
        ("magic", "CAFE", "CAFF"),
        ("owner", "buyer", "k:buyer"),
        ("opens", "08:00:00.000", "08:00:00.001"),
        ("waits", "PT60M", "PT61M"),
        ("closed", "2020-01-01+00:00  2020-05-01Z", "2020-01-01Z"),
        ("roles", "buyer c:payer", "k:buyer c:payer"),
    ] {
        for options in [ReadOptions::new(), validating()] {
            let read = |text: &str| {
                from_str_with::<Stamp>(
                    &declared(&format!("<Stamp {attribute}='{text}'/>")),
                    &options,
                )
            };
            validate(&read(same).unwrap()).unwrap();
            assert!(read(other).is_err(), "{other}");
        }
    }
}

#[test]
fn a_nil_element_of_complex_type_is_no_field() {
    assert_eq!(
        broken::<Tags>("<Tags><tag i:nil='true'/></Tags>", &validating()),
        "unique"
    );
}

#[test]
fn a_repair_takes_the_schemas_value_before_a_blank() {
    for line in [
        "<line no='1'><note/><days>30</days><format>2</format></line>",
        "<line no='1' version=''><note/><days> </days></line>",
        "<line no='1' version='7'><note/><days i:nil='true'/><format i:nil='true'/></line>",
        "<line no='1' version='7'><note/><format/></line>",
    ] {
        let order: Order = from_str_with(
            &declared(&format!("<Order><title/>{line}</Order>")),
            &repairing().0,
        )
        .unwrap();
        let read = &order.line[0];
        assert_eq!([read.version, read.days, read.format], [7, 30, 2], "{line}");
    }
}

#[test]
fn a_right_charset_label_stands() {
    let read = |encoding: &str, text: &[u8]| {
        let start =
            format!("<?xml version='1.0' encoding='{encoding}'?><Order xmlns='urn:c'><title>");
        from_slice_with::<Order>(
            &[start.as_bytes(), text, b"</title></Order>"].concat(),
            &repairing().0,
        )
        .unwrap()
        .title
    };
    assert_eq!(read("windows-1250", b"P\xD3\xA3KA"), "PÓŁKA");
    assert_eq!(read("windows-1250", "Müller".as_bytes()), "Müller");
}

#[test]
fn a_missing_member_is_named_with_what_stands_in_its_place() {
    let error = from_str::<Order>(&declared("<Order><heading/></Order>"))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("title") && error.contains("heading"),
        "{error}"
    );
}

#[test]
fn keys_on_a_recursive_element_hold_in_each_scope() {
    fn folder(random: &mut fastrand::Rng, depth: usize) -> Folder {
        Folder {
            id: random.bool().then(|| random.i32(0..12)),
            link: (random.u8(..6) == 0).then(|| random.i32(0..12)),
            folder: (0..random.usize(..=depth))
                .map(|_| folder(random, depth - 1))
                .collect(),
            ..Default::default()
        }
    }
    fn ids(scope: &Folder) -> Vec<i32> {
        scope
            .folder
            .iter()
            .flat_map(|inner| ids(inner).into_iter().chain(inner.id))
            .collect()
    }
    fn holds(scope: &Folder) -> bool {
        let all = ids(scope);
        let distinct: HashSet<&i32> = all.iter().collect();
        let is_sound =
            |inner: &Folder| inner.link.is_none_or(|link| all.contains(&link)) && holds(inner);
        distinct.len() == all.len() && scope.folder.iter().all(is_sound)
    }
    let mut verdicts = [0, 0];
    for mut random in rounds(2000) {
        let top = folder(&mut random, 3);
        assert_eq!(
            validate(&top).is_ok(),
            holds(&top),
            "{}",
            to_string(&top).unwrap()
        );
        verdicts[usize::from(holds(&top))] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}
