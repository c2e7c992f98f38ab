//! The fast path and the general path give the same answer, and agree with roxmltree on syntax.

use dcs_runtime::__private::general_path_only;
use dcs_runtime::{Contract, ErrorKind, ReadOptions, XmlElement, from_str_with, to_string};
use dcs_tests::samples::recorded;
use dcs_tests::*;

const PIECES: &[&str] = &[
    "<",
    ">",
    "/",
    "</",
    "/>",
    " ",
    "\n",
    "\r\n",
    "&",
    "&amp;",
    "&#x41;",
    "]]>",
    "]",
    "\"",
    "'",
    "=",
    ":",
    "a:",
    "x",
    "é",
    "\u{1}",
    "\u{FFFE}",
    "<!--c-->",
    "<![CDATA[1]]>",
    "<?p?>",
    "<New/>",
    " i:nil=\"true\"",
    " xmlns=\"\"",
    " xmlns:a=\"urn:z\"",
    " xmlns:i=\"urn:z\"",
    " k='v'",
];

fn mutate(xml: &str, random: &mut fastrand::Rng) -> String {
    let mut text = xml.to_owned();
    for _ in 0..random.usize(1..3) {
        // Half the changes land at the edge of a tag, where the fast path makes its guesses.
        let at_tag = random.bool();
        let places: Vec<usize> = text
            .char_indices()
            .filter(|(_, c)| !at_tag || matches!(c, '<' | '>' | '/'))
            .map(|(at, _)| at)
            .collect();
        let Some(&at) = random.choice(&places) else {
            break;
        };
        match random.u8(..8) {
            0 => _ = text.remove(at),
            1 => text.truncate(at),
            _ => text.insert_str(at, random.choice(PIECES).unwrap()),
        }
    }
    text
}

fn outcome<T: Contract>(xml: &str, options: &ReadOptions) -> Result<String, (ErrorKind, String)> {
    from_str_with::<T>(xml, options)
        .and_then(|value| to_string(&value))
        .map_err(|error| (error.kind(), error.path()))
}

fn agree<T: Contract>(fixture: &str, seed: u64) {
    let (fast, general) = (ReadOptions::new(), general_path_only(ReadOptions::new()));
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut accepted, mut refused) = (0, 0);
    for (_, xml) in recorded(fixture, ".xml") {
        assert_eq!(outcome::<T>(&xml, &general).as_ref(), Ok(&xml));
        for mutant in std::iter::repeat_with(|| mutate(&xml, &mut random)).take(150) {
            let result = outcome::<T>(&mutant, &fast);
            assert_eq!(result, outcome::<T>(&mutant, &general), "{mutant}");
            *if result.is_ok() {
                &mut accepted
            } else {
                &mut refused
            } += 1;

            // roxmltree refuses .NET's references to control characters, and misses a few faults.
            let is_well_formed = roxmltree::Document::parse(&mutant).is_ok();
            let is_read = from_str_with::<XmlElement>(&mutant, &fast).is_ok();
            assert!(is_read || result.is_err(), "{mutant}");
            assert!(
                is_read == is_well_formed
                    || mutant.contains("&#x") && is_read
                    || !is_read && roxmltree_misses(&mutant),
                "{mutant}"
            );
        }
    }
    assert!(
        accepted > 100 && refused > 100,
        "{accepted} accepted, {refused} refused"
    );
}

/// A name that starts with a colon, a prefix bound to nothing, or a default namespace given twice.
fn roxmltree_misses(xml: &str) -> bool {
    let is_undeclared = |tag: &str| {
        tag.split(" xmlns:").skip(1).any(|rest| {
            rest.split_once('=')
                .is_some_and(|(_, uri)| uri.starts_with("\"\""))
        })
    };
    ["<:", "</:", " :"].iter().any(|start| xml.contains(start))
        || xml
            .split('<')
            .any(|tag| tag.matches(" xmlns=").count() > 1 || is_undeclared(tag))
}

#[test]
fn on_mutated_documents() {
    agree::<primitives::AnyRoot>("primitives", 1);
    agree::<collections::AnyRoot>("collections", 2);
    agree::<inheritance::AnyRoot>("inheritance", 3);
    agree::<names::AnyRoot>("names", 4);
    agree::<raw_xml::AnyRoot>("raw-xml", 5);
}

const LEDGER: &str = include_str!("../../fixtures/predicted/ledger.xml");

#[test]
fn names_that_are_alike_each_reach_their_own_member() {
    let ledger: predicted::Ledger = samples::read(LEDGER);
    let xml = to_string(&ledger).unwrap();
    assert_eq!(
        Ok(xml),
        outcome::<predicted::Ledger>(LEDGER, &general_path_only(ReadOptions::new()))
    );
    let long_names = [
        ledger.a_name_that_has_thirty_one_characters,
        ledger.a_name_that_has_thirty_two_characters,
        ledger.a_name_that_has_thirty_two_characters_and_more,
    ];
    assert_eq!(long_names, [1, 2, 3].map(Some));
    assert_eq!((ledger.tax, ledger.tax_total), (None, Some(7)));
    assert_eq!(
        (&ledger.wide[0].f66[..], &ledger.wide[1].f66[..]),
        (&[5, 6][..], &[3][..])
    );
}

#[test]
fn on_members_that_are_skipped_repeated_and_out_of_order() {
    let (mut accepted, mut refused) = (0, 0);
    for mut random in samples::rounds(3000) {
        let mut lines: Vec<&str> = LEDGER.lines().collect();
        for _ in 0..random.usize(..3) {
            let [from, to] = [(); 2].map(|()| random.usize(1..lines.len() - 1));
            match random.u8(..3) {
                0 => _ = lines.remove(from),
                1 => lines.insert(to, lines[from]),
                _ => lines.swap(from, to),
            }
        }
        let mut xml = lines.join(random.choice(["", "\n", "\r\n\t"]).unwrap());
        if random.bool() {
            xml = mutate(&xml, &mut random);
        }
        let options = ReadOptions::new()
            .lenient(random.bool())
            .repair(random.bool())
            .max_depth(random.usize(2..12));
        let result = outcome::<predicted::Ledger>(&xml, &options);
        assert_eq!(
            result,
            outcome::<predicted::Ledger>(&xml, &general_path_only(options)),
            "{xml}"
        );
        *if result.is_ok() {
            &mut accepted
        } else {
            &mut refused
        } += 1;
    }
    assert!(
        accepted > 500 && refused > 500,
        "{accepted} accepted, {refused} refused"
    );
}
