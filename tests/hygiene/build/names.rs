//! Types, members and values that are named after every identifier of ours.

use std::collections::BTreeSet;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};

use crate::Result;

type Identifiers = BTreeSet<String>;

/// The identifiers in the Rust files under `folders`, less the keywords and the names with two
/// underscores in front, which are left to macros by custom.
pub fn identifiers(folders: &[&str]) -> Result<Identifiers> {
    let mut found = Identifiers::new();
    for folder in folders {
        println!("cargo::rerun-if-changed={folder}");
        search(Path::new(folder), &mut found)?;
    }
    found.retain(|name| {
        syn::parse_str::<syn::Ident>(name).is_ok() && !name.starts_with("__") && !name.contains('#')
    });
    Ok(found)
}

fn search(path: &Path, found: &mut Identifiers) -> Result {
    if path.is_dir() {
        for entry in path.read_dir()? {
            search(&entry?.path(), found)?;
        }
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        collect(std::fs::read_to_string(path)?.parse()?, found);
    }
    Ok(())
}

fn collect(tokens: TokenStream, found: &mut Identifiers) {
    for token in tokens {
        match token {
            TokenTree::Ident(ident) => _ = found.insert(ident.to_string()),
            TokenTree::Group(group) => collect(group.stream(), found),
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
}

/// A copy of `template` for each identifier, which takes the place of `$`.
fn each<'i>(identifiers: impl IntoIterator<Item = &'i String>, template: &str) -> String {
    identifiers
        .into_iter()
        .map(|name| template.replace('$', name))
        .collect()
}

/// A type for each few identifiers, since rustc is slow on a struct with thousands of fields.
fn in_groups<'i>(
    identifiers: impl IntoIterator<Item = &'i String>,
    make: impl Fn(usize, Vec<&'i String>) -> String,
) -> String {
    let all: Vec<&String> = identifiers.into_iter().collect();
    all.chunks(40)
        .enumerate()
        .map(|(number, names)| make(number, names.to_vec()))
        .collect()
}

pub fn enumeration(name: &str, identifiers: &Identifiers) -> String {
    let values = each(identifiers, "<xs:enumeration value='$'/>");
    format!(
        "<xs:simpleType name='{name}'><xs:restriction base='xs:string'>{values}</xs:restriction></xs:simpleType>"
    )
}

/// A WSDL with one type of each kind, among types and elements of every name.
/// Members become accessors, so they are named after the `methods` that generated code may call.
pub fn service(identifiers: &Identifiers, methods: &Identifiers) -> String {
    // A schema's type can only collide with a name in upper camel case.
    let capitalized = || {
        identifiers
            .iter()
            .filter(|name| name.starts_with(char::is_uppercase) && !name.contains('_'))
    };
    let neighbours = each(
        capitalized(),
        "<xs:simpleType name='$'><xs:restriction base='xs:string'><xs:enumeration value='a'/></xs:restriction>\
         </xs:simpleType><xs:element name='$' type='xs:int'/>",
    );
    let (listed, member_types) = (
        enumeration("MyListed", &capitalized().cloned().collect()),
        each(capitalized(), "$ "),
    );
    let branches = each(capitalized(), "<xs:element name='$' type='xs:int'/>");
    let families = in_groups(
        methods
            .iter()
            .filter(|name| name.starts_with(char::is_lowercase)),
        |number, names| {
            let members = each(names, "<xs:element name='$' type='xs:int'/>");
            format!(
            "<xs:complexType name='MyBase{number}'>
              <xs:sequence>{members}</xs:sequence><xs:attribute name='myText' type='xs:string' default='a'/>
            </xs:complexType>
            <xs:complexType name='MySub{number}'>
              <xs:complexContent><xs:extension base='MyBase{number}'/></xs:complexContent>
            </xs:complexType>"
        )
        },
    );
    let flags = each(
        capitalized()
            .filter(|name| **name == name.to_uppercase())
            .take(30),
        "<xs:enumeration value='$'/>",
    );
    let types = crate::schema(&format!(
        "{neighbours}{listed}
        <xs:simpleType name='MyUnion'><xs:union memberTypes='{member_types}'/></xs:simpleType>
        <xs:simpleType name='MyFlags'><xs:list><xs:simpleType>
          <xs:restriction base='xs:string'>{flags}</xs:restriction>
        </xs:simpleType></xs:list></xs:simpleType>
        <xs:complexType name='MyChoice'><xs:choice>{branches}</xs:choice></xs:complexType>
        <xs:complexType name='MyList'><xs:sequence>
          <xs:element name='item' type='xs:string' nillable='true' minOccurs='0' maxOccurs='unbounded'/>
        </xs:sequence></xs:complexType>
        {families}
        <xs:element name='myRequest' type='MyBase0'/>"
    ));
    let declared = each(
        capitalized(),
        "<w:operation name='$'><w:input message='In'/></w:operation>",
    );
    let bound = each(
        capitalized(),
        "<w:operation name='$'><w:input><s:body use='literal'/></w:input></w:operation>",
    );
    format!(
        "<w:definitions xmlns:w='http://schemas.xmlsoap.org/wsdl/' xmlns:s='http://schemas.xmlsoap.org/wsdl/soap/'
          xmlns='urn:t' targetNamespace='urn:t'>
        <w:types>{types}</w:types>
        <w:message name='In'><w:part name='body' element='myRequest'/></w:message>
        <w:portType name='My'>{declared}</w:portType>
        <w:binding name='Plain' type='My'><s:binding transport='http://schemas.xmlsoap.org/soap/http'/>{bound}</w:binding>
        </w:definitions>"
    )
}

/// A derive of each kind, in a module where every identifier names a tuple struct.
pub fn derives(identifiers: &Identifiers) -> String {
    let neighbours = each(identifiers, "pub struct $(());");
    let variants = each(identifiers, "$,");
    let structs = in_groups(identifiers, |number, names| {
        format!(
            "#[derive(::dcs_macros::DataContract)] pub struct MyFields{number} {{ {} }}",
            each(names, "$: MyNumber,")
        )
    });
    let constants = each(identifiers, "pub const $: () = ();");
    let subtypes = each(
        identifiers
            .iter()
            .filter(|name| name.starts_with(char::is_uppercase)),
        "$(MySub),",
    );
    format!(
        "{neighbours}
        type MyNumber = ::core::primitive::i32;
        #[derive(::dcs_macros::DataContract, Clone, Copy, Debug, PartialEq)]
        #[repr(u16)]
        pub enum MyListed {{ {variants} }}
        #[derive(::dcs_macros::DataContract)]
        pub struct MyBase {{ pub number: MyNumber }}
        {structs}
        impl MyBase {{ {constants} }}
        #[derive(::dcs_macros::DataContract)]
        pub struct MySub {{ #[dcs(base)] pub base: MyBase, pub kept: ::dcs_runtime::ExtensionData }}
        #[derive(::dcs_macros::DataContract)]
        pub enum MyFamily {{ MyBase(MyBase), {subtypes} }}
        #[derive(::dcs_macros::DataContract)]
        pub struct MyList(pub ::std::vec::Vec<MyListed>);
        impl MyList {{ {constants} }}
        #[derive(::dcs_macros::DataContract)]
        #[dcs(known_types(MyListed))]
        pub struct MyPair<MyItem> {{ pub first: MyItem, pub second: ::dcs_runtime::Value }}"
    )
}
