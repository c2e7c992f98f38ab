//! SOAP encoding with no generated code: the runtime's tables, made from the model while the command runs.

use dcs_runtime::__private as runtime;
use dcs_runtime::XmlElement;

use super::envelopes::Message;
use super::tables::{self, lasting};
use crate::model::encoding::{Accessor, EncodedMessage, EncodedType, Encoding, Layout};
use crate::model::{Model, Operation};
use crate::vocabulary::Name;

/// An operation's table, and whether its reply is meant.
pub(super) type Side = (&'static runtime::Operation, bool);

/// The requests and replies that use SOAP encoding, each with the name of its body's element.
pub(super) struct EncodedMessages(Vec<(Name, Side)>);

impl EncodedMessages {
    pub(super) fn of(model: &Model) -> Self {
        let types: &'static [runtime::EncodedType] = model
            .encoded_types
            .iter()
            .map(encoded_type)
            .collect::<Vec<_>>()
            .leak();
        let types: &'static &'static [runtime::EncodedType] = Box::leak(Box::new(types));
        let mut found: Vec<(Name, Side)> = Vec::new();
        for operation in model.clients.iter().flat_map(|client| &client.operations) {
            let Some(encoding) = &operation.encoding else {
                continue;
            };
            let table: &'static runtime::Operation = table(operation, encoding, types);
            for (message, is_reply) in [(&encoding.request, false), (&encoding.reply, true)] {
                let first_part =
                    |own: &EncodedMessage| own.parts.first().map(|part| part.name.clone());
                let name: Option<Name> = message
                    .as_ref()
                    .and_then(|own| own.wrapper.clone().or_else(|| first_part(own)));
                found.extend(name.map(|name| (name, (table, is_reply))));
            }
        }
        Self(found)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The one whose body holds any of `body`.
    pub(super) fn find(&self, body: &[XmlElement]) -> Option<Side> {
        let is_there = |name: &Name| {
            body.iter()
                .any(|own| name.is(own.name.namespace(), own.name.name()))
        };
        self.0
            .iter()
            .find(|(name, _)| is_there(name))
            .map(|(_, side)| *side)
    }

    /// `xml` as the literal XML that the schemas describe, if it is the envelope of one of these.
    pub(super) fn to_literal(&self, xml: &[u8]) -> Option<Result<String, dcs_runtime::Error>> {
        let message: Message = Message::of_envelope(&dcs_runtime::from_slice(xml).ok()?)?;
        self.find(&message.body)
            .map(|side| runtime::literal_envelope(side, xml))
    }
}

fn table(
    operation: &Operation,
    encoding: &Encoding,
    types: &'static &'static [runtime::EncodedType],
) -> &'static runtime::Operation {
    let [request, reply] =
        [&encoding.request, &encoding.reply].map(|own| own.as_ref().map(message));
    let encoding = runtime::Encoding::new(types, request, reply, accessors(&encoding.faults));
    Box::leak(Box::new(runtime::Operation {
        encoding: Some(Box::leak(Box::new(encoding))),
        ..tables::operation(operation)
    }))
}

fn message(message: &EncodedMessage) -> runtime::EncodedMessage {
    runtime::EncodedMessage {
        wrapper: message.wrapper.as_ref().map(tables::name),
        parts: accessors(&message.parts),
        headers: accessors(&message.headers),
    }
}

fn accessors(accessors: &[Accessor]) -> &'static [runtime::Accessor] {
    lasting(accessors.iter().map(accessor))
}

/// A method that sets a flag in a table's row.
type Setter<T> = fn(T) -> T;

/// Applies each of the `methods` that is wanted to `value`.
fn with<T>(value: T, methods: &[(bool, Setter<T>)]) -> T {
    methods
        .iter()
        .filter(|(is_wanted, _)| *is_wanted)
        .fold(value, |value, (_, method)| method(value))
}

fn accessor(own: &Accessor) -> runtime::Accessor {
    with(
        runtime::Accessor::new(tables::name(&own.name), own.ty),
        &[
            (own.is_required, runtime::Accessor::required),
            (own.is_repeated, runtime::Accessor::repeated),
            (own.is_nillable, runtime::Accessor::nillable),
            (own.is_renamed_item, runtime::Accessor::renamed_item),
        ],
    )
}

fn encoded_type(own: &EncodedType) -> runtime::EncodedType {
    let layout: runtime::Layout = match &own.layout {
        Layout::Simple => runtime::Layout::Simple,
        Layout::String => runtime::Layout::String,
        Layout::QName => runtime::Layout::QName,
        Layout::Any => runtime::Layout::Any,
        Layout::Raw => runtime::Layout::Raw,
        Layout::Struct(members) => runtime::Layout::Struct(accessors(members)),
        Layout::Sequence(members) => runtime::Layout::Sequence(accessors(members)),
        Layout::Array(item, dimensions) => runtime::Layout::Array(accessor(item), *dimensions),
    };
    let ty = runtime::EncodedType::new(own.name.as_ref().map(tables::name), layout)
        .with_name_attributes(lasting(own.name_attributes.iter().map(tables::name)));
    with(
        own.base
            .into_iter()
            .fold(ty, runtime::EncodedType::extending),
        &[
            (own.is_shared, runtime::EncodedType::shared),
            (
                own.has_link_attributes,
                runtime::EncodedType::with_link_attributes,
            ),
        ],
    )
}
