//! `ReadOptions::repair` on names, structure and syntax, and where it meets other features.

use std::fmt::Debug;

use dcs_runtime::stream::read_items_with;
use dcs_runtime::*;
use dcs_tests::collections::golden::collections::{Item, Lists};
use dcs_tests::depot::GetResponse;
use dcs_tests::edits::p::*;
use dcs_tests::groups::{self, Log, Payment, Route};
use dcs_tests::repairing::{check_repairs, names_repair, repairing};
use dcs_tests::samples::{XSI, recorded};

const LISTS: &str = "xmlns='http://schemas.datacontract.org/2004/07/Golden.Collections'";

/// Checks that `faulty` is read as `proper` is, with repairs at these paths.
#[track_caller]
fn is_repaired<T: Contract + PartialEq + Debug>(
    faulty: impl AsRef<[u8]>,
    proper: &str,
    paths: &[&str],
) -> Vec<Repair> {
    let error = from_slice::<T>(faulty.as_ref()).unwrap_err();
    assert!(
        names_repair(&error) && !error.to_string().contains("lenient"),
        "{error}"
    );
    let (options, repairs) = repairing();
    let read: T = from_slice_with(faulty.as_ref(), &options.deny_unknown(true)).unwrap();
    let proper: T = from_str(proper).unwrap();
    assert_eq!(to_string(&read).unwrap(), to_string(&proper).unwrap());
    let repairs: Vec<Repair> = repairs.try_iter().collect();
    assert_eq!(
        repairs.iter().map(Repair::path).collect::<Vec<_>>(),
        paths,
        "{repairs:?}"
    );
    repairs
}

#[track_caller]
fn stays_an_error<T: Contract + Debug>(xml: &str) {
    assert!(!names_repair(&from_str::<T>(xml).unwrap_err()));
    assert!(from_str_with::<T>(xml, &repairing().0).is_err());
}

fn pair(members: &str) -> String {
    format!("<Pair xmlns='urn:p' {XSI}>{members}</Pair>")
}

#[test]
fn an_element_in_the_wrong_namespace_or_case_is_read() {
    let repairs = is_repaired::<Pair>(
        pair("<a>x</a><B xmlns=''>y</B>"),
        &pair("<A>x</A><B>y</B>"),
        &["/Pair/a", "/Pair/B"],
    );
    assert_eq!(
        repairs[1].to_string(),
        "an element differs from an absent member only in namespace at /Pair/B: found \"`B` in no namespace\"; it is read as `B` in urn:p"
    );
    let route = "<route xmlns='urn:t'><x>1</x><y>2</y><via><x>3</x><y>4</y><x>5</x><y>6</y></via><car>c</car></route>";
    let paths = [
        "/route/via/X",
        "/route/via/Y",
        "/route/via/X[2]",
        "/route/via/Y[2]",
        "/route/CAR",
    ];
    let (start, rest) = route.split_at(route.find("<via>").unwrap());
    is_repaired::<Route>(
        start.to_owned()
            + &rest
                .replace("x>", "X>")
                .replace("y>", "Y>")
                .replace("car", "CAR"),
        route,
        &paths,
    );
    let coins = "<Payment xmlns='urn:t'><coins>1</coins><coins>2</coins></Payment>";
    is_repaired::<Payment>(
        coins.replace("coins", "Coins"),
        coins,
        &["/Payment/Coins", "/Payment/Coins[2]"],
    );
    let list = to_string(&vec![1, 2]).unwrap();
    is_repaired::<Vec<i32>>(
        list.replace("<int>2", "<int xmlns=''>2"),
        &list,
        &["/ArrayOfint/int[2]"],
    );
}

#[test]
fn a_namesake_of_a_member_that_is_there_stays_unknown() {
    for members in ["<a>other</a><A>x</A>", "<A>x</A><a>other</a>"] {
        assert!(!check_repairs::<Pair>(&pair(members)));
        assert_eq!(
            from_str_with::<Pair>(&pair(members), &repairing().0)
                .unwrap()
                .a
                .as_deref(),
            Some("x")
        );
    }
}

#[test]
fn lenient_keeps_its_meaning_and_gives_way_to_repair() {
    let xml = pair("<a>x</a>");
    assert_eq!(
        from_str_with::<Pair>(&xml, &ReadOptions::new().lenient(true))
            .unwrap()
            .a,
        None
    );
    assert_eq!(
        from_str_with::<Pair>(&xml, &repairing().0.lenient(true))
            .unwrap()
            .a
            .as_deref(),
        Some("x")
    );
}

#[test]
fn another_root_is_read_only_if_it_holds_the_members() {
    let proper = pair("<A>x</A>");
    is_repaired::<Pair>(proper.replace("Pair", "Couple"), &proper, &["/Couple"]);
    is_repaired::<Pair>(
        proper.replace("urn:p", "urn:v2"),
        &proper,
        &["/Pair", "/Pair/A"],
    );
    let log = "<log xmlns='urn:t'><note/></log>";
    is_repaired::<groups::AnyRoot>(log.replace("log", "Log"), log, &["/Log"]);
    stays_an_error::<Pair>("<Error><Message>No</Message></Error>");
    stays_an_error::<Pair>(&format!("<Pairs>{proper}</Pairs>"));
}

#[test]
fn the_first_of_a_repeated_member_counts() {
    let repairs = is_repaired::<Pair>(pair("<A>x</A><A>y</A>"), &pair("<A>x</A>"), &["/Pair/A[2]"]);
    assert_eq!(repairs[0].found(), "y");
    let card = "<Payment xmlns='urn:t'><card>c</card></Payment>";
    is_repaired::<Payment>(
        card.replace("</card>", "</card><coins>1</coins>"),
        card,
        &["/Payment/coins"],
    );
}

#[test]
fn an_item_or_a_branch_keeps_its_place() {
    let log = |code: &str| {
        format!("<log xmlns='urn:t' {XSI}><note/><code>1</code>{code}<key>k</key></log>")
    };
    for code in ["<code/>", "<code i:nil='true'/>"] {
        is_repaired::<Log>(log(code), &log("<code>0</code>"), &["/log/code[2]"]);
    }
    stays_an_error::<Log>(&log("<code>x</code>"));
    let account = |number: &str| {
        format!("<Sheet xmlns='urn:p'><account><number>{number}</number></account></Sheet>")
    };
    is_repaired::<Sheet>(account(""), &account("0"), &["/Sheet/account/number"]);
    stays_an_error::<Sheet>(&account("x"));
}

#[test]
fn a_value_with_attributes_goes_whole_unless_one_is_unknown() {
    let offer = |price: &str| format!("<Offer xmlns='urn:p' {XSI}>{price}</Offer>");
    is_repaired::<Offer>(
        offer("<P cur='EUR'/>"),
        &offer("<P i:nil='true'/>"),
        &["/Offer/P"],
    );
    stays_an_error::<Offer>(&offer("<P new='kept'/>"));
}

#[test]
fn an_attribute_is_repaired_as_an_element_is() {
    use dcs_tests::repairs::Scale;
    let proper = "<scale max='0' exact='true'/>";
    let paths = ["/scale/@max", "/scale/@exact", "/scale/@since"];
    is_repaired::<Scale>("<scale max='' exact='True' since='never'/>", proper, &paths);
    is_repaired::<Scale>("<scale exact='true'/>", proper, &["/scale"]);
    stays_an_error::<Scale>("<scale max='much'/>");
}

#[test]
fn junk_around_the_root_is_passed_over() {
    let proper = pair("<A>x</A>");
    for junk in [
        "Warning: 1\n",
        "<br/><b>Notice</b><?xml version='1.0'?>",
        "<!-- c --><?xml version='1.0'?>\n",
    ] {
        assert_eq!(
            is_repaired::<Pair>(format!("{junk}{proper}"), &proper, &[""])[0].found(),
            junk
        );
    }
    let repairs = is_repaired::<Pair>(
        format!("x{}\0<p>", pair("<a>x</a>")),
        &proper,
        &["", "/Pair/a", ""],
    );
    assert_eq!(repairs[2].found(), "\0<p>");
    stays_an_error::<Pair>("Service unavailable");
}

#[test]
fn forbidden_characters_stay_text() {
    for (raw, escaped) in [
        ("a\u{1A}b\0", "a&#x1A;b&#x0;"),
        ("R & D", "R &amp; D"),
        ("<![CDATA[\u{8}]]>", "&#x8;"),
    ] {
        is_repaired::<Pair>(
            pair(&format!("<A>{raw}</A>")),
            &pair(&format!("<A>{escaped}</A>")),
            &["/Pair/A"],
        );
    }
    stays_an_error::<Pair>(&pair("<A>&secret;</A>"));
}

#[test]
fn an_undeclared_prefix_is_read_by_custom_or_by_the_name_alone() {
    let home = |members: &str| format!("<Home xmlns='urn:p' {XSI}>{members}</Home>");
    is_repaired::<Home>(
        home("<Pet xsi:nil='true'/>"),
        &home("<Pet i:nil='true'/>"),
        &["/Home/Pet"],
    );
    is_repaired::<Home>(
        home("<Pet i:type='n:Dog'/>"),
        &home("<Pet i:type='Dog'/>"),
        &["/Home/Pet"],
    );
    is_repaired::<Home>(home("<n:Pet/>"), &home("<Pet/>"), &["/Home/Pet"; 2]);
    let typed = home("<V i:type='x:int' xmlns:x='http://www.w3.org/2001/XMLSchema'>5</V>");
    is_repaired::<Home>(home("<V i:type='xsd:int'>5</V>"), &typed, &["/Home/V"]);
}

#[test]
fn bytes_in_the_wrong_encoding_are_read() {
    let proper = pair("<A>é€</A>");
    let (before, after) = proper.split_once('€').unwrap();
    is_repaired::<Pair>(
        [before.as_bytes(), b"\x80", after.as_bytes()].concat(),
        &proper,
        &[""],
    );
    is_repaired::<Pair>(
        format!("<?xml version='1.0' encoding='EUC-KR'?>{proper}"),
        &proper,
        &[""],
    );
    let (options, repairs) = repairing();
    let mislabelled = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{proper}");
    assert_eq!(
        from_slice_with::<Pair>(mislabelled.as_bytes(), &options)
            .unwrap()
            .a
            .as_deref(),
        Some("é€")
    );
    assert_eq!(repairs.try_iter().count(), 1);
}

#[test]
fn binary_xml_is_repaired_as_text_is() {
    let xml = "<GetResponse><GetResult><id>7</id><Count/><Paid>True</Paid><Paid>0</Paid></GetResult></GetResponse>";
    let bytes = binary::to_vec(&xml.parse::<XmlElement>().unwrap()).unwrap();
    let (options, repairs) = repairing();
    let from_text: GetResponse = from_str_with(xml, &options).unwrap();
    let of_text: Vec<Repair> = repairs.try_iter().collect();
    assert_eq!(
        binary::from_slice_with::<GetResponse>(&bytes, &options).unwrap(),
        from_text
    );
    assert_eq!(repairs.try_iter().collect::<Vec<_>>(), of_text);
    assert_eq!(
        of_text.last().unwrap().path(),
        "/GetResponse/GetResult/Paid[2]"
    );
}

#[test]
fn a_copy_by_reference_is_reported_where_it_is_referred_to() {
    let z = "xmlns:z='http://schemas.microsoft.com/2003/10/Serialization/'";
    let lists = |items: &str| format!("<Lists {LISTS} {z}><Items>{items}</Items></Lists>");
    let paths = ["/Lists/Items/Item/Count", "/Lists/Items/Item[2]"];
    let proper = lists(&"<Item><Count>1</Count></Item>".repeat(2));
    is_repaired::<Lists>(
        lists("<Item z:Id='1'><Count>1.0</Count></Item><Item z:Ref='1'/>"),
        &proper,
        &paths,
    );
}

#[test]
fn a_stream_reports_each_repair_once_across_its_pieces() {
    let items = "<Item><Count/></Item>".repeat(10_000);
    let xml = format!("<Lists {LISTS} note='\u{1}'><Items>{items}</Items></Lists>");
    let (options, repairs) = repairing();
    let mut stream = read_items_with::<Item, _>(xml.as_bytes(), "Lists/Items/Item", &options);
    assert!(stream.by_ref().all(|item| item.unwrap().count.is_none()));
    stream.finish::<Lists>().unwrap();
    let mut streamed: Vec<Repair> = repairs.try_iter().collect();
    streamed.rotate_right(1);
    from_str_with::<Lists>(&xml, &options).unwrap();
    assert_eq!(streamed, repairs.try_iter().collect::<Vec<_>>());
    assert_eq!(
        (streamed.len(), streamed[10_000].path().as_str()),
        (10_001, "/Lists/Items/Item[10000]/Count")
    );
}

#[test]
fn repairs_go_as_deep_as_reading_does() {
    let xml = format!(
        "<Tree xmlns='urn:p'>{}{}</Tree>",
        "<l>".repeat(255),
        "</l>".repeat(255)
    );
    let (options, repairs) = repairing();
    let read = move || from_str_with::<Tree>(&xml, &options).map(drop);
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(read)
        .unwrap()
        .join()
        .unwrap()
        .unwrap();
    assert_eq!(repairs.try_iter().count(), 255);
}

/// Makes the mistakes that servers make.
fn damage(xml: &str, random: &mut fastrand::Rng) -> String {
    let starts: Vec<usize> = xml
        .match_indices('<')
        .map(|(at, _)| at)
        .filter(|at| !xml[*at..].starts_with("</"))
        .collect();
    let start = *random.choice(&starts).unwrap();
    let name = xml[start + 1..].split([' ', '>', '/']).next().unwrap();
    let content = start + xml[start..].find('>').unwrap() + 1;
    let text = content..content + xml[content..].find('<').unwrap_or(0);
    let mut damaged = xml.to_owned();
    match random.u8(..6) {
        0 => return xml.replace(&format!("{name}>"), &format!("{}>", name.to_uppercase())),
        1 => damaged.replace_range(
            text,
            random
                .choice(["", "True", "1,5", "1,250", "x", "\u{1}", "&"])
                .unwrap(),
        ),
        2 => damaged.insert_str(start, &format!("<{name}/>")),
        3 => damaged.insert_str(start, &format!("<{name} i:nil='true'/>")),
        _ => {
            let attribute = random
                .choice([" xmlns=''", " i:nil='true'", " i:type='n:int'", " n:a=''"])
                .unwrap();
            damaged.insert_str(start + 1 + name.len(), attribute);
        }
    }
    damaged
}

#[test]
fn an_error_names_repair_just_if_that_gets_past_it() {
    fn run<T: Contract + Debug>(documents: &[String]) {
        let mut random = fastrand::Rng::with_seed(13);
        let mut repaired = 0;
        for document in documents.iter().cycle().take(1500) {
            let once = damage(document, &mut random);
            let twice = damage(&once, &mut random);
            repaired +=
                usize::from(check_repairs::<T>(&once)) + usize::from(check_repairs::<T>(&twice));
        }
        assert!(repaired > 300, "{repaired}");
    }
    let documents = |fixture: &str, suffix: &str| -> Vec<String> {
        recorded(fixture, suffix)
            .into_iter()
            .map(|(bytes, _)| String::from_utf8(bytes).unwrap())
            .collect()
    };
    run::<dcs_tests::collections::AnyRoot>(&documents("collections", ".xml"));
    run::<dcs_tests::collections::AnyRoot>(&documents("collections", ".refs.xml"));
    run::<dcs_tests::inheritance::AnyRoot>(&documents("inheritance", ".xml"));
    run::<groups::AnyRoot>(&[
        format!(
            "<route xmlns='urn:t' {XSI}><x>1</x><y>2</y><via><x>3</x><y>4</y><x>5</x><y>6</y></via><car>c</car></route>"
        ),
        format!(
            "<log xmlns='urn:t' {XSI}><note>n</note><code>1</code><code>2</code><key>k</key><value>3</value></log>"
        ),
        format!("<text xmlns='urn:t' {XSI}>a<b>b</b>c</text>"),
    ]);
}
