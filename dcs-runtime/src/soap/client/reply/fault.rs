//! Finds the fault in a reply.

use crate::soap::Error;
use crate::soap::client::call::Exchange;
use crate::soap::message::content::Content;
use crate::soap::message::secrets::mask_repairs;
use crate::soap::message::{envelope, fault};

impl Exchange<'_> {
    /// The error for a fault, if the reply is one. That counts for more than whatever else is wrong
    /// with the reply, so it is always read with repairs.
    pub(super) fn find_fault(&self, content: &Content<'_>) -> Option<Error> {
        let given = &self.endpoint.read_options;
        let options = given.clone().repair(true).deny_unknown(false);
        let form = self.operation.reply_form();
        let translation = form
            .encoded
            .map(|encoded| envelope::translate(content, encoded, &options));
        let (found, untranslated) = match translation {
            Some(Ok((literal, _))) => (fault::find(&literal, &options, form.body), None),
            Some(Err(error)) => (fault::find(content, &options, form.body), Some(error)),
            None => (fault::find(content, &options, form.body), None),
        };
        let (fault, repairs) = found?;
        if given.repair {
            given.report(&mask_repairs(&repairs));
        }
        Some(Error::from_fault(fault, untranslated))
    }
}
