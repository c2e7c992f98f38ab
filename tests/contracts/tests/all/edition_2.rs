//! Edition 2: its types in use, and the same XML as under edition 1.

use dcs_macros::DataContract;
use dcs_runtime::soap::server::{Failure, Outcome, Request};
use dcs_runtime::soap::{Nothing, Reply};
use dcs_runtime::*;
use dcs_tests::pleasant::*;
use dcs_tests::samples::rounds;
use dcs_tests::{crossed, crossed_2, orders};

fn eur(value: i32) -> Amount {
    Amount::new(value, "EUR")
}

fn invoice() -> Invoice {
    Invoice::new(
        "A-1",
        Date::new(2026, 3, 1).unwrap(),
        [Line::new(2, eur(5))],
    )
}

fn document(members: &str, line: &str) -> String {
    format!(
        "<Invoice xmlns='urn:trade' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' version='2'><ID>1</ID>\
         <Issued>2026-03-01</Issued>{members}<Line><Count>1</Count>{line}</Line></Invoice>"
    )
}

fn strictly<T: Contract>(xml: &str) -> Result<T, Error> {
    from_str_with(xml, &ReadOptions::new().deny_unknown(true).validate(true))
}

#[test]
fn new_takes_what_is_required_and_gives_a_valid_value() {
    let xml = to_string_with(&invoice(), &WriteOptions::new().validate(true)).unwrap();
    assert!(xml.starts_with("<Invoice version=\"2\""), "{xml}");
    let content = r#"<Line><Count>2</Count><Price currency="EUR">5</Price></Line></Invoice>"#;
    assert!(
        xml.contains("<ID>A-1</ID><Issued>2026-03-01</Issued>") && xml.ends_with(content),
        "{xml}"
    );
}

#[test]
fn setters_need_no_some_and_no_box() {
    let buyer = Party::new()
        .with_id_element("7")
        .with_id_attribute("b")
        .with_parent(Party::new());
    let full = invoice()
        .with_buyer(buyer.clone())
        .with_tags(["a", "b"])
        .with_terms(Terms::Days(30))
        .with_cash_choice(buyer.clone())
        .with_carrier(Rail::new().with_name("night"))
        .with_total(eur(10));
    assert_eq!(full.buyer.as_ref().unwrap().parent, Some(Box::default()));
    assert_eq!(full.cash_choice, Some(invoice::CashChoice::Bank(buyer)));
    assert_eq!(
        strictly::<Invoice>(&to_string(&full).unwrap()).unwrap(),
        full
    );
    assert_eq!(
        binary::from_slice::<Invoice>(&binary::to_vec(&full).unwrap()).unwrap(),
        full
    );
    assert_eq!(
        serde_json::from_value::<Invoice>(serde_json::to_value(&full).unwrap()).unwrap(),
        full
    );
}

#[test]
fn a_list_is_gone_through_without_its_nils_and_keeps_them() {
    let xml = document(
        "<Tags><Tag>a</Tag><Tag i:nil='true'/><Tag>b</Tag></Tags>",
        "<Price currency='E'>1</Price>",
    );
    let read: Invoice = strictly(&xml).unwrap();
    assert_eq!(read.tags().collect::<Vec<_>>(), ["a", "b"]);
    assert_eq!((read.tags.unwrap().len(), invoice().tags().count()), (3, 0));
}

#[test]
fn all_enums_of_alternatives_have_views_and_a_group_has_its_heads_accessors() {
    let mut carrier = AnyCarrier::from(AnyShip::from(Ferry::new()));
    *carrier.name_mut() = Some("Ada".into());
    assert_eq!(carrier.name().as_deref(), Some("Ada"));
    assert!(carrier.as_ship().unwrap().as_ferry().is_some() && carrier.as_rail().is_none());
    // Two elements are called `Van`, and neither has the plain name.
    assert!(AnyCarrier::ExtraVan(Van::new()).as_trade_van().is_none());
    assert_eq!(Terms::Days(3).as_days(), Some(&3));
}

#[test]
fn simple_content_converts_from_its_value_and_shows_it() {
    let id = Id::from("A<1").with_value_attribute("v");
    assert_eq!((id.to_string(), id.value.as_str()), ("A<1".into(), "A<1"));
}

#[test]
fn an_alias_is_validated_as_declared_and_keeps_its_xsi_type() {
    let error = validate(&invoice().with_total(Price::new(-1, "EUR"))).unwrap_err();
    assert_eq!(error.violations()[0].rule(), "minInclusive");

    let xml = document(
        "",
        "<Price currency='E'>1</Price><Fee i:type='TotalType' currency='E'>2</Fee>",
    );
    let read: Invoice = strictly(&xml).unwrap();
    let fee = read.line[0].fee.as_ref().unwrap().as_amount().unwrap();
    assert_eq!(
        fee.extension_data.type_name(),
        Some(&QName::new("urn:trade", "TotalType"))
    );
    assert!(to_string(&read).unwrap().contains(r#"type="TotalType""#));
}

#[test]
fn a_type_name_that_is_set_is_the_only_one_written() {
    let name = Some(QName::new("urn:trade", "PriceType"));
    for mut fee in [AnyAmount::from(eur(1)), TaxedAmount::new(1, "EUR").into()] {
        fee.extension_data_mut().set_type_name(name.clone());
        let xml = to_string(&Line::new(1, eur(1)).with_fee(fee)).unwrap();
        assert!(
            xml.matches(":type=").count() == 1 && xml.contains("PriceType"),
            "{xml}"
        );
    }
}

#[test]
fn a_typed_time_keeps_its_spelling_until_it_is_changed() {
    let mut read: Invoice = strictly(&document(
        "<At>11:30:00.0Z</At>",
        "<Price currency='E'>1</Price>",
    ))
    .unwrap();
    assert!(to_string(&read).unwrap().contains("<At>11:30:00.0Z</At>"));
    read.at = Time::new(9, 0, 0, 0);
    assert!(to_string(&read).unwrap().contains("<At>09:00:00</At>"));
}

#[test]
fn only_a_namesake_is_a_types_root() {
    assert!(to_string(&Party::new()).unwrap().starts_with("<Party "));
    assert!(to_string(&Quote(invoice())).unwrap().starts_with("<Quote "));
    let part: AnyRoot = strictly("<Total xmlns='urn:trade' currency='EUR'>3</Total>").unwrap();
    assert_eq!(part, AnyRoot::Total(eur(3)));
    assert!(strictly::<AnyRoot>("<Total xmlns='urn:trade' currency='EUR'>-3</Total>").is_err());
}

#[test]
fn debug_leaves_out_what_is_not_there() {
    let line = Line::new(2, eur(5));
    assert_eq!(
        format!("{line:?}"),
        r#"Line { count: 2, price: Amount { currency: "EUR", value: 5, .. }, .. }"#
    );
    let kept: Party = from_str("<Party xmlns='urn:trade' id='a' new='b'/>").unwrap();
    assert!(
        format!("{kept:?}").starts_with(r#"Party { id_attribute: "a", extension_data: "#),
        "{kept:?}"
    );
}

#[test]
fn a_derived_struct_holds_them_and_all_is_exported() {
    #[derive(DataContract, Debug, PartialEq)]
    struct Folder {
        top: Invoice,
    }
    let folder = Folder { top: invoice() };
    assert_eq!(
        from_str::<Folder>(&to_string(&folder).unwrap()).unwrap(),
        folder
    );
    let schemas = SchemaSet::new().with::<Folder>().to_strings().unwrap();
    let trade = schemas
        .iter()
        .find(|schema| schema.namespace == "urn:trade")
        .unwrap();
    assert!(
        format!("{trade:?}").contains("xs:date") && format!("{trade:?}").contains("InvoiceType")
    );
}

#[test]
fn each_operation_has_a_fault_of_its_own_name() {
    struct Clerk;
    impl DeskServer for Clerk {
        async fn offer(
            &self,
            request: Request<Invoice>,
        ) -> Outcome<Invoice, Nothing, desk_client::OfferFault> {
            match request.body.buyer.clone() {
                Some(buyer) => Err(Failure::declared(buyer.into(), "Who is that?")),
                None => Ok(Reply::from(request.body)),
            }
        }
    }
    let client = DeskClient::new(Clerk.into_host().open().unwrap(), "http://127.0.0.1/");
    assert_eq!(
        client.offer(&Quote(invoice())).send().unwrap().body,
        invoice()
    );
    let error = client
        .offer(&invoice().with_buyer(Party::new()))
        .send()
        .unwrap_err();
    assert_eq!(
        error.declared().and_then(desk_client::OfferFault::as_party),
        Some(&Party::new())
    );
}

#[test]
fn both_editions_write_the_same_bytes() {
    for mut random in rounds(300) {
        let (xml, options) = (orders::order(&mut random), orders::options(&mut random));
        let first = to_vec_with(&from_str::<crossed::Order>(&xml).unwrap(), &options).unwrap();
        let second = to_vec_with(&from_str::<crossed_2::Order>(&xml).unwrap(), &options).unwrap();
        assert_eq!(first, second, "{xml}");
    }
}

#[test]
fn flags_around_a_plain_number_are_shown_as_those_of_bitflags_are() {
    dcs_runtime::__private::bitflags! {
        #[derive(Debug)]
        struct Options: i32 {
            const RADIO = 1;
            const SUN_ROOF = 2;
        }
    }
    for bits in [0, 1, 3, 8, 10, -1] {
        let own = dcs_tests::manual_enums::Options::from_bits_retain(bits);
        let usual = Options::from_bits_retain(bits);
        assert_eq!(format!("{own:?} {own:#?}"), format!("{usual:?} {usual:#?}"));
    }
}
