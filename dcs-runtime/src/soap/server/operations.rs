//! Finds a request's operation: by its action, and by its body where actions don't settle it.

use std::collections::HashMap;

use super::routes::Route;
use crate::QName;
use crate::contract::{Member, Term};
use crate::soap::message::http_headers::escape_action;
use crate::soap::message::operation::Operation;

/// The indexes of the routes that have each action.
type ByAction = HashMap<String, Vec<usize>>;

/// The routes of a service.
pub(super) struct Operations {
    routes: Vec<Route>,
    by_soap_action: ByAction,
    by_addressing_action: ByAction,
}

/// Why a request has no operation.
#[derive(Clone, Copy)]
pub(super) enum NoRoute {
    None,
    /// To pick one would be a guess.
    Several,
}

/// What a request says that it wants.
#[derive(Clone, Copy)]
pub(super) enum Action<'a> {
    Http(&'a str),
    Addressing(&'a str),
}

impl<'a> Action<'a> {
    pub(super) fn text(self) -> &'a str {
        match self {
            Self::Http(text) | Self::Addressing(text) => text,
        }
    }
}

impl Operations {
    pub(super) fn new(routes: Vec<Route>) -> Self {
        Self {
            by_soap_action: index(&routes, |operation| operation.soap_action),
            by_addressing_action: index(&routes, |operation| operation.addressing_action),
            routes,
        }
    }

    /// The one operation that an action in HTTP names, if its body can then be no other's.
    pub(super) fn settled_by(&self, action: &str) -> Option<&Route> {
        match self
            .by_soap_action
            .get(action)
            .filter(|_| !action.is_empty())?[..]
        {
            [only] => Some(&self.routes[only]).filter(|route| !route.operation.is_rpc),
            _ => None,
        }
    }

    /// `first` names the first element of the body.
    pub(super) fn find(
        &self,
        action: Action<'_>,
        first: Option<&QName>,
    ) -> Result<&Route, NoRoute> {
        let (named, unnamed) = match action {
            Action::Http("") | Action::Addressing("") => {
                return only_one(by_body(self.routes.iter(), first));
            }
            Action::Http(text) => (self.by_soap_action.get(text), self.by_soap_action.get("")),
            Action::Addressing(text) => (self.by_addressing_action.get(text), None),
        };
        let routes = |indexes: Option<&'_ Vec<usize>>| {
            by_body(
                indexes
                    .into_iter()
                    .flatten()
                    .map(|&index| &self.routes[index]),
                first,
            )
        };
        match named.and_then(|named| named.first()) {
            // With a wrong body, reading it says more than "no such action" would.
            Some(&index) => Ok(routes(named)
                .first()
                .copied()
                .unwrap_or(&self.routes[index])),
            None => only_one(routes(unnamed)),
        }
    }
}

/// The route that a request with no known action must mean. Of several, that is the one that has no action either.
fn only_one(mut routes: Vec<&Route>) -> Result<&Route, NoRoute> {
    if routes.len() > 1 {
        routes.retain(|route| route.operation.soap_action.is_empty());
        return match routes[..] {
            [only] => Ok(only),
            _ => Err(NoRoute::Several),
        };
    }
    routes.pop().ok_or(NoRoute::None)
}

fn index(routes: &[Route], action: fn(&Operation) -> &'static str) -> ByAction {
    let mut by_action = ByAction::new();
    for (index, route) in routes.iter().enumerate() {
        let own = action(route.operation);
        let escaped = Some(escape_action(own)).filter(|escaped| escaped != own);
        for spelling in escaped.into_iter().chain([own.into()]) {
            by_action.entry(spelling).or_default().push(index);
        }
    }
    by_action
}

/// The routes that take a body. An operation that takes any body counts only if no other does.
fn by_body<'r>(routes: impl Iterator<Item = &'r Route>, first: Option<&QName>) -> Vec<&'r Route> {
    let is_typed = |route: &&Route| {
        route
            .operation
            .request
            .as_ref()
            .is_none_or(Member::is_typed)
    };
    let (typed, untyped): (Vec<&Route>, Vec<&Route>) = routes
        .filter(|route| starts(route.operation, first))
        .partition(is_typed);
    if typed.is_empty() { untyped } else { typed }
}

/// Whether a request of `operation` may start so. Clients differ on the namespace of an rpc wrapper.
pub(super) fn starts(operation: &Operation, first: Option<&QName>) -> bool {
    match (&operation.request, first) {
        (Some(body), Some(first)) if operation.is_rpc => body.tag.name == first.name(),
        (Some(body), Some(first)) => body.accepts(first.namespace(), first.name()),
        (
            Some(Member {
                term: Term::Group(parts),
                ..
            }),
            None,
        ) => parts.members.iter().all(|part| part.min == 0),
        (body, first) => body.is_none() && first.is_none(),
    }
}
