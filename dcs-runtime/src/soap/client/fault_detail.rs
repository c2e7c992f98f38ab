//! A fault's detail in a few words, for the text of an error.

use crate::XmlElement;
use crate::error::excerpt;
use crate::soap::message::secrets::{MASK, is_secret_name};
use crate::xml::namespace::XSI;

/// How many values are shown. `Error::fault` has them all.
const MOST_VALUES: usize = 8;
const LONGEST_VALUE: usize = 200;

/// The name and the first values of the first element in `detail`, with no secret; or its text.
pub(super) fn summary(detail: &XmlElement) -> Option<String> {
    let Some(first) = detail.elements().next() else {
        return quoted(&detail.text());
    };
    let mut values: Vec<String> = Vec::new();
    let mut waiting: Vec<&XmlElement> = vec![first];
    while let Some(element) = waiting.pop() {
        if values.len() >= MOST_VALUES {
            values.push("…".into());
            break;
        }
        let name: String = short_name(element.name.name());
        if is_secret_name(element.name.name()) {
            values.push(format!("{name}: {MASK}"));
            continue;
        }
        let ty = element
            .attribute((XSI.uri, "type"))
            .filter(|_| element.elements().next().is_some());
        values.extend(
            ty.and_then(|ty| ty.rsplit(':').next())
                .map(|ty| format!("type: {}", excerpt(ty))),
        );
        values.extend(quoted(&element.text()).map(|text| format!("{name}: {text}")));
        let start: usize = waiting.len();
        waiting.extend(element.elements());
        waiting[start..].reverse();
    }
    let name: String = short_name(first.name.name());
    Some(if values.is_empty() {
        format!("`{name}`")
    } else {
        format!("`{name}` with {}", values.join(", "))
    })
}

fn short_name(name: &str) -> String {
    name.chars().take(60).collect()
}

/// `None` for a blank text.
fn quoted(text: &str) -> Option<String> {
    let text: &str = text.trim();
    match text.char_indices().nth(LONGEST_VALUE) {
        Some((end, _)) => Some(format!("{:?}…", &text[..end])),
        None => (!text.is_empty()).then(|| format!("{text:?}")),
    }
}
