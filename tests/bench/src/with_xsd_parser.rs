//! The workload through the code that xsd-parser generates for it.

use xsd_parser_types::quick_xml::{DeserializeSync, SerializeSync, SliceReader, Writer};

use crate::Outcome;

#[allow(warnings, clippy::all)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/xsd_parser.rs"));
}

use generated::BatchType;

pub fn read(xml: &str) -> Outcome<BatchType> {
    Ok(BatchType::deserialize(&mut SliceReader::new(xml))?)
}

pub fn write(batch: &BatchType, stream: &mut Vec<u8>) -> Outcome {
    stream.clear();
    Ok(batch.serialize("Batch", &mut Writer::new(stream))?)
}
