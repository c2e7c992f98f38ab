use dcs_runtime::{ErrorKind, to_string};
use dcs_tests::enums::golden::enums::*;
use dcs_tests::samples::{XSI, exact, refused};

const NS: &str = r#"xmlns="http://schemas.datacontract.org/2004/07/Golden.Enums""#;

#[test]
fn values_have_their_numbers() {
    assert_eq!(
        (
            Counted::First as i32,
            Counted::Third.number(),
            Unmarked::Red.number()
        ),
        (3, 5, 0)
    );
    assert_eq!(Wide::Low.number(), -5_000_000_000_i64);
    assert_eq!(
        (
            Aliased::Uno.number(),
            Aliased::from_number(1),
            Aliased::from_number(9)
        ),
        (1, Some(Aliased::One), None)
    );
    assert_eq!(
        (
            AuthFlags::AUTH_NTLM.bits(),
            AuthFlags::AUTH_MD5.bits(),
            Access::DELETE.bits()
        ),
        (4, 16, 128_u8)
    );
}

#[test]
fn display_and_from_str_use_the_wire_spelling() {
    assert_eq!(Spelled::LessEqual.to_string(), "<=");
    assert_eq!("two words".parse::<Spelled>().unwrap(), Spelled::TwoWords);
    assert_eq!(
        "Read Delete".parse::<Access>().unwrap(),
        Access::READ | Access::DELETE
    );
    assert_eq!(
        "Purple".parse::<Unmarked>().unwrap_err().expected(),
        Some(r#"one of "Red", "Green", "Blue""#)
    );
}

#[test]
fn flags_are_named_as_dotnet_names_them() {
    assert_eq!(Access::empty().to_string(), "None");
    assert_eq!((Access::READ | Access::WRITE).to_string(), "ReadWrite");
    assert_eq!(Access::all().to_string(), "Read Write Delete");
    assert_eq!(
        to_string(&AuthFlags::empty()).unwrap(),
        format!("<AuthFlags {NS}/>")
    );
    assert_eq!(
        to_string(&AuthFlags::from_bits_retain(8))
            .unwrap_err()
            .kind(),
        ErrorKind::Unwritable
    );
    refused::<Access>(
        &format!("<Access {NS}>Read Fly</Access>"),
        ErrorKind::InvalidValue,
    );
}

#[test]
fn flags_keep_their_order_until_they_change() {
    let mut holder: Holder = exact(&format!(
        "<Holder {NS} {XSI}><Access>Delete Read</Access></Holder>"
    ));
    assert_eq!(holder.access, Some(Access::READ | Access::DELETE));
    holder.access = Some(Access::WRITE | Access::DELETE);
    assert!(
        to_string(&holder)
            .unwrap()
            .contains("<Access>Write Delete</Access>")
    );
}
