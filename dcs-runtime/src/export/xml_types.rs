//! Raw XML, DataSets and custom types.

use std::any::type_name;

use super::{Exporter, Usage, ser};
use crate::contract::unread_table::{DATA_SET, DATA_TABLE};
use crate::contract::{Codec, Type};
use crate::error::Result;
use crate::xml::namespace::XS;
use crate::xml::xsd::xs;
use crate::{Error, XmlElement, XmlNode};

fn any() -> XmlElement {
    xs("any")
        .with_attribute("minOccurs", "0")
        .with_attribute("processContents", "lax")
}

impl Usage {
    pub(crate) fn xml_element() -> Self {
        Self::Inline(xs("complexType").with_child(xs("sequence").with_child(any())))
    }

    pub(crate) fn xml_nodes() -> Self {
        let sequence = xs("sequence").with_child(any().with_attribute("maxOccurs", "unbounded"));
        Self::Inline(
            xs("complexType")
                .with_attribute("mixed", "true")
                .with_child(sequence)
                .with_child(xs("anyAttribute").with_attribute("namespace", "##any")),
        )
    }
}

impl Exporter {
    /// A type that writes its own XML, which may be one whole element, and may have a schema.
    pub(crate) fn custom<T: Codec>(
        &mut self,
        is_element: bool,
        schema: Option<Result<XmlElement>>,
    ) -> Usage {
        let ty = T::TYPE;
        let Type {
            name, namespace, ..
        } = *ty;
        if DATA_SET.is_named(namespace.uri, name) || DATA_TABLE.is_named(namespace.uri, name) {
            return self.table(name == DATA_SET.name, namespace.uri, name);
        }
        let Some(schema) = schema else {
            if is_element {
                return Usage::xml_element();
            }
            return self.newtype::<T>(ty, crate::Value::TYPE, Usage::xml_nodes());
        };
        let declared_type = (!is_element).then_some((namespace.uri, name));
        if self
            .names
            .insert(std::any::TypeId::of::<T>(), name.into())
            .is_none()
            && let Err(error) =
                schema.and_then(|schema| self.adopt(&schema, type_name::<T>(), declared_type))
        {
            self.error.get_or_insert(
                error.with_hint(format!("it is the schema of `{}`", type_name::<T>())),
            );
        }
        if is_element {
            return Usage::xml_element();
        }
        let usage = Usage::Named(namespace.uri, name.into());
        self.global_element(&ty.root_element_for(name), usage.clone(), type_name::<T>());
        usage
    }

    fn table(&mut self, is_set: bool, namespace: &str, name: &str) -> Usage {
        let schemas =
            any()
                .with_attribute("namespace", XS.uri)
                .with_if(!is_set, "maxOccurs", "unbounded");
        let data = xs("any")
            .with_if(is_set, "minOccurs", "0")
            .with_attribute("namespace", "urn:schemas-microsoft-com:xml-diffgram-v1");
        let sequence = xs("sequence")
            .with_if(is_set, "maxOccurs", "unbounded")
            .with_child(schemas)
            .with_child(data.with_attribute("processContents", "lax"));
        let annotation = self.annotation(vec![
            ser("ActualType")
                .with_attribute("Name", name)
                .with_attribute("Namespace", namespace),
        ]);
        Usage::Inline(
            xs("complexType")
                .with_children(annotation)
                .with_child(sequence),
        )
    }

    /// Adds the declarations of a schema, which must include the type `expected`.
    fn adopt(
        &mut self,
        schema: &XmlElement,
        rust_type: &'static str,
        expected: Option<(&str, &str)>,
    ) -> Result {
        let namespace = schema.attribute("targetNamespace").unwrap_or_default();
        let is_type = |child: &XmlElement| child.name.name().ends_with("Type");
        let declares = |(uri, name): (&str, &str)| {
            uri == namespace
                && schema
                    .elements()
                    .any(|child| is_type(child) && child.attribute("name") == Some(name))
        };
        if schema.name != (XS.uri, "schema").into() || !expected.is_none_or(declares) {
            return Err(Error::custom(
                "a custom type's schema is no xs:schema that declares the type",
            ));
        }
        let forms = ["element", "attribute"].map(|kind| {
            (
                kind,
                schema
                    .attribute(format!("{kind}FormDefault").as_str())
                    .unwrap_or("unqualified"),
            )
        });
        for mut child in schema.elements().cloned() {
            let kind = ["element", "attribute", "group", "attributeGroup"]
                .into_iter()
                .find(|kind| child.name.name() == *kind);
            if child.name.name() == "import" {
                self.namespaces
                    .entry(namespace.into())
                    .or_default()
                    .imports
                    .insert(child.attribute("namespace").unwrap_or_default().into());
            } else if let Some(kind) = kind.or(is_type(&child).then_some("type")) {
                child.namespaces.extend(
                    schema
                        .namespaces
                        .iter()
                        .filter(|(prefix, _)| prefix.is_empty())
                        .cloned(),
                );
                spell_out_forms(&mut child, forms);
                self.declare(namespace, kind, child, rust_type);
            }
        }
        Ok(())
    }
}

/// Gives each local declaration its `form`, since the schema that it moves into has other defaults.
fn spell_out_forms(parent: &mut XmlElement, forms: [(&str, &str); 2]) {
    for node in &mut parent.children {
        let XmlNode::Element(child) = node else {
            continue;
        };
        let is_local = child.attribute("name").is_some() && child.attribute("form").is_none();
        if let Some((_, form)) = forms
            .iter()
            .find(|(kind, _)| is_local && child.name == (XS.uri, *kind).into())
        {
            child
                .attributes
                .push(crate::XmlAttribute::new("form", *form));
        }
        spell_out_forms(child, forms);
    }
}
