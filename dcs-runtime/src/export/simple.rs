//! Enumerations, flags, lists and unions.

use super::{Exporter, Usage, ser};
use crate::contract::{Codec, Simple, Type};
use crate::contract::{Enumeration, Flags};
use crate::xml::namespace::XS;
use crate::xml::xsd::xs;
use crate::{QName, XmlElement};

impl Exporter {
    pub fn enumeration<E: Enumeration>(&mut self) -> Usage {
        self.define::<E>(E::TYPE, |exporter| {
            let base = E::Base::export(exporter);
            let mut restriction = exporter.referring(xs("restriction"), "base", base);
            for (index, (text, _)) in E::VALUES.iter().enumerate() {
                let name = text.parse::<QName>().ok().filter(|_| E::Base::QUALIFIED);
                let text = name.map_or_else(
                    || (*text).into(),
                    |name| exporter.qualified(name.namespace(), name.name()),
                );
                restriction = restriction.with_child(
                    exporter.value(
                        &text,
                        E::NUMBERS
                            .get(index)
                            .copied()
                            .filter(|&number| number != index as i128),
                    ),
                );
            }
            exporter.numbered(E::REPR).with_child(restriction)
        })
    }

    pub fn flags<F: Flags>(&mut self) -> Usage {
        self.define::<F>(<F as Flags>::TYPE, |exporter| {
            let mut restriction = xs("restriction").with_attribute("base", "xs:string");
            for (index, (text, flag)) in F::VALUES.iter().enumerate() {
                let number = Some(flag.bits().into())
                    .filter(|&number| Some(number) != 1_i128.checked_shl(index as u32));
                restriction = restriction.with_child(exporter.value(text, number));
            }
            exporter
                .numbered(<F::Bits as Codec>::TYPE)
                .with_child(xs("list").with_child(xs("simpleType").with_child(restriction)))
        })
    }

    /// An `xs:simpleType` that names its integer type, unless that is the usual one.
    fn numbered(&mut self, repr: &Type) -> XmlElement {
        let actual = (repr.name != "int").then(|| {
            ser("ActualType")
                .with_attribute("Name", repr.name)
                .with_attribute("Namespace", XS.uri)
        });
        xs("simpleType").with_children(self.annotation(actual.into_iter().collect()))
    }

    fn value(&mut self, text: &str, number: Option<i128>) -> XmlElement {
        let notes = number
            .map(|number| ser("EnumerationValue").with_text(number.to_string()))
            .into_iter()
            .collect();
        xs("enumeration")
            .with_attribute("value", text)
            .with_children(self.annotation(notes))
    }

    pub(crate) fn list(&mut self, item: Usage) -> Usage {
        Usage::Inline(xs("simpleType").with_child(self.referring(xs("list"), "itemType", item)))
    }

    pub fn union<C: Codec>(&mut self, members: &'static [fn(&mut Self) -> Usage]) -> Usage {
        self.define::<C>(C::TYPE, |exporter| {
            let mut member = |export: &fn(&mut Self) -> Usage| match export(exporter) {
                Usage::Inline(simple) => simple,
                named => xs("simpleType").with_child(exporter.referring(
                    xs("restriction"),
                    "base",
                    named,
                )),
            };
            xs("simpleType").with_child(
                xs("union").with_children(members.iter().map(&mut member).collect::<Vec<_>>()),
            )
        })
    }
}
