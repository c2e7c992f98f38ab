//! What reading allocates, and that each limit stops a hostile input early. It is a program of its
//! own with one test, since it caps and counts the memory of the whole process.

mod growth;
mod strangers;

use std::alloc::System;
use std::io::{self, Read};
use std::time::Duration;

use cap::Cap;
use dcs_runtime::stream::{read_items, write_items};
use dcs_runtime::{
    ErrorKind, ReadOptions, XmlElement, binary, from_reader_with, from_slice, from_str,
    from_str_with, to_vec,
};
use dcs_tests::collections::golden::collections::{Item, Lists};
use dcs_tests::inheritance::example::people::AnyPerson;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: Cap<&StatsAlloc<System>> = Cap::new(&INSTRUMENTED_SYSTEM, 200 << 20);

#[test]
fn under_a_cap_on_memory_and_time() {
    reading_frees_only_a_constant();
    std::thread::spawn(|| {
        std::thread::sleep(Duration::from_secs(120));
        std::process::abort();
    });
    documents_past_a_limit();
    schemas_past_a_limit();
    strangers::a_request_costs_a_few_times_its_size();
    growth::every_path_stays_within_its_bound();
    ALLOCATOR
        .set_limit(ALLOCATOR.allocated() + (2 << 20))
        .unwrap();
    a_stream_needs_little();
}

fn item(count: i32) -> Item {
    Item {
        count: Some(count),
        name: Some("nuts & bolts".into()),
        ..Default::default()
    }
}

/// What reading frees again is all that it allocates beyond what the value owns.
fn reading_frees_only_a_constant() {
    let freed = |count: i32| {
        let lists = Lists {
            items: Some((0..count).map(|count| Some(item(count))).collect()),
            ..Default::default()
        };
        let (text, bytes) = (to_vec(&lists).unwrap(), binary::to_vec(&lists).unwrap());
        let region = Region::new(&INSTRUMENTED_SYSTEM);
        let values = [
            from_slice::<Lists>(&text).unwrap(),
            binary::from_slice(&bytes).unwrap(),
        ];
        let freed = region.change().deallocations;
        assert!(values.iter().all(|value| *value == lists));
        freed
    };
    // The harness is still printing as the test starts.
    freed(10_000);
    assert!(
        freed(1) <= 8 && freed(10_000) == freed(1),
        "{} and {}",
        freed(1),
        freed(10_000)
    );
}

fn documents_past_a_limit() {
    let options = ReadOptions::new()
        .max_input_size(8 << 20)
        .max_attributes(1000);
    let attributes: String = (0..100_000)
        .map(|number| format!(" a{number}=''"))
        .collect();
    // Each object holds the one before it twice.
    let doubling: String = (1..60)
        .map(|id| {
            let reference = format!("<s:Employee z:Ref='{}' i:nil='true'/>", id - 1).repeat(2);
            format!("<s:Employee z:Id='{id}' i:type='Manager'><Reports>{reference}</Reports></s:Employee>")
        })
        .collect();
    let bomb = format!(
        "<Person xmlns='urn:example:people' xmlns:s='urn:example:staff' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' \
         xmlns:z='http://schemas.microsoft.com/2003/10/Serialization/' i:type='Manager'>\
         <Reports><s:Employee z:Id='0'/>{doubling}</Reports></Person>"
    );
    for (error, setting) in [
        (
            from_str::<XmlElement>(&"<a>".repeat(1_000_000)).unwrap_err(),
            "max_depth",
        ),
        (
            binary::from_slice::<XmlElement>(&b"\x40\x01a".repeat(1_000_000)).unwrap_err(),
            "max_depth",
        ),
        (
            read_items::<i32, _>("<a>".repeat(1_000_000).as_bytes(), "a/b")
                .next()
                .unwrap()
                .unwrap_err(),
            "max_depth",
        ),
        (
            from_reader_with::<XmlElement>(b"<a>".chain(io::repeat(b'x')), &options).unwrap_err(),
            "max_input_size",
        ),
        (
            from_str_with::<XmlElement>(&format!("<a{attributes}/>"), &options).unwrap_err(),
            "max_attributes",
        ),
        (
            from_str::<AnyPerson>(&bomb).map(drop).unwrap_err(),
            "max_expansion",
        ),
    ] {
        assert!(
            error.kind() == ErrorKind::Limit && error.to_string().contains(setting),
            "{setting}: {error}"
        );
    }
}

fn schemas_past_a_limit() {
    let folder = tempfile::tempdir().unwrap();
    let schema = |body: String| {
        format!(
            "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:t='urn:t' targetNamespace='urn:t'>{body}</schema>"
        )
    };
    for number in 0..300 {
        std::fs::write(
            folder.path().join(format!("{number}.xsd")),
            schema(format!("<include schemaLocation='{}.xsd'/>", number + 1)),
        )
        .unwrap();
    }
    let entities: String = (1..40)
        .map(|number| format!("<!ENTITY e{number} '&e{0};&e{0};'>", number - 1))
        .collect();
    let groups: String = (1..40)
        .map(|number| {
            format!(
                "<group name='g{number}'><sequence><group ref='t:g{0}'/><group ref='t:g{0}'/></sequence></group>",
                number - 1
            )
        })
        .collect();
    let first_and_last = "<group name='g0'><sequence><element name='a'/></sequence></group><complexType name='T'><group ref='t:g39'/></complexType>";
    for (text, setting) in [
        (schema("<sequence>".repeat(1_000_000)), "max_nesting"),
        (
            schema("<include schemaLocation='0.xsd'/>".into()),
            "max_include_depth",
        ),
        (
            format!(
                "<!DOCTYPE schema [<!ENTITY e0 'x'>{entities}]>{}",
                schema("<annotation>&e39;</annotation>".into())
            ),
            "max_expansion",
        ),
        (schema(groups + first_and_last), "max_expansion"),
    ] {
        std::fs::write(folder.path().join("main.xsd"), text).unwrap();
        let error = dcs_build::Config::new()
            .generate(&[folder.path().join("main.xsd")])
            .unwrap_err()
            .to_string();
        assert!(error.contains(setting), "{setting}: {error}");
    }
}

fn a_stream_needs_little() {
    const COUNT: i32 = 100_000;
    let (input, output) = io::pipe().unwrap();
    let holder = Lists {
        items: Some(Vec::new()),
        ..Default::default()
    };
    let writing = std::thread::spawn(move || {
        write_items(
            output,
            &holder,
            "Lists/Items/Item",
            (0..COUNT).map(|count| Ok(item(count))),
        )
    });
    assert!(
        read_items::<Item, _>(input, "Lists/Items/Item")
            .map(Result::unwrap)
            .eq((0..COUNT).map(item))
    );
    writing.join().unwrap().unwrap();
}
