//! The macros report at the token that is at fault.

#[test]
fn messages() {
    trybuild::TestCases::new().compile_fail("tests/compile_errors/*.rs");
}
