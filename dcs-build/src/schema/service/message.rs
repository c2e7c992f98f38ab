//! The parts of a request, a reply or a fault, as elements.

use super::{Lack, Message, Part, Reader, name, soap};
use crate::diagnostic::printable;
use crate::load::Element;
use crate::schema::index::Space;
use crate::schema::reference::{Found, Reference};
use crate::schema::{ElementDecl, ElementId, TypeRef};
use crate::vocabulary::{Name, WSDL, is_ncname};

/// The type that WCF gives the part of an untyped `Message`.
const UNTYPED_BODY: (&str, &str) = ("http://schemas.microsoft.com/Message", "MessageBody");

/// What a part names.
enum Content {
    Element(ElementId),
    Type(TypeRef, Option<Name>),
}

/// The name of an operation or a part that becomes an element.
pub(super) fn xml_name(element: Element<'_>) -> Result<&str, Lack> {
    let own = name(element);
    if is_ncname(own) {
        return Ok(own);
    }
    let need = format!(
        "an XML name for the {} `{}`",
        element.name(),
        printable(own)
    );
    Err(Lack::new(element.span_of("name"), need))
}

fn is_encoded(usage: Element<'_>) -> bool {
    usage.attribute("use") == Some("encoded")
}

impl<'a> Reader<'a, '_, '_> {
    /// `declared` is the input or the output in the port type, and `operation` is in the binding.
    pub(super) fn message(
        &mut self,
        declared: Element<'a>,
        operation: Element<'a>,
        mut wrapper: Option<Name>,
    ) -> Result<Message, Lack> {
        let usages = self.usages(declared.name(), operation);
        let mut header_parts: Vec<Element<'a>> = Vec::new();
        let mut headers: Vec<ElementId> = Vec::new();
        for &header in usages.iter().filter(|usage| usage.name() == "header") {
            let part = self.header_part(header);
            header_parts.extend(part.as_ref().ok());
            match part.and_then(|part| self.header_element(header, part)) {
                Ok(element) => headers.push(element),
                Err(Lack { span, need }) => {
                    let message = format!("a header is left out: it needs {need}");
                    self.assume(
                        span,
                        message,
                        "`Endpoint::soap_header` sends one as raw XML",
                    );
                }
            }
        }
        let body = usages.iter().copied().find(|usage| usage.name() == "body");
        if let Some((wrapper, namespace)) = wrapper
            .as_mut()
            .zip(body.and_then(|body| body.attribute("namespace")))
        {
            wrapper.namespace = namespace.into();
        }
        // Where the binding is silent on one direction, the other one speaks for it.
        let has_encoded_body =
            body.map_or_else(|| operation.descendants().any(is_encoded), is_encoded);
        self.is_late |= has_encoded_body || usages.iter().copied().any(is_encoded);
        let attached = attachments(operation.child(WSDL, declared.name()));
        let is_in_body = |part: &Element<'a>| match body.and_then(|body| body.attribute("parts")) {
            Some(list) => list.split_whitespace().any(|word| word == name(*part)),
            None => !header_parts.contains(part) && !attached.contains(&name(*part)),
        };
        let mut parts: Vec<Part> = Vec::new();
        for part in self
            .find("message", declared, "message")?
            .children_named(WSDL, "part")
            .filter(is_in_body)
        {
            parts.push(self.body_part(part, wrapper.is_some(), has_encoded_body)?);
        }
        Ok(Message {
            wrapper,
            parts,
            headers,
            is_encoded: has_encoded_body,
        })
    }

    /// The `soap:body` and each `soap:header` of an operation's input or output.
    fn usages(&mut self, direction: &'a str, operation: Element<'a>) -> Vec<Element<'a>> {
        let own = name(operation);
        let Some(bound) = operation.child(WSDL, direction) else {
            let message = format!("the binding of `{own}` lacks its {direction}");
            self.assume(
                operation.span_of("name"),
                message,
                "all the parts of the message are taken for its body",
            );
            return Vec::new();
        };
        let mut holders = vec![bound];
        if let Some(multipart) = bound
            .children()
            .find(|child| child.name() == "multipartRelated")
        {
            let message = format!("the MIME attachments of `{own}` are left out");
            self.assume(
                multipart.span(),
                message,
                "they have no fields; `Call::attachment` sends one, and `Reply::attachments` has those that come",
            );
            holders.extend(multipart.children());
        }
        holders
            .into_iter()
            .flat_map(|holder| soap(holder, "body").chain(soap(holder, "header")))
            .collect()
    }

    /// The part that a `soap:header` names.
    fn header_part(&mut self, header: Element<'a>) -> Result<Element<'a>, Lack> {
        let wanted = header.attribute("part").unwrap_or_default();
        let mut parts = self
            .find("message", header, "message")?
            .children_named(WSDL, "part");
        let need = || format!("the part `{wanted}`, which its message lacks");
        parts
            .find(|&part| name(part) == wanted)
            .ok_or_else(|| Lack::new(header.span_of("part"), need()))
    }

    fn header_element(
        &mut self,
        header: Element<'a>,
        part: Element<'a>,
    ) -> Result<ElementId, Lack> {
        match self.content(part)? {
            Content::Element(element) => Ok(element),
            Content::Type(ty, type_name) => {
                self.is_late = true;
                let own = Name::new(
                    header.attribute("namespace").unwrap_or_default(),
                    xml_name(part)?,
                );
                Ok(self.part_element(part, own, ty, type_name))
            }
        }
    }

    fn body_part(
        &mut self,
        part: Element<'a>,
        is_rpc: bool,
        is_encoded: bool,
    ) -> Result<Part, Lack> {
        if !is_rpc
            && part.attribute("type").and_then(|qname| part.resolve(qname)) == Some(UNTYPED_BODY)
        {
            self.is_late = true;
            return Ok(Part::Untyped);
        }
        let content = match part.attribute("type") {
            Some(_) if is_rpc => self.content_by(part, "type")?,
            _ => self.content(part)?,
        };
        let (ty, type_name) = match content {
            Content::Element(element) => return Ok(Part::Element(element)),
            Content::Type(ty, type_name) => (ty, type_name),
        };
        self.is_late |= !is_rpc;
        let own = match &type_name {
            // ASMX wraps the parameters in an element that is named after their type.
            Some(type_name) if is_encoded && !is_rpc && name(part) == "parameters" => {
                type_name.clone()
            }
            _ => Name::new("", xml_name(part)?),
        };
        let element = self.part_element(part, own, ty, type_name);
        Ok(if is_rpc {
            Part::Parameter(element)
        } else {
            Part::Element(element)
        })
    }

    pub(super) fn fault_element(
        &mut self,
        part: Element<'a>,
        is_encoded: bool,
    ) -> Result<ElementId, Lack> {
        if !is_encoded && part.attribute("element").is_none() {
            return Err(Lack::new(
                part.span_of("type"),
                format!("an element for the part `{}`", name(part)),
            ));
        }
        let (ty, type_name) = match self.content(part)? {
            Content::Element(element) => return Ok(element),
            Content::Type(ty, type_name) => (ty, type_name),
        };
        // Axis calls every such part `fault`, so only the type tells them apart.
        let own = match type_name.clone().filter(|_| ty.defined().is_some()) {
            Some(type_name) => type_name,
            None => Name::new("", xml_name(part)?),
        };
        Ok(self.part_element(part, own, ty, type_name))
    }

    fn content(&mut self, part: Element<'a>) -> Result<Content, Lack> {
        self.content_by(
            part,
            if part.attribute("element").is_some() {
                "element"
            } else {
                "type"
            },
        )
    }

    /// What the attribute `element` or `type` of a part names. Some WSDLs mistake one for the other.
    fn content_by(&mut self, part: Element<'a>, attribute: &'static str) -> Result<Content, Lack> {
        let span = part.span_of(attribute);
        let Some(qname) = part.attribute(attribute) else {
            return Err(Lack::new(
                span,
                format!("an element or a type for the part `{}`", name(part)),
            ));
        };
        let (meant, other) = if attribute == "type" {
            (Space::Type, Space::Element)
        } else {
            (Space::Element, Space::Type)
        };
        let written = part.resolve(qname);
        let exact = written.and_then(|written| self.resolver.declared(meant, written));
        self.is_late |= exact.is_none_or(|found| self.is_stand_in(meant, found));
        let reference = Reference {
            space: meant,
            holder: part,
            attribute,
            qname,
        };
        let missing = format!("there is no {attribute} `{qname}`");
        let of_other_kind = written.and_then(|written| self.resolver.declared(other, written));
        let (space, found) = match (
            self.resolver.find(reference, written),
            of_other_kind,
            written,
        ) {
            (Some(found), ..) => (meant, found),
            (None, Some(found), _) => {
                self.assume(
                    span,
                    missing,
                    format!("it is taken for the {} of that name", other.noun()),
                );
                (other, found)
            }
            (None, None, Some(written)) if meant == Space::Type && is_ncname(written.1) => {
                self.assume(span, missing, "raw XML stands in for it");
                (meant, Found::Raw(written))
            }
            _ => {
                return Err(Lack::new(
                    span,
                    format!("the {attribute} `{qname}`, which no file has"),
                ));
            }
        };
        if space == Space::Type {
            let type_name = match found.as_type() {
                TypeRef::Defined(id) => Some(self.resolver.schemas[id].name.clone()),
                builtin => self.resolver.builtin_name(builtin, written),
            };
            return Ok(Content::Type(found.as_type(), type_name));
        }
        Ok(Content::Element(match found {
            Found::Declared(id) => ElementId(id),
            _ => {
                let (namespace, local) = written.unwrap_or_default();
                self.part_element(part, Name::new(namespace, local), TypeRef::UNKNOWN, None)
            }
        }))
    }

    /// Whether it is a type from a schema of our own.
    fn is_stand_in(&self, space: Space, found: Found<'a>) -> bool {
        space == Space::Type
            && found
                .as_type()
                .defined()
                .is_some_and(|id| self.resolver.schemas[id].is_stand_in())
    }

    /// The element that stands for a part where no schema declares one.
    fn part_element(
        &mut self,
        part: Element<'a>,
        own: Name,
        ty: TypeRef,
        type_name: Option<Name>,
    ) -> ElementId {
        *self
            .part_elements
            .entry((own.clone(), ty, type_name.clone()))
            .or_insert_with(|| {
                let plain = ElementDecl::new(own, part.span());
                self.resolver.schemas.add_element(ElementDecl {
                    ty,
                    type_name,
                    is_untyped: false,
                    home: String::new(),
                    ..plain
                })
            })
    }
}

/// The names of the parts that travel as MIME attachments.
fn attachments(bound: Option<Element<'_>>) -> Vec<&str> {
    let contents = bound
        .into_iter()
        .flat_map(Element::descendants)
        .filter(|inner| inner.name() == "content");
    contents
        .filter_map(|content| content.attribute("part"))
        .collect()
}
