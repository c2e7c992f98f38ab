use dcs_interop::Exchange;
use dcs_runtime::to_vec;
use dcs_tests::mirrors::collections::{Capitals, Item, Page, Pages};
use dcs_tests::mirrors::enums::*;
use dcs_tests::mirrors::inheritance::{
    AnyPerson, AnyShape, Circle, Envelope, Guest, Person, Shape,
};
use dcs_tests::mirrors::{self, MODULES};

use crate::CHECK;

#[test]
fn classes_imported_from_our_export_read_our_documents() {
    let exchange = Exchange::start();
    let page = Page {
        items: Some(vec![
            Some(Item {
                name: Some("nut".into()),
                count: 2,
            }),
            None,
        ]),
        total: 9,
    };
    let holder = Holder {
        counted: Counted::Second,
        unmarked: Unmarked::Blue,
        maybe: None,
        wide: Wide::Low,
        aliased: Aliased::Two,
        spelled: Spelled::A,
        auth: AuthFlags::BASIC | AuthFlags::LIVE_ID,
        access: Access::DELETE,
        many: None,
    };
    let envelope = Envelope {
        payload: None,
        shape: Some(AnyShape::Circle(Circle {
            shape: Shape {
                label: Some("o".into()),
            },
            radius: 1.5,
        })),
        sender: Some(AnyPerson::Guest(Guest {
            person: Person {
                name: Some("Al".into()),
                friend: None,
            },
        })),
    };
    exchange.put(
        "pages.xml",
        to_vec(&Pages {
            of_items: Some(page),
            of_ints: None,
        })
        .unwrap(),
    );
    exchange.put(
        "capitals.xml",
        to_vec(&Capitals([("PE".into(), Some("Lima".into()))].into())).unwrap(),
    );
    exchange.put("holder.xml", to_vec(&holder).unwrap());
    exchange.put("envelope.xml", to_vec(&envelope).unwrap());

    let all = MODULES
        .iter()
        .fold(dcs_runtime::SchemaSet::new(), |set, module| {
            mirrors::add(set, module)
        });
    let schemas = all.write_to_dir(exchange.path("out")).unwrap();
    let arguments: Vec<&str> = ["Imported.cs"]
        .into_iter()
        .chain(schemas.iter().map(|path| path.to_str().unwrap()))
        .collect();
    exchange.run(&["--mono", "dotnet/Import.cs"], &arguments);
    exchange.run(&[CHECK, "interop/dotnet/Exported.cs", "Imported.cs"], &[]);
}
