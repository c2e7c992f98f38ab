//! Numbers of any size, and the user's own types for built-in ones and for members.

use dcs_runtime::{BigDecimal, BigInteger, DateTimeOffset, Decimal, binary, from_str, to_string};
use dcs_tests::custom_types::Port;
use dcs_tests::numbers::Certificate;

#[test]
fn what_is_named_loses_nothing_and_the_rest_stays() {
    let long = "123456789012345678901234567890123456789";
    let xml = format!(
        r#"<Certificate rate="0.{long}0" tax="1.5" count="2"><serial>-{long}</serial><padded>{:030}</padded><fee port="80">{long}.5</fee><host>443</host><inner weight="{long}"/></Certificate>"#,
        7
    );
    let read: Certificate = from_str(&xml).unwrap();
    assert_eq!(to_string(&read).unwrap(), xml);
    assert_eq!(
        binary::from_slice::<Certificate>(&binary::to_vec(&read).unwrap()).unwrap(),
        read
    );
    assert_eq!(
        (read.padded, read.tax, read.count),
        (
            Some(BigInteger::from(7)),
            Some(Decimal::new(15, 1)),
            Some(2_i64)
        )
    );
    assert_eq!(
        (read.fee.unwrap().port, read.host, read.payload),
        (Some(Port(80)), Some(Port(443)), None::<DateTimeOffset>)
    );
}

#[test]
fn a_text_that_the_users_type_refuses_is_located() {
    let read = |host: &str| {
        from_str::<Certificate>(&format!(
            "<Certificate><serial>1</serial><host>{host}</host></Certificate>"
        ))
    };
    assert_eq!(read(" 1\n").unwrap().host, Some(Port(1)));
    let error = read("x").unwrap_err();
    assert!(
        error.path() == "/Certificate/host" && error.to_string().contains("Port` parses"),
        "{error}"
    );
}

#[test]
fn big_numbers_are_tidy_ordered_and_converted_without_loss() {
    let number = |text: &str| text.parse::<BigDecimal>().unwrap();
    let sorted = ["-10", "-9.50", "-.5", "-0", "+00.01", "0.1", "9.", "10"].map(number);
    assert!(sorted.is_sorted_by(|a, b| a < b));
    assert_eq!(
        sorted.map(|number| number.to_string()),
        ["-10", "-9.50", "-0.5", "0", "0.01", "0.1", "9", "10"]
    );
    for bad in ["", ".", "1e3", "1,5", "--1", "1 2"] {
        assert!(bad.parse::<BigDecimal>().is_err(), "{bad}");
    }
    assert!("1.0".parse::<BigInteger>().is_err());
    assert_eq!(i32::try_from(&number("100.00")).unwrap(), 100);
    assert!(
        i32::try_from(&number("1.5")).is_err()
            && Decimal::try_from(&number(&format!("0.{}", "3".repeat(40)))).is_err()
    );
}
