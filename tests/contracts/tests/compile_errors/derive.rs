use dcs_macros::DataContract;

#[derive(DataContract)]
#[dcs(namespce = "urn:t")]
struct UnknownAttribute;

#[derive(DataContract)]
#[dcs(rename_all = "PascalCase")]
struct Members<T> {
    year: T,
    #[dcs(name = "Year")]
    built: i32,
    #[dcs(skip, order = 1)]
    cache: i32,
    #[dcs(requird)]
    count: usize,
    label: &'static str,
}

#[derive(DataContract)]
enum Payloads {
    Text(String),
    Pair { a: i32 },
}

#[derive(DataContract)]
#[dcs(namespace = "urn:\0")]
struct Unwritable;

#[derive(DataContract)]
#[dcs(rename_all = "PascalCase")]
struct Nameless {
    __: i32,
}

fn main() {}
