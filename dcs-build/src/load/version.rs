//! What tells XSD 1.1 from 1.0, and conditional inclusion: the `vc:` attributes that give a part to some versions only.

use super::{Element, Loaded};
use crate::vocabulary::{Builtin, XS};

const VC: &str = "http://www.w3.org/2007/XMLSchema-versioning";
const VERSION: f64 = 1.1;

/// The facets of XSD 1.0, and those that 1.1 adds.
pub(crate) const FACETS: &str = "minExclusive minInclusive maxExclusive maxInclusive totalDigits fractionDigits length \
                                 minLength maxLength enumeration whiteSpace pattern";
pub(crate) const NEW_FACETS: &str = "assertion explicitTimezone";

fn is_known_type((namespace, local): (&str, &str)) -> bool {
    namespace == XS
        && Builtin::find(XS, local)
            .or(Builtin::find_new_in_1_1(XS, local))
            .is_some()
}

fn is_known_facet((namespace, local): (&str, &str)) -> bool {
    namespace == XS
        && FACETS
            .split(' ')
            .chain(NEW_FACETS.split(' '))
            .any(|facet| facet == local)
}

impl<'a> Element<'a> {
    /// Whether the element's file is read as XSD 1.1.
    pub(crate) fn is_1_1(self) -> bool {
        self.is_1_1
    }

    /// Whether the element says that XSD 1.0 is not enough for it.
    pub(crate) fn needs_1_1(self) -> bool {
        self.attribute_in(VC, "minVersion")
            .is_some_and(|version| version > "1.0")
    }

    /// Whether the element is meant for the version that its file is read as.
    pub(crate) fn is_included(self) -> bool {
        if !self.is_1_1 {
            return !self.needs_1_1();
        }
        let schema: Option<Self> = self.parent().filter(|parent| parent.is(XS, "schema"));
        self.suits_1_1() && schema.is_none_or(Self::suits_1_1)
    }

    fn suits_1_1(self) -> bool {
        let version = |name: &str| self.attribute_in(VC, name)?.parse::<f64>().ok();
        let are_known = |name: &str, is_known: fn((&str, &str)) -> bool| {
            let mut names = self.attribute_in(VC, name)?.split_whitespace();
            Some(names.all(|qname| self.resolve(qname).is_some_and(is_known)))
        };
        version("minVersion").is_none_or(|least| least <= VERSION)
            && version("maxVersion").is_none_or(|beyond| beyond > VERSION)
            && are_known("typeAvailable", is_known_type) != Some(false)
            && are_known("typeUnavailable", is_known_type) != Some(true)
            && are_known("facetAvailable", is_known_facet) != Some(false)
            && are_known("facetUnavailable", is_known_facet) != Some(true)
    }

    fn is_conditional(self) -> bool {
        self.node
            .attributes()
            .any(|own| own.namespace() == Some(VC))
    }
}

impl<'a> Loaded<'a> {
    /// Whether a whole schema says that it needs XSD 1.1.
    pub(crate) fn declares_1_1(&self) -> bool {
        self.schemas.iter().any(|schema| schema.root.needs_1_1())
    }

    /// The parts of the schemas that are meant for some versions only.
    pub(crate) fn conditional_parts(&self) -> impl Iterator<Item = Element<'a>> {
        let parts = self
            .schemas
            .iter()
            .flat_map(|schema| schema.root.descendants().skip(1));
        parts.filter(|part| part.is_conditional())
    }
}
