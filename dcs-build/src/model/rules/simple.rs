//! The rules of simple types.

use super::Compiler;
use crate::schema::{Facets, Simple};
use crate::vocabulary::WhiteSpace;

impl<'r> Compiler<'r> {
    pub(super) fn simple_type(&mut self, simple: &'r Simple) {
        match simple {
            Simple::Restriction(base, facets) => {
                self.out.word("restriction");
                self.type_ref(*base);
                self.facets(facets);
            }
            Simple::List(item) => {
                self.out.word("list");
                self.type_ref(*item);
            }
            Simple::Union(members) => {
                self.out.word("union");
                self.list(members, |compiler, member| compiler.type_ref(*member));
            }
        }
    }

    fn facets(&mut self, facets: &'r Facets) {
        self.list(facets.white_space, |compiler, rule| {
            compiler.out.word(match rule {
                WhiteSpace::Preserve => "preserve",
                WhiteSpace::Replace => "replace",
                WhiteSpace::Collapse => "collapse",
            })
        });
        self.list(&facets.limits, |compiler, limit| {
            compiler.out.word(&limit.facet);
            compiler.out.text(&limit.value);
        });
        self.list(&facets.patterns, |compiler, pattern| {
            compiler.out.text(&pattern.text);
            compiler.out.text(&pattern.translated);
        });
        self.list(&facets.values, |compiler, enumerator| {
            compiler.literal(&enumerator.value)
        });
    }
}
