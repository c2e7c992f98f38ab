//! Reads and writes a contract with a `Value` as text, and uses nothing else.

use dcs_runtime::Value;

#[derive(dcs_macros::DataContract)]
struct Parcel {
    weight: f64,
    content: Option<Value>,
}

fn main() -> Result<(), dcs_runtime::Error> {
    let parcel: Parcel = dcs_runtime::from_reader(std::io::stdin())?;
    dcs_runtime::to_writer(std::io::stdout(), &parcel)
}
