//! Generated code works in a module that has redefined the prelude, with warnings denied.

#[deny(warnings)]
#[allow(dead_code)]
mod hostile {
    struct Option;
    struct Result;
    struct String;
    struct Vec;
    struct Box;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    trait Default {}
    trait From {}
    mod core {}
    mod std {}

    dcs_macros::include_contracts!("fixtures/groups", namespaces = { "*" => "" });
    dcs_macros::include_contracts!("fixtures/attributes", "fixtures/enums", namespaces = { "urn:t" => r#type::dcs_runtime });
    dcs_macros::include_contracts!("fixtures/derivation/schema.xsd", namespaces = { "urn:t" => "" },);
}

#[test]
fn the_macro_gives_the_same_types_as_the_build_script() {
    let xml = dcs_runtime::to_string(&dcs_tests::groups::Payment::Coins(vec![1, 2])).unwrap();
    assert_eq!(
        dcs_runtime::from_str::<hostile::Payment>(&xml).unwrap(),
        hostile::Payment::Coins(vec![1, 2])
    );
    assert_eq!(
        hostile::r#type::dcs_runtime::Price::default().currency(),
        "EUR"
    );
}
