//! Policies that stand apart, and name what they apply to.

use super::POLICY;
use crate::load::Element;
use crate::schema::service::name;
use crate::vocabulary::WSDL;

/// Each `wsp:PolicyAttachment` of the files.
pub(in crate::schema::service) fn attachments<'a>(roots: &[Element<'a>]) -> Vec<Element<'a>> {
    let children = roots.iter().flat_map(|root| root.children());
    children
        .filter(|child| child.name() == "PolicyAttachment" && POLICY.contains(&child.namespace()))
        .collect()
}

/// Whether a `wsp:PolicyAttachment` names an element, by a WSDL 1.1 element identifier or by a port's address.
pub(super) fn applies_to(attachment: Element<'_>, subject: Element<'_>) -> bool {
    let mut line: Vec<Element<'_>> =
        std::iter::successors(Some(subject), |own| own.parent()).collect();
    let namespace = line
        .pop()
        .map(Element::target_namespace)
        .unwrap_or_default();
    line.reverse();
    let kind = match line.iter().map(|own| own.name()).collect::<Vec<&str>>()[..] {
        ["service", "port"] => "port".into(),
        [top, "operation"] => format!("{top}Operation"),
        [top, "operation", direction] => format!("{top}Operation.{direction}"),
        _ => subject.name().into(),
    };
    let path: Vec<&str> = line.iter().take(2).map(|&own| name(own)).collect();
    let identifier = format!("#wsdl11.{kind}({})", path.join("/"));
    let address = subject.children().find_map(|child| {
        child
            .attribute("location")
            .filter(|_| subject.is(WSDL, "port"))
    });
    let scopes = attachment
        .children()
        .filter(|child| child.name() == "AppliesTo")
        .flat_map(Element::descendants);
    scopes
        .filter(|scope| matches!(scope.name(), "URI" | "Address"))
        .any(|scope| {
            let text = scope.text();
            let base = text.trim().strip_suffix(&identifier);
            base.is_some_and(|base| base.is_empty() || base == namespace || base.ends_with("wsdl"))
                || Some(text.trim()) == address
        })
}
