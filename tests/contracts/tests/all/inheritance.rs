use dcs_runtime::{ErrorKind, QName, ReadOptions, Value, from_str, from_str_with, to_string};
use dcs_tests::inheritance::example::people::{AnyPerson, Guest, Manager, Person};
use dcs_tests::inheritance::example::staff::Employee;
use dcs_tests::inheritance::golden::inheritance::{AnyShadowed, Circle, Envelope};
use dcs_tests::samples::{XSI, exact, read};

const NS: &str = r#"xmlns="http://schemas.datacontract.org/2004/07/Golden.Inheritance""#;

#[test]
fn each_member_is_in_the_namespace_of_the_type_that_declares_it() {
    let employee = Employee {
        name: Some("Al".into()),
        id: Some(7),
        ..Default::default()
    };
    assert_eq!(
        to_string(&employee).unwrap(),
        format!(
            r#"<Employee xmlns="urn:example:staff" {XSI}><Friend i:nil="true" xmlns="urn:example:people"/><Name xmlns="urn:example:people">Al</Name><ID>7</ID></Employee>"#
        )
    );
}

#[test]
fn xsi_type_picks_the_variant() {
    let xml = format!(
        r#"<Person i:type="a:Employee" xmlns="urn:example:people" {XSI} xmlns:a="urn:example:staff"><Friend i:type="Guest"/><Name>Al</Name><a:ID>7</a:ID></Person>"#
    );
    let mut person: AnyPerson = exact(&xml);
    assert!(matches!(&person, AnyPerson::Employee(employee) if employee.id == Some(7)));
    assert_eq!(
        person.friend().as_deref(),
        Some(&AnyPerson::from(Guest::default()))
    );
    *person.name_mut() = Some("Bo".into());
    assert_eq!(to_string(&person).unwrap(), xml.replace("Al", "Bo"));
    assert_eq!(read::<Employee>(&xml).id, Some(7));
}

#[test]
fn a_subtype_that_the_schema_lacks_is_read_as_its_base_and_survives() {
    let xml = format!(
        r#"<Person i:type="a:Robot" xmlns="urn:example:people" {XSI} xmlns:a="urn:robots"><Name>R2</Name><a:Volts>9</a:Volts></Person>"#
    );
    let AnyPerson::Person(person) = exact(&xml) else {
        panic!("not the base")
    };
    assert_eq!(
        (person.name.as_deref(), person.extension_data.type_name()),
        (Some("R2"), Some(&QName::new("urn:robots", "Robot")))
    );
    assert_eq!(
        from_str_with::<AnyPerson>(&xml, &ReadOptions::new().deny_unknown(true))
            .unwrap_err()
            .kind(),
        ErrorKind::Unknown
    );

    let boxed = Envelope {
        payload: Some(Value::new(person)),
        ..Default::default()
    };
    let written = to_string(&boxed).unwrap();
    assert_eq!(written.matches("i:type").count(), 1, "{written}");
    assert_eq!(
        from_str::<Envelope>(&written)
            .unwrap()
            .payload
            .unwrap()
            .to_contract::<Person>()
            .unwrap()
            .name
            .as_deref(),
        Some("R2")
    );
}

#[test]
fn an_xsi_type_that_repeats_the_declared_type_stays() {
    let person: AnyPerson = exact(&format!(
        r#"<Person i:type="Person" xmlns="urn:example:people" {XSI}/>"#
    ));
    assert_eq!(person, Person::default().into());
}

#[test]
fn a_repeated_member_name_gets_a_number() {
    let AnyShadowed::Shadow(shadow) = exact(&format!(
        r#"<Shadowed i:type="Shadow" {NS} {XSI}><Code>base</Code><Code>own</Code></Shadowed>"#
    )) else {
        panic!("not the subtype")
    };
    assert_eq!(
        (shadow.code.as_deref(), shadow.code1.as_deref()),
        (Some("base"), Some("own"))
    );
}

#[test]
fn any_type_holds_a_contract() {
    let circle = Circle {
        radius: Some(2.0),
        ..Default::default()
    };
    let xml = to_string(&Envelope {
        payload: Some(Value::new(circle.clone())),
        ..Default::default()
    })
    .unwrap();
    assert!(
        xml.contains(
            r#"<Payload i:type="Circle"><Label i:nil="true"/><Radius>2</Radius></Payload>"#
        ),
        "{xml}"
    );
    let payload = read::<Envelope>(&xml).payload.unwrap();
    assert_eq!(
        (payload.get::<Circle>(), payload.get::<Manager>()),
        (Some(&circle), None)
    );
}
