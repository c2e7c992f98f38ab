//! One binding at one path, with all that it asks of a caller.

use super::OpenError;
use crate::soap::message::binding::{Demands, Unmet};
use crate::soap::{Binding, Guard};

/// The ways in which a caller shows who it is, as far as a service checks them itself.
pub(super) const LOGINS: Demands = Demands::PASSWORDS.and(Demands::SIGNATURE);

/// Those that it can't check.
pub(super) const LEFT_TO_USER: Demands = Demands::WINDOWS
    .and(Demands::CLIENT_CERTIFICATE)
    .and(Demands::HTTP_DIGEST);

/// A binding at a path.
#[derive(Debug)]
pub(super) struct Endpoint {
    /// What tells it from the service's other endpoints.
    #[cfg_attr(not(feature = "conversation"), allow(dead_code))]
    pub(super) number: usize,
    /// Below the service's address, with no slash at either end.
    pub(super) path: String,
    /// What holds for every operation: the binding, with its port's guards, and less those that the user meets.
    pub(super) binding: Binding,
    /// The same for each operation that has a policy of its own.
    operations: Vec<(&'static str, Binding)>,
    /// The id of the port that describes it, if the WSDL has one.
    pub(super) port: Option<usize>,
}

/// What an endpoint is made from.
#[derive(Clone, Copy)]
pub(super) struct Sources<'s> {
    pub(super) path: &'s str,
    pub(super) binding: Binding,
    /// The port's binding, whose guards the endpoint inherits.
    pub(super) inherited: Binding,
    /// The assertions that the user has said they enforce.
    pub(super) met: &'s [String],
}

impl Endpoint {
    /// An endpoint, unless it asks for something that neither a service nor the user enforces.
    pub(super) fn new(
        sources: Sources<'_>,
        port: Option<usize>,
        number: usize,
    ) -> Result<Self, OpenError> {
        let mut operations: Vec<(&'static str, Binding)> = Vec::new();
        let names = sources.binding.special_operations();
        for name in names.chain(sources.inherited.special_operations()) {
            if operations.iter().all(|(own, _)| *own != name) {
                operations.push((name, sources.for_operation(name).enforced()?));
            }
        }
        let binding: Binding = sources.enforced()?;
        // A token stands for one login, whichever operation it then comes with.
        let of_token: Demands = Guard::UsernameToken
            .demands()
            .and(Guard::Signature.demands())
            .and(Demands::CONVERSATION);
        let differs = |own: &Binding| {
            own.asks_for(Demands::CONVERSATION)
                && own.demands.among(of_token) != binding.demands.among(of_token)
        };
        if let Some((name, _)) = operations.iter().find(|(_, own)| differs(own)) {
            return Err(sources.refusal(&format!(
                "has a secure conversation, and `{name}` has a login of its own; {WITH_A_LOGIN}"
            )));
        }
        Ok(Self {
            number,
            path: sources.path.into(),
            binding,
            operations,
            port,
        })
    }

    #[cfg(feature = "callbacks")]
    pub(super) fn unguarded(binding: Binding) -> Self {
        Self {
            number: 0,
            path: String::new(),
            binding,
            operations: Vec::new(),
            port: None,
        }
    }

    /// What holds for the operation of this name, or with none for all.
    pub(super) fn binding_for(&self, operation: Option<&str>) -> Binding {
        let own = self
            .operations
            .iter()
            .find(|(own, _)| Some(*own) == operation);
        own.map_or(self.binding, |(_, binding)| *binding)
    }

    /// The operations that have a policy of their own, and `None` for the rest.
    pub(super) fn cases(&self) -> impl Iterator<Item = Option<&'static str>> {
        std::iter::once(None).chain(self.operations.iter().map(|(name, _)| Some(*name)))
    }

    /// Its binding, as each of its operations has it.
    pub(super) fn variants(&self) -> impl Iterator<Item = Binding> {
        std::iter::once(self.binding).chain(self.operations.iter().map(|(_, binding)| *binding))
    }

    /// Whether some operation asks for any of `demands`.
    pub(super) fn may_ask_for(&self, demands: Demands) -> bool {
        self.variants().any(|own| own.asks_for(demands))
    }
}

impl Sources<'_> {
    pub(super) fn for_operation(self, name: &str) -> Self {
        Self {
            binding: self.binding.for_operation(name),
            inherited: self.inherited.for_operation(name),
            ..self
        }
    }

    /// What the service itself holds requests to.
    fn enforced(self) -> Result<Binding, OpenError> {
        let mut binding = self.binding.with_guards_of(self.inherited);
        let has_conversation: bool = binding.asks_for(Demands::CONVERSATION);
        // Whatever ends a conversation in front of the service, the service still checks the login.
        if has_conversation
            && !binding
                .less_what_is_met(self.met)
                .asks_for(Demands::CONVERSATION)
        {
            binding = binding.without(Guard::SecureConversation);
        }
        if let Some(unmet) = self.first_unmet(binding) {
            return Err(self.refusal(&cannot_enforce(unmet)));
        }
        let binding = binding
            .with_login_of_conversation()
            .less_what_is_met(self.met);
        if binding.asks_for(Demands::CONVERSATION) && !cfg!(feature = "conversation") {
            return Err(self.refusal(
                "has a secure conversation (WCF's `establishSecurityContext`), which needs the feature `conversation` of dcs-runtime; turn that on",
            ));
        }
        if let Some(problem) = binding.problem_with_conversation() {
            return Err(self.refusal(&format!("has {problem}; {WITH_A_LOGIN}")));
        }
        if let Some(unmet) = Unmet::of(binding.demands.among(LEFT_TO_USER)) {
            return Err(self.refusal(&cannot_enforce(unmet)));
        }
        if has_conversation && !binding.asks_for(LOGINS) {
            return Err(self.refusal(&format!(
                "has a secure conversation, and no login that the service could check; {WITH_A_LOGIN}"
            )));
        }
        Ok(binding)
    }

    /// `merged` says whether a conversation has been dropped, and what login starts it.
    fn first_unmet(self, merged: Binding) -> Option<Unmet> {
        let mut all = merged
            .unmet()
            .chain(self.inherited.dropping_as(merged).unmet());
        all.find(|unmet| !unmet.is_among(self.met))
    }

    fn refusal(self, problem: &str) -> OpenError {
        OpenError::of_endpoint(self.path, problem)
    }
}

const WITH_A_LOGIN: &str = "have its callers turn that off, and give `Host::endpoint` its binding \
                            `.without(Guard::SecureConversation).username_token()`";

fn cannot_enforce(unmet: Unmet) -> String {
    let advice = if unmet.is_conversation() {
        WITH_A_LOGIN.into()
    } else {
        format!(
            "once a gateway in front of it or each handler checks that, `Host::meets({:?})` says so",
            unmet.name()
        )
    };
    format!("asks for {unmet}, which the service can't enforce; {advice}")
}
