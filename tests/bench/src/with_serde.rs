//! The workload as quick-xml's serde support can take it: no namespaces, nil or dates.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Batch {
    pub orders: Orders,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Orders {
    pub order: Vec<Order>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Order {
    customer: Customer,
    gift: bool,
    id: String,
    lines: Lines,
    note: Option<String>,
    placed: String,
    status: String,
    tags: Tags,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Customer {
    city: String,
    email: String,
    id: i64,
    name: String,
    phone: Option<String>,
    street: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Lines {
    line: Vec<Line>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Line {
    description: String,
    price: f64,
    quantity: i32,
    sku: String,
    weight: f64,
}

#[derive(Serialize, Deserialize)]
struct Tags {
    #[serde(default)]
    string: Vec<String>,
}
