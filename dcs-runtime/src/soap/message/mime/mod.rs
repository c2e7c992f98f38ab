//! MIME, as far as a message with attachments needs it.

mod media_type;
mod multipart;
mod package;
mod related;

pub(in crate::soap) use media_type::MediaType;
pub(in crate::soap) use package::Package;
pub use related::Attachment;
pub(super) use related::Related;

fn malformed(message: &str) -> crate::Error {
    crate::Error::new(
        crate::ErrorKind::Syntax,
        format!("malformed MIME: {message}"),
    )
}
