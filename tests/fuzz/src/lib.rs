//! The contracts that the targets read, and what must hold for every value that is read.

#[path = "../../contracts/src/editing.rs"]
pub mod editing;
#[path = "../../contracts/src/repairing.rs"]
pub mod repairing;
pub mod tampering;
#[path = "../../contracts/src/teller.rs"]
pub mod teller;
#[path = "../../contracts/src/verdicts.rs"]
pub mod verdicts;

use dcs_runtime::{Contract, ErrorKind, binary, from_slice, to_vec};

macro_rules! fixtures {
    ($($name:ident: $folder:literal),*) => {$(
        pub mod $name {
            dcs_macros::include_contracts!($folder);
        }
    )*};
}

fixtures! {
    primitives: "../contracts/fixtures/primitives",
    enums: "../contracts/fixtures/enums",
    collections: "../contracts/fixtures/collections",
    inheritance: "../contracts/fixtures/inheritance",
    graphs: "../contracts/fixtures/graphs",
    raw_xml: "../contracts/fixtures/raw-xml",
    attributes: "../contracts/fixtures/attributes",
    groups: "../contracts/fixtures/groups",
    predicted: "../contracts/fixtures/predicted",
    edits: "../contracts/fixtures/edits",
    data_sets: "../contracts/fixtures/datasets",
    vault: "../contracts/fixtures/vault",
    stable: "../contracts/fixtures/stable",
    encoded: "../contracts/fixtures/encoded"
}

pub mod crossed {
    dcs_runtime::include_generated!("crossed.rs");
}

pub mod rules {
    dcs_runtime::include_generated!("rules.rs");
}

pub mod bank {
    pub use self::generated::bank::*;

    mod generated {
        dcs_macros::include_contracts!("../contracts/guarded/bank.wsdl");
    }
}

pub mod depot {
    dcs_macros::include_contracts!("../contracts/fixtures/depot/depot.wsdl");
}

/// Calls a generic function for the root of each fixture.
#[macro_export]
macro_rules! each_root {
    ($check:ident($input:expr)) => {
        $crate::each_root!($check($input): primitives enums collections inheritance graphs raw_xml attributes groups predicted);
        $check::<dcs_runtime::XmlElement>($input);
    };
    ($check:ident($input:expr): $($fixture:ident)*) => {
        $($check::<$crate::$fixture::AnyRoot>($input);)*
    };
}

/// What was read is refused by the writer for a stated reason, or else can be read again in both forms.
pub fn writes_back<T: Contract>(value: T) {
    match to_vec(&value) {
        Ok(written) => {
            let shown = String::from_utf8_lossy(&written);
            dcs_runtime::release(
                from_slice::<T>(&written).unwrap_or_else(|error| panic!("{error}\n{shown}")),
            );
            if let Ok(bytes) = binary::to_vec(&value) {
                dcs_runtime::release(
                    binary::from_slice::<T>(&bytes)
                        .unwrap_or_else(|error| panic!("binary: {error}\n{shown}")),
                );
            }
        }
        Err(error) => assert!(
            matches!(error.kind(), ErrorKind::Unwritable | ErrorKind::Limit),
            "{error:?}"
        ),
    }
    dcs_runtime::release(value);
}
