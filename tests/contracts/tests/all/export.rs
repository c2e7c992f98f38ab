use dcs_macros::DataContract;
use dcs_runtime::SchemaSet;
use dcs_tests::custom_types::Money;

#[test]
fn two_types_under_one_name_are_an_error() {
    #[derive(DataContract)]
    #[dcs(name = "Car")]
    struct Old {
        year: i32,
    }
    #[derive(DataContract)]
    #[dcs(name = "Car")]
    struct New {
        year: i64,
    }
    let error = SchemaSet::new()
        .with::<Old>()
        .with::<Vec<New>>()
        .to_strings()
        .unwrap_err()
        .to_string();
    assert!(
        ["two different types", "`Car`", "::Old`", "::New`"]
            .iter()
            .all(|part| error.contains(part)),
        "{error}"
    );
}

#[test]
fn a_custom_type_supplies_its_schema() {
    let folder = tempfile::tempdir().unwrap();
    let paths = SchemaSet::new()
        .with::<Vec<Money>>()
        .write_to_dir(folder.path().join("out"))
        .unwrap();
    assert_eq!(paths.len(), 2, "{paths:?}");
    let code = dcs_build::Config::new().generate(&paths).unwrap();
    assert!(
        code.contains("pub unit: Option<String>") && code.contains("pub value: i64"),
        "{code}"
    );
}
