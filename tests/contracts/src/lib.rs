//! The types that the tests use: one module for each fixture and each schema in the manual.

pub mod controlled;
pub mod custom_types;
pub mod editing;
pub mod manual;
pub mod mirrors;
pub mod orders;
pub mod repairing;
pub mod samples;
pub mod serving;
pub mod teller;
pub mod verdicts;
pub mod xsd_1_1_cases;

dcs_runtime::include_generated!("modules.rs");

/// It has policies that a client can't meet. As a fixture, it would print their warnings in every build.
pub mod bank {
    dcs_macros::include_contracts!("guarded/bank.wsdl", namespaces = { "*" => "" });
}

macro_rules! run_examples {
    ($($name:ident: $page:literal),* $(,)?) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../../", $page))]
        mod $name {}
    )*};
}

run_examples! {
    mapping_page: "docs/mapping.md",
    editions_page: "docs/editions.md",
    xsd_page: "docs/xsd.md",
    deriving_page: "docs/deriving.md",
    service_page: "docs/calling-a-service.md",
    bindings_page: "docs/bindings.md",
    serving_page: "docs/serving.md",
    sessions_page: "docs/sessions.md",
    untidy_page: "docs/untidy-services.md",
    servers_page: "docs/untidy-servers.md",
    graphs_page: "docs/object-graphs.md",
    data_sets_page: "docs/data-sets.md",
    custom_page: "docs/custom-types.md",
    formats_page: "docs/binary-and-net-data-contracts.md",
    validation_page: "docs/validation.md",
    numbers_page: "docs/numbers.md",
    reading_page: "docs/reading-and-writing.md",
}
