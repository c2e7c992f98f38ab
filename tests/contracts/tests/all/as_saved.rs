//! Documents as people save them give the clean value, or a message that names the cause.

use dcs_runtime::{DateTime, Decimal, from_slice, from_str};
use dcs_tests::collections::golden::collections::Item;

const CLEAN: &str = "<Item xmlns='http://schemas.datacontract.org/2004/07/Golden.Collections'><Count>12</Count><Name>é\nb</Name></Item>";

#[test]
fn the_same_value() {
    let prefixed = CLEAN
        .replace("</", "\0")
        .replace('<', "<g:")
        .replace('\0', "</g:")
        .replace("xmlns", "xmlns:g");
    for xml in [
        CLEAN.replace('\n', "\r\n").replace("><", ">\r\n\t<"),
        format!("\u{FEFF}\n\n<?xml version='1.0'?>\n{CLEAN}\n"),
        CLEAN
            .replace("12", "1<!-- c --><![CDATA[2]]>")
            .replace('é', "<![CDATA[é]]><!-- c -->"),
        CLEAN.replace("12", "\n  +012 "),
        prefixed,
    ] {
        assert_eq!(
            from_slice::<Item>(xml.as_bytes()).unwrap(),
            from_str(CLEAN).unwrap(),
            "{xml}"
        );
    }
}

#[test]
fn what_is_ambiguous_is_named() {
    let value = |name: &str, text: &str| {
        format!(
            "<{name} xmlns='http://schemas.microsoft.com/2003/10/Serialization/'>{text}</{name}>"
        )
    };
    let legacy: Vec<u8> = CLEAN.chars().map(|character| character as u8).collect();
    for (error, cause) in [
        (
            from_str::<Decimal>(&value("decimal", "1,5")).unwrap_err(),
            "never a comma",
        ),
        (
            from_str::<i32>(&value("int", "1,500")).unwrap_err(),
            "never a comma",
        ),
        (
            from_str::<DateTime>(&value("dateTime", "01/02/2024")).unwrap_err(),
            "such as 2024-12-31T23:59:00",
        ),
        (
            from_slice::<Item>(&legacy).unwrap_err(),
            "name its encoding in the XML declaration",
        ),
    ] {
        assert!(
            error.to_string().contains(cause) && error.line() == Some(1),
            "{error}"
        );
    }
}
