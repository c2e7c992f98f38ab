//! Peak memory against the size of the input, on each path that reads.

use dcs_runtime::soap::HttpReply;
use dcs_runtime::stream::read_items;
use dcs_runtime::{DataSet, ErrorKind, ReadOptions, XmlElement, binary, from_str, to_string};
use dcs_tests::editing::NAMESPACES;
use dcs_tests::edits::p::{Pair, Tree};
use dcs_tests::soap::{Buy, ShopClient};

use crate::ALLOCATOR;

/// The default budget of a small document. A growing buffer may reserve as much again.
const BUDGET: usize = 32 << 20;
/// What a reader needs for any document.
const FIXED: usize = 256 << 10;

/// Runs `read` with `bytes` to spare. The process aborts if it needs more.
fn within<T>(bytes: usize, what: &str, read: impl FnOnce() -> T) -> T {
    eprintln!("{what}: at most {bytes} bytes");
    let limit = ALLOCATOR.limit();
    ALLOCATOR
        .set_limit(ALLOCATOR.allocated() + bytes + FIXED)
        .unwrap();
    let result = read();
    ALLOCATOR.set_limit(limit).unwrap();
    result
}

pub fn every_path_stays_within_its_bound() {
    for count in [5_000, 50_000] {
        unknown_members(count);
        copied_namespaces(count);
        binary_arrays(count);
        references_that_point_ahead(count);
    }
    empty_cells();
    doubling_references_in_a_stream();
}

fn unknown_members(count: usize) {
    for member in [
        "<u/>",
        "<u>1</u>",
        "<u a=''/>",
        "<u><v/>t</u>",
        "<u xmlns='urn:o' i:nil='true'/>",
        "<u>x:int</u>",
    ] {
        let xml = format!("<Pair {NAMESPACES}>{}</Pair>", member.repeat(count));
        let pair: Pair = within(10 * xml.len(), member, || from_str(&xml).unwrap());
        assert_eq!(to_string(&pair).unwrap().matches("<u").count(), count);
    }
}

/// Each text may be a qualified name, whose namespace must then be kept.
fn copied_namespaces(count: usize) {
    let long = format!("xmlns:q='urn:{}'", "n".repeat(50_000));
    let members = "<u>q:</u>".repeat(count);
    let unknown = format!("<Pair {NAMESPACES} {long}>{members}</Pair>");
    let read = within(2 * BUDGET, "unknown members", || {
        from_str::<Pair>(&unknown).map(drop)
    });
    assert_eq!(read.unwrap_err().kind(), ErrorKind::Limit);

    let raw = within(2 * BUDGET, "raw XML", || {
        from_str::<XmlElement>(&unknown).map(drop)
    });
    assert_eq!(raw.unwrap_err().kind(), ErrorKind::Limit);

    let items = "<anyType>q:</anyType>".repeat(count);
    let any = format!(
        "<ArrayOfanyType xmlns='http://schemas.microsoft.com/2003/10/Serialization/Arrays' {long}>{items}</ArrayOfanyType>"
    );
    let read = within(2 * BUDGET, "anyType", || {
        from_str::<Vec<dcs_runtime::Value>>(&any).map(drop)
    });
    assert!(read.is_ok() || read.is_err_and(|error| error.kind() == ErrorKind::Limit));

    let envelope = format!(
        "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/' {long}><s:Header>{members}</s:Header>\
         <s:Body><BuyResponse xmlns='urn:shop'><BuyResult/></BuyResponse></s:Body></s:Envelope>"
    );
    let (client, reply) = (
        ShopClient::new((), "https://shop.example/"),
        HttpReply::new(200, "text/xml", envelope),
    );
    let read = within(2 * BUDGET, "SOAP headers", || {
        client.buy(&Buy::default()).parse_reply(&reply).map(drop)
    });
    assert!(read.unwrap_err().to_string().contains("max_expansion"));
}

/// An array record gives its start tag once for all of its items.
fn binary_arrays(count: usize) {
    let mut bytes = b"\x40\x04Pair\x08\x05urn:p\x03\x40\x01u".to_vec();
    for letter in (b'a'..=b'z').chain(b'A'..=b'Z') {
        bytes.extend([0x04, 1, letter, 0xA8]);
    }
    bytes.extend([
        0x01,
        0xB5,
        count as u8 | 0x80,
        (count >> 7) as u8 | 0x80,
        (count >> 14) as u8,
    ]);
    bytes.extend(std::iter::repeat_n(1, count));
    let options = ReadOptions::new().max_expansion(1 << 20);
    let read = within(2 << 20, "a binary array", || {
        binary::from_slice_with::<Pair>(&bytes, &options).map(drop)
    });
    assert_eq!(read.unwrap_err().kind(), ErrorKind::Limit);
    bytes.push(0x01);
    for read in [
        within(2 * BUDGET, "a binary array", || {
            binary::from_slice::<Pair>(&bytes).map(drop)
        }),
        within(2 * BUDGET, "a binary array as raw XML", || {
            binary::from_slice::<XmlElement>(&bytes).map(drop)
        }),
    ] {
        assert!(read.is_ok() || read.is_err_and(|error| error.kind() == ErrorKind::Limit));
    }
}

/// Validation keeps the place of each, until its ID comes.
fn references_that_point_ahead(count: usize) {
    let long = "n".repeat(100);
    let links = "<to>a</to>".repeat(count);
    let xml = format!(
        "<nested xmlns='urn:r'><a>{}{links}{}</a><a/></nested>",
        format!("<{long}>").repeat(100),
        format!("</{long}>").repeat(100)
    );
    let options = ReadOptions::new().validate(true);
    let read = within(40 * xml.len() + (2 << 20), "references", || {
        dcs_runtime::from_str_with::<dcs_tests::rules::AnyRoot>(&xml, &options).map(drop)
    });
    assert_eq!(read.unwrap_err().violations()[0].rule(), "IDREF");
}

fn empty_cells() {
    let columns: String = (0..4000)
        .map(|number| format!("<xs:element name='c{number}' type='xs:int' minOccurs='0'/>"))
        .collect();
    let xml = format!(
        "<DataSet><xs:schema id='S' xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:m='urn:schemas-microsoft-com:xml-msdata'>\
         <xs:element name='S' m:IsDataSet='true'><xs:complexType><xs:choice maxOccurs='unbounded'>\
         <xs:element name='T'><xs:complexType><xs:sequence>{columns}</xs:sequence></xs:complexType></xs:element>\
         </xs:choice></xs:complexType></xs:element></xs:schema>\
         <d:diffgram xmlns:d='urn:schemas-microsoft-com:xml-diffgram-v1'><S>{}</S></d:diffgram></DataSet>",
        "<T/>".repeat(4000)
    );
    let set: DataSet = within(64 * xml.len(), "a DataSet", || from_str(&xml).unwrap());
    assert_eq!(
        (
            set.tables()[0].rows().len(),
            set.tables()[0].columns().len()
        ),
        (4000, 4000)
    );
}

fn doubling_references_in_a_stream() {
    let tree = |number: usize| {
        (1..=17).fold(String::new(), |inner, level| {
            let id = 100 * number + level;
            format!("<L z:Id='{id}'>{inner}</L><R z:Ref='{id}' i:nil='true'/>")
        })
    };
    let trees: String = (0..10)
        .map(|number| format!("<Tree>{}</Tree>", tree(number)))
        .collect();
    let xml = format!("<Forest {NAMESPACES}>{trees}</Forest>");
    let read = within(2 * BUDGET, "a stream", || {
        read_items::<Tree, _>(xml.as_bytes(), "Forest/Tree").try_for_each(|tree| tree.map(drop))
    });
    assert_eq!(read.unwrap_err().kind(), ErrorKind::Limit);
}
