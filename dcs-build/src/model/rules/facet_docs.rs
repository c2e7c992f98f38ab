//! A field's facets, in words for its doc comment.

use crate::schema::{Schemas, Simple, TypeRef};

/// `docs`, and after them the facets of the text that a `ty` holds.
pub(in crate::model) fn with_facets(docs: &str, ty: TypeRef, schemas: &Schemas) -> String {
    let text = schemas.complex(ty).map_or(Some(ty), |complex| complex.text);
    let Some(text) = text else {
        return docs.into();
    };
    let (facets, end) = facets_of(text, schemas);
    let mut paragraphs = vec![docs.to_owned()];
    paragraphs.extend((!facets.is_empty()).then(|| format!("Facets: {facets}.")));
    if let Some(Simple::List(item)) = schemas.simple(end) {
        let (facets, _) = facets_of(*item, schemas);
        paragraphs.extend((!facets.is_empty()).then(|| format!("Facets of each item: {facets}.")));
    }
    paragraphs.join("\n\n")
}

/// The facets along a chain of restrictions, and the type that it ends at. Enumerations show as enums.
fn facets_of(ty: TypeRef, schemas: &Schemas) -> (String, TypeRef) {
    let (chain, end) = schemas.restrictions(ty);
    let mut phrases: Vec<String> = Vec::new();
    let mut named: Vec<&str> = Vec::new();
    for limit in chain.iter().flat_map(|facets| &facets.limits) {
        if !named.contains(&limit.facet.as_str()) {
            named.push(&limit.facet);
            phrases.push(format!("{} {}", limit.facet, limit.value));
        }
    }
    for facets in chain.iter().filter(|facets| !facets.patterns.is_empty()) {
        let patterns: Vec<&str> = facets
            .patterns
            .iter()
            .map(|pattern| pattern.text.as_str())
            .collect();
        phrases.push(format!("pattern {}", patterns.join(" or ")));
    }
    let needs_zone: Option<bool> = chain.iter().find_map(|facets| facets.needs_zone);
    phrases.extend(needs_zone.map(|needs| {
        format!(
            "explicitTimezone {}",
            if needs { "required" } else { "prohibited" }
        )
    }));
    (phrases.join(", "), end)
}
