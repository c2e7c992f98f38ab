//! Attributes, text, unwrapped lists and choices in derived types.

use dcs_macros::DataContract;
use dcs_runtime::stream::read_items;
use dcs_runtime::{ErrorKind, WriteOptions, binary, from_str, to_string, to_string_with};
use dcs_tests::controlled::{AnyJob, Job, Price, Step, sample};

#[test]
fn members_are_written_as_asked_and_in_the_order_of_the_fields() {
    let options = WriteOptions::new()
        .prefix("", "urn:c")
        .prefix("i", "http://www.w3.org/2001/XMLSchema-instance");
    let xml = to_string_with(&sample(), &options).unwrap();
    assert!(
        xml.starts_with(r#"<Job i:type="RushJob" days="1 2" id="7" "#),
        "{xml}"
    );
    assert_eq!(
        xml.split_once('>').unwrap().1,
        r#"<due i:nil="true"/><tag>a</tag><tag>b</tag><pay currency="EUR">2.50</pay><say xmlns="">hi</say><wait>3</wait><fee currency="EUR">2.50</fee></Job>"#
    );
}

#[test]
fn every_form_reads_back() {
    let xml = to_string(&sample()).unwrap();
    let with_ids = to_string_with(
        &sample(),
        &WriteOptions::new().preserve_object_references(true),
    )
    .unwrap();
    assert_eq!(from_str::<AnyJob>(&xml).unwrap(), sample());
    assert_eq!(from_str::<AnyJob>(&with_ids).unwrap(), sample());
    assert_eq!(
        binary::from_slice::<AnyJob>(&binary::to_vec(&sample()).unwrap()).unwrap(),
        sample()
    );
    assert_eq!(
        read_items::<String, _>(xml.as_bytes(), "Job/tag")
            .collect::<Result<Vec<_>, _>>()
            .unwrap(),
        ["a", "b"]
    );
}

#[test]
fn what_is_unknown_is_kept_and_what_is_required_is_missed() {
    let xml = r#"<Job more="x" id="1" xmlns="urn:c"><new/><wait>1</wait></Job>"#;
    let job: Job = from_str(xml).unwrap();
    assert_eq!(
        (to_string(&job).unwrap(), &job.steps),
        (xml.into(), &vec![Step::Wait(1)])
    );
    assert_eq!(
        from_str::<Price>("<Price xmlns='urn:c'>1</Price>")
            .unwrap_err()
            .kind(),
        ErrorKind::Missing
    );
}

#[derive(DataContract, Debug, PartialEq)]
#[dcs(choice, namespace = "")]
enum Condition {
    Not(Box<Operand>),
    Flag(bool),
}

#[derive(DataContract, Debug, PartialEq)]
#[dcs(namespace = "")]
struct Operand {
    #[dcs(choice)]
    condition: Condition,
}

#[test]
fn a_choice_may_hold_itself_in_its_first_branch_and_is_no_document() {
    let flag = Operand {
        condition: Condition::Flag(true),
    };
    let not = Operand {
        condition: Condition::Not(Box::new(flag)),
    };
    assert_eq!(from_str::<Operand>(&to_string(&not).unwrap()).unwrap(), not);
    assert!(
        to_string(&not.condition)
            .unwrap_err()
            .to_string()
            .contains("choice")
    );
}

#[test]
fn attributes_of_xml_and_xsi_may_be_fields() {
    #[derive(DataContract, Debug, PartialEq)]
    #[dcs(namespace = "")]
    struct Title {
        #[dcs(attribute, name = "xml:lang")]
        language: String,
        #[dcs(
            attribute,
            name = "schemaLocation",
            namespace = "http://www.w3.org/2001/XMLSchema-instance"
        )]
        location: String,
    }
    let title = Title {
        language: "en".into(),
        location: "urn:a a.xsd".into(),
    };
    for options in [
        WriteOptions::new(),
        WriteOptions::new().schema_location("urn:a", "a.xsd"),
    ] {
        let xml = to_string_with(&title, &options).unwrap();
        assert!(
            xml.contains(r#" xml:lang="en""#) && roxmltree::Document::parse(&xml).is_ok(),
            "{xml}"
        );
        assert_eq!(from_str::<Title>(&xml).unwrap(), title);
    }
}
