//! Any text, validated at each entry point.
#![no_main]

use dcs_fuzz::verdicts::check_verdicts;
use dcs_fuzz::{crossed, rules};
use dcs_runtime::{Contract, ReadOptions, from_str_with, validate};

/// What is read from a valid document is valid.
fn stays_valid<T: Contract>(xml: &str) {
    if let Ok(value) = from_str_with::<T>(xml, &ReadOptions::new().validate(true)) {
        validate(&value).unwrap();
    }
}

libfuzzer_sys::fuzz_target!(|xml: &str| {
    check_verdicts::<crossed::Order, crossed::Line>(xml, "Order/line");
    check_verdicts::<crossed::Folder, crossed::Folder>(xml, "Folder/Folder");
    check_verdicts::<rules::Stock, rules::Part>(xml, "stock/part");
    stays_valid::<crossed::Order>(xml);
    stays_valid::<crossed::Stamp>(xml);
    stays_valid::<rules::AnyRoot>(xml);
});
