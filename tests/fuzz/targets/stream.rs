//! A stream says of a document what `from_slice` says.
#![no_main]

use dcs_fuzz::edits::p::{Pair, Shelf};
use dcs_runtime::stream::read_items;
use dcs_runtime::{Error, ErrorKind, from_slice};

fn streamed(input: &[u8]) -> Result<(Vec<Option<Pair>>, Shelf), Error> {
    let mut items = read_items(input, "Shelf/Pairs/Pair");
    Ok((items.by_ref().collect::<Result<_, _>>()?, items.finish()?))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    match (from_slice::<Shelf>(input), streamed(input)) {
        (Ok(mut whole), Ok((items, rest))) => {
            assert_eq!(
                items,
                whole
                    .pairs
                    .iter_mut()
                    .flat_map(std::mem::take)
                    .collect::<Vec<_>>()
            );
            assert_eq!((rest.title, rest.last), (whole.title, whole.last));
        }
        (Err(error), Ok(_)) => panic!("only the stream reads it: {error}"),
        // A stream can't follow a reference to or from what holds its items, and wants its path to match.
        (Ok(_), Err(error)) => assert!(
            error.kind() == ErrorKind::Reference
                || error.to_string().contains("nothing at the path"),
            "only the stream refuses it: {error}"
        ),
        (Err(_), Err(_)) => {}
    }
});
