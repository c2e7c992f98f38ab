//! Uses all that `plain` must not link.

use dcs_runtime::{DataSet, SchemaSet, binary};

fn main() -> Result<(), dcs_runtime::Error> {
    let set: DataSet = binary::from_reader(std::io::stdin())?;
    binary::to_writer(std::io::stdout(), &set)?;
    SchemaSet::new()
        .with::<DataSet>()
        .write_to_dir("schemas")
        .map(drop)
}
