use std::io::{self, Read, Write};

use dcs_runtime::stream::{read_items, read_items_with, write_items};
use dcs_runtime::{
    Error, ErrorKind, ReadOptions, WriteOptions, from_reader, from_str, to_string_with, to_vec,
    to_writer,
};
use dcs_tests::collections::golden::collections::{Item, Lists};

const PATH: &str = "Lists/Items/Item";

fn items(count: i32) -> impl Iterator<Item = Item> {
    (0..count).map(|count| Item {
        count: Some(count),
        name: Some("</Item> é".into()),
        ..Default::default()
    })
}

fn lists(count: i32) -> Lists {
    Lists {
        ints: Some(vec![1]),
        items: Some(items(count).map(Some).collect()),
        texts: Some(vec![None]),
        ..Default::default()
    }
}

/// Moves a few bytes at a time, is interrupted in between, and fails once `budget` bytes have moved.
struct Flaky<T> {
    inner: T,
    budget: usize,
    calls: usize,
}

impl<T> Flaky<T> {
    fn new(inner: T, budget: usize) -> Self {
        Self {
            inner,
            budget,
            calls: 0,
        }
    }

    fn allow(&mut self, wanted: usize) -> io::Result<usize> {
        self.calls += 1;
        if self.calls.is_multiple_of(3) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        self.budget = self
            .budget
            .checked_sub(wanted.min(7))
            .ok_or_else(|| io::Error::other("unplugged"))?;
        Ok(wanted.min(7))
    }
}

impl<T: Read> Read for Flaky<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.allow(buffer.len())?;
        self.inner.read(&mut buffer[..count])
    }
}

impl<T: Write> Write for Flaky<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.allow(bytes.len())?;
        self.inner.write(&bytes[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_stream_has_the_bytes_and_the_values_of_the_whole() {
    let mut xml = Vec::new();
    write_items(
        Flaky::new(&mut xml, usize::MAX),
        &lists(0),
        PATH,
        items(5000).map(Ok),
    )
    .unwrap();
    assert!(xml == to_vec(&lists(5000)).unwrap());
    let mut read = read_items::<Item, _>(Flaky::new(&xml[..], usize::MAX), PATH);
    assert!(read.by_ref().map(Result::unwrap).eq(items(5000)));
    assert_eq!(read.finish::<Lists>().unwrap(), lists(0));
}

#[test]
fn markup_and_encodings_do_not_confuse_it() {
    let xml = to_string_with(&lists(3000), &WriteOptions::new().indent(true)).unwrap();
    let xml = xml
        .replace("<Item>", "<!-- <Item> --><Item a='/>'><?p </Item>?>")
        .replace("&lt;/Item&gt;", "<![CDATA[</Item>]]>");
    let text = format!("\u{FEFF}<!DOCTYPE Lists [<!ENTITY a '>'>]>{xml}");
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let read: Vec<_> = read_items::<Option<Item>, _>(&bytes[..], PATH)
        .map(Result::unwrap)
        .collect();
    assert!(Some(read) == from_str::<Lists>(&xml).unwrap().items);
}

#[test]
fn errors_are_those_of_the_whole_document() {
    let xml = to_string_with(&lists(3000), &WriteOptions::new().indent(true)).unwrap();
    let place = |error: &Error| (error.kind(), error.line(), error.column());
    for (bad, good_items) in [
        (xml.replace(">2500<", ">x<"), 2500),
        (xml.replace(">2500</Count", ">2500</Cont"), 2500),
        (xml.replace("</Texts>", "</Text>"), 3000),
        (xml[..xml.find(">2500<").unwrap()].to_owned(), 2500),
        (format!("{xml}<more/>"), 3000),
    ] {
        let mut read: Vec<_> = read_items::<Item, _>(bad.as_bytes(), PATH).collect();
        let (error, whole) = (
            read.pop().unwrap().unwrap_err(),
            from_str::<Lists>(&bad).unwrap_err(),
        );
        assert_eq!(
            (read.len(), place(&error)),
            (good_items, place(&whole)),
            "{error}\n{whole}"
        );
    }
    let error = read_items::<Item, _>(xml.replace(">2500<", ">x<").as_bytes(), PATH)
        .finish::<Lists>()
        .unwrap_err();
    assert_eq!(error.path(), "/Lists/Items/Item[2501]/Count");
}

#[test]
fn a_wrong_path_or_type_is_an_error() {
    let xml = to_vec(&lists(2)).unwrap();
    for path in ["Lists/Item/Item", "Lists/Items/item", "Lists", ""] {
        assert_eq!(
            read_items::<Item, _>(&xml[..], path)
                .next()
                .unwrap()
                .unwrap_err()
                .kind(),
            ErrorKind::Missing,
            "{path}"
        );
        assert!(write_items(io::sink(), &lists(0), path, items(1).map(Ok)).is_err());
    }
    assert!(write_items(io::sink(), &lists(0), PATH, [Ok(1)]).is_err());
    assert_eq!(
        read_items::<Item, _>(&to_vec(&lists(0)).unwrap()[..], PATH).count(),
        0
    );
}

#[test]
fn only_what_is_held_counts_toward_the_size_limit() {
    let (xml, options) = (
        to_vec(&lists(5000)).unwrap(),
        ReadOptions::new().max_input_size(100_000),
    );
    assert_eq!(
        read_items_with::<Item, _>(&xml[..], PATH, &options)
            .map(Result::unwrap)
            .count(),
        5000
    );
    let endless = b"<Lists><Items><Item>".chain(io::repeat(b'a'));
    assert_eq!(
        read_items_with::<Item, _>(endless, PATH, &options)
            .next()
            .unwrap()
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
}

#[test]
fn input_and_output_errors_are_reported() {
    let xml = to_vec(&lists(5000)).unwrap();
    assert!(from_reader::<Lists>(Flaky::new(&xml[..], usize::MAX)).unwrap() == lists(5000));
    for error in [
        from_reader::<Lists>(Flaky::new(&xml[..], 100_000)).unwrap_err(),
        read_items::<Item, _>(Flaky::new(&xml[..], 100_000), PATH)
            .finish::<Lists>()
            .unwrap_err(),
        to_writer(Flaky::new(io::sink(), 100_000), &lists(5000)).unwrap_err(),
        to_writer(&mut [0; 10][..], &lists(0)).unwrap_err(),
        write_items(
            Flaky::new(io::sink(), 100_000),
            &lists(0),
            PATH,
            items(i32::MAX).map(Ok),
        )
        .unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::Io, "{error}");
    }
}
