use dcs_interop::Exchange;
use dcs_runtime::data::*;
use dcs_runtime::*;

use crate::CHECK;

#[test]
fn dotnet_reads_a_cyclic_graph_in_every_form() {
    use dcs_tests::graphs::golden::graphs::{Captain, Match, Team};
    let team = Shared::new(Team {
        name: Some("Reds".into()),
        ..Default::default()
    });
    let captain = Shared::new(Captain {
        name: Some("Al".into()),
        team: Some(team.clone()),
        ..Default::default()
    });
    team.write().players = Some(vec![Some(captain.clone().into()), None]);
    let game = Match {
        home: Some(team.clone()),
        away: Some(team),
        toss: Some(captain),
        ..Default::default()
    };

    let exchange = Exchange::start();
    exchange.put("cycle.xml", to_vec(&game).unwrap());
    exchange.put(
        "preserved.xml",
        to_vec_with(&game, &WriteOptions::new().preserve_object_references(true)).unwrap(),
    );
    exchange.put("cycle.bin", binary::to_vec(&game).unwrap());
    exchange.run(
        &[
            CHECK,
            "interop/dotnet/Graphs.cs",
            "dotnet/contracts/graphs.cs",
        ],
        &[],
    );
}

fn binary_values<T: Contract>(contracts: &str) {
    let (exchange, source) = (
        Exchange::start(),
        format!("dotnet/contracts/{contracts}.cs"),
    );
    exchange.run(
        &["dotnet/Record.cs", "dotnet/Filler.cs", &source],
        &[".", "7", "100"],
    );
    for file in exchange
        .path("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect::<Vec<_>>()
    {
        let value: T = from_slice(&std::fs::read(&file).unwrap()).unwrap();
        std::fs::write(file.with_extension("bin"), binary::to_vec(&value).unwrap()).unwrap();
    }
    exchange.run(&[CHECK, "interop/dotnet/Binary.cs", &source], &[]);
}

#[test]
fn dotnet_reads_our_binary_xml() {
    binary_values::<dcs_tests::primitives::AnyRoot>("primitives");
    binary_values::<dcs_tests::inheritance::AnyRoot>("inheritance");
}

fn edited_orders() -> Result<DataTable, Error> {
    let mut orders = DataTable::new("Orders");
    orders.add_column(Column::new("Id", ColumnType::I32))?;
    orders.add_column(
        Column::new("Note", ColumnType::String)
            .with_mapping(Mapping::Attribute)
            .with_max_length(9),
    )?;
    orders.add_column(Column::new("Secret", ColumnType::Guid).with_mapping(Mapping::Hidden))?;
    orders.add_column(Column::new("Grade", ColumnType::Char))?;
    orders.add_column(Column::new("Due", ColumnType::DateTimeOffset))?;
    orders.add_column(Column::new("Any", ColumnType::Object))?;
    orders.set_primary_key(&["Id"])?;
    let due: DateTimeOffset = "2024-01-02T03:04:05+02:00".parse()?;
    for id in 1..=3 {
        orders.add_row(
            [
                id.into(),
                "old".into(),
                Uuid::from_u128(9).into(),
                Char(65).into(),
                due.into(),
                Value::I64(7),
            ]
            .map(Some),
        )?;
    }
    orders.accept_changes();
    orders.row_mut(0).unwrap().set_error(Some("late"));
    orders
        .row_mut(0)
        .unwrap()
        .set_column_error("Grade", Some("too long"))?;
    orders.row_mut(1).unwrap().set("Note", "new")?;
    orders.delete_row(2)?;
    orders.add_row([Some(4.into())])?;
    Ok(orders)
}

#[test]
fn edited_data_sets_cross_both_ways() -> Result<(), Error> {
    use dcs_tests::typed_data_set::{Shop, shop};
    let mut lines = DataTable::new("Order Lines");
    lines.add_column(Column::new("Order", ColumnType::I32))?;
    lines.add_column(Column::new("Item", ColumnType::String))?;
    lines.add_row([Some(1.into()), Some(" ".into())])?;
    lines.add_row([Some(3.into())])?;
    lines.accept_changes();
    lines.delete_row(1)?;
    let mut set = DataSet::new("My Shop").with_namespace("urn:shop");
    set.add_table(edited_orders()?)?;
    set.add_table(lines)?;
    set.add_relation(
        Relation::new("Lines", ("Orders", &["Id"]), ("Order Lines", &["Order"])).nested(),
    )?;
    let order = shop::OrderRow {
        id: 5,
        line: vec![Default::default()],
        ..Default::default()
    };
    let typed = Shop {
        items: vec![shop::OrderOrNote::Order(order)],
        ..Default::default()
    };

    let exchange = Exchange::start();
    exchange.put("set.xml", to_vec(&set)?);
    exchange.put("table.xml", to_vec(&edited_orders()?)?);
    exchange.put("typed.xml", to_vec(&DataSet::try_from(&typed)?)?);
    exchange.run(&[CHECK, "interop/dotnet/DataSets.cs"], &[]);

    assert_eq!(
        from_slice::<DataTable>(&exchange.bytes("table-back.xml"))?
            .rows()
            .map(Row::state)
            .collect::<Vec<_>>(),
        edited_orders()?.rows().map(Row::state).collect::<Vec<_>>()
    );
    let mut back: DataSet = from_slice(&exchange.bytes("set-back.xml"))?;
    let first = back.table("Orders").unwrap().row(0).unwrap();
    assert_eq!(
        (first.state(), first.get("Grade")?, first.original("Grade")?),
        (RowState::Modified, Some(&Char(66)), Some(&Char(65)))
    );
    assert_eq!(
        (
            first.get("Any")?,
            first.get("Secret")?,
            first.column_error("Grade")
        ),
        (Some(&7_i64), Some(&Uuid::from_u128(9)), Some("too long"))
    );
    assert_eq!(
        back.table("Labels")
            .unwrap()
            .row(0)
            .unwrap()
            .get::<String>("Text")?
            .unwrap(),
        "fragile"
    );

    back.table_mut("Labels")
        .unwrap()
        .add_column(Column::new("Extra", ColumnType::Bool).with_mapping(Mapping::Attribute))?;
    exchange.put("set-again.xml", to_vec(&back)?);
    exchange.run(&[CHECK, "interop/dotnet/DataSetsAgain.cs"], &[]);
    Ok(())
}

#[test]
fn monos_net_data_contract_serializer_crosses_both_ways() {
    use dcs_tests::net_contracts::{AnyVehicle, Depot, Truck, Vehicle};
    let truck = |plate: &str, axles| {
        AnyVehicle::from(Truck {
            plate: Some(plate.into()),
            axles: Some(axles),
            ..Default::default()
        })
    };
    let depot = Depot {
        vehicles: Some(vec![
            Some(
                Vehicle {
                    plate: Some("A-1".into()),
                    ..Default::default()
                }
                .into(),
            ),
            None,
        ]),
        spare: Some(truck("T-1", 3)),
        bays: Some(vec![4, 5]),
        mileage: Some(IndexMap::from([("A-1".into(), 120)])),
        tag: Some(Value::I64(7)),
        ..Default::default()
    };
    let (exchange, options) = (
        Exchange::start(),
        WriteOptions::new().net_data_contract(true),
    );
    exchange.put("depot.xml", to_vec_with(&depot, &options).unwrap());
    exchange.put(
        "truck.xml",
        to_vec_with(&truck("T-1", 3), &options).unwrap(),
    );
    let nodes = Value::Nodes(vec![XmlNode::Text("x".into())]);
    for (name, tag) in [
        ("System.Xml.XmlElement", XmlElement::new("a").into()),
        ("System.Xml.XmlNode[]", nodes.clone()),
        ("System.Data.DataSet", Value::new(DataSet::new("S"))),
    ] {
        let depot = Depot {
            tag: Some(tag),
            ..Default::default()
        };
        exchange.put(
            &format!("{name}.xml"),
            to_vec_with(&depot, &options).unwrap(),
        );
    }
    exchange.put(
        "set.xml",
        to_vec_with(&DataSet::new("S"), &options).unwrap(),
    );
    exchange.put("nodes.xml", to_vec_with(&nodes, &options).unwrap());
    exchange.run(
        &[
            "--mono",
            CHECK,
            "interop/dotnet/NetContracts.cs",
            "dotnet/contracts/net-contracts.cs",
        ],
        &[],
    );
    assert_eq!(exchange.text("nodes-back.xml"), exchange.text("nodes.xml"));
    assert_eq!(
        from_slice::<Value>(&exchange.bytes("nodes-back.xml")).unwrap(),
        nodes
    );

    let (spare, mileage) = (
        Some(truck("T-9", 4)),
        Some(IndexMap::from([("T-9".into(), 9)])),
    );
    let expected = Depot {
        vehicles: Some(vec![spare.clone()]),
        spare,
        mileage,
        tag: Some(2.5.into()),
        ..Default::default()
    };
    assert_eq!(
        from_slice::<Depot>(&exchange.bytes("depot-back.xml")).unwrap(),
        expected
    );
    assert_eq!(
        from_slice::<AnyVehicle>(&exchange.bytes("truck-back.xml")).unwrap(),
        truck("T-9", 4)
    );
}
