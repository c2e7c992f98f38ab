//! The exchanges of `wcf/wire`.

use dcs_runtime::XmlElement;

/// One record of net.tcp.
pub struct Record {
    pub is_clients: bool,
    pub connection: usize,
    pub kind: String,
    pub bytes: Vec<u8>,
}

fn file(name: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/wcf/wire/{name}.txt",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

/// The text of each envelope, in order.
pub fn envelopes(name: &str) -> Vec<String> {
    let text = file(name);
    let lines = text.lines().map(|line| line.trim_start_matches("# "));
    lines
        .filter(|line| line.starts_with("<s:Envelope"))
        .map(String::from)
        .collect()
}

/// The status of each reply over HTTP.
pub fn statuses(name: &str) -> Vec<u16> {
    let status = |line: &str| line.strip_prefix("HTTP/1.1 ")?[..3].parse().ok();
    file(name).lines().filter_map(status).collect()
}

pub fn records(name: &str) -> Vec<Record> {
    let record = |line: &str| {
        let [sender, kind, hex] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let byte = |index: usize| u8::from_str_radix(&hex[index..index + 2], 16).unwrap();
        Record {
            is_clients: sender.starts_with("client"),
            connection: sender[sender.len() - 1..].parse().unwrap(),
            kind: kind.into(),
            bytes: (0..hex.len()).step_by(2).map(byte).collect(),
        }
    };
    file(name)
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(record)
        .collect()
}

/// The first element that has this local name.
pub fn find<'e>(element: &'e XmlElement, name: &str) -> Option<&'e XmlElement> {
    if element.name.name() == name {
        return Some(element);
    }
    element.elements().find_map(|child| find(child, name))
}

#[track_caller]
pub fn text_of(envelope: &str, name: &str) -> Option<String> {
    find(&envelope.parse().unwrap(), name).map(XmlElement::text)
}
