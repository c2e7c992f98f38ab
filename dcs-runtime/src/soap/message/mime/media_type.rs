//! The value of a `Content-Type` header.

use std::borrow::Cow;

/// A media type with its parameters. Values may lack the quotes that they should have.
pub(in crate::soap) struct MediaType<'h>(&'h str);

impl<'h> MediaType<'h> {
    pub(in crate::soap) fn new(header: &'h str) -> Self {
        Self(header)
    }

    /// Whether its type and subtype start with `start`, which is in lower case.
    pub(in crate::soap) fn starts_with(&self, start: &str) -> bool {
        self.0
            .trim_start()
            .get(..start.len())
            .is_some_and(|own| own.eq_ignore_ascii_case(start))
    }

    /// Whether its type and subtype are `wanted`.
    #[cfg(feature = "server")]
    pub(in crate::soap) fn is(&self, wanted: &str) -> bool {
        let rest = self.0.trim_start().get(wanted.len()..).unwrap_or_default();
        self.starts_with(wanted) && matches!(rest.trim_start().as_bytes(), [] | [b';', ..])
    }

    /// The type of the envelope in a message of this type, if that has several parts.
    #[cfg(feature = "server")]
    pub(in crate::soap) fn of_envelope(&self) -> Option<String> {
        if !self.is("multipart/related") {
            return None;
        }
        self.parameter("start-info")
            .or_else(|| self.parameter("type"))
    }

    pub(in crate::soap) fn charset(&self) -> Option<Cow<'static, str>> {
        // Nearly every message has one of these.
        let usual: [&str; 2] = [
            "text/xml; charset=utf-8",
            "application/soap+xml; charset=utf-8",
        ];
        let is_usual = |start: &str| {
            matches!(
                self.0.strip_prefix(start).map(str::as_bytes),
                Some([] | [b';', ..])
            )
        };
        if usual.into_iter().any(is_usual) {
            return Some("utf-8".into());
        }
        self.parameter("charset").map(Cow::Owned)
    }

    pub(in crate::soap) fn parameter(&self, wanted: &str) -> Option<String> {
        let mut rest = self.0;
        loop {
            let (before, after) = rest.split_once('=')?;
            let name = before.rsplit(';').next().unwrap_or_default();
            let (value, after) = value(after.trim_start());
            if name.trim().eq_ignore_ascii_case(wanted) {
                return Some(value);
            }
            rest = after;
        }
    }
}

/// The value at the start of `text`, and what follows it.
fn value(text: &str) -> (String, &str) {
    let Some(quoted) = text.strip_prefix('"') else {
        let (value, rest) = text.split_once(';').unwrap_or((text, ""));
        return (value.trim_end().into(), rest);
    };
    let mut value = String::new();
    let mut characters = quoted.chars();
    loop {
        match characters.next() {
            Some('"') | None => return (value, characters.as_str()),
            Some('\\') => value.extend(characters.next()),
            Some(character) => value.push(character),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parameter_is_not_found_inside_another() {
        let own = MediaType::new(
            r#"Multipart/Related; start-info="a; boundary=\"no\""; start=<r>; BOUNDARY = a=b ;x"#,
        );
        assert!(own.starts_with("multipart/"));
        assert_eq!(own.parameter("boundary").as_deref(), Some("a=b"));
        assert_eq!(own.parameter("start").as_deref(), Some("<r>"));
        assert_eq!(
            own.parameter("start-info").as_deref(),
            Some(r#"a; boundary="no""#)
        );
        assert_eq!(own.parameter("x"), None);
    }
}
