//! What a signature's references lead to: the `Body`, a header, or a known child of `Security`.

use std::ptr;

use super::CONFIRMATION;
use super::outline::Outline;
use super::signed_info::Reference;
use crate::error::excerpt;
use crate::soap::security::{
    BINARY_TOKEN, Flaw, Name, SECURITY, TIMESTAMP, USERNAME_TOKEN, UTILITY, name_of,
};
use crate::xml::namespace::XML;
use crate::{XmlAttribute, XmlElement};

/// A place that a reference may lead to.
#[derive(Clone, Copy)]
pub(super) enum Part<'o> {
    /// Its start tag.
    Body(&'o XmlElement),
    Header(&'o XmlElement),
    /// A child of the `Security` header.
    Token(&'o XmlElement),
}

/// The parts that a signature covers, each with its reference.
pub(super) struct Covered<'o>(pub(super) Vec<(Part<'o>, &'o Reference)>);

impl<'o> Part<'o> {
    pub(super) fn element(self) -> &'o XmlElement {
        match self {
            Self::Body(element) | Self::Header(element) | Self::Token(element) => element,
        }
    }
}

/// Whether an element belongs in `Security`. A signed one that is moved out of there would go unchecked.
fn is_token(name: Name<'_>) -> bool {
    matches!(
        name,
        TIMESTAMP
            | USERNAME_TOKEN
            | BINARY_TOKEN
            | CONFIRMATION
            | (SECURITY, "SecurityTokenReference")
    )
}

/// Whether an element is a token that may stand in `Security` or beside it.
fn is_assertion((namespace, name): Name<'_>) -> bool {
    name == "Assertion" && namespace.starts_with("urn:oasis:names:tc:SAML:")
}

fn has_id(element: &XmlElement, id: &str) -> bool {
    element.attributes.iter().any(|own| {
        let is_id = match (own.name.namespace(), own.name.name()) {
            (UTILITY, "Id") | ("", "Id" | "ID" | "id" | "AssertionID") => true,
            name => name == (XML.uri, "id"),
        };
        is_id && own.value == id
    })
}

impl<'o> Covered<'o> {
    /// Finds the one part that each reference names.
    pub(super) fn resolve(
        references: &'o [Reference],
        outline: &'o Outline,
        security: &'o XmlElement,
        body: &'o XmlElement,
    ) -> Result<Self, Flaw> {
        let headers = outline
            .headers
            .iter()
            .filter(|own| !is_token(name_of(own)) && own.name != body.name);
        let tokens = security
            .elements()
            .filter(|own| is_token(name_of(own)) || is_assertion(name_of(own)));
        let parts: Vec<Part<'o>> = headers
            .map(Part::Header)
            .chain(tokens.map(Part::Token))
            .chain([Part::Body(body)])
            .collect();
        let mut covered = Self(Vec::new());
        for reference in references {
            let id = &reference.id;
            let Some(&part) = parts.iter().find(|part| has_id(part.element(), id)) else {
                return Err(Flaw::invalid(format!(
                    "has a signature of the id {}, which is not that of its `Body`, of a header or of a token",
                    excerpt(id)
                )));
            };
            if covered.has(part.element()) {
                return Err(Flaw::invalid(format!(
                    "has a signature that names the id {} twice",
                    excerpt(id)
                )));
            }
            covered.0.push((part, reference));
        }
        covered.check_neighbours(&parts)?;
        outline
            .headers
            .iter()
            .try_for_each(|header| covered.check_unsigned(header))?;
        covered.check_unsigned(body)?;
        Ok(covered)
    }

    pub(super) fn has(&self, element: &XmlElement) -> bool {
        self.position(element).is_some()
    }

    fn position(&self, element: &XmlElement) -> Option<usize> {
        self.0
            .iter()
            .position(|(part, _)| ptr::eq(part.element(), element))
    }

    pub(super) fn require(&self, element: &XmlElement) -> Result<(), Flaw> {
        if self.has(element) {
            return Ok(());
        }
        Err(Flaw::invalid(format!(
            "has a `{}` that is not signed",
            short_name(element)
        )))
    }

    /// A reader takes the first header of a name, so the namesakes of a signed one must be signed, and in their order.
    fn check_neighbours(&self, parts: &[Part<'o>]) -> Result<(), Flaw> {
        for (signed, _) in self
            .0
            .iter()
            .filter(|(part, _)| matches!(part, Part::Header(_)))
        {
            let name = &signed.element().name;
            let namesakes = || {
                parts
                    .iter()
                    .map(|own| own.element())
                    .filter(|own| own.name == *name)
            };
            namesakes().try_for_each(|own| self.require(own))?;
            if !namesakes().map(|own| self.position(own)).is_sorted() {
                return Err(Flaw::invalid(format!(
                    "has its `{}` headers in another order than its signature",
                    short_name(signed.element())
                )));
            }
        }
        Ok(())
    }

    /// Anyone may have added what is not signed, so it must not stand for a signed part, or point into one.
    fn check_unsigned(&self, element: &XmlElement) -> Result<(), Flaw> {
        let is_signed = self.position(element);
        let mut others = self
            .0
            .iter()
            .enumerate()
            .filter(|(index, _)| Some(*index) != is_signed);
        if let Some((_, (_, reference))) = others.find(|(_, (_, own))| has_id(element, &own.id)) {
            return Err(Flaw::invalid(format!(
                "has two elements with the signed id {}",
                excerpt(&reference.id)
            )));
        }
        if is_signed.is_some() {
            return Ok(());
        }
        // In SOAP encoding, a value that something refers to is no longer a part of its message.
        let is_link = |own: &XmlAttribute| match own.name.name() {
            "href" => own.value.trim_start().starts_with('#'),
            name => name == "ref" && own.name.namespace().contains("soap-encoding"),
        };
        if element.attributes.iter().any(is_link) {
            return Err(Flaw::invalid(format!(
                "has a `{}` that is not signed, and refers to a value",
                short_name(element)
            )));
        }
        element
            .elements()
            .try_for_each(|child| self.check_unsigned(child))
    }
}

fn short_name(element: &XmlElement) -> String {
    element.name.name().chars().take(60).collect()
}
