use std::collections::VecDeque;

use dcs_macros::DataContract;
use dcs_runtime::{DateTime, DateTimeOffset, Decimal, IndexMap, Uuid, Value};

#[derive(DataContract, Debug, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Collections",
    rename_all = "PascalCase"
)]
pub struct Item {
    pub name: Option<String>,
    pub count: i32,
}

#[derive(DataContract, Debug, PartialEq, Eq, Hash)]
#[dcs(namespace = "urn:example:other", rename_all = "PascalCase", value_type)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

#[derive(DataContract, Debug, Clone, PartialEq, Eq, Hash)]
#[dcs(namespace = "http://schemas.datacontract.org/2004/07/Golden.Collections")]
pub enum Size {
    Small,
    Large,
}

#[derive(DataContract, Debug, PartialEq)]
#[dcs(namespace = "urn:example:tags", item_name = "tag")]
pub struct Tags(pub Vec<Option<String>>);

#[derive(DataContract, Debug, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Collections",
    item_name = "spot"
)]
pub struct Spots(pub VecDeque<Point>);

#[derive(DataContract, Debug, PartialEq)]
#[dcs(namespace = "http://schemas.datacontract.org/2004/07/Golden.Collections")]
#[dcs(item_name = "entry", key_name = "country", value_name = "capital")]
pub struct Capitals(pub IndexMap<String, Option<String>>);

#[derive(DataContract, Debug, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Collections",
    rename_all = "PascalCase"
)]
pub struct Page<T> {
    pub items: Option<Vec<T>>,
    pub total: i32,
}

#[derive(DataContract, Debug, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/System.Collections.Generic",
    value_type
)]
pub struct KeyValuePair<K, V> {
    #[dcs(required)]
    pub key: K,
    #[dcs(required)]
    pub value: V,
}

#[derive(DataContract, Debug, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Collections",
    rename_all = "PascalCase"
)]
pub struct Lists {
    pub ints: Option<Vec<i32>>,
    pub texts: Option<Vec<Option<String>>>,
    pub gaps: Option<Vec<Option<i32>>>,
    pub jagged: Option<Vec<Option<Vec<i32>>>>,
    pub blobs: Option<Vec<Option<Vec<u8>>>>,
    pub items: Option<Vec<Option<Item>>>,
    pub points: Option<Vec<Point>>,
    pub objects: Option<Vec<Option<Value>>>,
    pub ids: Option<Vec<Uuid>>,
    pub tags: Option<Tags>,
    pub spots: Option<Spots>,
    pub moments: Option<Vec<DateTimeOffset>>,
    pub doubles: Option<Vec<f64>>,
    pub bools: Option<VecDeque<bool>>,
    pub dates: Option<Vec<DateTime>>,
}

#[derive(DataContract, Debug, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Collections",
    rename_all = "PascalCase"
)]
pub struct Maps {
    pub counts: Option<IndexMap<String, i32>>,
    pub by_id: Option<IndexMap<i32, Option<Item>>>,
    pub by_size: Option<IndexMap<Size, Option<Vec<Point>>>>,
    pub by_point: Option<IndexMap<Point, Option<String>>>,
    pub by_double: Option<Vec<(f64, Uuid)>>,
    pub bag: Option<IndexMap<String, Option<Value>>>,
    pub nested: Option<IndexMap<String, Option<IndexMap<Uuid, Decimal>>>>,
    pub capitals: Option<Capitals>,
    pub pairs: Option<Vec<KeyValuePair<Option<String>, Option<String>>>>,
}

#[derive(DataContract, Debug, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Collections",
    rename_all = "PascalCase"
)]
pub struct Pages {
    pub of_items: Option<Page<Option<Item>>>,
    pub of_ints: Option<Page<i32>>,
}
