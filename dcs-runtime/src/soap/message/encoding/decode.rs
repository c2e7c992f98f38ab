//! SOAP encoding to literal XML: the envelope, and which element is which part.

use super::node::Node;
use super::values::Decoder;
use super::{Accessor, EncodedMessage, EncodedType, Encoding, Received};
use crate::WriteOptions;
use crate::error::Result;
use crate::soap::message::fault::is_fault_part;
use crate::soap::message::{SOAP_11, SOAP_12};
use crate::write::Writer;
use crate::xml::namespace::XSI;

/// SOAP 1.2's pointer to the part that is the return value.
const RESULT: (&str, &str) = ("http://www.w3.org/2003/05/soap-rpc", "result");

/// Servers put a fault in any namespace.
fn is_fault(node: &Node<'_>) -> bool {
    let has_parts = || {
        node.children
            .iter()
            .any(|part| is_fault_part(part.name().1))
    };
    node.name().1 == "Fault" && (matches!(node.name().0, SOAP_11 | SOAP_12) || has_parts())
}

pub(super) fn decode(
    encoding: &Encoding,
    message: &EncodedMessage,
    received: Received<'_>,
) -> Result<Vec<u8>> {
    let root = Node::new(received.envelope)?;
    let is_request = encoding
        .request
        .as_ref()
        .is_some_and(|request| std::ptr::eq(request, message));
    let write_options = WriteOptions::new().max_depth(usize::MAX);
    Writer::of_text(&write_options, None).document(&mut |writer| {
        let mut decoder = Decoder::new(
            encoding.types,
            &root,
            received.size,
            received.options,
            &mut writer.output,
        );
        decoder.is_request = is_request;
        decoder.envelope(&root, message, encoding.faults)
    })
}

impl<'n, 't> Decoder<'n, 't, '_, '_> {
    fn envelope(
        &mut self,
        root: &'n Node<'t>,
        message: &EncodedMessage,
        faults: &[Accessor],
    ) -> Result {
        self.around(root, |decoder| {
            decoder.output.declare_prefixed(XSI);
            root.children
                .iter()
                .try_for_each(|child| match child.name().1 {
                    "Header" => {
                        decoder.around(child, |decoder| decoder.headers(child, message.headers))
                    }
                    "Body" => decoder.around(child, |decoder| decoder.body(child, message, faults)),
                    // Such as a value that is referred to.
                    _ => Ok(()),
                })
        })
    }

    /// Writes an element of SOAP's own around `content`.
    fn around(&mut self, node: &Node<'_>, content: impl FnOnce(&mut Self) -> Result) -> Result {
        let (namespace, name) = node.name();
        self.output.start_named(Some("s"), namespace, name)?;
        content(self).map_err(|error| error.within(name))?;
        self.output.end(name)
    }

    /// The children that stand for themselves, as those that are only referred to don't.
    fn roots(&self, parent: &'n Node<'t>) -> Vec<&'n Node<'t>> {
        let is_root = |child: &&Node<'t>| {
            child
                .mark("root")
                .map_or(!self.is_referred_to(child), |root| {
                    matches!(root, "1" | "true")
                })
        };
        parent.children.iter().filter(is_root).collect()
    }

    fn headers(&mut self, parent: &'n Node<'t>, declared: &[Accessor]) -> Result {
        self.roots(parent).into_iter().try_for_each(|header| {
            let namesakes = declared
                .iter()
                .filter(|accessor| accessor.name.1 == header.name().1);
            match namesakes.min_by_key(|accessor| accessor.name != header.name()) {
                Some(accessor) => self.member(accessor, Some(header)),
                None => self.unknown(header),
            }
        })
    }

    fn body(
        &mut self,
        body: &'n Node<'t>,
        message: &EncodedMessage,
        faults: &[Accessor],
    ) -> Result {
        let mut roots = self.roots(body);
        if roots.is_empty() {
            // A document that lies on a cycle is referred to as well.
            roots.extend(body.children.first());
        }
        match (roots.first(), message.wrapper) {
            (None, _) => Ok(()),
            (Some(fault), _) if is_fault(fault) => {
                self.around(fault, |decoder| decoder.fault(fault, faults))
            }
            (Some(_), None) => self.parts(message, roots),
            (Some(first), Some(wrapper)) => {
                let children: &'n [Node<'t>] = &self.follow(first, EncodedType::RAW)?.children;
                let mut parts: Vec<&'n Node<'t>> = children
                    .iter()
                    .filter(|part| part.name() != RESULT)
                    .collect();
                // SOAP 1.2 names the result, which then need not come first.
                if let Some(result) = children.iter().find(|part| part.name() == RESULT) {
                    let name: String = result.element.text();
                    parts.sort_by_key(|part| name.trim().rsplit(':').next() != Some(part.name().1));
                }
                self.output.start_accessor(wrapper)?;
                self.parts(message, parts)
                    .map_err(|error| error.within(first.name().1))?;
                self.output.end(wrapper.1)
            }
        }
    }

    /// Parts go by their names. The first may have any, since it may be the result.
    fn parts(&mut self, message: &EncodedMessage, mut given: Vec<&'n Node<'t>>) -> Result {
        let first: Option<&'n Node<'t>> = given.first().copied();
        let mut take = |accessor: &Accessor| {
            let index = given
                .iter()
                .position(|part| part.name().1 == accessor.name.1)?;
            Some(given.remove(index))
        };
        let named: Vec<Option<&Node<'t>>> = message.parts.iter().map(&mut take).collect();
        // A caller with no WSDL numbers its parameters, so their order is all that it says.
        let is_by_order = self.is_request && named.iter().all(Option::is_none);
        let mut others = given.into_iter().peekable();
        for (index, (accessor, part)) in message.parts.iter().zip(named).enumerate() {
            let is_result = |other: &&Node<'t>| {
                !self.is_request
                    && index == 0
                    && first.is_some_and(|first| std::ptr::eq(first, *other))
            };
            let part = part.or_else(|| others.next_if(|other| is_by_order || is_result(other)));
            self.member(accessor, part)?;
        }
        // A server may answer an operation that returns nothing with a nil.
        others
            .filter(|other| !other.is_nil)
            .try_for_each(|other| self.unknown(other))
    }

    fn fault(&mut self, fault: &'n Node<'t>, declared: &[Accessor]) -> Result {
        for part in &fault.children {
            if !part.name().1.eq_ignore_ascii_case("detail") || part.children.is_empty() {
                self.unknown(part)?;
                continue;
            }
            self.around(part, |decoder| {
                part.children.iter().try_for_each(|detail| {
                    match decoder.declared_fault(detail, declared)? {
                        Some(accessor) => decoder.member(accessor, Some(detail)),
                        None => decoder.unknown(detail),
                    }
                })
            })?;
        }
        Ok(())
    }

    /// The declared fault whose type is nearest to that of a detail, or else the one with its name.
    fn declared_fault<'a>(
        &mut self,
        detail: &'n Node<'t>,
        declared: &'a [Accessor],
    ) -> Result<Option<&'a Accessor>> {
        let types = self.types;
        let given = self
            .follow(detail, EncodedType::RAW)?
            .ty
            .and_then(|name| types.named(name));
        let distances = declared
            .iter()
            .filter_map(|own| Some((types.distance(types.of(own), given?)?, own)));
        let is_namesake = |own: &Accessor| own.name.1 == detail.name().1;
        let nearest = distances
            .min_by_key(|(distance, own)| (*distance, !is_namesake(own)))
            .map(|(_, own)| own);
        Ok(nearest.or_else(|| declared.iter().find(|own| is_namesake(own))))
    }
}
