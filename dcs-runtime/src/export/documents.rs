//! Puts the components of each namespace into a document.

use std::collections::{BTreeMap, HashSet};

use super::{Components, Exporter, Schema};
use crate::error::Result;
use crate::output::Output;
use crate::xml::namespace::{SER, XS};
use crate::xml::xsd::xs;
use crate::{WriteOptions, XmlElement, XmlNode};

/// The name of the placeholder for `ser:Id` and `ser:Ref`.
pub(super) const IDENTITY: &str = "identity";

const PRIMITIVES: &str = "anyType anyURI base64Binary boolean byte dateTime decimal double float int long QName short string \
                          unsignedByte unsignedInt unsignedLong unsignedShort";

pub(super) fn assemble(mut exporter: Exporter) -> Result<Vec<Schema>> {
    add_serialization_schema(&mut exporter);
    let Exporter {
        mut namespaces,
        shared,
        prefixes,
        ..
    } = exporter;
    let file_names = file_names(namespaces.keys());
    let document = |(namespace, components): (&String, &mut Components)| {
        let is_shared = |name: &str| shared.iter().any(|own| *own == (namespace, name));
        let mut declarations: Vec<XmlElement> = Vec::new();
        // Each type comes before its element.
        let mut declared: Vec<_> = std::mem::take(&mut components.declared)
            .into_iter()
            .collect();
        declared.sort_by(|((a, a_kind), _), ((b, b_kind), _)| (a, b_kind).cmp(&(b, a_kind)));
        for (_, (mut declaration, _)) in declared {
            if settle_identity(&mut declaration, &is_shared) {
                components.imports.insert(SER.uri.into());
            }
            declarations.push(declaration);
        }
        let mut imports: Vec<&String> = components
            .imports
            .iter()
            .filter(|import| *import != namespace)
            .collect();
        imports.sort();
        let import = |uri: &&String| {
            let location = file_names
                .get(*uri)
                .into_iter()
                .map(|file| crate::XmlAttribute::new("schemaLocation", file))
                .collect::<Vec<_>>();
            xs("import")
                .with_if(!uri.is_empty(), "namespace", *uri)
                .with_all(&location)
        };
        let mut schema = xs("schema")
            .with_if(namespace == SER.uri, "attributeFormDefault", "qualified")
            .with_attribute("elementFormDefault", "qualified");
        schema = schema
            .with_if(!namespace.is_empty(), "targetNamespace", namespace)
            .with_children(imports.iter().map(import))
            .with_children(declarations);
        let others = prefixes
            .iter()
            .enumerate()
            .filter(|(_, uri)| imports.contains(uri))
            .map(|(index, uri)| (format!("q{}", index + 1), uri.clone()));
        let own = [("tns", namespace.as_str()), ("ser", SER.uri)]
            .into_iter()
            .filter(|(_, uri)| !uri.is_empty());
        schema.namespaces = own
            .map(|(prefix, uri)| (prefix.into(), uri.into()))
            .chain(others)
            .collect();

        let options = WriteOptions::new().indent(true).xml_declaration(true);
        let mut output = Output::of_text(&options, None);
        output.begin_document()?;
        write_indented(&schema, &mut output)?;
        let bytes = output.end_document()?;
        Ok(Schema {
            namespace: namespace.clone(),
            file_name: file_names[namespace].clone(),
            text: format!("{}\n", String::from_utf8_lossy(&bytes)),
        })
    };
    namespaces.iter_mut().map(document).collect()
}

/// Replaces the placeholder for identity, and says whether the type has it.
fn settle_identity(parent: &mut XmlElement, is_shared: &dyn Fn(&str) -> bool) -> bool {
    let mut has_identity = false;
    for node in std::mem::take(&mut parent.children) {
        match node {
            XmlNode::Element(placeholder) if placeholder.name == IDENTITY.into() => {
                has_identity = is_shared(&placeholder.text());
                let attributes = ["ser:Id", "ser:Ref"].into_iter().filter(|_| has_identity);
                parent.children.extend(
                    attributes.map(|name| xs("attribute").with_attribute("ref", name).into()),
                );
            }
            XmlNode::Element(mut child) => {
                has_identity |= settle_identity(&mut child, is_shared);
                parent.children.push(child.into());
            }
            other => parent.children.push(other),
        }
    }
    has_identity
}

/// Raw XML is never indented, so this writes it piece by piece.
fn write_indented(element: &XmlElement, output: &mut Output<'_>) -> Result {
    let name = &element.name;
    output.start_named(element.prefix.as_deref(), name.namespace(), name.name())?;
    for (prefix, uri) in &element.namespaces {
        output.bind(prefix, uri)?;
    }
    for attribute in &element.attributes {
        output.named_attribute(
            None,
            attribute.name.namespace(),
            attribute.name.name(),
            &attribute.value,
        )?;
    }
    let text = element.text();
    if !text.trim().is_empty() {
        output.mark_mixed();
        output.text(text.as_bytes())?;
    }
    for child in element.elements() {
        write_indented(child, output)?;
    }
    output.end(name.name())
}

/// A name made from each namespace, as svcutil makes them, that differs from the others in more than case.
fn file_names<'n>(namespaces: impl Iterator<Item = &'n String>) -> BTreeMap<String, String> {
    const LONGEST: usize = 120;
    let mut taken = HashSet::new();
    let name = |namespace: &String| {
        let address = namespace
            .split_once("://")
            .map_or(namespace.as_str(), |(_, address)| address);
        let words: Vec<&str> = address
            .split(|character: char| !character.is_ascii_alphanumeric() && character != '-')
            .filter(|word| !word.is_empty())
            .collect();
        let stem: String = if words.is_empty() {
            "noNamespace".into()
        } else {
            words.join(".").chars().take(LONGEST).collect()
        };
        let mut candidates = std::iter::once(format!("{stem}.xsd"))
            .chain((1..).map(|number| format!("{stem}{number}.xsd")));
        (
            namespace.clone(),
            candidates
                .find(|file| taken.insert(file.to_lowercase()))
                .unwrap_or_default(),
        )
    };
    namespaces.map(name).collect()
}

fn add_serialization_schema(exporter: &mut Exporter) {
    let facet = |kind: &str, value: &str| xs(kind).with_attribute("value", value);
    let duration = vec![
        facet("pattern", r"\-?P(\d*D)?(T(\d*H)?(\d*M)?(\d*(\.\d*)?S)?)?"),
        facet("minInclusive", "-P10675199DT2H48M5.4775808S"),
        facet("maxInclusive", "P10675199DT2H48M5.4775807S"),
    ];
    let guid = vec![facet(
        "pattern",
        r"[\da-fA-F]{8}-[\da-fA-F]{4}-[\da-fA-F]{4}-[\da-fA-F]{4}-[\da-fA-F]{12}",
    )];
    let mut types = vec![
        ("char", "int", Vec::new()),
        ("duration", "duration", duration),
        ("guid", "string", guid),
    ];
    // Only .NET 10 has these two, and an older one refuses a schema that declares them.
    types.extend(
        [("dateOnly", "date"), ("timeOnly", "time")]
            .into_iter()
            .filter(|(name, _)| exporter.used_from_ser.contains(*name))
            .map(|(name, base)| (name, base, Vec::new())),
    );

    let element = |name: &str, prefix: &str| {
        xs("element")
            .with_attribute("name", name)
            .with_attribute("nillable", "true")
            .with_attribute("type", format!("{prefix}:{name}"))
    };
    for name in PRIMITIVES.split(' ') {
        exporter.declare(SER.uri, "element", element(name, "xs"), XS.uri);
    }
    for (name, base, facets) in types {
        let restriction = xs("restriction")
            .with_attribute("base", format!("xs:{base}"))
            .with_children(facets);
        exporter.declare(
            SER.uri,
            "type",
            xs("simpleType")
                .with_attribute("name", name)
                .with_child(restriction),
            SER.uri,
        );
        exporter.declare(SER.uri, "element", element(name, "tns"), SER.uri);
    }
    for (name, ty) in [
        ("FactoryType", "xs:QName"),
        ("Id", "xs:ID"),
        ("Ref", "xs:IDREF"),
    ] {
        exporter.declare(
            SER.uri,
            "attribute",
            xs("attribute")
                .with_attribute("name", name)
                .with_attribute("type", ty),
            SER.uri,
        );
    }
}
