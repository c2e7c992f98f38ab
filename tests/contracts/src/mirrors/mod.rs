//! The C# contracts of `tests/dotnet/contracts`, written in Rust.

pub mod collections;
pub mod enums;
pub mod graphs;
pub mod inheritance;
pub mod primitives;

use dcs_runtime::SchemaSet;

/// The schemas of the module of that name.
pub fn schemas(module: &str) -> SchemaSet {
    add(SchemaSet::new(), module)
}

pub fn add(set: SchemaSet, module: &str) -> SchemaSet {
    use self::{collections::*, enums::*, graphs::*, inheritance::*, primitives::*};

    match module {
        "primitives" => set
            .with::<Plain>()
            .with::<Nullables>()
            .with::<Boxed>()
            .with::<Presence>()
            .with::<Empty>(),
        "enums" => set.with::<Holder>(),
        "collections" => set.with::<Lists>().with::<Maps>().with::<Pages>(),
        "inheritance" => set.with::<Envelope>().with::<AnyShadowed>(),
        "graphs" => set.with::<Match>(),
        _ => panic!("there are no mirrors of {module}"),
    }
}

pub const MODULES: [&str; 5] = [
    "primitives",
    "enums",
    "collections",
    "inheritance",
    "graphs",
];
