//! What must hold between the ways to read with validation. The fuzzer checks it too.

use std::fmt::Debug;

use dcs_runtime::stream::read_items_with;
use dcs_runtime::{Contract, Error, ErrorKind, ReadOptions, from_slice_with, from_str_with};

/// Checks that each entry point takes `xml`, or each refuses it, and says which. `T` is the item at `path`.
pub fn check_verdicts<H: Contract + Debug, T: Contract>(xml: &str, path: &str) -> bool {
    let options = ReadOptions::new().validate(true);
    let whole: Result<H, Error> = from_str_with(xml, &options);
    let verdict = |outcome: &Result<H, Error>| match outcome {
        Ok(value) => Ok(format!("{value:?}")),
        Err(error) => Err((error.kind(), error.violations().to_vec())),
    };

    let general = dcs_runtime::__private::general_path_only(options.clone());
    assert_eq!(
        verdict(&whole),
        verdict(&from_str_with(xml, &general)),
        "{xml}"
    );

    let is_invalid = whole
        .as_ref()
        .is_err_and(|error| error.kind() == ErrorKind::Invalid);
    if whole.is_ok() || is_invalid {
        for forgiving in [options.clone().repair(true), options.clone().lenient(true)] {
            assert_eq!(
                verdict(&whole),
                verdict(&from_str_with(xml, &forgiving)),
                "{forgiving:?} {xml}"
            );
        }
    }

    // Only text is read without regard to the encoding that it declares.
    if !xml.contains("encoding") && !xml.contains(['\0', '\u{FEFF}']) {
        let wide: Vec<u8> = format!("\u{FEFF}{xml}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        assert_eq!(
            verdict(&whole),
            verdict(&from_slice_with(&wide, &options)),
            "{xml}"
        );

        // Only a lenient stream takes a document with no items.
        let options = options.lenient(true);
        let whole: Result<H, Error> = from_str_with(xml, &options);
        let mut items = read_items_with::<T, _>(xml.as_bytes(), path, &options);
        let streamed = items
            .try_for_each(|item| item.map(drop))
            .and_then(|()| items.finish::<H>());
        // A stream keeps no object for a later item to refer to.
        let may_be_stricter: bool = xml.contains("Ref");
        assert!(
            streamed.is_ok() == whole.is_ok() || may_be_stricter && whole.is_ok(),
            "{whole:?}\n{streamed:?}\n{xml}"
        );
    }
    whole.is_ok()
}
