//! DataSets and DataTables, with their inline schemas.
#![no_main]

fn check<T: dcs_runtime::Contract>(input: &[u8]) {
    dcs_runtime::from_slice::<T>(input)
        .into_iter()
        .for_each(dcs_fuzz::writes_back);
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    check::<dcs_fuzz::data_sets::AnyRoot>(input);
    check::<dcs_runtime::DataSet>(input);
});
