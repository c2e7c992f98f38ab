//! A crate of the 2021 edition that reuses namespaces whose types `dcs-tests` generated.

#[cfg(test)]
mod exported;

dcs_macros::include_contracts!("schemas", "../contracts/fixtures/inheritance");

#[test]
fn two_crates_share_a_namespace() {
    use dcs_tests::inheritance::example::people::Manager;
    use dcs_tests::inheritance::golden::inheritance::Circle;

    let staff = vec![Some(
        Manager {
            id: Some(7),
            ..Default::default()
        }
        .into(),
    )];
    // A subtype that is declared here gives its base a new enum here.
    let plans: [AnyShape; 2] = [
        Circle::default().into(),
        Square {
            side: 2,
            ..Default::default()
        }
        .into(),
    ];
    for plan in plans {
        let office = Office {
            staff: staff.clone(),
            plan,
            ..Default::default()
        };
        let xml = dcs_runtime::to_string(&office).unwrap();
        assert!(xml.contains(r#"i:type="b:Manager""#), "{xml}");
        assert_eq!(dcs_runtime::from_str::<Office>(&xml).unwrap(), office);
    }
}
