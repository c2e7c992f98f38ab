//! Splits a test into the words of XPath.

/// One word of a test.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token<'t> {
    /// A qualified name, or a keyword.
    Name(&'t str),
    Number(&'t str),
    /// A string, without its quotes.
    Text(String),
    Sign(&'static str),
}

/// The longer of two that start alike comes first.
const SIGNS: [&str; 11] = ["!=", "<=", ">=", "=", "<", ">", "(", ")", "@", "?", ","];

/// `None` if the test has anything else, such as a path or arithmetic.
pub(super) fn split(test: &str) -> Option<Vec<Token<'_>>> {
    let mut tokens: Vec<Token<'_>> = Vec::new();
    let mut rest: &str = test.trim_start();
    while let Some(first) = rest.chars().next() {
        let length_of =
            |is_part: fn(char) -> bool| rest.find(|next| !is_part(next)).unwrap_or(rest.len());
        let (token, length): (Token<'_>, usize) = match first {
            '"' | '\'' => string(rest, first)?,
            '0'..='9' | '.' | '-' => {
                let length: usize =
                    length_of(|next| next.is_ascii_alphanumeric() || "+-.".contains(next));
                rest[..length]
                    .parse::<f64>()
                    .ok()
                    .filter(|number| number.is_finite())?;
                (Token::Number(&rest[..length]), length)
            }
            _ if first.is_alphabetic() || first == '_' => {
                let length: usize =
                    length_of(|next| next.is_alphanumeric() || "_-.:".contains(next));
                (Token::Name(&rest[..length]), length)
            }
            _ => {
                let sign: &'static str = SIGNS.into_iter().find(|sign| rest.starts_with(sign))?;
                (Token::Sign(sign), sign.len())
            }
        };
        tokens.push(token);
        rest = rest[length..].trim_start();
    }
    Some(tokens)
}

/// The string that `text` starts with, and its length. Inside, a `quote` is written twice.
fn string(text: &str, quote: char) -> Option<(Token<'_>, usize)> {
    let mut value = String::new();
    let mut rest: &str = text;
    while let Some(inside) = rest.strip_prefix(quote) {
        if rest.len() < text.len() {
            value.push(quote);
        }
        let (part, after) = inside.split_once(quote)?;
        value += part;
        rest = after;
    }
    Some((Token::Text(value), text.len() - rest.len()))
}
