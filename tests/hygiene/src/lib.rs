//! Generated code compiles whatever a schema's names and depth are. `build/` makes the schemas.
#![cfg(test)]
#![allow(
    dead_code,
    nonstandard_style,
    clippy::upper_case_acronyms,
    clippy::enum_variant_names
)]

use dcs_runtime::{Value, from_str, to_string};

mod names {
    ::dcs_runtime::include_generated!("names.rs");
}

mod names_2 {
    ::dcs_runtime::include_generated!("names_2.rs");
}

mod open_names {
    ::dcs_runtime::include_generated!("open_names.rs");
}

mod derives {
    ::dcs_runtime::include_generated!("derives.rs");
}

mod deep {
    ::dcs_runtime::include_generated!("deep.rs");
}

#[test]
fn a_value_or_branch_may_be_named_as_an_item_of_our_traits() {
    let listed = r#"<MyListed xmlns="urn:t">Value</MyListed>"#;
    assert_eq!(
        to_string(&from_str::<names::MyListed>(listed).unwrap()).unwrap(),
        listed
    );
    assert_eq!(
        "Value".parse::<open_names::Listed>().unwrap().to_string(),
        "Value"
    );
    let choice = names::MyChoice::Value(7);
    assert_eq!(
        from_str::<names::MyChoice>(&to_string(&choice).unwrap()).unwrap(),
        choice
    );
}

#[test]
fn a_derive_may_stand_among_items_named_as_our_variables() {
    use derives::{MyList, MyListed};
    let listed = [MyListed::value, MyListed::Value, MyListed::TYPE];
    let xml = to_string(&MyList(listed.into())).unwrap();
    assert_eq!(from_str::<MyList>(&xml).unwrap().0, listed);
}

#[test]
fn deep_types_go_in_any_type_and_cross_threads() {
    let shelf = deep::Shelf0 {
        next: vec![Default::default()],
        size: 3,
        ..Default::default()
    };
    let holder = deep::Holder {
        any: Value::new(shelf.clone()),
        ..Default::default()
    };
    let xml = std::thread::spawn(move || (to_string(&holder).unwrap(), deep::Fork0::default()))
        .join()
        .unwrap()
        .0;
    assert_eq!(
        from_str::<deep::Holder>(&xml).unwrap().any,
        Value::new(shelf)
    );
}
