use dcs_interop::Exchange;
use dcs_runtime::*;
use dcs_tests::samples::exact;
use dcs_tests::{collections, enums, inheritance, names, primitives, raw_xml};

use crate::CHECK;

#[test]
fn primitives_cross_both_ways() {
    use primitives::golden::primitives::{Boxed, Plain};
    let exchange = Exchange::start();
    let plain = Plain {
        bool: Some(true),
        char: Some(Char(0xD800)),
        f32: Some(0.1),
        f64: Some(1e-7),
        i8: Some(-1),
        i16: Some(-2),
        i32: Some(-3),
        i64: Some(i64::MIN),
        u8: Some(1),
        u16: Some(2),
        u32: Some(3),
        u64: Some(u64::MAX),
        id: Some(Uuid::from_u128(0xA << 96 | 0xB)),
        money: Some(Decimal::new(-150, 2)),
        q_name: Some("bare".into()),
        span: Some("-PT90S".parse().unwrap()),
        text: Some("a\r\n<b>\0".into()),
        when: Some(DateTime::MAX),
        r#where: Some("2024-02-29T23:00:00.0000001-08:00".parse().unwrap()),
        ..Default::default()
    };
    exchange.put("plain.xml", to_vec(&plain).unwrap());
    exchange.run(
        &[
            CHECK,
            "interop/dotnet/Primitives.cs",
            "dotnet/contracts/primitives.cs",
        ],
        &[],
    );

    let boxed: Boxed = exact(&exchange.text("boxed.xml"));
    assert_eq!(boxed.first, Some(Duration::from_ticks(i64::MIN).into()));
    assert_eq!(
        boxed.second,
        Some(Value::DateTime(
            "2020-01-02T03:04:05+05:30".parse().unwrap()
        ))
    );
    respell::<f64>(&exchange.text("doubles.xml"), "double");
    respell::<f32>(&exchange.text("floats.xml"), "float");
}

/// Each of .NET's numbers is spelled the same after reading it.
fn respell<T: Contract>(array: &str, name: &str) {
    let numbers: Vec<String> = from_str::<XmlElement>(array)
        .unwrap()
        .elements()
        .map(XmlElement::text)
        .collect();
    assert_eq!(numbers.len(), 50_000);
    for number in numbers {
        exact::<T>(&format!(
            r#"<{name} xmlns="http://schemas.microsoft.com/2003/10/Serialization/">{number}</{name}>"#
        ));
    }
}

#[test]
fn subtypes_cross_both_ways() {
    use inheritance::example::people::{AnyPerson, Manager};
    use inheritance::example::staff::Employee;
    use inheritance::golden::inheritance::{AnyShape, Circle, Envelope};
    let exchange = Exchange::start();
    let circle = Value::new(Circle {
        radius: Some(2.5),
        ..Default::default()
    });
    let report = Employee {
        id: Some(7),
        ..Default::default()
    };
    let manager = AnyPerson::from(Manager {
        name: Some("Al".into()),
        id: Some(1),
        reports: Some(vec![Some(report.into()), None]),
        ..Default::default()
    });
    exchange.put(
        "renamed.xml",
        to_vec_with(&manager, &WriteOptions::new().root("r", "urn:r")).unwrap(),
    );
    exchange.put("object.xml", to_vec(&circle).unwrap());
    exchange.put(
        "envelope.xml",
        to_vec(&Envelope {
            payload: Some(circle),
            sender: Some(manager),
            ..Default::default()
        })
        .unwrap(),
    );
    exchange.run(
        &[
            CHECK,
            "interop/dotnet/Inheritance.cs",
            "dotnet/contracts/inheritance.cs",
        ],
        &[],
    );

    let AnyShape::Group(group) = exact(&exchange.text("group.xml")) else {
        panic!("not a group")
    };
    assert_eq!(
        group.named.unwrap()["sun"],
        Some(
            Circle {
                radius: Some(9.0),
                ..Default::default()
            }
            .into()
        )
    );
}

/// .NET writes 200 random values of the contracts, and each comes back as the same bytes.
fn random_values<T: Contract>(contracts: &str) {
    let exchange = Exchange::start();
    exchange.run(
        &[
            "dotnet/Record.cs",
            "dotnet/Filler.cs",
            &format!("dotnet/contracts/{contracts}.cs"),
        ],
        &[".", "2026", "200"],
    );
    let files: Vec<_> = exchange
        .path("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(files.len() >= 200);
    for file in files {
        exact::<T>(&std::fs::read_to_string(file).unwrap());
    }
}

#[test]
fn random_values_come_back_as_the_same_bytes() {
    random_values::<primitives::AnyRoot>("primitives");
    random_values::<enums::AnyRoot>("enums");
    random_values::<collections::AnyRoot>("collections");
    random_values::<inheritance::AnyRoot>("inheritance");
    random_values::<names::AnyRoot>("names");
    random_values::<raw_xml::AnyRoot>("raw-xml");
}
