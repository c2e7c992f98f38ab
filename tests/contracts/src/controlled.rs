//! Derived types that choose their XML, as classes for XmlSerializer do.

use dcs_macros::DataContract;
use dcs_runtime::{Decimal, ExtensionData};

#[derive(DataContract, Debug, Clone, PartialEq, Default)]
#[dcs(namespace = "urn:c")]
pub struct Price {
    #[dcs(text)]
    pub value: Decimal,
    #[dcs(attribute, required)]
    pub currency: String,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(choice, namespace = "urn:c", rename_all = "lowercase")]
pub enum Step {
    Wait(i32),
    Pay(Price),
    #[dcs(name = "say", namespace = "")]
    Note(Option<String>),
}

#[derive(DataContract, Debug, Clone, PartialEq, Default)]
#[dcs(namespace = "urn:c")]
pub struct Job {
    #[dcs(attribute)]
    pub id: i32,
    pub title: Option<String>,
    #[dcs(nillable)]
    pub due: Option<i32>,
    #[dcs(unwrapped, name = "tag")]
    pub tags: Vec<String>,
    #[dcs(choice)]
    pub steps: Vec<Step>,
    pub unknown: ExtensionData,
}

#[derive(DataContract, Debug, Clone, PartialEq, Default)]
#[dcs(namespace = "urn:c")]
pub struct RushJob {
    #[dcs(base)]
    pub job: Job,
    #[dcs(attribute)]
    pub days: Option<Vec<i32>>,
    pub fee: Option<Price>,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
pub enum AnyJob {
    Job(Job),
    RushJob(RushJob),
}

pub fn sample() -> AnyJob {
    let price = Price {
        value: Decimal::new(250, 2),
        currency: "EUR".into(),
    };
    let job = Job {
        id: 7,
        tags: vec!["a".into(), "b".into()],
        steps: vec![
            Step::Pay(price.clone()),
            Step::Note(Some("hi".into())),
            Step::Wait(3),
        ],
        ..Job::default()
    };
    AnyJob::RushJob(RushJob {
        job,
        days: Some(vec![1, 2]),
        fee: Some(price),
    })
}
