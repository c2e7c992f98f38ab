//! The decisions in which the editions of generated code differ. Each is read in one place.

use super::Config;

/// What an edition decides. Edition 1 says no to all of it, and edition 2 yes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Edition {
    /// Of an annotation that is made of elements, the definition is kept, or else a paragraph of each.
    pub(crate) reads_structured_annotations: bool,
    /// `xs:date` and `xs:time` are typed and keep their spelling, unless a setting says otherwise.
    pub(crate) types_dates: bool,
    /// A derivation of simple content that adds nothing is another name for its base.
    pub(crate) aliases_empty_derivations: bool,
    /// Outside data contracts, there is an enum of subtypes only where something holds it.
    pub(crate) omits_unheld_families: bool,
    /// A global element has a type of its own only if it is meant as a document.
    pub(crate) wraps_only_documents: bool,
    /// An optional element that nothing can stand for is no field.
    pub(crate) omits_empty_heads: bool,
    /// An abstract head is an enum even if it has one substitute.
    pub(crate) keeps_lone_substitutes: bool,
    /// A type that is only a choice is an enum even if it has one branch.
    pub(crate) keeps_lone_branches: bool,
    /// A type loses the ending `Type` where that is a habit of its schema.
    pub(crate) trims_type_names: bool,
    /// An abstract head loses `Abstract` and `Group`.
    pub(crate) trims_head_names: bool,
    /// A group with no name is named after its first member, however many it has.
    pub(crate) names_groups_after_their_first: bool,
    /// Each operation has its own names for its faults and headers.
    pub(crate) names_extras_after_each_operation: bool,
    /// A name that several want goes to none of them.
    pub(crate) withholds_contested_names: bool,
    /// The elements in a struct's choices contest the names of its fields, since a field may grow into a choice.
    pub(crate) lets_branches_contest: bool,
    /// A type that is told apart by its spelling lends that spelling to its module.
    pub(crate) spells_out_modules: bool,
    /// A field's doc comment comes from the reference to its element, if that has an annotation.
    pub(crate) documents_references: bool,
    /// Doc comments give the XML name, the bounds and the default.
    pub(crate) documents_the_wire: bool,
    /// Structs have `new` and `with_…`, and `Default` only where nothing is required.
    pub(crate) has_constructors: bool,
    /// Enums of alternatives have `as_…` and `From`.
    pub(crate) has_variant_methods: bool,
    /// A substitution group has the accessors of its head's type.
    pub(crate) has_head_accessors: bool,
    /// `Debug` leaves out what is absent or empty.
    pub(crate) has_brief_debug: bool,
    /// Flags hold a plain number where they can.
    pub(crate) has_bare_flags: bool,
    /// What users read is written to other files than what only rustc reads.
    pub(crate) splits_files: bool,
}

impl Edition {
    /// The number of the newest edition.
    pub(crate) const LATEST: u32 = 2;

    pub(crate) fn of(config: &Config) -> Self {
        let since_2: bool = config.edition >= 2;
        Self {
            reads_structured_annotations: since_2,
            types_dates: since_2,
            aliases_empty_derivations: since_2,
            omits_unheld_families: since_2,
            wraps_only_documents: since_2,
            omits_empty_heads: since_2,
            keeps_lone_substitutes: since_2,
            keeps_lone_branches: since_2,
            trims_type_names: since_2,
            trims_head_names: since_2,
            names_groups_after_their_first: since_2,
            names_extras_after_each_operation: since_2,
            withholds_contested_names: since_2,
            lets_branches_contest: since_2,
            spells_out_modules: since_2,
            documents_references: since_2,
            documents_the_wire: since_2,
            has_constructors: since_2,
            has_variant_methods: since_2,
            has_head_accessors: since_2,
            has_brief_debug: since_2,
            has_bare_flags: since_2,
            splits_files: since_2,
        }
    }
}
