//! Documents that .NET 8 wrote come back as the same bytes.

use dcs_runtime::{Contract, ReadOptions};
use dcs_tests::samples::recorded;
use dcs_tests::*;

fn same_bytes<T: Contract>(fixture: &str, forms: &[&str]) {
    for (input, expected) in forms.iter().flat_map(|form| recorded(fixture, form)) {
        let value: T =
            dcs_runtime::from_slice_with(&input, &ReadOptions::new().deny_unknown(true)).unwrap();
        assert_eq!(dcs_runtime::to_string(&value).unwrap(), expected);
    }
}

#[test]
fn plain_indented_and_with_references() {
    let forms = [".xml", ".indented.xml", ".refs.xml"];
    same_bytes::<primitives::AnyRoot>("primitives", &forms);
    same_bytes::<enums::AnyRoot>("enums", &forms);
    same_bytes::<collections::AnyRoot>("collections", &forms);
    same_bytes::<inheritance::AnyRoot>("inheritance", &forms);
    same_bytes::<names::AnyRoot>("names", &forms);
    same_bytes::<graphs::AnyRoot>("graphs", &[".xml", ".indented.xml"]);
    same_bytes::<raw_xml::AnyRoot>("raw-xml", &[".xml"]);
}

#[test]
fn a_newer_contract_comes_back_whole() {
    for (_, xml) in recorded("versioning", ".xml") {
        samples::exact::<versioning::AnyRoot>(&xml);
    }
}
