//! Texts that may be values of a built-in type under some facets, leaving patterns aside.

/// No value is made longer than this, whatever its facets ask.
pub(super) const LONGEST: usize = 1 << 20;

/// The texts for one `round`, for the built-in type `name` with these `lengths`, least and most, and these `bounds`.
pub(super) fn texts(
    name: &str,
    round: usize,
    lengths: (usize, usize),
    bounds: &[&str],
) -> Vec<String> {
    let number: usize = round + 1;
    let sized = |stem: &str| vec![of_length(stem, round, lengths)];
    let dated = |text: String| {
        ["", "Z", "+01:00"]
            .map(|zone| format!("{text}{zone}"))
            .into()
    };
    let (year, month, day): (usize, usize, usize) =
        (2024 + round / 336, 1 + round / 28 % 12, 1 + round % 28);
    let mut texts: Vec<String> = match name {
        "anySimpleType" | "anyAtomicType" | "anyType" | "unknown" | "string"
        | "normalizedString" | "token" => sized("string"),
        "Name" | "NCName" | "NMTOKEN" | "ENTITY" | "QName" | "NOTATION" => sized("name"),
        "ID" | "IDREF" => sized("id"),
        "anyURI" => [sized("urn:example"), sized("example")].concat(),
        "language" | "xmlLang" => vec![language(round, lengths)],
        "xmlSpace" => vec!["default".into(), "preserve".into()],
        "boolean" => ["true", "false", "1", "0"].map(String::from).into(),
        "guid" => vec![format!("00000000-0000-0000-0000-{number:012}")],
        "char" => vec![(65 + round).to_string()],
        "hexBinary" => vec![
            bytes(round, lengths)
                .iter()
                .map(|byte| format!("{byte:02X}"))
                .collect(),
        ],
        "base64Binary" => vec![dcs_runtime::__private::to_base64(&bytes(round, lengths))],
        "duration" | "timeSpan" | "dayTimeDuration" | "yearMonthDuration" => {
            ["PnD", "PTnS", "PnM", "-PnD"]
                .map(|form| form.replace('n', &number.to_string()))
                .into()
        }
        "dateTime" | "dateTimeStamp" => {
            let moment: String = format!("{year}-{month:02}-{day:02}T12:00:00");
            ["Z", "", ".000Z", ".000", "+01:00"]
                .map(|end| format!("{moment}{end}"))
                .into()
        }
        "date" | "dateOnly" => dated(format!("{year}-{month:02}-{day:02}")),
        "time" | "timeOnly" => dated(format!("12:{:02}:{:02}", round / 60 % 60, round % 60)),
        "gYearMonth" => dated(format!("{}-{:02}", 2024 + round / 12, 1 + round % 12)),
        "gYear" => dated((2024 + round).to_string()),
        "gMonthDay" => dated(format!("--{month:02}-{day:02}")),
        "gMonth" => dated(format!("--{:02}", 1 + round % 12)),
        "gDay" => dated(format!("---{day:02}")),
        _ => vec![
            number.to_string(),
            round.to_string(),
            format!("-{number}"),
            format!("{number}.0"),
            format!("0.{number}"),
        ],
    };
    for bound in bounds {
        texts.push((*bound).into());
        texts.extend(near(bound, number));
    }
    texts
}

/// `stem`, with the `round` after it unless that is the first, cut or filled up to one of the `lengths`.
fn of_length(stem: &str, round: usize, (least, most): (usize, usize)) -> String {
    let suffix: String = if round == 0 {
        String::new()
    } else {
        (round + 1).to_string()
    };
    let length: usize = (stem.len() + suffix.len()).max(least).min(most);
    let Some(room) = length.checked_sub(suffix.len()).filter(|&room| room > 0) else {
        return letters(round).chars().cycle().take(length).collect();
    };
    stem.chars()
        .chain(std::iter::repeat('x'))
        .take(room)
        .chain(suffix.chars())
        .collect()
}

/// A word of its own for each `number`.
fn letters(number: usize) -> String {
    let digits = std::iter::successors(Some(number), |&rest| (rest >= 26).then_some(rest / 26));
    digits
        .map(|rest| char::from(b'a' + (rest % 26) as u8))
        .collect()
}

fn language(round: usize, (least, most): (usize, usize)) -> String {
    let mut text: String = if round == 0 {
        "en".into()
    } else {
        format!("en-{}", letters(round))
    };
    while text.len() < least {
        text += if least - text.len() == 1 { "x" } else { "-x" };
    }
    text.chars().take(most).collect()
}

fn bytes(round: usize, (least, most): (usize, usize)) -> Vec<u8> {
    let first = (round as u64 + 1).to_le_bytes().into_iter();
    first
        .chain(std::iter::repeat(0))
        .take(least.max(3).min(most))
        .collect()
}

/// Texts that differ from `bound` by `step` in one of its numbers, or in a further digit. Some lie on each side of it.
fn near(bound: &str, step: usize) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    let mut forms: Vec<String> = vec![bound.into()];
    forms.extend(
        [".0", "0", ".00", "00", ".0000", "0000"]
            .map(|digits| format!("{bound}{digits}"))
            .into_iter()
            .filter(|own| own.contains('.')),
    );
    for form in &forms {
        let mut end: usize = form.len();
        while let Some(last) = form[..end].rfind(|own: char| own.is_ascii_digit()) {
            // A longer run than fits a number changes in its last digits.
            let start: usize = form[..last]
                .trim_end_matches(|own: char| own.is_ascii_digit())
                .len()
                .max(last.saturating_sub(30));
            let (before, digits, after) = (&form[..start], &form[start..=last], &form[last + 1..]);
            let number: i128 = digits.parse().unwrap_or_default();
            for other in [number + step as i128, number - step as i128]
                .into_iter()
                .filter(|&own| own >= 0)
            {
                found.push(format!(
                    "{before}{other:0width$}{after}",
                    width = digits.len()
                ));
            }
            end = start;
        }
    }
    // Just below a whole number, a digit that is added must borrow.
    let whole: Option<i128> = bound.parse().ok();
    found.extend(
        whole
            .filter(|&own| own > 0)
            .map(|own| format!("{}.9", own - 1)),
    );
    found.extend(forms.iter().skip(1).map(|form| format!("-{form}{step}")));
    found
}
