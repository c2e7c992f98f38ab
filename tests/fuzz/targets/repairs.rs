//! Any text, with and without repairs.
#![no_main]

use dcs_fuzz::depot::depot::GetResponse;
use dcs_fuzz::repairing::{check_repairs, repairing};
use dcs_fuzz::{each_root, writes_back};
use dcs_runtime::{Contract, from_slice_with};

fn check<T: Contract + std::fmt::Debug>(input: &[u8]) {
    if let Ok(text) = str::from_utf8(input) {
        check_repairs::<T>(text);
    }
    if let Ok(value) = from_slice_with::<T>(input, &repairing().0) {
        writes_back(value);
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    check::<GetResponse>(input);
    each_root!(check(input): primitives enums collections inheritance attributes groups);
});
