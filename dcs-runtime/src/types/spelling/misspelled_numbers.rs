//! The proper spelling of numbers and truth values that a sender has spelled in its own way.

use crate::Decimal;

pub(super) fn boolean(text: &str) -> Option<String> {
    match text.trim().to_ascii_lowercase().as_str() {
        "true" | "yes" | "y" => Some("true".into()),
        "false" | "no" | "n" => Some("false".into()),
        _ => None,
    }
}

pub(super) fn whole_number(text: &str) -> Option<String> {
    // The point of `1.000` may as well group the digits.
    let number = Number::parse(text, &[',', '.'])?;
    number
        .fraction
        .bytes()
        .all(|digit| digit == b'0')
        .then(|| format!("{}{}", number.sign, number.whole))
}

pub(super) fn float(text: &str) -> Option<String> {
    match text.trim().to_ascii_lowercase().as_str() {
        "inf" | "+inf" | "infinity" | "+infinity" | "∞" => Some("INF".into()),
        "-inf" | "-infinity" | "-∞" => Some("-INF".into()),
        "nan" => Some("NaN".into()),
        _ => exact_number(text),
    }
}

pub(crate) fn exact_number(text: &str) -> Option<String> {
    Number::parse(text, &[',']).map(|number| number.spelled())
}

/// Digits that a decimal can't hold are rounded half to even, as .NET does.
pub(super) fn decimal(text: &str) -> Option<String> {
    let Number {
        sign,
        whole,
        fraction,
    } = Number::parse(text, &[','])?;
    let most = fraction.len().min(Decimal::MAX_SCALE as usize);
    (0..=most).rev().find_map(|scale| {
        let (kept, dropped) = fraction.split_at(scale);
        let digits: i128 = format!("{whole}{kept}").parse().ok()?;
        let dropped = dropped.trim_end_matches('0');
        let rounds_up = dropped > "5" || dropped == "5" && digits % 2 == 1;
        let rounded =
            Decimal::try_from_i128_with_scale(digits.checked_add(rounds_up.into())?, scale as u32)
                .ok()?;
        Some(format!("{sign}{rounded}"))
    })
}

/// A number with no exponent and no separator of groups.
struct Number {
    sign: &'static str,
    whole: String,
    fraction: String,
}

impl Number {
    /// A lone one of the `doubtful` marks before three digits is ambiguous.
    fn parse(text: &str, doubtful: &[char]) -> Option<Self> {
        let text = text.trim();
        let (sign, text) = match text.strip_prefix(['-', '−']) {
            Some(rest) => ("-", rest),
            None => ("", text.strip_prefix('+').unwrap_or(text)),
        };
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (grouped, fraction) = split_at_point(digits, doubtful)?;
        let whole = ungrouped(grouped)?;
        if whole.len() + fraction.len() == 0 || !is_digits(fraction) {
            return None;
        }
        let mut number = Self {
            sign,
            whole,
            fraction: fraction.into(),
        };
        number.shift(exponent.parse().ok()?);
        Some(number)
    }

    fn shift(&mut self, exponent: i8) {
        let places = usize::from(exponent.unsigned_abs());
        if exponent > 0 {
            self.fraction += &"0".repeat(places.saturating_sub(self.fraction.len()));
            self.whole.extend(self.fraction.drain(..places));
        } else {
            self.whole.insert_str(
                0,
                &"0".repeat((places + 1).saturating_sub(self.whole.len())),
            );
            self.fraction
                .insert_str(0, &self.whole.split_off(self.whole.len() - places));
        }
    }

    fn spelled(&self) -> String {
        let point = if self.fraction.is_empty() { "" } else { "." };
        format!("{}{}{point}{}", self.sign, self.whole, self.fraction)
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// What stands before and after the decimal point or comma.
fn split_at_point<'t>(text: &'t str, doubtful: &[char]) -> Option<(&'t str, &'t str)> {
    let Some(at) = text.rfind(['.', ',']) else {
        return Some((text, ""));
    };
    let (before, after) = (&text[..at], &text[at + 1..]);
    let mark = char::from(text.as_bytes()[at]);
    if before.contains(mark) {
        return Some((text, ""));
    }
    let may_group = after.len() == 3 && is_first_group(before) && doubtful.contains(&mark);
    (!may_group).then_some((before, after))
}

fn is_first_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && is_digits(digits) && !digits.starts_with('0')
}

/// Digits that may be in groups of three, without what separates the groups.
fn ungrouped(text: &str) -> Option<String> {
    let Some(separator) = text.chars().find(|character| !character.is_ascii_digit()) else {
        return Some(text.into());
    };
    let mut groups = text.split(separator);
    let is_grouped = [',', '.', ' ', '\'', '\u{A0}', '\u{202F}'].contains(&separator)
        && groups.next().is_some_and(is_first_group)
        && groups.all(|group| group.len() == 3 && is_digits(group));
    is_grouped.then(|| text.replace(separator, ""))
}
