//! Replies that xmlsec1 has signed, and that are then changed as a forger would change them.

use std::process::Command;
use std::time::SystemTime;

use dcs_interop::certificates::{certificates, signing_as};
use dcs_interop::{Exchange, succeed};
use dcs_runtime::soap::{Binding, Endpoint, Error, ErrorKind, HttpReply};
use dcs_runtime::{DateTime, ReadOptions};
use dcs_tests::stable::{Board, Count, StableClient, stable_client};

const SIGNED: Binding = StableClient::BASIC.timestamp().signed();
const WSS: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity";
const EXCLUSIVE: &str = "http://www.w3.org/2001/10/xml-exc-c14n#";
const THREE: &str =
    r#"<CountResponse xmlns="urn:stable"><CountResult>3</CountResult></CountResponse>"#;
const BODY: &str = r#"<s:Body u:Id="b">"#;

/// An envelope whose timestamp is so many seconds old, with a signature of the elements that have these ids.
fn signed(folder: &Exchange, age: i64, ids: &[&str], body: &str) -> String {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64;
    let [created, expires] =
        [0, 300].map(|later| DateTime::from_unix(now - age + later, 0).unwrap());
    let reference = |id: &&str| {
        format!(
            "<Reference URI='#{id}'><Transforms><Transform Algorithm='{EXCLUSIVE}'/></Transforms>\
             <DigestMethod Algorithm='http://www.w3.org/2001/04/xmlenc#sha256'/><DigestValue/></Reference>"
        )
    };
    let references: String = ids.iter().map(reference).collect();
    let template = format!(
        "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/' xmlns:u='{WSS}-utility-1.0.xsd'><s:Header>\
         <Security xmlns='{WSS}-secext-1.0.xsd' s:mustUnderstand='1'>\
         <u:Timestamp u:Id='t'><u:Created>{created}</u:Created><u:Expires>{expires}</u:Expires></u:Timestamp>\
         <Signature xmlns='http://www.w3.org/2000/09/xmldsig#'><SignedInfo><CanonicalizationMethod Algorithm='{EXCLUSIVE}'/>\
         <SignatureMethod Algorithm='http://www.w3.org/2001/04/xmldsig-more#rsa-sha256'/>{references}</SignedInfo>\
         <SignatureValue/></Signature></Security></s:Header>{BODY}{body}</s:Body></s:Envelope>"
    );
    by_xmlsec1(folder, &template)
}

fn by_xmlsec1(folder: &Exchange, template: &str) -> String {
    folder.put("template.xml", template);
    let arguments =
        "--sign --privkey-pem server.key --id-attr:Id Body --id-attr:Id Timestamp template.xml";
    succeed(
        Command::new("xmlsec1")
            .current_dir(folder.path(""))
            .args(arguments.split(' ')),
    )
}

fn client(folder: &Exchange, binding: Binding) -> StableClient<()> {
    let endpoint = Endpoint::new("https://farm.example/")
        .binding(binding)
        .signing(signing_as(folder, "client"));
    // Repairs must open no way around the signature.
    StableClient::new((), endpoint.read_options(ReadOptions::new().repair(true)))
}

fn read(client: &StableClient<()>, xml: &str) -> Result<i32, Error> {
    let reply = client
        .count(&Count::default())
        .parse_reply(&HttpReply::new(200, "text/xml", xml));
    reply.map(|reply| reply.count_result)
}

#[test]
fn only_the_body_that_was_signed_is_handed_back() {
    let folder = certificates();
    let client = client(&folder, SIGNED);
    let good = signed(&folder, 0, &["t", "b"], THREE);
    assert_eq!(read(&client, &good).unwrap(), 3);
    assert_eq!(
        read(
            &client,
            &signed(&folder, 0, &["t", "b"], &THREE.replace('3', "34"))
                .replace(">34<", ">3<!---->4<")
        )
        .unwrap(),
        34
    );

    let original = format!("{BODY}{THREE}</s:Body>");
    let forged = |start: &str| format!("{start}{}</s:Body>", THREE.replace('3', "9"));
    let aside = |start: &str| {
        good.replace(&original, &forged(start)).replace(
            "</s:Header>",
            &format!("<Aside>{original}</Aside></s:Header>"),
        )
    };
    for (xml, reason) in [
        (good.replace(">3<", ">9<"), "altered"),
        (aside("<s:Body>"), "not that of its `Body`"),
        (aside(BODY), "two elements with the signed id"),
        (
            aside(r#"<s:Body Id="other" u:Id="b">"#),
            "two elements with the signed id",
        ),
        (
            good.replace(&original, &(forged("<s:Body>") + &original)),
            "not that of its `Body`",
        ),
        (
            good.replace(
                &original,
                &(forged("<s:body>").replace("</s:Body", "</s:body") + &original),
            ),
            "expected the `Body`",
        ),
        (
            good.replace(&original, &(original.clone() + &forged("<s:Body>"))),
            "more than a `Header`",
        ),
        (
            good.replace("<s:Envelope", "<!DOCTYPE a [<!ENTITY b ''>]><s:Envelope"),
            "DOCTYPE",
        ),
        (
            good.replace(
                "</Security>",
                "<Signature xmlns='http://www.w3.org/2000/09/xmldsig#'/></Security>",
            ),
            "more than one `Signature`",
        ),
        (
            good.replace("URI=\"#b\"", "URI=\"server.key\""),
            "`Reference`",
        ),
        (
            good.replace("URI=\"#b\"", "u:URI=\"server.key\" URI=\"#b\""),
            "altered",
        ),
        (
            good.replace(
                &format!("<Transform Algorithm=\"{EXCLUSIVE}"),
                "<Transform Algorithm=\"urn:xslt",
            ),
            "`Transform`",
        ),
        (
            good.replace("xmldsig-more#rsa-sha256", "xmldsig-more#hmac-sha256"),
            "`SignatureMethod`",
        ),
        (
            signed(&folder, 0, &["t"], THREE),
            "has a `Body` that is not signed",
        ),
        (
            signed(&folder, 0, &["b"], THREE),
            "has a `Timestamp` that is not signed",
        ),
        (
            signed(&folder, 0, &["b"], THREE).replace("u:Timestamp", "u:Stamp"),
            "has no `Timestamp`",
        ),
        (signed(&folder, 700, &["t", "b"], THREE), "has expired"),
        (signed(&folder, -400, &["t", "b"], THREE), "has expired"),
        (
            good.replace(
                "<s:Header>",
                &format!("<s:Header>{}", "<a>".repeat(100_000)),
            ),
            "can't be read",
        ),
    ] {
        let error = read(&client, &xml).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Signature && error.to_string().contains(reason),
            "{reason}: {error}"
        );
    }
    let error = read(&self::client(&folder, SIGNED.addressing()), &good).unwrap_err();
    assert!(error.to_string().contains("has no `RelatesTo`"), "{error}");
}

#[test]
fn a_declared_fault_counts_only_if_it_is_signed() {
    let folder = certificates();
    let fault = "<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring>\
                 <detail><Full xmlns='urn:stable:animals'><Stalls>12</Stalls></Full></detail></s:Fault>";
    let good = signed(&folder, 0, &["t", "b"], fault);
    let client = client(&folder, SIGNED);
    let error = |xml: &str| {
        client
            .board(&Board::default())
            .parse_reply(&HttpReply::new(500, "text/xml", xml))
            .unwrap_err()
    };
    assert!(
        matches!(error(&good).declared(), Some(stable_client::Fault::Full(full)) if full.stalls == 12)
    );
    let feed = |xml: &str| {
        client
            .feed(&Default::default())
            .parse_reply(&HttpReply::new(202, "text/xml", xml))
    };
    assert!(feed("").is_ok() && feed(&good.replace(">No<", ">Nay<")).is_err());
    let forged = error(&good.replace(">12<", ">13<"));
    assert!(
        forged.declared().is_none() && forged.to_string().contains("this reply has been altered"),
        "{forged}"
    );
}

#[test]
fn the_parts_of_mtom_are_signed_too() {
    let folder = certificates();
    let body = "<BoardResponse xmlns='urn:stable'><BoardResult><Animal xmlns='urn:stable:animals'><Photo>QUJD</Photo></Animal></BoardResult></BoardResponse>";
    let root = signed(&folder, 0, &["t", "b"], body).replace(
        "QUJD",
        "<x:Include xmlns:x='http://www.w3.org/2004/08/xop/include' href='cid:p'/>",
    );
    let client = client(&folder, SIGNED.mtom());
    let read = |parts: &str| {
        let reply = HttpReply::new(
            200,
            "multipart/related; boundary=b",
            format!("--b\r\n\r\n{root}\r\n--b\r\nContent-ID: <p>\r\n\r\n{parts}\r\n--b--"),
        );
        client
            .board(&Board::default())
            .parse_reply(&reply)
            .map_err(|error| error.kind())
    };
    assert_eq!(
        read("ABC").unwrap().board_result.as_ref().unwrap()[0]
            .as_ref()
            .unwrap()
            .photo()
            .as_deref(),
        Some(&b"ABC"[..])
    );
    assert_eq!(read("ABD").unwrap_err(), ErrorKind::Signature);
    assert_eq!(
        read("ABC\r\n--b\r\n\r\nmore").unwrap_err(),
        ErrorKind::Signature
    );
}

#[test]
fn what_is_read_is_what_was_verified() {
    let folder = certificates();
    let client = client(&folder, SIGNED);
    let good = signed(&folder, 0, &["t", "b"], THREE);
    let good = good.split_once("?>").unwrap().1.trim();
    let hidden = good.replace(">3<", ">9<");
    for start in [
        format!("<?a:b?><!--{hidden}-->"),
        format!("<!--{hidden}-->"),
        format!("<?a {hidden}?>"),
        format!("junk<![CDATA[{hidden}]]>"),
        hidden.clone(),
    ] {
        assert!(!matches!(read(&client, &format!("{start}{good}")), Ok(9)));
        assert!(!matches!(read(&client, &format!("{good}{start}")), Ok(9)));
    }
    assert_eq!(read(&client, &format!("<!--{hidden}-->{good}")).unwrap(), 3);

    let fault = "<s:Fault><faultcode>s:Client</faultcode><faultstring>café</faultstring></s:Fault>";
    let fault = signed(&folder, 0, &["t", "b"], fault).replace("&#xE9;", "é");
    let fault = fault.split_once("?>").unwrap().1;
    let reason = |start: &str| {
        let error = read(&client, &format!("{start}{fault}")).unwrap_err();
        error
            .is_verified()
            .then(|| error.fault().unwrap().reason.clone())
    };
    let first = "<?xml version='1.0' encoding='utf-8'?>";
    assert_eq!(reason(first).unwrap(), "café");
    assert_eq!(
        reason(&format!("{first}<?xml version='1.0' encoding='GBK'?>")),
        None
    );
}

#[test]
fn a_prefix_list_and_a_reference_with_no_transform_are_followed() {
    let folder = certificates();
    let client = client(&folder, SIGNED);
    signed(&folder, 0, &["t", "b"], THREE);
    let template = folder.text("template.xml").replacen(
        "<s:Envelope",
        "<s:Envelope xmlns='urn:d' xmlns:k='urn:k'",
        1,
    );
    let transform = format!("<Transform Algorithm='{EXCLUSIVE}'/>");
    let listing = format!(
        "<Transform Algorithm='{EXCLUSIVE}'><InclusiveNamespaces xmlns='{EXCLUSIVE}' PrefixList='#default k'/></Transform>"
    );
    for template in [
        template.replace(&transform, &listing),
        template.replace(&format!("<Transforms>{transform}</Transforms>"), ""),
    ] {
        let good = by_xmlsec1(&folder, &template);
        assert_eq!(read(&client, &good).unwrap(), 3);
        assert!(read(&client, &good.replace("urn:d", "urn:e")).is_err());
        assert!(read(&client, &good.replace("urn:k", "urn:l")).is_err());
    }
}

#[test]
fn a_reply_from_before_its_request_is_refused_whenever_it_expires() {
    let folder = certificates();
    let client = client(&folder, SIGNED);
    let lasting = |age: i64| {
        signed(&folder, age, &["t", "b"], THREE);
        let template = folder
            .text("template.xml")
            .replace("<u:Expires>2", "<u:Expires>3");
        read(&client, &by_xmlsec1(&folder, &template))
    };
    assert!(lasting(60).is_ok());
    assert_eq!(lasting(3600).unwrap_err().kind(), ErrorKind::Signature);
}
