use dcs_macros::DataContract;
use dcs_runtime::{IndexMap, Value};

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(namespace = "urn:example:people", rename_all = "PascalCase")]
pub struct Person {
    pub name: Option<String>,
    pub friend: Option<Box<AnyPerson>>,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(namespace = "urn:example:staff")]
pub struct Employee {
    #[dcs(base)]
    pub person: Person,
    #[dcs(name = "ID")]
    pub id: i32,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(namespace = "urn:example:people", rename_all = "PascalCase")]
pub struct Manager {
    #[dcs(base)]
    pub employee: Employee,
    pub reports: Option<Vec<Option<AnyEmployee>>>,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(namespace = "urn:example:people")]
pub struct Guest {
    #[dcs(base)]
    pub person: Person,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
pub enum AnyPerson {
    Person(Person),
    Employee(Employee),
    Manager(Manager),
    Guest(Guest),
}

#[derive(DataContract, Debug, Clone, PartialEq)]
pub enum AnyEmployee {
    Employee(Employee),
    Manager(Manager),
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Inheritance",
    rename_all = "PascalCase"
)]
pub struct Shape {
    pub label: Option<String>,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Inheritance",
    rename_all = "PascalCase"
)]
pub struct Circle {
    #[dcs(base)]
    pub shape: Shape,
    pub radius: f64,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Inheritance",
    rename_all = "PascalCase"
)]
pub struct Group {
    #[dcs(base)]
    pub shape: Shape,
    pub shapes: Option<Vec<Option<AnyShape>>>,
    pub named: Option<IndexMap<String, Option<AnyShape>>>,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
pub enum AnyShape {
    Shape(Shape),
    Circle(Circle),
    Group(Group),
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Inheritance",
    rename_all = "PascalCase"
)]
pub struct Shadowed {
    #[dcs(required)]
    pub code: Option<String>,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Inheritance",
    rename_all = "PascalCase"
)]
pub struct Shadow {
    #[dcs(base)]
    pub shadowed: Shadowed,
    pub code: Option<String>,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
pub enum AnyShadowed {
    Shadowed(Shadowed),
    Shadow(Shadow),
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(namespace = "http://schemas.datacontract.org/2004/07/System")]
pub enum DayOfWeek {
    Sunday,
    Monday,
    Tuesday,
    Wednesday,
    Thursday,
    Friday,
    Saturday,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Inheritance",
    rename_all = "PascalCase"
)]
#[dcs(known_types(Circle, Person, Employee, Manager, Guest, Vec<i32>, DayOfWeek))]
pub struct Envelope {
    pub payload: Option<Value>,
    pub shape: Option<AnyShape>,
    pub sender: Option<AnyPerson>,
}
