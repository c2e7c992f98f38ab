//! The text reader: both paths agree, and what is read can be written.
#![no_main]

use dcs_runtime::__private::general_path_only;
use dcs_runtime::stream::read_items;
use dcs_runtime::{
    Contract, ReadOptions, Value, XmlElement, from_slice, from_slice_with, release, to_vec,
};

fn check<T: Contract>(input: &[u8]) {
    match (
        from_slice::<T>(input),
        from_slice_with::<T>(input, &general_path_only(ReadOptions::new())),
    ) {
        (Ok(fast), Ok(general)) => {
            assert_eq!(to_vec(&fast).ok(), to_vec(&general).ok());
            release(general);
            dcs_fuzz::writes_back(fast);
        }
        (fast, general) => assert_eq!(
            fast.is_ok(),
            general.is_ok(),
            "{:?} {:?}",
            fast.err(),
            general.err()
        ),
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    dcs_fuzz::each_root!(check(input));
    // A stream takes no document that is ill-formed.
    if read_items::<Option<Value>, _>(input, "Lists/Items/Item")
        .finish::<XmlElement>()
        .is_ok()
    {
        assert!(from_slice::<XmlElement>(input).is_ok());
    }
});
