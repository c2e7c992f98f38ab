use dcs_interop::Exchange;
use dcs_runtime::{Decimal, from_slice, to_vec};
use dcs_tests::attributes::{Item, Price, Size, SizeValue};
use dcs_tests::groups::{Log, LogItem};

use crate::CHECK;

#[test]
fn attributes_and_choices_cross_both_ways() {
    let exchange = Exchange::start();
    let log = Log {
        note: "head".into(),
        items: vec![
            LogItem::Code(1),
            LogItem::Note("a".into()),
            LogItem::Code(2),
        ],
        ..Default::default()
    };
    let price = |value: Decimal| {
        Some(Price {
            currency: Some("USD".into()),
            value,
            ..Default::default()
        })
    };
    let sizes = Some(vec![Size::I32(1), Size::Known(SizeValue::Auto)]);
    let item = Item {
        id: 7,
        by: Some("Al".into()),
        sizes,
        price: price(Decimal::new(250, 2)),
        zip: Some(10001),
        ..Default::default()
    };
    exchange.put("log.xml", to_vec(&log).unwrap());
    exchange.put("item.xml", to_vec(&item).unwrap());
    exchange.run(&[CHECK, "interop/dotnet/XmlSerializer.cs"], &[]);

    let back: Log = from_slice(&exchange.bytes("log-back.xml")).unwrap();
    assert_eq!(
        (back.note.as_str(), &back.items[..]),
        ("first", &[LogItem::Note("b".into()), LogItem::Code(3)][..])
    );
    assert_eq!(
        from_slice::<Item>(&exchange.bytes("item-back.xml")).unwrap(),
        Item {
            price: price(9.into()),
            ..item
        }
    );
}

#[test]
fn derived_types_cross_both_ways_and_fit_their_export() {
    use dcs_tests::controlled::{AnyJob, sample};
    let exchange = Exchange::start();
    exchange.put("job.xml", to_vec(&sample()).unwrap());
    dcs_runtime::SchemaSet::new()
        .with::<AnyJob>()
        .write_to_dir(exchange.path("schemas"))
        .unwrap();
    exchange.run(&[CHECK, "interop/dotnet/Controlled.cs"], &[]);
    assert_eq!(
        from_slice::<AnyJob>(&exchange.bytes("job-back.xml")).unwrap(),
        sample()
    );
}
