//! Writes a `Vehicle` as .NET would, then edits one that a newer .NET program wrote.

// build.rs compiled schemas/cars.xsd into the module `contoso::cars`.
dcs_runtime::include_generated!();

/// The same types with no build script.
mod from_macro {
    dcs_macros::include_contracts!("schemas/cars.xsd", namespaces = { "http://schemas.contoso.com/carSchema" => cars });
}

use contoso::cars::Vehicle;

/// .NET 8 wrote this from a contract that also has `engine` and `owners`.
const NEWER: &str = include_str!("../newer-vehicle.xml");

fn main() -> Result<(), dcs_runtime::Error> {
    let car = Vehicle::new(2020, "red");
    let xml = dcs_runtime::to_string(&car)?;
    println!("A new Vehicle:\n{xml}\n");

    let mut newer: Vehicle = dcs_runtime::from_str(NEWER)?;
    let unknown: Vec<&str> = newer
        .extension_data
        .elements()
        .map(|element| element.name.name())
        .collect();
    println!(
        "From a newer contract: a {} car of {}, with the unknown members {unknown:?}.",
        newer.color, newer.year
    );

    newer.color = "green".into();
    println!(
        "Repainted, with those members still in place:\n{}\n",
        dcs_runtime::to_string(&newer)?
    );

    let same: from_macro::cars::Vehicle = dcs_runtime::from_str(&xml)?;
    println!(
        "Read through include_contracts!: a {} car of {}.",
        same.color, same.year
    );
    Ok(())
}

#[test]
fn the_readme_shows_what_is_written() {
    let car = Vehicle::new(2020, "red");
    assert!(include_str!("../../../README.md").contains(&dcs_runtime::to_string(&car).unwrap()));
}

#[test]
fn repainting_changes_nothing_else() {
    let mut car: Vehicle = dcs_runtime::from_str(NEWER).unwrap();
    car.color = "green".into();
    assert_eq!(
        dcs_runtime::to_string(&car).unwrap(),
        NEWER.replace("silver", "green")
    );
}
