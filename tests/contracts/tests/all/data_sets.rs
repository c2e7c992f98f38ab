use dcs_runtime::data::*;
use dcs_runtime::{Decimal, ErrorKind, Uuid, Value, XmlElement, from_str, to_string};
use dcs_tests::datasets::AnyRoot;
use dcs_tests::datasets::golden::data_sets::Report;
use dcs_tests::samples::{read, recorded, refused};
use dcs_tests::typed_data_set::shop::{OrderOrNote, OrderRow, order_row::LineRow};
use dcs_tests::typed_data_set::{Reply, Shop};

fn report() -> String {
    recorded("datasets", ".xml")
        .into_iter()
        .map(|(_, xml)| xml)
        .find(|xml| xml.contains("IsNested"))
        .unwrap()
}

#[test]
fn what_dotnet_wrote_comes_back_the_same() {
    fn sorted(mut element: XmlElement) -> XmlElement {
        element.attributes.sort_by(|a, b| a.name.cmp(&b.name));
        element.children = element
            .children
            .into_iter()
            .map(|node| {
                if let dcs_runtime::XmlNode::Element(child) = node {
                    sorted(child).into()
                } else {
                    node
                }
            })
            .collect();
        element
    }
    for (_, xml) in recorded("datasets", ".xml") {
        assert_eq!(
            sorted(to_string(&read::<AnyRoot>(&xml)).unwrap().parse().unwrap()),
            sorted(xml.parse().unwrap())
        );
    }
}

#[test]
fn the_schema_and_the_diffgram_become_a_table_model() {
    let set = read::<Report>(&report()).data.unwrap();
    let orders = set.table("Orders").unwrap();
    let column = |name: &str| {
        orders
            .columns()
            .iter()
            .find(|column| column.name() == name)
            .unwrap()
    };
    assert_eq!(
        (
            column("Some Guid").column_type(),
            column("Code").mapping(),
            column("Id").allows_null()
        ),
        (&ColumnType::Guid, Mapping::Attribute, false)
    );
    assert!(
        orders.keys()[0].is_primary
            && set.relations()[0].is_nested
            && set.relations()[0].child == "Order Lines"
    );

    use RowState::*;
    assert_eq!(
        orders.rows().map(Row::state).collect::<Vec<_>>(),
        [Unchanged, Modified, Deleted, Unchanged, Unchanged, Added]
    );
    let row = |index| orders.row(index).unwrap();
    assert_eq!(
        (
            row(1).get::<i32>("Code").unwrap(),
            row(2).original::<i32>("Id").unwrap()
        ),
        (Some(&-1), Some(&2))
    );
    assert_ne!(row(1).original::<i32>("Code").unwrap(), Some(&-1));
    assert_eq!(
        (row(3).error(), row(5).get::<Uuid>("Some Guid").unwrap()),
        (Some("out of stock"), None)
    );
    assert!(
        row(2).get::<i32>("Id").is_err()
            && row(0).get::<i64>("Id").is_err()
            && row(0).value("Nope").is_err()
    );
    assert_eq!(
        set.table("Order Lines")
            .unwrap()
            .row(0)
            .unwrap()
            .get::<String>("Item")
            .unwrap()
            .unwrap(),
        "wheel"
    );
}

#[test]
fn edits_are_tracked_and_can_be_undone() {
    let mut value: Report = read(&report());
    let set = value.data.as_mut().unwrap();
    set.accept_changes();
    let accepted = set.clone();
    let orders = set.table_mut("Orders").unwrap();
    orders.row_mut(0).unwrap().set("Some String", " ").unwrap();
    orders.delete_row(1).unwrap();
    orders.add_row([Some(7.into())]).unwrap();
    assert_eq!(
        orders
            .rows()
            .filter(|row| row.state() != RowState::Unchanged)
            .count(),
        3
    );
    assert_eq!(read::<Report>(&to_string(&value).unwrap()), value);

    let set = value.data.as_mut().unwrap();
    set.reject_changes();
    assert_eq!(*set, accepted);
    set.table_mut("Orders")
        .unwrap()
        .add_column(Column::new("New", ColumnType::Char).with_mapping(Mapping::Hidden))
        .unwrap();
    let back = read::<Report>(&to_string(&value).unwrap()).data.unwrap();
    assert_eq!(
        back.table("Orders")
            .unwrap()
            .columns()
            .last()
            .unwrap()
            .name(),
        "New"
    );
}

#[test]
fn a_cell_must_fit_its_column() {
    let error = refused::<Report>(
        &report().replacen("<Id>0</Id>", "<Id>zero</Id>", 1),
        ErrorKind::InvalidValue,
    );
    assert_eq!(
        (error.path().as_str(), error.found()),
        ("/Report/Data/diffgram/Shop/Orders/Id", Some("\"zero\""))
    );
    refused::<Report>(
        &report().replacen("<Id>0</Id>", "<Other/>", 1),
        ErrorKind::Unknown,
    );

    let mut table = DataTable::new("T");
    table
        .add_column(
            Column::new("Name", ColumnType::String)
                .not_null()
                .with_max_length(2),
        )
        .unwrap();
    for cells in [
        vec![Some(1.into())],
        vec![None],
        vec![Some("abc".into())],
        vec![Some("a".into()), None],
    ] {
        assert_eq!(
            table.add_row(cells).unwrap_err().kind(),
            ErrorKind::InvalidValue
        );
    }
    assert_eq!(table.rows().len(), 0);
}

#[test]
fn a_typed_data_set_converts_both_ways() {
    let line = LineRow {
        price: Some(Decimal::TEN),
        ..Default::default()
    };
    let order = |id, line| OrderRow {
        id,
        ship_to: Some("Oslo".into()),
        line,
        ..Default::default()
    };
    let shop = Shop {
        items: vec![
            OrderOrNote::Order(order(4, vec![])),
            OrderOrNote::Order(order(5, vec![line])),
        ],
        ..Default::default()
    };
    let set = DataSet::try_from(&shop).unwrap();
    assert_eq!(
        set.table("Line")
            .unwrap()
            .row(0)
            .unwrap()
            .value("Price")
            .unwrap(),
        Some(&Value::Decimal(Decimal::TEN))
    );

    let mut set = from_str::<Reply>(
        &to_string(&Reply {
            result: set,
            ..Default::default()
        })
        .unwrap(),
    )
    .unwrap()
    .result;
    assert_eq!(Shop::try_from(&set).unwrap(), shop);
    let orders = set.table_mut("Order").unwrap();
    let index = orders.add_contract(&order(6, vec![])).unwrap();
    assert_eq!(
        orders
            .row(index)
            .unwrap()
            .get::<String>("Ship To")
            .unwrap()
            .unwrap(),
        "Oslo"
    );
    assert_eq!(
        orders
            .row(index)
            .unwrap()
            .to_contract::<OrderRow>()
            .unwrap(),
        order(6, vec![])
    );
}
