//! What becomes of a reply whose signature doesn't hold.

use super::status;
use crate::soap::client::call::Exchange;
use crate::soap::message::content::Content;
use crate::soap::security::Flaw;
use crate::soap::{Error, ErrorKind, HttpReply};

impl Exchange<'_> {
    /// A service that refuses our signature signs nothing, so its fault still counts. Nor is the
    /// acceptance of a one-way call signed, and nothing is read from that.
    pub(super) fn untrusted(
        &self,
        http: &HttpReply,
        content: &Content<'_>,
        flaw: &Flaw,
    ) -> Result<(), Error> {
        match self.find_fault(content) {
            Some(fault) => Err(fault.unverified(&flaw.to_string())),
            None if !(200..300).contains(&http.status) => Err(status::refusal(http)),
            None if self.operation.is_one_way => Ok(()),
            None => Err(Error::new(
                ErrorKind::Signature,
                format!("the reply {flaw}"),
            )),
        }
    }
}
