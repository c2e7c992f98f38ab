//! The binary reader.
#![no_main]

fn check<T: dcs_runtime::Contract>(input: &[u8]) {
    dcs_runtime::binary::from_slice::<T>(input)
        .into_iter()
        .for_each(dcs_fuzz::writes_back);
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    dcs_fuzz::each_root!(check(input));
});
