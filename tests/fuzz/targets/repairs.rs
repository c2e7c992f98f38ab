//! Any text, with and without repairs.
#![no_main]

use dcs_fuzz::depot::depot::GetResponse;
use dcs_fuzz::each_root;
use dcs_fuzz::repairing::{check_repairs, repairing};
use dcs_runtime::{Contract, from_slice_with, to_vec};

fn check<T: Contract + std::fmt::Debug>(input: &[u8]) {
    if let Ok(text) = str::from_utf8(input) {
        check_repairs::<T>(text);
    }
    // What was missing from a list is still missing, so reading it again takes repairs too.
    if let Ok(value) = from_slice_with::<T>(input, &repairing().0)
        && let Ok(written) = to_vec(&value)
    {
        from_slice_with::<T>(&written, &repairing().0).unwrap();
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    check::<GetResponse>(input);
    each_root!(check(input): primitives enums collections inheritance attributes groups);
});
