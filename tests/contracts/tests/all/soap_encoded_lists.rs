//! Lists and qualified names on their way through SOAP encoding, and an array outside it.

use dcs_runtime::soap::{Endpoint, Error, HttpReply};
use dcs_runtime::{QName, WriteOptions, from_str, to_string};
use dcs_tests::orders::{options, text};
use dcs_tests::samples::rounds;
use dcs_tests::survey::survey_client::{ChartRequest, ChartResponse};
use dcs_tests::survey::*;

const URL: &str = "http://127.0.0.1/survey";
const NAMESPACES: &str = "xmlns:e='http://schemas.xmlsoap.org/soap/encoding/' xmlns:t='urn:s' \
    xmlns:x='http://www.w3.org/2001/XMLSchema' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'";

fn chart(parts: &str) -> Result<ChartResponse, Error> {
    let envelope = format!(
        "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/' {NAMESPACES}><s:Body><t:Answer>{parts}</t:Answer></s:Body></s:Envelope>"
    );
    let reply = HttpReply::new(200, "text/xml", envelope);
    Ok(SurveyClient::new((), URL)
        .chart(&Default::default())
        .parse_reply(&reply)?
        .body)
}

#[test]
fn a_plain_list_takes_items_by_position() {
    let read = chart(
        "<depths e:arrayType='x:int[2]'><n e:position='[1]'>20</n><n e:position='[0]'>10</n></depths>",
    );
    assert_eq!(read.unwrap().depths.unwrap(), [10, 20]);
    let read = chart(
        "<piles e:arrayType='x:string[][2]'><row e:position='[1]' e:arrayType='x:string[1]'><n>a</n></row></piles>",
    );
    assert_eq!(
        read.unwrap().piles.unwrap(),
        [None, Some(vec![Some("a".into())])]
    );
}

#[test]
fn an_array_that_does_not_fit_is_refused() {
    for part in [
        "<depths e:arrayType='x:int[3]' e:offset='[2]'><n>30</n></depths>",
        "<depths e:arrayType='x:int[3]'><n>10</n><n i:nil='true'/><n>30</n></depths>",
        "<depths e:arrayType='x:int[1,2]'><n>1</n><n>2</n></depths>",
        "<depths e:arrayType='x:int[2]'><n e:position='[0]'>1</n><n e:position='[0]'>2</n></depths>",
        "<grid e:arrayType='x:int[2]'><n>1</n><n>2</n></grid>",
    ] {
        assert!(chart(part).is_err(), "{part}");
    }
}

#[test]
fn items_have_the_type_that_their_array_names() {
    let read =
        chart("<marks e:arrayType='t:Buoy[1]'><n><text>a</text><light>red</light></n></marks>");
    assert!(
        matches!(&read.unwrap().marks.unwrap()[..], [Some(AnyMark::Buoy(buoy))] if buoy.light == "red")
    );
}

#[test]
fn only_the_result_may_have_any_name() {
    let read =
        chart("<result e:arrayType='x:int[1]'><n>1</n></result><warning>slow</warning>").unwrap();
    assert_eq!(
        (read.depths, read.marks, read.owner),
        (Some(vec![1]), None, None)
    );
}

#[test]
fn a_qualified_name_keeps_its_namespace_whatever_its_prefix() {
    for prefix in ["m", "s", "i", "k"] {
        let part = format!(
            "<marks e:arrayType='t:Mark[1]'><n xmlns:{prefix}='urn:k' kind='{prefix}:wreck'><text/><name>{prefix}:rock</name></n></marks>"
        );
        let marks = chart(&part).unwrap().marks.unwrap();
        let mark = marks[0].as_ref().unwrap();
        assert_eq!(mark.kind(), &Some(QName::new("urn:k", "wreck")));
        assert_eq!(mark.name(), &Some(QName::new("urn:k", "rock")));
    }
}

#[test]
fn any_request_reads_back_under_any_options() {
    fn list<T>(
        random: &mut fastrand::Rng,
        mut make: impl FnMut(&mut fastrand::Rng) -> T,
    ) -> Option<Vec<T>> {
        (random.u8(..5) > 0).then(|| (0..random.usize(..4)).map(|_| make(random)).collect())
    }
    fn mark(random: &mut fastrand::Rng) -> Option<AnyMark> {
        let mut name = || {
            random
                .choice([Some(""), Some("urn:s"), Some("urn:k"), Some("urn:a"), None])
                .unwrap()
                .map(|uri| QName::new(uri, "n"))
        };
        let (kind, name, text) = (name(), name(), text(random));
        match random.u8(..3) {
            0 => None,
            1 => Some(
                Mark {
                    kind,
                    name,
                    text,
                    ..Default::default()
                }
                .into(),
            ),
            _ => Some(
                Buoy {
                    kind,
                    name,
                    light: text.clone(),
                    text,
                    ..Default::default()
                }
                .into(),
            ),
        }
    }
    for mut random in rounds(1000) {
        let random = &mut random;
        let width = random.usize(1..3);
        let request = ChartRequest {
            depths: list(random, |random| random.i32(..)),
            marks: list(random, mark),
            grid: list(random, |random| {
                (0..width).map(|_| random.bool().then_some(1)).collect()
            }),
            piles: list(random, |random| {
                list(random, |random| random.bool().then(|| text(random)))
            }),
            owner: random.bool().then(|| text(random)),
            ..Default::default()
        };
        let binding = if random.u8(..4) == 0 {
            SurveyClient::PLAIN.binary()
        } else {
            SurveyClient::PLAIN
        };
        let options = options(random);
        let case = format!("{options:?}\n{request:?}");
        let client = SurveyClient::new(
            (),
            Endpoint::new(URL).binding(binding).write_options(options),
        );
        let call = client.chart(&request);
        let sent = call
            .to_request()
            .unwrap_or_else(|error| panic!("{error}\n{case}"));
        let case = format!("{case}\n{}", String::from_utf8_lossy(&sent.body));
        if let Some(text) = str::from_utf8(&sent.body)
            .ok()
            .filter(|text| text.starts_with('<'))
        {
            roxmltree::Document::parse(text).unwrap_or_else(|error| panic!("{error}\n{case}"));
        }
        let echo = HttpReply::new(200, &sent.headers[0].1, sent.body);
        let copy = call
            .parse_reply(&echo)
            .unwrap_or_else(|error| panic!("{error}\n{case}"))
            .body;
        let copy = ChartRequest {
            depths: copy.depths,
            marks: copy.marks,
            grid: copy.grid,
            piles: copy.piles,
            owner: copy.owner,
            ..Default::default()
        };
        assert_eq!(copy, request, "{case}");
    }
}

#[test]
fn cdata_is_sent_as_such() {
    let request = ChartRequest {
        owner: Some("<b/>".into()),
        ..Default::default()
    };
    let client = SurveyClient::new(
        (),
        Endpoint::new(URL).write_options(WriteOptions::new().cdata("owner")),
    );
    let sent = String::from_utf8(client.chart(&request).to_request().unwrap().body).unwrap();
    assert!(sent.contains("<![CDATA[<b/>]]>"), "{sent}");
}

#[test]
fn a_literal_array_has_its_declared_items_and_says_its_type() {
    for item in ["Level", "item"] {
        let xml = format!(
            "<t:Apply {NAMESPACES}><Levels e:arrayType='x:int[1]'><{item}>3</{item}></Levels></t:Apply>"
        );
        let written = to_string(&from_str::<Apply>(&xml).unwrap()).unwrap();
        assert!(
            written.contains("<Level>3</Level>") && written.contains(":int[1]\""),
            "{written}"
        );
    }
}
