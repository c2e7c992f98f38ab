//! Implementations of the fixtures `stable` and `vault`, for our own clients and for those of others to call.

use std::sync::atomic::{AtomicI32, Ordering};

use dcs_runtime::soap::Reply;
use dcs_runtime::soap::server::{Failure, Outcome, Request};

use crate::stable::stable_client::{Fault, ReplyHeaders, RequestHeaders};
use crate::stable::*;
use crate::vault::{Deed, VaultServer};

#[derive(Default)]
pub struct Stable {
    bales: AtomicI32,
}

impl StableServer for Stable {
    async fn count(&self, request: Request<Count>) -> Outcome<CountResponse> {
        let count_result = match request.kind.as_str() {
            "horse" => 3,
            "bale" => self.bales.load(Ordering::SeqCst),
            "letters of my name" => request.user.as_ref().map_or(0, |user| user.len() as i32),
            "error" => Err("the secret ledger is torn")?,
            "panic" => panic!("the secret ledger is on fire"),
            other => return Err(Failure::fault(format!("We keep no {other}."))),
        };
        Ok(CountResponse {
            count_result,
            ..Default::default()
        }
        .into())
    }

    /// Gives back the animal, and a nil. There is no room for a mule.
    async fn board(
        &self,
        request: Request<Board, RequestHeaders>,
    ) -> Outcome<BoardResponse, ReplyHeaders, Fault> {
        let Request { body, headers, .. } = request;
        if body
            .animal
            .as_ref()
            .is_some_and(|own| own.name().as_deref() == Some("Mule"))
        {
            let full = Full {
                stalls: 12,
                ..Default::default()
            };
            return Err(Failure::declared(Fault::Full(full), "There is no room."));
        }
        let body = BoardResponse {
            board_result: Some(vec![body.animal, None]),
            ..Default::default()
        };
        let receipt = headers.owner.map(|owner| format!("for {owner}"));
        Ok(Reply::new(body, ReplyHeaders { receipt }))
    }

    async fn feed(&self, request: Request<Feed>) -> Result<(), Failure> {
        if request.bales < 0 {
            return Err(Failure::fault("Hay can't be taken back."));
        }
        self.bales.fetch_add(request.bales, Ordering::SeqCst);
        Ok(())
    }
}

/// Gives back a deed with its attachments, and with its name in capitals. It takes none without a name.
pub struct Vault;

impl VaultServer for Vault {
    async fn store(&self, request: Request<Deed>) -> Outcome<Deed> {
        if request.name.is_empty() {
            return Err(Failure::fault("It has no name."));
        }
        let name = request.name.to_uppercase();
        let mut reply: Reply<Deed> = Deed {
            name,
            ..request.body
        }
        .into();
        reply.attachments = request.attachments;
        Ok(reply)
    }
}
