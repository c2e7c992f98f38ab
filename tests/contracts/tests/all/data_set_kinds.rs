//! Typed DataSets in each of their shapes, and sets that .NET allows and few people make.

use dcs_runtime::data::*;
use dcs_runtime::*;
use dcs_tests::samples::{exact, fixture, read, refused};

fn cells(table: &DataTable) -> Vec<Vec<Option<Value>>> {
    table
        .rows()
        .map(|row| {
            table
                .columns()
                .iter()
                .map(|column| row.value(column.name()).unwrap().cloned())
                .collect()
        })
        .collect()
}

fn all_cells(set: &DataSet) -> Vec<Vec<Vec<Option<Value>>>> {
    set.tables().iter().map(cells).collect()
}

#[test]
fn a_cell_may_be_too_long_while_constraints_are_off() {
    let xml = fixture("odd-tables/docs/001-Unenforced.xml");
    let set = read::<dcs_tests::odd_tables::Unenforced>(&xml)
        .data
        .unwrap();
    assert_eq!(all_cells(&set), [[[Some("too long".into())]]]);
    refused::<dcs_tests::odd_tables::Unenforced>(
        &xml.replace("False", "True"),
        ErrorKind::InvalidValue,
    );
}

#[test]
fn tables_of_one_name_differ_by_namespace() {
    let mut set =
        read::<dcs_tests::odd_tables::Namesakes>(&fixture("odd-tables/docs/000-Namesakes.xml"))
            .data
            .unwrap();
    let south = set.table_in_mut("urn:south", "Stock").unwrap();
    south.row_mut(0).unwrap().set("Count", 2).unwrap();
    south.set_primary_key(&["Count"]).unwrap();
    let back: DataSet = read(&to_string(&set).unwrap());
    let [north, south] =
        ["urn:north", "urn:south"].map(|namespace| back.table_in(namespace, "Stock").unwrap());
    assert_eq!(
        (cells(north), north.keys().len()),
        (vec![vec![Some(1.into())]], 0)
    );
    assert_eq!(
        (cells(south), south.keys().len()),
        (vec![vec![Some(2.into())]], 1)
    );
}

#[test]
fn other_content_is_an_error_that_names_the_setting() {
    for xml in [
        r#"<DataSet lat="59.9"/>"#,
        "<DataSet>drive on</DataSet>",
        "<DataSet><entry/></DataSet>",
    ] {
        assert!(
            refused::<DataSet>(xml, ErrorKind::Unexpected)
                .to_string()
                .contains("`raw_data_sets`"),
            "{xml}"
        );
    }
}

#[test]
fn a_set_without_its_schema_has_the_tables_of_the_contract() {
    let xml = fixture("schema-excluded/docs/a.xml");
    let mut reply: dcs_tests::schema_excluded::R2 = read(&xml);
    assert!(
        to_string(&reply)
            .unwrap()
            .contains(r#"<Result msdata:SchemaSerializationMode="ExcludeSchema""#)
    );
    let bins = reply.result.as_mut().unwrap().table_mut("Bin").unwrap();
    assert_eq!(
        bins.row(0).unwrap().get::<Uuid>("Key").unwrap(),
        Some(&Uuid::nil())
    );

    bins.add_column(Column::new("New", ColumnType::I32))
        .unwrap();
    let written = to_string(&reply).unwrap();
    assert!(
        !written.contains("ExcludeSchema") && written.contains(r#"name="New""#),
        "{written}"
    );
}

#[test]
fn a_typed_set_whose_schema_was_not_given_converts() {
    use dcs_tests::set_unimported::{R1, r1::ResultType};
    let result = read::<R1>(&fixture("set-unimported/docs/a.xml"))
        .result
        .unwrap();
    let mut set = DataSet::try_from(&result).unwrap();
    set.table_mut("Bin")
        .unwrap()
        .row_mut(0)
        .unwrap()
        .set("Label", "b")
        .unwrap();
    let reply = R1 {
        result: Some(ResultType::try_from(&set).unwrap()),
        ..Default::default()
    };
    let back = read::<R1>(&to_string(&reply).unwrap()).result.unwrap();
    assert_eq!(DataSet::try_from(&back).unwrap(), set);

    let plain: R1 = read(
        r#"<Reply xmlns="urn:r"><Result><a xmlns="http://tempuri.org/Depot.xsd"/></Result></Reply>"#,
    );
    assert_eq!(plain.result.unwrap().any.name.name(), "a");
}

#[test]
fn a_typed_table_converts() {
    use dcs_tests::typed_table::{R3, r3::ResultType};
    let xml = fixture("typed-table/docs/a.xml");
    let mut table = DataTable::try_from(&exact::<R3>(&xml).result.unwrap()).unwrap();
    assert_eq!(cells(&table), [[Some(1.into())]]);
    table.add_row([Some(2.into())]).unwrap();
    let result = ResultType {
        table_type_name: Some("BinDataTable".into()),
        ..ResultType::try_from(&table).unwrap()
    };
    let back = read::<R3>(
        &to_string(&R3 {
            result: Some(result),
            ..Default::default()
        })
        .unwrap(),
    );
    assert_eq!(DataTable::try_from(&back.result.unwrap()).unwrap(), table);
}

#[test]
fn an_empty_cell_is_not_its_default() {
    use dcs_tests::typed_default::S;
    let set: DataSet = read(&fixture("typed-default/docs/default.xml"));
    let typed = S::try_from(&set).unwrap();
    assert_eq!(
        typed.iter().map(|row| row.v.as_deref()).collect::<Vec<_>>(),
        [None, Some(""), Some("d")]
    );
    assert_eq!(
        all_cells(&DataSet::try_from(&typed).unwrap()),
        all_cells(&set)
    );
}

#[test]
fn keys_match_in_any_letter_case_unless_the_set_says_otherwise() {
    use dcs_tests::typed_nested_case::S;
    let xml = fixture("typed-nested-case/docs/nested-case.xml");
    let set: DataSet = read(&xml);
    let typed = S::try_from(&set).unwrap();
    assert_eq!(typed[0].c[0].k.as_deref(), Some("ABC"));
    assert_eq!(
        all_cells(&DataSet::try_from(&typed).unwrap()),
        all_cells(&set)
    );

    let sensitive: DataSet = read(&xml.replace(
        "msdata:IsDataSet",
        r#"msdata:CaseSensitive="True" msdata:IsDataSet"#,
    ));
    assert!(S::try_from(&sensitive).unwrap()[0].c.is_empty());
}

#[test]
fn a_nested_row_with_no_parent_survives_the_struct() {
    use dcs_tests::typed_nested_orphan::S;
    let mut set: DataSet = read(&fixture("typed-nested-orphan/docs/nested-orphan.xml"));
    let typed = S::try_from(&set).unwrap();
    assert_eq!((typed.len(), typed[0].c.len()), (1, 1));
    assert_eq!(
        all_cells(&DataSet::try_from(&typed).unwrap()),
        all_cells(&set)
    );

    set.table_mut("P").unwrap().delete_row(0).unwrap();
    assert!(
        S::try_from(&set)
            .unwrap_err()
            .to_string()
            .contains("no parent")
    );
}

#[test]
fn a_new_schema_has_the_same_tables() {
    for name in ["column-namespace", "inferred-two-parents"] {
        let mut set: DataSet = read(&fixture(&format!("odd-tables/docs/{name}.xml")));
        let first = set.tables()[0].name().to_owned();
        set.table_mut(&first)
            .unwrap()
            .add_column(Column::new("New", ColumnType::I32))
            .unwrap();
        let back: DataSet = read(&to_string(&set).unwrap());
        for table in set.tables() {
            let (own, other) = (table, back.table(table.name()).unwrap());
            assert!(
                own.columns()
                    .iter()
                    .all(|column| other.columns().contains(column)),
                "{own:?}\n{other:?}"
            );
        }
    }
}

#[test]
fn a_set_in_a_value_is_read_when_it_is_asked_for() {
    let mut table = DataTable::new("Parts");
    table
        .add_column(data::Column::new("Id", data::ColumnType::I32))
        .unwrap();
    table.add_row([Some(1.into())]).unwrap();
    let mut set = DataSet::new("Shop");
    set.add_table(table).unwrap();
    let xml = to_string(&Value::new(set)).unwrap();
    let set: DataSet = from_str::<Value>(&xml).unwrap().to_contract().unwrap();

    let mut value: Value = exact(&xml);
    assert_eq!(
        (value.get::<DataSet>(), value.get::<DataTable>()),
        (Some(&set), None)
    );
    assert!(
        value == Value::new(set.clone())
            && Value::new(set) == value
            && value != Value::new(DataSet::default())
    );
    value
        .get_mut::<DataSet>()
        .unwrap()
        .table_mut("Parts")
        .unwrap()
        .add_row([Some(2.into())])
        .unwrap();
    assert!(to_string(&value).unwrap().contains("<Id>2</Id>"));

    let faulty: Value = exact(&xml.replace("<Id>1<", "<Id>one<"));
    assert_eq!(faulty.get::<DataSet>(), None);
    assert_eq!(
        faulty.to_contract::<DataSet>().unwrap_err().kind(),
        ErrorKind::InvalidValue
    );
}
