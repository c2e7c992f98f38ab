//! What must hold between reading with and without repairs. The fuzzer checks it too.

use std::fmt::Debug;
use std::sync::mpsc::{Receiver, channel};

use dcs_runtime::{Contract, Error, ErrorKind, ReadOptions, Repair};

/// Options that repair, and where their reports arrive.
pub fn repairing() -> (ReadOptions, Receiver<Repair>) {
    let (sender, repairs) = channel();
    (
        ReadOptions::new()
            .repair(true)
            .on_repair(move |repair| _ = sender.send(repair.clone())),
        repairs,
    )
}

pub fn names_repair(error: &impl std::fmt::Display) -> bool {
    error.to_string().contains("with `ReadOptions::repair`")
}

/// Checks one document, and says whether it was repaired.
pub fn check_repairs<T: Contract + Debug>(xml: &str) -> bool {
    let (options, repairs) = repairing();
    let plain = dcs_runtime::from_str::<T>(xml);
    let repaired = dcs_runtime::from_str_with::<T>(xml, &options);
    let repairs: Vec<Repair> = repairs.try_iter().collect();
    let place = |error: &Error| (error.kind(), error.path(), error.line(), error.column());
    match (&plain, &repaired) {
        (Ok(plain), Ok(repaired)) if repairs.is_empty() => {
            assert_eq!(format!("{plain:?}"), format!("{repaired:?}"), "{xml}");
        }
        (Ok(_), Err(error)) if error.kind() == ErrorKind::Limit => {}
        // A member that repeats may take a near miss that would have been kept as unknown.
        (Ok(_), _) => {
            assert!(
                dcs_runtime::from_str_with::<T>(xml, &ReadOptions::new().deny_unknown(true))
                    .is_err(),
                "{xml}"
            );
        }
        (Err(error), Ok(_)) => assert!(
            names_repair(error) && !repairs.is_empty(),
            "{error} in {xml}"
        ),
        (Err(error), Err(other)) => {
            assert!(!names_repair(other), "{other} in {xml}");
            let is_same = place(error) == place(other) && error.found() == other.found();
            assert!(!is_same || !names_repair(error), "{error} in {xml}");
        }
    }
    plain.is_err() && repaired.is_ok()
}
