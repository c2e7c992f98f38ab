dcs_macros::include_contracts!("a.xsd", namespace = {});
dcs_macros::include_contracts!("a.xsd", namespaces = { "urn:a" => self::a });
dcs_macros::include_contracts!();

fn main() {}
