use dcs_runtime::*;
use dcs_tests::collections::microsoft::serialization::arrays::ArrayOfint;
use dcs_tests::samples::recorded;
use dcs_tests::*;

/// .NET's binary XML keeps neither the offset of a local time nor the sign of zero.
fn in_utc(xml: &str) -> String {
    let xml = xml.replace(">-0<", ">0<");
    let utc = |text: &str| {
        text.parse::<DateTime>()
            .ok()
            .and_then(|time| time.to_zone(Zone::Utc))
            .map_or(text.into(), |time| time.to_string())
    };
    xml.split('<')
        .map(|part| {
            part.split_once('>')
                .map_or(part.into(), |(tag, text)| format!("{tag}>{}", utc(text)))
        })
        .collect::<Vec<_>>()
        .join("<")
}

fn same_value<T: Contract>(fixture: &str) {
    for (bytes, xml) in recorded(fixture, ".bin") {
        assert_eq!(
            in_utc(&to_string(&binary::from_slice::<T>(&bytes).unwrap()).unwrap()),
            in_utc(&xml)
        );
        let own = binary::to_vec(&from_str::<T>(&xml).unwrap()).unwrap();
        assert_eq!(
            to_string(&binary::from_reader::<T>(&own[..]).unwrap()).unwrap(),
            xml
        );
        for length in 0..bytes.len().min(400) {
            assert!(
                binary::from_slice::<T>(&bytes[..length]).is_err(),
                "{length} bytes of {xml}"
            );
        }
    }
}

#[test]
fn what_dotnet_wrote_gives_the_same_value_and_no_part_of_it_does() {
    same_value::<primitives::AnyRoot>("primitives");
    same_value::<enums::AnyRoot>("enums");
    same_value::<collections::AnyRoot>("collections");
    same_value::<inheritance::AnyRoot>("inheritance");
    same_value::<names::AnyRoot>("names");
    same_value::<graphs::AnyRoot>("graphs");
    same_value::<versioning::AnyRoot>("versioning");
}

fn as_text(bytes: &[u8]) -> String {
    to_string(&binary::from_slice::<XmlElement>(bytes).unwrap()).unwrap()
}

#[test]
fn every_text_record_is_read() {
    let guid: Vec<u8> = (0..16).collect();
    let cases: &[(&[u8], &str)] = &[
        (b"\x80", "0"),
        (b"\x82", "1"),
        (b"\x84", "false"),
        (b"\x86", "true"),
        (b"\x88\xDE", "-34"),
        (b"\x8A\x00\x80", "-32768"),
        (b"\x8C\x15\xCD\x5B\x07", "123456789"),
        (b"\x8E\x00\x00\x00\x80\x00\x00\x00\x00", "2147483648"),
        (b"\x90\xCD\xCC\x8C\x3F", "1.1"),
        (b"\x92\x00\x00\x00\x00\x00\x00\xF8\x3F", "1.5"),
        (
            b"\x94\x00\x00\x02\x80\x00\x00\x00\x00\x96\x00\x00\x00\x00\x00\x00\x00",
            "-1.50",
        ),
        (
            b"\x96\xFF\x3F\x37\xF4\x75\x28\xCA\x2B",
            "9999-12-31T23:59:59.9999999",
        ),
        (b"\x98\x02hi", "hi"),
        (b"\x9A\x02\x00hi", "hi"),
        (b"\x9C\x02\x00\x00\x00hi", "hi"),
        (
            b"\x9E\x01\x01\xA0\x01\x00\x02\xA2\x01\x00\x00\x00\x03",
            "AQID",
        ),
        (b"\xA4\x88\x7B\x98\x01a\x86\xA6", "123 a true"),
        (b"\xA8\x98\x01a", "a"),
        (b"\xAA\xCC\x07", "detail"),
        (
            &[b"\xAC", &guid[..]].concat(),
            "urn:uuid:03020100-0504-0706-0809-0a0b0c0d0e0f",
        ),
        (b"\xAE\x00\xC4\xF5\x32\xFF\xFF\xFF\xFF", "-PT5M44S"),
        (
            &[b"\xB0", &guid[..]].concat(),
            "03020100-0504-0706-0809-0a0b0c0d0e0f",
        ),
        (
            b"\xB2\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF",
            "18446744073709551615",
        ),
        (b"\xB4\x01", "true"),
        (
            b"\xB6\x02\xE9\x00\xB8\x02\x00a\x00\xBA\x02\x00\x00\x00b\x00",
            "éab",
        ),
        (b"\xBC\x08\x0E", "i:Body"),
    ];
    for (record, text) in cases {
        assert_eq!(
            as_text(&[b"\x40\x01e", *record, b"\x01"].concat()),
            format!("<e>{text}</e>")
        );
    }
}

#[test]
fn every_form_of_name_is_read() {
    let soap = b"\x56\x02\x0B\x01s\x04\x09\x02pq\x01u\x1E\x00\x82\x05\x02pq\x01k\x80\x07\x02pq\x0C\x86\x06\x1C\xA8\x38\x01m\x84\
                 \x02\x01c\x41\x02pq\x01a\x01\x43\x02pq\x0E\x01\x42\x08\x0A\x06\x01\x70\x01b\x08\x01d\x04\x01n\x82\x01\x01";
    assert_eq!(
        as_text(soap),
        "<s:Envelope s:mustUnderstand=\"1\" pq:k=\"0\" pq:To=\"true\" Id=\"\" s:m=\"false\" xmlns:s=\"http://www.w3.org/2003/05/soap-envelope\" xmlns:pq=\"u\">\
         <!--c--><pq:a/><pq:Body/><Header xmlns=\"http://www.w3.org/2005/08/addressing\"/><s:b n=\"1\" xmlns=\"d\"/></s:Envelope>"
    );
    assert_eq!(
        as_text(b"\x40\x01r\x03\x40\x01v\x04\x01k\x86\x01\x8B\x02\x01\x00\x02\x00\x01"),
        r#"<r><v k="true">1</v><v k="true">2</v></r>"#
    );
}

#[test]
fn a_length_is_never_taken_on_trust() {
    let cases: [&[u8]; 8] = [
        b"\x40\xFF\xFF\xFF\xFF\x07e",
        b"\x40\x01e\x9D\xFF\xFF\xFF\x7Fx",
        b"\x40\x01e\xA3\xFF\xFF\xFF\xFFx",
        b"\x40\x01e\x03\x40\x01v\x01\x8D\xFF\xFF\xFF\xFF\x07\x01",
        b"\x40\xFF\xFF\xFF\xFF\xFF\x01",
        b"\x42\x01\x01",
        b"\x40\x01e\xFF",
        b"<e/>",
    ];
    for bytes in cases {
        assert_eq!(
            binary::from_slice::<XmlElement>(bytes).unwrap_err().kind(),
            ErrorKind::Syntax,
            "{bytes:?}"
        );
    }
}

#[test]
fn mutations_give_the_same_answer_on_both_paths_and_no_panic() {
    let general = __private::general_path_only(ReadOptions::new());
    let mut random = fastrand::Rng::with_seed(6);
    for (bytes, _) in recorded("collections", ".bin") {
        for _ in 0..300 {
            let mut mutant = bytes.clone();
            mutant[random.usize(..bytes.len())] = random.u8(..);
            let [fast, slow] = [&ReadOptions::new(), &general].map(|options| {
                binary::from_slice_with::<collections::AnyRoot>(&mutant, options)
                    .and_then(|value| to_string(&value))
                    .map_err(|error| error.kind())
            });
            assert_eq!(fast, slow);
        }
    }
}

#[test]
fn a_stream_gets_the_same_bytes() {
    let numbers = ArrayOfint((0..50_000).collect());
    let mut stream = Vec::new();
    binary::to_writer(&mut stream, &numbers).unwrap();
    assert_eq!(stream, binary::to_vec(&numbers).unwrap());
    assert_eq!(binary::from_slice::<ArrayOfint>(&stream).unwrap(), numbers);
}

fn element(record: &[u8]) -> Vec<u8> {
    [b"\x40\x01e", record].concat()
}

fn content<T: Contract>(record: &[u8]) -> Result<T, Error> {
    binary::from_slice_with(&element(record), &ReadOptions::new().root("e", ""))
}

#[test]
fn a_float_record_gives_a_double_all_its_digits() {
    for float in [
        17179869184_f32,
        1.1,
        9876543.0 / 8.0,
        f32::MIN_POSITIVE,
        f32::MAX,
    ] {
        let [open, ending] =
            [0x90, 0x91].map(|record| [&[record], &float.to_le_bytes()[..]].concat());
        let in_two_records = [&open[..], b"\x01"].concat();
        for record in [&ending, &in_two_records] {
            assert_eq!(content::<f64>(record).unwrap(), f64::from(float));
            assert_eq!(content::<f32>(record).unwrap(), float);
        }
        let holder: edits::p::Pair =
            content(&element(&ending).into_iter().chain([1]).collect::<Vec<u8>>()).unwrap();
        let unknown = holder.extension_data.elements().next().unwrap().text();
        assert_eq!(
            (unknown.parse(), unknown.parse()),
            (Ok(f64::from(float)), Ok(float))
        );
    }
    assert_eq!(content::<String>(b"\x91\xCD\xCC\x8C\x3F").unwrap(), "1.1");
    let too_large = [&[0x93], &f64::MAX.to_le_bytes()[..]].concat();
    assert_eq!(
        content::<f32>(&too_large).unwrap_err().kind(),
        ErrorKind::InvalidValue
    );
}

#[test]
fn a_local_time_stays_inside_the_calendar() {
    // What .NET writes for `MinValue` in India, and for `MaxValue` in New York.
    let first: DateTime = content(b"\x97\x00\x7A\xBC\xAF\xCE\xFF\xFF\xBF").unwrap();
    let last: DateTime = content(b"\x97\xFF\x47\x0D\xDD\x9F\x28\xCA\xAB").unwrap();
    assert_eq!(first.to_string(), "0001-01-01T00:00:00+00:00");
    assert_eq!(last.to_string(), "9999-12-31T23:59:59.9999999+00:00");
}
