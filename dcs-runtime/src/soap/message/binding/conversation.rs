//! What a binding says of its secure conversation.

use super::{Binding, Demands, Guard};

/// How a binding's conversation goes, if it has one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::soap) struct ConversationForm {
    /// It has the namespaces of OASIS, and not those of February 2005.
    pub(in crate::soap) is_oasis: bool,
    /// The policy forbids the request to renew it, and that to cancel it.
    pub(in crate::soap) has_no_renewal: bool,
    pub(in crate::soap) has_no_cancel: bool,
}

impl ConversationForm {
    pub(super) const DEFAULT: Self = Self {
        is_oasis: false,
        has_no_renewal: false,
        has_no_cancel: false,
    };
}

impl Binding {
    /// Logs in only once, by its `username_token` or `signed_timestamp`, and then holds a secure conversation. That is WCF's
    /// `establishSecurityContext` on `WSHttpBinding` and `NetTcpBinding`, over TLS. It needs the feature `conversation`.
    pub const fn secure_conversation(mut self) -> Self {
        self.conversation.is_oasis = false;
        self.timestamp().asking(Demands::CONVERSATION)
    }

    /// The same with the namespaces of `WS2007HttpBinding`.
    pub const fn secure_conversation_2007(self) -> Self {
        self.secure_conversation().with_oasis_conversation()
    }

    #[doc(hidden)]
    pub const fn with_conversation(mut self, bootstrap: &'static Self) -> Self {
        self.bootstrap = Some(bootstrap);
        self.asking(Demands::CONVERSATION)
    }

    #[doc(hidden)]
    pub const fn with_oasis_conversation(mut self) -> Self {
        self.conversation.is_oasis = true;
        self
    }

    #[doc(hidden)]
    pub const fn with_no_renewal(mut self) -> Self {
        self.conversation.has_no_renewal = true;
        self
    }

    #[doc(hidden)]
    pub const fn with_no_cancel(mut self) -> Self {
        self.conversation.has_no_cancel = true;
        self
    }

    /// With the login that starts its conversation, or would have if the user has dropped that.
    pub(in crate::soap) fn with_login_of_conversation(self) -> Self {
        match self.login_of_conversation() {
            Some(login) => self.with_guards_of(*login),
            None => self,
        }
    }

    pub(super) fn login_of_conversation(self) -> Option<&'static Self> {
        let counts: bool = self
            .demands
            .and(self.dropped)
            .has_any(Demands::CONVERSATION);
        self.bootstrap.filter(|_| counts)
    }

    /// What holds for the request that starts its conversation.
    #[cfg_attr(not(feature = "conversation"), allow(dead_code))]
    pub(in crate::soap) fn starting_conversation(mut self) -> Self {
        self.demands = self.demands.less(Demands::CONVERSATION);
        self
    }

    /// What holds for the calls in its conversation, if it has one: the token stands for the logins in the message.
    pub(in crate::soap) fn within_conversation(self) -> Self {
        if !self.asks_for(Demands::CONVERSATION) {
            return self;
        }
        self.timestamp()
            .without(Guard::UsernameToken)
            .without(Guard::Signature)
    }

    /// What dcs can't do of all that it asks of a conversation.
    pub(in crate::soap) fn problem_with_conversation(self) -> Option<&'static str> {
        (self.asks_for(Demands::CONVERSATION) && self.asks_for(Demands::SIGNED_REQUESTS))
            .then_some("a secure conversation that signs whole messages, which is not supported")
    }
}
