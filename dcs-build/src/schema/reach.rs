//! What the setting `only` reaches, found from the XML alone, so that it works on faulty schemas.

use std::collections::{HashMap, HashSet};

use super::syntax::content;
use crate::load::{Element, Loaded};
use crate::vocabulary::{Name, WSDL};

/// The top-level declarations that are needed. It errs on the side of more.
pub(super) struct Reach<'a>(HashSet<Element<'a>>);

/// A declaration, with the namespace that it is in.
type Declared<'a> = (Element<'a>, &'a str);

fn local_part(qname: &str) -> &str {
    qname.rsplit(':').next().unwrap_or_default()
}

impl<'a> Reach<'a> {
    pub(super) fn new(loaded: &Loaded<'a>, only: &[String]) -> Self {
        let is_wanted = |namespace: &str, element: Element<'a>| {
            let name = Name::new(namespace, element.attribute("name").unwrap_or_default());
            only.iter().any(|setting| name.is_meant_by(setting))
        };
        let mut by_name: HashMap<&str, Vec<Declared<'a>>> = HashMap::new();
        // By the name of a base or a head: what may stand for it.
        let mut substitutes: HashMap<&str, Vec<Element<'a>>> = HashMap::new();
        let mut waiting = messages(loaded, &is_wanted);
        for schema in &loaded.schemas {
            for top in content(schema.root) {
                by_name
                    .entry(top.attribute("name").unwrap_or_default())
                    .or_default()
                    .push((top, schema.namespace));
                let derivations = content(top)
                    .filter(|_| top.name() == "complexType")
                    .flat_map(content);
                let bases = derivations.filter_map(|derivation| derivation.attribute("base"));
                let heads = top
                    .attribute("substitutionGroup")
                    .unwrap_or_default()
                    .split_whitespace();
                for base in bases.chain(heads) {
                    substitutes.entry(local_part(base)).or_default().push(top);
                }
                let may_be_default = top.name() == "attributeGroup"
                    && schema.root.attribute("defaultAttributes").is_some();
                if is_wanted(schema.namespace, top)
                    || may_be_default
                    || matches!(top.name(), "redefine" | "override")
                {
                    waiting.push(top);
                }
            }
        }
        let mut reached = HashSet::new();
        while let Some(element) = waiting.pop() {
            if !reached.insert(element) {
                continue;
            }
            for (holder, qname) in element.references() {
                let namespace = holder
                    .resolve(qname)
                    .filter(|_| qname.contains(':'))
                    .map(|(namespace, _)| namespace);
                let namesakes = by_name.get(local_part(qname)).into_iter().flatten();
                let meant = namesakes
                    .filter(|(_, own)| namespace.is_none_or(|namespace| namespace == *own));
                waiting.extend(meant.map(|(declaration, _)| *declaration));
            }
            // Arrays have nothing in common but their base.
            let name = element.attribute("name").filter(|name| *name != "Array");
            waiting.extend(
                name.and_then(|name| substitutes.get(name))
                    .into_iter()
                    .flatten(),
            );
        }
        Self(reached)
    }

    pub(super) fn includes(&self, declaration: Element<'a>) -> bool {
        self.0.contains(&declaration)
    }
}

/// The messages that the wanted operations name, in their port types or in their bindings.
fn messages<'a>(
    loaded: &Loaded<'a>,
    is_wanted: &dyn Fn(&str, Element<'a>) -> bool,
) -> Vec<Element<'a>> {
    let definitions = || loaded.services.iter().flat_map(|root| root.children());
    let namespaces: Vec<&str> = loaded
        .services
        .iter()
        .map(|root| root.target_namespace())
        .collect();
    let operations = definitions().flat_map(|holder| holder.children_named(WSDL, "operation"));
    let wanted = operations.filter(|&operation| {
        namespaces
            .iter()
            .any(|namespace| is_wanted(namespace, operation))
    });
    let names: HashSet<&str> = wanted
        .flat_map(Element::descendants)
        .filter_map(|inner| inner.attribute("message"))
        .map(local_part)
        .collect();
    definitions()
        .filter(|own| {
            own.is(WSDL, "message")
                && own
                    .attribute("name")
                    .is_some_and(|name| names.contains(name))
        })
        .collect()
}
