//! `DateTimeOffset`, which .NET writes as a struct of the instant and the offset.

use crate::contract::record::Visitor;
use crate::contract::{Codec, Digest, Invalid, Member, Shape, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::read::Reader;
use crate::write::Writer;
use crate::xml::namespace::{NONE, SYSTEM};
use crate::{DateTime, DateTimeOffset, Zone};

impl Codec for DateTimeOffset {
    type Value = Self;
    const TYPE: &'static Type = &Type::contract(SYSTEM, "DateTimeOffset")
        .value_type()
        .clr_primitive();
    const SHAPE: &'static Shape = &Shape::sequence(&[
        Member::element(SYSTEM, "DateTime").required(),
        Member::element(SYSTEM, "OffsetMinutes").required(),
    ]);

    fn blank() -> Self {
        Self::default()
    }

    fn read(value: &mut Self, reader: &mut Reader<'_>) -> Result {
        // Microsoft's schema reference shows the two members in no namespace.
        const UNQUALIFIED: &Shape = &Shape::sequence(&[
            Member::element(NONE, "DateTime").required(),
            Member::element(NONE, "OffsetMinutes").required(),
        ]);
        if reader.has_attributes() {
            return reader.with_attributes(Self::TYPE, value, Self::read, Digest::of::<Self>);
        }
        let shape = if reader.input.peek()? && reader.input.name().0.is_empty() {
            UNQUALIFIED
        } else {
            Self::SHAPE
        };
        let mut time = DateTime::MIN;
        let mut minutes = 0;
        reader.closed_record(shape, &mut |reader, index| match index {
            0 => DateTime::read(&mut time, reader),
            _ => i16::read(&mut minutes, reader),
        })?;
        // As in .NET, a time with no zone is the clock reading at the offset.
        let local = match time.zone() {
            Zone::Unspecified => time.with_zone(Zone::Offset(minutes)),
            _ => time.to_zone(Zone::Offset(minutes)),
        };
        let invalid = || {
            Invalid::RANGE.into_error("an offset within 840 minutes".into(), &minutes.to_string())
        };
        *value = local.and_then(Self::new).ok_or_else(invalid)?;
        Ok(())
    }

    fn write(value: &Self, writer: &mut Writer<'_>) -> Result {
        writer.restore_tag(|| Digest::of::<Self>(value))?;
        let mut members = writer.sequence(Self::SHAPE);
        members.one::<DateTime>(&value.utc());
        members.one::<i16>(&value.offset_minutes());
        members.finish()
    }

    fn digest(value: &Self, digest: &mut Digest) {
        digest.add((Self::TYPE.name, value));
    }

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.date_time_offset()
    }
}
