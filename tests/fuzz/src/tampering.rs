//! Changes to a message that is made as the target runs. A signature holds only for minutes, so no corpus
//! can keep one: the fuzzer's input is a list of changes.

use std::ops::Range;

use dcs_runtime::soap::Signing;
use openssl::asn1::Asn1Time;
use openssl::hash::MessageDigest;
use openssl::pkey::PKey;
use openssl::rsa::Rsa;
use openssl::x509::X509;

/// What forgers put in.
const PIECES: [&str; 28] = [
    "<!--",
    "-->",
    "<!---->",
    "<?a:b?>",
    "<?a ",
    "?>",
    "<![CDATA[",
    "]]>",
    "<?xml version='1.0' encoding='GBK'?>",
    "<?xml version='1.0' encoding='iso-8859-1'?>",
    "<!DOCTYPE a [<!ENTITY b '1'>]>",
    "&b;",
    "&#49;",
    "&",
    "\u{FEFF}",
    "\r",
    " xmlns=''",
    " xmlns='urn:bank'",
    " xmlns:s='urn:other'",
    " xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:nil='true'",
    " s:mustUnderstand='1'",
    " s:actor='urn:other'",
    " href='#_1'",
    " Id='_1'",
    "<a/>",
    "<Hold xmlns='urn:bank'><amount>1</amount></Hold>",
    "<s:Body><BalanceResponse xmlns='urn:bank'><text>forged</text></BalanceResponse></s:Body>",
    "<s:Fault><faultcode>s:Client</faultcode><faultstring>forged</faultstring><detail><Moved xmlns='urn:bank'><account>forged</account></Moved></detail></s:Fault>",
];

/// A new key, and its certificate in PEM.
pub fn new_key() -> (Signing, Vec<u8>) {
    let key = PKey::from_rsa(Rsa::generate(2048).unwrap()).unwrap();
    let mut certificate = X509::builder().unwrap();
    let today = Asn1Time::days_from_now(0).unwrap();
    certificate.set_pubkey(&key).unwrap();
    certificate.set_not_before(&today).unwrap();
    certificate.set_not_after(&today).unwrap();
    certificate.sign(&key, MessageDigest::sha256()).unwrap();
    let pem = certificate.build().to_pem().unwrap();
    (
        Signing::new(&pem, key.private_key_to_pem_pkcs8().unwrap()).unwrap(),
        pem,
    )
}

/// Where each tag starts, and the range of each element.
fn structure(xml: &[u8]) -> (Vec<usize>, Vec<Range<usize>>) {
    let (mut tags, mut elements, mut open) = (Vec::new(), Vec::new(), Vec::new());
    for at in 0..xml.len() {
        match (xml[at], tags.last()) {
            (b'<', _) => tags.push(at),
            (b'>', Some(&start)) if xml[start + 1] == b'/' => {
                elements.extend(open.pop().map(|first| first..at + 1))
            }
            (b'>', Some(&start)) if xml[at - 1] == b'/' => elements.push(start..at + 1),
            (b'>', Some(&start)) if xml[start + 1].is_ascii_alphabetic() => open.push(start),
            _ => {}
        }
    }
    tags.push(xml.len());
    elements.push(0..xml.len());
    (tags, elements)
}

/// `xml` after the changes in `script`, of which one may repeat something to `bulk` bytes.
pub fn tampered(xml: &[u8], mut script: &[u8], mut bulk: usize) -> Vec<u8> {
    const MOST_CHANGES: usize = 12;
    let mut xml = xml.to_vec();
    for _ in 0..MOST_CHANGES {
        let [kind, first, second, rest @ ..] = script else {
            break;
        };
        let (first, second) = (usize::from(*first), usize::from(*second));
        let (own, after) = rest.split_at(rest.len().min(usize::from(kind >> 4)));
        script = after;

        let (tags, elements) = structure(&xml);
        let tag = tags[first % tags.len()];
        let tag_end = xml[tag..]
            .iter()
            .position(|byte| *byte == b'>')
            .map_or(tag, |end| tag + end);
        let byte = (first << 8 | second) % (xml.len() + 1);
        let element = elements[second % elements.len()].clone();
        let piece = PIECES[second % PIECES.len()].as_bytes();
        let mut repeated = |part: &[u8]| part.repeat(std::mem::take(&mut bulk) / part.len().max(1));
        let (place, new): (Range<usize>, Vec<u8>) = match kind & 15 {
            0 => (tag..tag, piece.into()),
            1 => (tag_end..tag_end, piece.into()),
            2 => (tag..tag, own.into()),
            3 => (tag_end..tag_end, own.into()),
            4 => (byte..byte, own.into()),
            5 => (byte..(byte + own.len()).min(xml.len()), own.into()),
            6 => (byte..(byte + own.len()).min(xml.len()), Vec::new()),
            7 => (element, Vec::new()),
            8 => (element, PIECES[first % PIECES.len()].into()),
            9 => (element.clone(), [b"<w>", &xml[element], b"</w>"].concat()),
            10 => (element.clone(), [b"<!--", &xml[element], b"-->"].concat()),
            11 if element.len() < 20_000 => (tag..tag, xml[element].into()),
            12 => {
                let moved: Vec<u8> = xml.drain(element.clone()).collect();
                let to = if tag < element.end {
                    tag.min(element.start)
                } else {
                    tag - moved.len()
                };
                (to..to, moved)
            }
            13 => (tag..tag, repeated(&xml[element])),
            14 => (tag..tag, repeated(if own.is_empty() { piece } else { own })),
            _ => (byte..byte, repeated(own)),
        };
        xml.splice(place, new);
    }
    xml
}
