use dcs_macros::DataContract;

#[derive(DataContract)]
struct Item {
    #[dcs(attribute)]
    id: i32,
    size: Option<i32>,
}

#[derive(DataContract)]
struct Book {
    #[dcs(base)]
    item: Item,
    #[dcs(attribute)]
    id: i32,
}

#[derive(DataContract)]
struct Typed {
    #[dcs(attribute, name = "type", namespace = "http://www.w3.org/2001/XMLSchema-instance")]
    own: String,
}

#[derive(DataContract)]
#[dcs(choice)]
enum Payment {
    Cash(i32),
    Card(String),
}

#[derive(DataContract)]
struct Split {
    #[dcs(choice)]
    first: Option<Payment>,
    #[dcs(choice)]
    second: Option<Payment>,
}

#[derive(DataContract)]
struct Unmarked {
    payment: Payment,
}

#[derive(DataContract)]
struct Twice {
    size: i32,
    #[dcs(name = "size")]
    again: i32,
}

fn main() {}
