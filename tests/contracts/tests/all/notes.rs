//! What is kept about a member stays with its place and its value.

use dcs_runtime::*;
use dcs_tests::editing::{NAMESPACES, edit, noted_sheet, without_notes};
use dcs_tests::edits::p::*;
use dcs_tests::samples::{XSI, exact, read};

fn document(root: &str, content: &str) -> String {
    format!("<{root} {NAMESPACES}>{content}</{root}>")
}

/// What is written between the root's tags.
fn content<T: Contract>(value: &T) -> String {
    let xml = to_string(value).unwrap();
    roxmltree::Document::parse(&xml).unwrap();
    xml[xml.find('>').unwrap() + 1..xml.rfind('<').unwrap()].replace(&format!(" {XSI}"), "")
}

#[test]
fn the_type_of_a_nil_element_goes_with_the_nil() {
    let mut home: Home = read(&document(
        "Home",
        r#"<Pet i:nil="true" i:type="Dog"/><V i:nil="true" i:type="Dog"/>"#,
    ));
    assert_eq!(
        content(&home),
        r#"<Pet i:type="Dog" i:nil="true"/><V i:type="Dog" i:nil="true"/>"#
    );
    (home.pet, home.v) = (
        Some(Cat::default().into()),
        Some(Value::new(Cat::default())),
    );
    assert_eq!(content(&home), r#"<Pet i:type="Cat"/><V i:type="Cat"/>"#);
    (home.pet, home.v) = (Some(Pet::default().into()), Some(Value::default()));
    assert_eq!(content(&home), "<Pet/><V/>");
}

#[test]
fn the_attributes_of_a_nil_element_go_with_the_nil() {
    let mut offer: Offer = read(&document("Offer", r#"<P i:nil="true" cur="EUR"/>"#));
    offer.p = Some(Price {
        value: 5,
        ..Default::default()
    });
    assert_eq!(content(&offer), "<P>5</P>");
    offer.p = Some(Price {
        value: 5,
        cur: Some("USD".into()),
        ..Default::default()
    });
    assert_eq!(content(&offer), r#"<P cur="USD">5</P>"#);
}

#[test]
fn an_attribute_stays_on_its_item_in_a_group() {
    let members = r#"<id>1</id><k>2</k><w>10</w><w unit="lb">20</w><w>20</w>"#;
    assert_eq!(
        content(&from_str::<Weights>(&document("Weights", members)).unwrap()),
        members
    );
}

#[test]
fn an_attribute_does_not_pass_to_the_next_item() {
    let mut reads: Reads = from_str(&document(
        "Reads",
        r#"<id>1</id><w unit="lb">10</w><w>20</w>"#,
    ))
    .unwrap();
    reads.w.push(30);
    assert_eq!(
        content(&reads),
        r#"<id>1</id><w unit="lb">10</w><w>20</w><w>30</w>"#
    );
    reads.w.remove(0);
    assert_eq!(content(&reads), "<id>1</id><w>20</w><w>30</w>");
}

#[test]
fn notes_do_not_follow_extension_data_into_another_struct() {
    let pair: Pair = from_str(&document("Pair", r#"<A lang="en">x</A>"#)).unwrap();
    let pet = Pet {
        name: Some("x".into()),
        extension_data: pair.extension_data,
    };
    assert_eq!(content(&pet), "<Name>x</Name>");
}

#[test]
fn each_of_many_items_has_its_own_spelling() {
    // A scan for each item would take minutes.
    let items: String = (0..100_000)
        .map(|index| format!("<t>{}a</t>", " ".repeat(index % 3)))
        .collect();
    let members = format!("<id>1</id>{items}");
    assert!(content(&from_str::<Toks>(&document("Toks", &members)).unwrap()) == members);
}

#[test]
fn a_nil_item_is_none_where_a_struct_can_keep_its_attributes() {
    let members = r#"<prices><P>1</P><P cur="EUR" i:nil="true"/></prices>"#;
    let sheet: Sheet = read(&document("Sheet", members));
    assert_eq!(
        (&sheet.prices.as_ref().unwrap()[1], content(&sheet).as_str()),
        (&None, members)
    );
}

#[test]
fn a_nil_item_of_a_root_keeps_its_attributes_itself() {
    let mut prices: Prices = exact(&format!(
        r#"<Prices xmlns="urn:p" {XSI}><P cur="EUR" i:nil="true"/><P i:nil="true"/></Prices>"#
    ));
    assert_eq!(prices[1], None);
    let price = prices[0].as_mut().unwrap();
    assert!(price.extension_data.is_nil() && price.cur.as_deref() == Some("EUR"));
    price.cur = Some("USD".into());
    assert_eq!(
        content(&prices),
        r#"<P cur="USD" i:nil="true"/><P i:nil="true"/>"#
    );
    prices[0].as_mut().unwrap().value = 3;
    assert_eq!(content(&prices), r#"<P cur="USD">3</P><P i:nil="true"/>"#);
}

/// How many elements say what value they had, each of which must still have it.
fn true_marks(xml: &str) -> usize {
    let document = roxmltree::Document::parse(xml).unwrap_or_else(|error| panic!("{error}\n{xml}"));
    let marked = document
        .descendants()
        .filter_map(|node| Some((node, node.attribute("was")?)));
    let checked = marked.inspect(|(node, was)| {
        let is_nil = node.has_attribute(("http://www.w3.org/2001/XMLSchema-instance", "nil"));
        let text: String = node
            .descendants()
            .filter(|node| node.is_text())
            .filter_map(|node| node.text())
            .collect();
        assert_eq!(
            *was,
            format!(
                "{} {}",
                node.tag_name().name(),
                if is_nil { "nil" } else { text.trim() }
            ),
            "{xml}"
        );
    });
    checked.count()
}

#[test]
fn any_edit_gives_the_edited_value_and_no_note_on_another() {
    let mut random = fastrand::Rng::with_seed(10);
    for _ in 0..1500 {
        let xml = noted_sheet(&mut random);
        let mut sheet: Sheet = from_str(&xml).unwrap_or_else(|error| panic!("{error}\n{xml}"));
        assert_eq!(
            true_marks(&to_string(&sheet).unwrap()),
            true_marks(&xml),
            "{xml}"
        );
        for _ in 0..random.usize(1..5) {
            edit(&mut sheet, &mut random);
        }
        let options = WriteOptions::new()
            .indent(random.bool())
            .preserve_object_references(random.bool());
        let written = to_string_with(&sheet, &options).unwrap();
        let bytes = binary::to_vec_with(&sheet, &options).unwrap();
        true_marks(&to_string(&binary::from_slice::<XmlElement>(&bytes).unwrap()).unwrap());
        roxmltree::Document::parse(&written).unwrap();
        for back in [
            from_str::<Sheet>(&written).unwrap(),
            binary::from_slice(&bytes).unwrap(),
        ] {
            assert_eq!(
                without_notes(&back),
                without_notes(&sheet),
                "{xml}\n{written}"
            );
            assert!(
                back.extension_data
                    .elements()
                    .eq(sheet.extension_data.elements()),
                "{xml}\n{written}"
            );
        }
    }
}
