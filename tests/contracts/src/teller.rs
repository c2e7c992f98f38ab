//! The services of `guarded/bank.wsdl`, whose replies say what their handlers were given.

use dcs_runtime::XmlElement;
use dcs_runtime::soap::Reply;
use dcs_runtime::soap::server::{Failure, Host, Outcome, Request};

use crate::bank::signed_client::{Fault, ReplyHeaders};
use crate::bank::*;

pub const ADDRESS: &str = "https://bank.example/Bank.svc";

pub struct Teller;

/// The user, and the name of each element of the undeclared headers.
fn account_of(request: &Request<Balance>) -> BalanceResponse {
    fn names(element: &XmlElement) -> String {
        let inner: String = element.elements().map(names).collect();
        format!(" {}{inner}", element.name.name())
    }
    let headers: String = request.other_headers.iter().map(names).collect();
    BalanceResponse {
        text: format!("{}{headers}", request.user.as_deref().unwrap_or("anyone")),
        entry: request.entry.clone(),
        ..Default::default()
    }
}

macro_rules! serve {
    ($($server:ident: $($operation:ident)+),*) => {$(
        impl $server for Teller {$(
            async fn $operation(&self, request: Request<Balance>) -> Outcome<BalanceResponse> {
                Ok(account_of(&request).into())
            }
        )+}
    )*};
}

serve!(
    PlainServer: balance,
    BasicServer: balance,
    TokenServer: balance,
    CertificateServer: balance,
    IssuedServer: balance,
    ConversationServer: balance,
    ByPortServer: balance,
    BranchServer: balance,
    DeskServer: open close
);

/// The account `old` has moved, and only the account `held` has a hold.
impl SignedServer for Teller {
    async fn balance(
        &self,
        request: Request<Balance>,
    ) -> Outcome<BalanceResponse, ReplyHeaders, Fault> {
        let account = request.account.as_deref();
        if account == Some("old") {
            let moved = Moved {
                account: "new".into(),
                ..Default::default()
            };
            return Err(Failure::declared(Fault::Moved(moved), "It has moved."));
        }
        let headers = ReplyHeaders {
            receipt: Some("café <1>".into()),
            hold: (account == Some("held")).then(|| Hold {
                amount: 900,
                ..Default::default()
            }),
        };
        Ok(Reply::new(account_of(&request), headers))
    }
}

/// Takes the login `al` with `sesame`.
pub fn checked(host: Host) -> Host {
    host.on_incident(|_| {}).check_login(|login| async move {
        login.username() == "al" && login.has_password("sesame")
    })
}
