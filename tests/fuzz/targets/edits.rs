//! Read, edit, write, read again: the value is the edited one.
#![no_main]

use dcs_fuzz::editing::{edit, noted_sheet, without_notes};
use dcs_fuzz::edits::p::Sheet;
use dcs_runtime::{ErrorKind, from_slice, from_str, to_string};
use fastrand::Rng;

fn check(mut sheet: Sheet, random: &mut Rng) {
    for _ in 0..random.usize(1..6) {
        edit(&mut sheet, random);
    }
    match to_string(&sheet) {
        Ok(written) => {
            let back: Sheet =
                from_str(&written).unwrap_or_else(|error| panic!("{error}\n{written}"));
            // As text, since a NaN equals nothing.
            assert_eq!(
                format!("{:?}", without_notes(&back)),
                format!("{:?}", without_notes(&sheet)),
                "{written}"
            );
        }
        Err(error) => assert!(
            matches!(error.kind(), ErrorKind::Unwritable | ErrorKind::Limit),
            "{error:?}"
        ),
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut random = Rng::with_seed(
        input
            .iter()
            .fold(0, |seed: u64, &byte| seed.rotate_left(7) ^ u64::from(byte)),
    );
    // An input that is no sheet still seeds one.
    let sheet = from_slice(input)
        .or_else(|_| from_str(&noted_sheet(&mut random)))
        .unwrap();
    check(sheet, &mut random);
});
