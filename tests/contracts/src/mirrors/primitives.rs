use dcs_macros::DataContract;
use dcs_runtime::{Char, DateTime, DateTimeOffset, Decimal, Duration, QName, Uuid, Value};

#[derive(DataContract, Debug, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Primitives",
    rename_all = "PascalCase"
)]
pub struct Plain {
    pub bool: bool,
    pub char: Char,
    pub text: Option<String>,
    pub i8: i8,
    pub i16: i16,
    pub i32: i32,
    pub i64: i64,
    pub u8: u8,
    pub u16: u16,
    pub u32: u32,
    pub u64: u64,
    pub f32: f32,
    pub f64: f64,
    pub money: Decimal,
    pub when: DateTime,
    pub r#where: DateTimeOffset,
    pub span: Duration,
    pub id: Uuid,
    #[dcs(any_uri)]
    pub link: Option<String>,
    pub bytes: Option<Vec<u8>>,
    pub q_name: Option<QName>,
}

#[derive(DataContract, Debug, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Primitives",
    rename_all = "PascalCase"
)]
pub struct Nullables {
    pub i32: Option<i32>,
    pub f64: Option<f64>,
    pub money: Option<Decimal>,
    pub when: Option<DateTime>,
    pub r#where: Option<DateTimeOffset>,
    pub id: Option<Uuid>,
}

#[derive(DataContract, Debug, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Primitives",
    rename_all = "PascalCase"
)]
pub struct Boxed {
    pub first: Option<Value>,
    pub second: Option<Value>,
}

#[derive(DataContract, Debug, PartialEq, Default)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Primitives",
    rename_all = "PascalCase"
)]
pub struct Presence {
    #[dcs(required)]
    pub required: i32,
    #[dcs(required)]
    pub required_text: Option<String>,
    #[dcs(emit_default = false)]
    pub quiet: i32,
    #[dcs(emit_default = false)]
    pub quiet_text: Option<String>,
    #[dcs(emit_default = false)]
    pub quiet_nullable: Option<i32>,
    #[dcs(order = 2)]
    pub afterwards: Option<String>,
    #[dcs(order = 1)]
    pub before: Option<String>,
}

#[derive(DataContract, Debug, PartialEq)]
#[dcs(namespace = "http://schemas.datacontract.org/2004/07/Golden.Primitives")]
pub struct Empty;
