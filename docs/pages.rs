//! The manual. Start with [`calling_a_service`] if you have a service's address, and with
//! [`configuration`] and [`mapping`] if you have its schemas.

macro_rules! pages {
    ($($module:ident: $file:literal,)*) => {$(
        // The first definition of a link counts, so these go before the page's own.
        #[doc = concat!(include_str!("rustdoc-links.txt"), "\n", include_str!($file))]
        pub mod $module {}
    )*};
}

pages! {
    calling_a_service: "calling-a-service.md",
    command: "command.md",
    bindings: "bindings.md",
    serving: "serving.md",
    sessions: "sessions.md",
    security: "security.md",
    untidy_services: "untidy-services.md",
    untidy_servers: "untidy-servers.md",
    configuration: "configuration.md",
    mapping: "mapping.md",
    xsd: "xsd.md",
    xsd_1_1: "xsd-1-1.md",
    editions: "editions.md",
    reading_and_writing: "reading-and-writing.md",
    validation: "validation.md",
    numbers: "numbers.md",
    versions: "versions.md",
    deriving: "deriving.md",
    object_graphs: "object-graphs.md",
    data_sets: "data-sets.md",
    custom_types: "custom-types.md",
    binary_and_net_data_contracts: "binary-and-net-data-contracts.md",
    coming_from_svcutil: "coming-from-svcutil.md",
    limits: "limits.md",
    performance: "performance.md",
}
