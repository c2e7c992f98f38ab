//! A table's columns.

use crate::XmlAttribute;

/// The type of a column's cells. Each is held as the [`Value`](crate::Value) of the same name.
///
/// ```
/// # use dcs_runtime::data::*;
/// let mut parts = DataTable::new("Parts");
/// parts.add_column(Column::new("Id", ColumnType::I32))?;
/// assert!(parts.add_row([Some("seven".into())]).is_err());
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnType {
    /// `System.Boolean`.
    Bool,
    /// `System.SByte`.
    I8,
    /// `System.Int16`.
    I16,
    /// `System.Int32`.
    I32,
    /// `System.Int64`.
    I64,
    /// `System.Byte`.
    U8,
    /// `System.UInt16`.
    U16,
    /// `System.UInt32`.
    U32,
    /// `System.UInt64`.
    U64,
    /// `System.Single`.
    F32,
    /// `System.Double`.
    F64,
    /// `System.Decimal`.
    Decimal,
    /// `System.String`.
    String,
    /// `System.Char`.
    Char,
    /// `System.Byte[]`.
    Bytes,
    /// `System.Guid`.
    Guid,
    /// `System.Uri`.
    Uri,
    /// `System.DateTime`.
    DateTime,
    /// `System.DateTimeOffset`.
    DateTimeOffset,
    /// `System.TimeSpan`.
    Duration,
    /// Any primitive, with its own type in each cell.
    Object,
    /// This CLR type, whose cells are kept as [`Value::Raw`](crate::Value::Raw).
    Other(String),
}

/// Each type with its name in XSD and in .NET. Where XSD's doesn't tell, the schema gives .NET's too.
const NAMES: &[(ColumnType, &str, &str)] = &[
    (ColumnType::String, "string", "System.String"),
    (ColumnType::Object, "anyType", "System.Object"),
    (ColumnType::Bool, "boolean", "System.Boolean"),
    (ColumnType::I8, "byte", "System.SByte"),
    (ColumnType::I16, "short", "System.Int16"),
    (ColumnType::I32, "int", "System.Int32"),
    (ColumnType::I64, "long", "System.Int64"),
    (ColumnType::U8, "unsignedByte", "System.Byte"),
    (ColumnType::U16, "unsignedShort", "System.UInt16"),
    (ColumnType::U32, "unsignedInt", "System.UInt32"),
    (ColumnType::U64, "unsignedLong", "System.UInt64"),
    (ColumnType::F32, "float", "System.Single"),
    (ColumnType::F64, "double", "System.Double"),
    (ColumnType::Decimal, "decimal", "System.Decimal"),
    (ColumnType::Bytes, "base64Binary", "System.Byte[]"),
    (ColumnType::Uri, "anyURI", "System.Uri"),
    (ColumnType::DateTime, "dateTime", "System.DateTime"),
    (ColumnType::Duration, "duration", "System.TimeSpan"),
    (ColumnType::Char, "string", "System.Char"),
    (ColumnType::Guid, "string", "System.Guid"),
    (
        ColumnType::DateTimeOffset,
        "anyType",
        "System.DateTimeOffset",
    ),
];

impl ColumnType {
    pub(super) fn from_xsd(name: &str) -> Option<Self> {
        match name {
            "integer" | "negativeInteger" | "nonPositiveInteger" => Some(Self::I64),
            "positiveInteger" | "nonNegativeInteger" => Some(Self::U64),
            _ => NAMES
                .iter()
                .find(|(_, xsd, _)| *xsd == name)
                .map(|(ty, ..)| ty.clone()),
        }
    }

    pub(super) fn from_clr(qualified: &str) -> Self {
        let name = qualified.split(',').next().unwrap_or_default().trim();
        NAMES
            .iter()
            .find(|(.., clr)| *clr == name)
            .map_or_else(|| Self::Other(qualified.into()), |(ty, ..)| ty.clone())
    }

    pub(super) fn xsd_name(&self) -> &'static str {
        NAMES
            .iter()
            .find(|(ty, ..)| ty == self)
            .map_or("anyType", |(_, xsd, _)| xsd)
    }

    pub(super) fn clr_name(&self) -> &str {
        match self {
            Self::Other(name) => name,
            _ => NAMES
                .iter()
                .find(|(ty, ..)| ty == self)
                .map_or("", |(.., clr)| clr),
        }
    }

    pub(super) fn needs_clr_name(&self) -> bool {
        *self == Self::Object || Self::from_xsd(self.xsd_name()).as_ref() != Some(self)
    }
}

/// Where a column's cells stand in a row's XML.
///
/// ```
/// # use dcs_runtime::data::*;
/// let mut parts = DataTable::new("Parts");
/// parts.add_column(Column::new("Id", ColumnType::I32).with_mapping(Mapping::Attribute))?;
/// parts.add_row([Some(7.into())])?;
/// assert!(dcs_runtime::to_string(&parts)?.contains(r#" Id="7""#));
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mapping {
    /// A child element.
    #[default]
    Element,
    /// An attribute.
    Attribute,
    /// Only in the DiffGram, as for the keys that tie nested tables together.
    Hidden,
    /// The row's own text.
    Text,
}

/// A column of a [`DataTable`](super::DataTable).
///
/// ```
/// # use dcs_runtime::data::*;
/// let name = Column::new("Name", ColumnType::String).not_null().with_max_length(40);
/// assert!(!name.allows_null());
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    pub(super) name: String,
    pub(super) ty: ColumnType,
    pub(super) mapping: Mapping,
    pub(super) allows_null: bool,
    pub(super) max_length: Option<usize>,
    /// Its namespace, where that is not its table's for an element, or none for an attribute.
    pub(super) namespace: Option<String>,
    /// The schema's type, where it isn't the usual one for `ty`.
    pub(super) xsd_type: Option<String>,
    /// What else the schema says, such as a default, a caption or `msdata:AutoIncrement`.
    pub(super) annotations: Vec<XmlAttribute>,
}

impl Column {
    /// A column of elements that allows nulls.
    pub fn new(name: impl Into<String>, ty: ColumnType) -> Self {
        Self {
            name: name.into(),
            ty,
            mapping: Mapping::Element,
            allows_null: true,
            max_length: None,
            namespace: None,
            xsd_type: None,
            annotations: Vec::new(),
        }
    }

    /// About how many bytes of memory it takes.
    pub(super) fn size(&self) -> usize {
        let texts = [&self.namespace, &self.xsd_type]
            .into_iter()
            .flatten()
            .map(String::len)
            .sum::<usize>();
        size_of::<Self>()
            + self.name.len()
            + self.ty.clr_name().len()
            + texts
            + super::size_of_attributes(&self.annotations)
    }

    /// Refuses nulls.
    #[must_use]
    pub fn not_null(self) -> Self {
        Self {
            allows_null: false,
            ..self
        }
    }

    /// Sets where its cells stand.
    #[must_use]
    pub fn with_mapping(self, mapping: Mapping) -> Self {
        Self { mapping, ..self }
    }

    /// Limits its strings to so many UTF-16 units.
    #[must_use]
    pub fn with_max_length(self, length: usize) -> Self {
        Self {
            max_length: Some(length),
            ..self
        }
    }

    /// The name, as in .NET, without XML's escapes.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The type of its cells.
    pub fn column_type(&self) -> &ColumnType {
        &self.ty
    }

    /// Where its cells stand.
    pub fn mapping(&self) -> Mapping {
        self.mapping
    }

    /// Whether a cell may be null.
    pub fn allows_null(&self) -> bool {
        self.allows_null
    }

    /// The longest string that it takes.
    pub fn max_length(&self) -> Option<usize> {
        self.max_length
    }

    /// The other attributes that the schema gave it, such as `default` or `msdata:AutoIncrement`.
    pub fn annotations(&self) -> &[XmlAttribute] {
        &self.annotations
    }
}
