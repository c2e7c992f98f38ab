use dcs_runtime::*;
use dcs_tests::collections::golden::collections::{Item, Lists};
use dcs_tests::contracts::{Node, Tree};
use dcs_tests::graphs::golden::graphs::*;
use dcs_tests::ring::{Link, Links};
use dcs_tests::samples::{XSI, exact, read, recorded, refused};

const NS: &str = r#"xmlns="http://schemas.datacontract.org/2004/07/Golden.Graphs""#;
const Z: &str = r#"xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/""#;

fn recorded_match() -> Match {
    exact(&recorded("graphs", ".xml")[0].1)
}

#[test]
fn identity_and_cycles_survive() {
    let game = recorded_match();
    let (home, toss) = (game.home.as_ref().unwrap(), game.toss.as_ref().unwrap());
    assert!(
        home.ptr_eq(game.away.as_ref().unwrap()) && home.ptr_eq(toss.read().team.as_ref().unwrap())
    );
    let first = home.read().players.as_ref().unwrap()[0].clone().unwrap();
    assert!(matches!(&first, AnyPlayer::Captain(captain) if captain.ptr_eq(toss)));
    toss.write().name = Some("Cy".into());
    assert_eq!(first.name().as_deref(), Some("Cy"));
}

#[test]
fn debug_and_equality_end_on_cycles() {
    let (a, b) = (recorded_match(), recorded_match());
    assert_eq!(a, b);
    assert_eq!(format!("{:?}", a.home).matches("Reds").count(), 1);
    b.toss.as_ref().unwrap().write().name = None;
    assert_ne!(a, b);
}

#[test]
fn release_frees_a_cycle() {
    #[derive(Default)]
    struct Watched(Option<Shared<Self>>, #[allow(dead_code)] std::sync::Arc<()>);
    impl CustomXml for Watched {
        const NAME: &'static str = "w";
        const NAMESPACE: &'static str = "";
        fn read_xml(_: &mut XmlReader<'_, '_>) -> Result<Self, Error> {
            Ok(Self::default())
        }
        fn write_xml(&self, _: &mut XmlWriter<'_, '_>) -> Result<(), Error> {
            Ok(())
        }
    }
    let watch = std::sync::Arc::new(());
    let a = Shared::new(Watched(None, watch.clone()));
    a.write().0 = Some(Shared::new(Watched(Some(a.clone()), watch.clone())));
    assert_eq!(std::sync::Arc::strong_count(&watch), 3);
    release(a);
    assert_eq!(std::sync::Arc::strong_count(&watch), 1);
}

#[test]
fn a_long_chain_is_compared_shown_and_dropped_on_a_small_stack() {
    let links: String = (1..30_000)
        .map(|id| format!(r#"<Link z:Id="{id}"><Next z:Ref="{}"/></Link>"#, id - 1))
        .collect();
    let xml = format!(r#"<Links xmlns="urn:t" {Z}><Link z:Id="0"/>{links}</Links>"#);
    let check = move || {
        let [a, b] = [(); 2].map(|()| from_str::<Links>(&xml).unwrap().0.pop().unwrap());
        assert!(a == b && format!("{a:?}").contains("#65 .."));
    };
    std::thread::Builder::new()
        .stack_size(1 << 20)
        .spawn(check)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn the_shared_setting_lets_a_preserved_cycle_in() {
    let xml = |root: &str| {
        format!(
            r#"<{root} z:Id="1" xmlns="urn:t" {XSI} {Z}><Next z:Ref="1" i:nil="true"/></{root}>"#
        )
    };
    let link: Shared<Link> = from_str(&xml("Link")).unwrap();
    assert!(link.ptr_eq(link.read().next.as_ref().unwrap()));
    assert_eq!(
        to_string_with(&link, &WriteOptions::new().preserve_object_references(true)).unwrap(),
        xml("Link")
    );
    assert!(
        refused::<Node>(&xml("Node"), ErrorKind::Reference)
            .to_string()
            .contains("the `shared` setting")
    );
}

#[test]
fn preserved_references_are_copied_into_owned_values() {
    let ns = r#"xmlns="http://schemas.datacontract.org/2004/07/Golden.Collections""#;
    let lists: Lists = read(&format!(
        r#"<Lists z:Id="1" {ns} {XSI} {Z}><Items z:Id="2" z:Size="2" xmlns:c{}><c:Item z:Id="3"><c:Name z:Id="4">n</c:Name></c:Item><Item z:Ref="3" i:nil="true"/></Items>
           <Objects xmlns:a="http://schemas.microsoft.com/2003/10/Serialization/Arrays"><a:anyType z:Ref="3"/><a:anyType z:Ref="4"/></Objects></Lists>"#,
        &ns[5..]
    ));
    let item = Item {
        name: Some("n".into()),
        ..Default::default()
    };
    assert_eq!(lists.items, Some(vec![Some(item.clone()); 2]));
    assert_eq!(
        lists.objects,
        Some(vec![Some(Value::new(item)), Some("n".into())])
    );
}

#[test]
fn the_preserving_form_is_written_as_dotnet_does() {
    // .NET gives equal string literals one id, which owned strings can't show.
    let documents = ["collections", "inheritance"].map(|fixture| recorded(fixture, ".refs.xml"));
    fn check<T: Contract>(documents: &[(Vec<u8>, String)]) {
        for (preserved, plain) in documents
            .iter()
            .filter(|(preserved, _)| !String::from_utf8_lossy(preserved).contains("z:Ref"))
        {
            let written = to_string_with(
                &from_str::<T>(plain).unwrap(),
                &WriteOptions::new().preserve_object_references(true),
            );
            assert_eq!(written.unwrap(), String::from_utf8_lossy(preserved));
        }
    }
    check::<dcs_tests::collections::AnyRoot>(&documents[0]);
    check::<dcs_tests::inheritance::AnyRoot>(&documents[1]);
}

#[test]
fn references_in_unknown_members_follow_their_objects() {
    let mut game: Match = from_str(&format!(
        r#"<Match {NS} {Z}><Away z:Id="i1"><Name>Blues</Name></Away><Field z:Id="i2"><Owner z:Id="i3"><Name>Reds</Name></Owner></Field>
           <Home z:Ref="i3"/><Spare z:Ref="i2"/><Winner z:Ref="i1"/></Match>"#
    ))
    .unwrap();
    game.away = None;
    game.home.as_ref().unwrap().write().name = Some("Greens".into());
    let written: XmlElement = to_string(&game).unwrap().parse().unwrap();
    let member = |name: &str| {
        written
            .elements()
            .find(|element| element.name.name() == name)
            .unwrap()
    };
    let z = |element: &XmlElement, name: &str| {
        element
            .attribute(("http://schemas.microsoft.com/2003/10/Serialization/", name))
            .unwrap()
            .to_owned()
    };
    let owner = member("Field").elements().next().unwrap();
    assert_eq!(
        (z(member("Home"), "Ref"), z(member("Spare"), "Ref")),
        (z(owner, "Id"), z(member("Field"), "Id"))
    );
    assert_eq!(owner.elements().next().unwrap().text(), "Greens");
    assert_eq!(member("Winner").elements().next().unwrap().text(), "Blues");
}

#[test]
fn an_unknown_member_gets_a_copy_of_an_owned_value() {
    let node: Node = from_str(&format!(
        r#"<Node xmlns="urn:t" {Z} {XSI}><Next z:Id="1"><Any>x</Any></Next><Twin z:Ref="1" i:nil="true"/></Node>"#
    ))
    .unwrap();
    let xml = to_string(&node).unwrap();
    assert!(
        xml.contains(r#"<Twin i:type="dcs:Node" xmlns:dcs="urn:t"><Any>x</Any></Twin>"#),
        "{xml}"
    );
    assert!(!xml.contains("Ref"), "{xml}");
}

#[test]
fn bad_references_are_refused() {
    let game = |members: &str| format!("<Match {NS} {Z}>{members}</Match>");
    refused::<Match>(&game(r#"<Home z:Ref="i9"/>"#), ErrorKind::Reference);
    refused::<Match>(
        &game(r#"<Away z:Id="i1"/><Home z:Id="i1"/>"#),
        ErrorKind::Reference,
    );
    refused::<Match>(
        &game(r#"<Away z:Id="i1"/><Toss z:Ref="i1"/>"#),
        ErrorKind::Reference,
    );
    refused::<Match>(
        &game(r#"<A z:Id="i1" z:Size="2000000000"/>"#),
        ErrorKind::InvalidValue,
    );
}

#[test]
fn references_cannot_expand_past_the_budget() {
    let levels: String = (1..40)
        .map(|id| {
            format!(
                r#"<Tree z:Id="{id}"><Tree z:Ref="{0}"/><Tree z:Ref="{0}"/></Tree>"#,
                id - 1
            )
        })
        .collect();
    let xml = format!(r#"<Tree xmlns="urn:t" {Z}><Tree z:Id="0"/>{levels}</Tree>"#);
    let error =
        from_str_with::<Tree>(&xml, &ReadOptions::new().max_expansion(100_000)).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Limit && error.to_string().contains("max_expansion"),
        "{error}"
    );
}

#[test]
fn debug_does_not_wait_for_a_lock() {
    let team = Shared::new(Team::default());
    let _guard = team.write();
    assert_eq!(format!("{team:?}"), "#1 <locked>");
}
