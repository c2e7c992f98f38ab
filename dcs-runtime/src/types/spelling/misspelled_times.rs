//! The proper spelling of dates, times and durations that a sender has spelled in its own way.
//!
//! Only the form is put right. Whether there is such a day is left to the parser.

pub(super) fn date_time(text: &str) -> Option<String> {
    let (day, clock) = split(text)?;
    Some(format!("{day}T{}", clock.as_deref().unwrap_or("00:00:00")))
}

/// The time of a day is dropped, and its zone kept.
pub(super) fn date(text: &str) -> Option<String> {
    let (day, clock) = split(text)?;
    let zone = clock
        .as_deref()
        .and_then(|clock| clock.find(['Z', '+', '-']).map(|start| &clock[start..]));
    Some(day + zone.unwrap_or_default())
}

/// The day of a time is dropped.
pub(super) fn time(text: &str) -> Option<String> {
    clock(&text.trim().to_ascii_uppercase()).or_else(|| split(text)?.1)
}

/// A duration in the wrong letter case, or a `TimeSpan` as .NET prints it: `[-][d.]hh:mm:ss[.f]`.
pub(super) fn duration(text: &str) -> Option<String> {
    let text = text.trim().to_ascii_uppercase();
    let (sign, span) = text
        .strip_prefix('-')
        .map_or(("", text.as_str()), |span| ("-", span));
    let parts: Vec<&str> = span.splitn(4, ':').collect();
    let [hours, minutes, seconds] = parts[..] else {
        return Some(text.replace(',', "."));
    };
    let (days, hours) = hours.split_once('.').unwrap_or(("0", hours));
    Some(format!("{sign}P{days}DT{hours}H{minutes}M{seconds}S"))
}

/// The day and the time, each in its proper spelling.
fn split(text: &str) -> Option<(String, Option<String>)> {
    let text = text.trim().to_ascii_uppercase();
    match text.split_once(['T', ' ']) {
        Some((date, time)) => Some((day(date)?, Some(clock(time.trim_start())?))),
        None => Some((day(&text)?, None)),
    }
}

/// A field of at most `most` digits.
fn field(digits: &str, most: usize) -> Option<u16> {
    if digits.len() <= most && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        digits.parse().ok()
    } else {
        None
    }
}

fn day(text: &str) -> Option<String> {
    let fields: Vec<&str> = text.splitn(4, ['-', '/', '.']).collect();
    let (year, month, day) = match fields[..] {
        // A year at the end would put its century where the month is, which the parser refuses.
        [all] if all.len() == 8 && all.is_ascii() => (&all[..4], &all[4..6], &all[6..]),
        [year, month, day] if year.len() == 4 => (year, month, day),
        [first, second, year] if year.len() == 4 => match (field(first, 2)?, field(second, 2)?) {
            (13.., _) => (year, second, first),
            (month, day) if day > 12 || day == month => (year, first, second),
            _ => return None,
        },
        _ => return None,
    };
    Some(format!(
        "{:04}-{:02}-{:02}",
        field(year, 4)?,
        field(month, 2)?,
        field(day, 2)?
    ))
}

/// A time in capitals, with its zone. What is finer than a nanosecond is dropped.
fn clock(text: &str) -> Option<String> {
    let end =
        text.find(|character: char| !character.is_ascii_digit() && !":.,".contains(character));
    let (digits, rest) = text.split_at(end.unwrap_or(text.len()));
    let (digits, fraction) = digits.split_once(['.', ',']).unwrap_or((digits, ""));
    let fields: Vec<&str> = digits.splitn(4, ':').collect();
    let (hour, minute, second) = match fields[..] {
        [all] if all.len() == 6 => (&all[..2], &all[2..4], &all[4..]),
        [hour, minute] if fraction.is_empty() => (hour, minute, "0"),
        [hour, minute, second] => (hour, minute, second),
        _ => return None,
    };
    let rest = rest.trim_start();
    let (hour, rest) = match (field(hour, 2)?, rest.split_at_checked(2)) {
        (hour @ 1..=12, Some(("AM", rest))) => (hour % 12, rest),
        (hour @ 1..=12, Some(("PM", rest))) => (hour % 12 + 12, rest),
        (hour, _) => (hour, rest),
    };
    let point = if fraction.is_empty() { "" } else { "." };
    let zone = zone(rest.trim_start())?;
    Some(format!(
        "{hour:02}:{:02}:{:02}{point}{fraction:.9}{zone}",
        field(minute, 2)?,
        field(second, 2)?
    ))
}

fn zone(text: &str) -> Option<String> {
    if text.is_empty() {
        return Some(String::new());
    }
    let offset = text
        .strip_prefix("UTC")
        .or(text.strip_prefix("GMT"))
        .unwrap_or(text);
    if matches!(offset, "" | "Z") {
        return Some("Z".into());
    }
    let (sign, digits) = offset
        .split_at_checked(1)
        .filter(|(sign, _)| matches!(*sign, "+" | "-"))?;
    let (hours, minutes) = match digits.split_once(':') {
        Some(both) => both,
        None if digits.len() == 4 => digits.split_at_checked(2)?,
        None => (digits, "0"),
    };
    Some(format!(
        "{sign}{:02}:{:02}",
        field(hours, 2)?,
        field(minutes, 2)?
    ))
}
