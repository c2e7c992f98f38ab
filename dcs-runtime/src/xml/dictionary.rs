//! The strings that Microsoft's [MC-NBFS] numbers for SOAP messages, one a line.

use std::sync::LazyLock;

/// The string with this id. Odd ids belong to a session, which only net.tcp has.
pub(crate) fn lookup(id: usize, session: &[String]) -> Option<&str> {
    static STRINGS: LazyLock<Vec<&str>> =
        LazyLock::new(|| include_str!("soap_dictionary.txt").lines().collect());
    if id.is_multiple_of(2) {
        STRINGS.get(id / 2).copied()
    } else {
        session.get(id / 2).map(String::as_str)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn one_entry_starts_with_a_space_as_in_wcf() {
        assert_eq!(
            super::lookup(2 * 212, &[]),
            Some(" http://schemas.xmlsoap.org/ws/2005/02/trust/tlsnego")
        );
    }
}
