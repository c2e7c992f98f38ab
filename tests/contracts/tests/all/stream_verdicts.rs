//! A stream says of a document what `from_str` says.

use dcs_runtime::stream::{read_items, read_items_with};
use dcs_runtime::*;
use dcs_tests::editing::NAMESPACES;
use dcs_tests::edits::p::*;

fn document(root: &str, content: &str) -> String {
    format!("<{root} {NAMESPACES}>{content}</{root}>")
}

fn streamed<T: Contract, H: Contract>(
    xml: &str,
    path: &str,
    options: &ReadOptions,
) -> Result<(Vec<T>, H), Error> {
    let mut items = read_items_with(xml.as_bytes(), path, options);
    Ok((items.by_ref().collect::<Result<_, _>>()?, items.finish()?))
}

fn pairs(content: &str, options: &ReadOptions) -> Result<Vec<Option<Pair>>, Error> {
    read_items_with(document("Pairs", content).as_bytes(), "Pairs/Pair", options).collect()
}

fn pair(text: &str) -> Option<Pair> {
    Some(Pair {
        a: Some(text.into()),
        b: Some(text.into()),
        ..Default::default()
    })
}

#[test]
fn items_have_references_of_their_own() {
    let items = r#"<Pair><A z:Id="3">x</A><B z:Ref="3"/></Pair><Pair><A z:Id="4">y</A><B z:Ref="4"/></Pair>"#;
    assert_eq!(
        pairs(items, &ReadOptions::new()).unwrap(),
        [pair("x"), pair("y")]
    );
}

#[test]
fn the_root_may_be_renamed() {
    let xml = document(
        "Reply",
        "<Title>t</Title><Pairs><Pair><A>x</A><B>x</B></Pair></Pairs>",
    );
    let options = ReadOptions::new().root("Reply", "urn:p");
    let (items, book) = streamed::<Option<Pair>, Book>(&xml, "Reply/Pairs/Pair", &options).unwrap();
    assert_eq!((items, book.title.as_str()), (vec![pair("x")], "t"));
}

#[test]
fn a_near_miss_among_the_items_is_an_error_even_without_the_holder() {
    for stray in ["<pair/>", "<Pair xmlns='urn:other'/>"] {
        for content in [format!("<Pair/>{stray}<Pair/>"), format!("{stray}<Pair/>")] {
            for options in [ReadOptions::new(), ReadOptions::new().deny_unknown(true)] {
                let error = pairs(&content, &options).unwrap_err();
                let whole = from_str::<Pairs>(&document("Pairs", &content)).unwrap_err();
                let facts = |error: &Error| {
                    (
                        error.kind(),
                        error.column(),
                        error.found().map(String::from),
                    )
                };
                assert_eq!(facts(&error), facts(&whole), "{error}");
            }
        }
    }
}

#[test]
fn the_holder_counts_the_items_that_were_taken() {
    let read = |content| {
        streamed::<i32, Reads>(&document("Reads", content), "Reads/w", &ReadOptions::new())
    };
    let (items, holder) = read("<id>1</id><w>2</w><W>9</W><w>3</w>").unwrap();
    assert_eq!(
        (items, holder.w, holder.extension_data.elements().len()),
        (vec![2, 3], vec![], 1)
    );

    let xml = document("Reads", "<id>1</id><w i:nil='true'/>");
    let error = streamed::<Option<i32>, Reads>(&xml, "Reads/w", &ReadOptions::new()).unwrap_err();
    assert_eq!(error.kind(), from_str::<Reads>(&xml).unwrap_err().kind());
}

#[test]
fn items_may_be_the_branches_of_a_choice() {
    let xml = document("Sheet", "<a>1</a><b>x</b><a>2</a>");
    let (items, sheet) = streamed::<i32, Sheet>(&xml, "Sheet/a", &ReadOptions::new()).unwrap();
    assert_eq!(
        (items, sheet.items),
        (vec![1, 2], vec![sheet::AOrB::B(Some("x".into()))])
    );
}

#[test]
fn a_long_tag_is_not_read_again_for_each_item() {
    // Read again for each, it would be 100 GB.
    let long = format!("a='{}'", "x".repeat(2 << 20));
    let in_one = format!(
        "<Pairs {NAMESPACES} {long}>{}</Pairs>",
        "<Pair/><x/>".repeat(50_000)
    );
    let in_many = format!(
        "<Shelf {NAMESPACES} {long}>{}</Shelf>",
        "<Pairs><Pair/></Pairs>".repeat(50_000)
    );
    for (xml, path) in [(in_one, "Pairs/Pair"), (in_many, "Shelf/Pairs/Pair")] {
        assert_eq!(
            read_items::<Pair, _>(xml.as_bytes(), path)
                .map(Result::unwrap)
                .count(),
            50_000
        );
    }
}

#[test]
fn a_preserved_document_streams() {
    let shelf = Shelf {
        pairs: vec![
            (0..20_000)
                .map(|number| pair(&number.to_string()))
                .collect(),
        ],
        ..Default::default()
    };
    let xml = to_string_with(
        &shelf,
        &WriteOptions::new().preserve_object_references(true),
    )
    .unwrap();
    let (items, rest) =
        streamed::<Option<Pair>, Shelf>(&xml, "Shelf/Pairs/Pair", &ReadOptions::new()).unwrap();
    assert!(items == shelf.pairs[0] && rest.pairs == [[]]);
}

#[test]
fn a_reference_past_what_the_stream_holds_names_the_limit() {
    let item = |id: usize| format!("<Pair><A z:Id='{id}'>{}</A></Pair>", "x".repeat(10_000));
    let content = (0..2000).map(item).collect::<String>() + "<Pair><A z:Ref='0'/></Pair>";
    let error = pairs(&content, &ReadOptions::new()).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Limit && error.to_string().contains("max_expansion"),
        "{error}"
    );
    assert_eq!(
        pairs(&content, &ReadOptions::new().max_expansion(64 << 20))
            .unwrap()
            .len(),
        2001
    );
}

#[test]
fn shared_objects_keep_their_identity_across_items_and_the_holder() {
    use dcs_tests::ring::Link;
    #[derive(dcs_macros::DataContract)]
    #[dcs(namespace = "urn:t", rename_all = "PascalCase")]
    struct Chain {
        first: Shared<Link>,
        items: Vec<Shared<Link>>,
        last: Shared<Link>,
    }
    let padding = " ".repeat(100_000);
    let xml = format!(
        "<Chain {}><First z:Id='a'><Next z:Id='b'/></First><Items><Link z:Id='c'><Next z:Ref='a'/></Link>{padding}\
         <Link z:Ref='c'/>{padding}<Link z:Ref='b'/></Items><Last z:Ref='c'/></Chain>",
        NAMESPACES.replace("urn:p", "urn:t")
    );
    let (items, chain) =
        streamed::<Shared<Link>, Chain>(&xml, "Chain/Items/Link", &ReadOptions::new()).unwrap();
    assert!(items[0].ptr_eq(&items[1]) && items[0].ptr_eq(&chain.last) && chain.items.is_empty());
    assert!(items[0].read().next.as_ref().unwrap().ptr_eq(&chain.first));
    assert!(chain.first.read().next.as_ref().unwrap().ptr_eq(&items[2]));
}

/// Makes shelves whose ids, references and strays are now and then wrong.
struct Shelves {
    random: fastrand::Rng,
    texts: Vec<usize>,
    pairs: Vec<usize>,
    ids: usize,
}

impl Shelves {
    fn id(&mut self) -> usize {
        self.ids += usize::from(self.random.u8(..) > 2);
        self.ids
    }

    fn reference(&mut self, name: &str, ids: &[usize]) -> String {
        match self.random.choice(ids) {
            _ if self.random.u8(..) < 3 => format!("<{name} z:Ref='{}'/>", self.ids + 2),
            Some(id) => format!("<{name} z:Ref='{id}' i:nil='true'/>"),
            None => format!("<{name} i:nil='true'/>"),
        }
    }

    fn text(&mut self, name: &str) -> String {
        if self.random.bool() {
            return self.reference(name, &self.texts.clone());
        }
        let id = self.id();
        self.texts.push(id);
        format!("<{name} z:Id='{id}'>{id}</{name}>")
    }

    fn pair(&mut self, name: &str) -> String {
        if self.random.u8(..4) == 0 {
            return self.reference(name, &self.pairs.clone());
        }
        let id = self.id();
        let pair = format!(
            "<{name} z:Id='{id}'>{}{}</{name}>",
            self.text("A"),
            self.text("B")
        );
        self.pairs.push(id);
        pair
    }

    fn filler(&mut self) -> String {
        match self.random.u8(..100) {
            0 => self
                .random
                .choice(["<pair/>", "<Pair xmlns='urn:o'/>", "<x/>", "text", "<Pair>"])
                .unwrap()
                .into(),
            // Long enough to end a piece.
            1..6 => format!("<!--\n{}-->", "x".repeat(66_000)),
            _ => " ".into(),
        }
    }

    fn shelf(&mut self) -> String {
        let mut content = self.text("Title");
        for _ in 0..self.random.usize(1..3) {
            let items: String = (0..self.random.usize(1..6))
                .map(|_| self.filler() + &self.pair("Pair"))
                .collect();
            content += &format!("<Pairs z:Size='5'>{items}</Pairs>{}", self.filler());
        }
        document("Shelf", &(content + &self.pair("Last")))
    }
}

#[test]
fn a_stream_agrees_with_the_whole_document() {
    let mut verdicts = [0, 0];
    for seed in 0..600 {
        let xml = Shelves {
            random: fastrand::Rng::with_seed(seed),
            texts: vec![],
            pairs: vec![],
            ids: 0,
        }
        .shelf();
        let options = ReadOptions::new()
            .deny_unknown(seed % 3 == 1)
            .lenient(seed % 3 == 2);
        let whole = from_str_with::<Shelf>(&xml, &options);
        let stream = streamed::<Option<Pair>, Shelf>(&xml, "Shelf/Pairs/Pair", &options);
        verdicts[usize::from(whole.is_ok())] += 1;
        match (whole, stream) {
            (Ok(mut whole), Ok((items, rest))) => {
                assert_eq!(
                    items,
                    whole
                        .pairs
                        .iter_mut()
                        .flat_map(std::mem::take)
                        .collect::<Vec<_>>(),
                    "{seed}"
                );
                assert_eq!(rest, whole, "{seed}");
            }
            (whole, stream) => {
                assert_eq!(
                    whole.is_ok(),
                    stream.is_ok(),
                    "{:?} {:?}\n{}",
                    whole.err(),
                    stream.err(),
                    xml.replace("xx", "")
                );
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 80), "{verdicts:?}");
}
