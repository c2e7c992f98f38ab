//! One call of the fixture `depot`, through either transport.

use dcs_runtime::soap::{Endpoint, Error, Reply, Reqwest, Tls, Ureq};
use dcs_tests::depot::{DepotClient, Get, GetResponse, depot_client};

pub type Outcome = Result<Reply<GetResponse>, Error<depot_client::Fault>>;

/// Which transport.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Via {
    Ureq,
    Reqwest,
}

pub const BOTH: [Via; 2] = [Via::Ureq, Via::Reqwest];

impl Via {
    pub fn get(self, endpoint: impl Into<Endpoint>, code: &str) -> Outcome {
        self.get_with(&Tls::new(), endpoint, code)
    }

    pub fn get_with(self, tls: &Tls, endpoint: impl Into<Endpoint>, code: &str) -> Outcome {
        let request = Get {
            code: Some(code.into()),
            ..Default::default()
        };
        match self {
            Self::Ureq => DepotClient::new(Ureq::with_tls(tls).unwrap(), endpoint)
                .get(&request)
                .send(),
            Self::Reqwest => {
                let runtime = tokio::runtime::Builder::new_current_thread()
                    .enable_all()
                    .build()
                    .unwrap();
                runtime.block_on(
                    DepotClient::new(Reqwest::with_tls(tls).unwrap(), endpoint)
                        .get(&request)
                        .into_future(),
                )
            }
        }
    }
}

/// The label of the parcel that a good reply has.
#[track_caller]
pub fn label(outcome: Outcome) -> String {
    outcome
        .unwrap()
        .body
        .get_result
        .unwrap()
        .label
        .unwrap_or_default()
}
