//! One test program, since linking many is slow.

mod bad_documents;
mod binary;
mod collections;
mod custom_types;
mod data_sets;
mod enums;
mod extension_data;
mod fast_path;
mod graphs;
mod hygiene;
mod inheritance;
mod macro_errors;
mod manual;
mod names;
mod net_data_contracts;
mod options;
mod primitives;
mod raw_xml;
mod recorded;
mod xsd_attributes;
mod xsd_files;
mod xsd_groups;
mod xsd_subtypes;
