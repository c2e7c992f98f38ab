//! .NET reads the same cells after Rust has had to write a set's schema anew.

use dcs_interop::Exchange;
use dcs_runtime::data::{Column, ColumnType, DataSet};
use dcs_tests::samples::fixture;

use crate::CHECK;

#[test]
fn dotnet_reads_the_same_cells_after_a_column_is_added() {
    const SOURCES: &[&str] = &[CHECK, "interop/dotnet/Regenerated.cs"];
    let exchange = Exchange::start();
    exchange.run(SOURCES, &[]);
    let recorded = ["column-namespace", "inferred-two-parents"];
    for name in recorded {
        exchange.put(
            &format!("{name}.xml"),
            fixture(&format!("odd-tables/docs/{name}.xml")),
        );
    }
    let names = [
        &recorded[..],
        &["namesakes-True", "namesakes-False", "columns", "inferred"],
    ]
    .concat();
    for name in &names {
        let mut set: DataSet =
            dcs_runtime::from_slice(&exchange.bytes(&format!("{name}.xml"))).unwrap();
        let first = set.tables()[0].name().to_owned();
        set.table_mut(&first)
            .unwrap()
            .add_column(Column::new("New", ColumnType::I32))
            .unwrap();
        let again = dcs_runtime::to_vec(&set).unwrap();
        let back: DataSet = dcs_runtime::from_slice(&again).unwrap();
        assert!(
            set.relations()
                .iter()
                .all(|relation| back.relations().contains(relation)),
            "{name}"
        );
        exchange.put(&format!("{name}.again.xml"), again);
    }
    exchange.run(SOURCES, &names);
}
