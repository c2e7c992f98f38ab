//! Types that read and write their own XML, as `IXmlSerializable` does in .NET.

use std::io::Write;

use crate::contract::Delegate;
use crate::contract::{Codec, Member, Namespace, Type};
use crate::error::Result;
use crate::export::{Exporter, Usage};
use crate::input::Open;
use crate::read::{Capture, Reader};
use crate::write::Writer;
use crate::xml::chars::{is_constant_name, split_qname, trim};
use crate::{Contract, Error, ErrorKind, QName, WriteOptions, XmlAttribute, XmlElement};

/// A contract that reads and writes its own XML. The runtime deals with nil, `xsi:type`, `z:Id` and
/// `z:Ref` around it.
///
/// A *content type* has the attributes and content of an element that its holder names. An
/// *element type* has one whole element inside that; as a root, it has no wrapper unless the options
/// name one.
///
/// ```
/// use dcs_runtime::{CustomXml, Error, XmlReader, XmlWriter};
///
/// #[derive(Default)]
/// struct Slogan(String);
///
/// impl CustomXml for Slogan {
///     const NAME: &'static str = "Slogan";
///     const NAMESPACE: &'static str = "urn:ads";
///
///     fn read_xml(reader: &mut XmlReader<'_, '_>) -> Result<Self, Error> {
///         reader.text().map(Self)
///     }
///
///     fn write_xml(&self, writer: &mut XmlWriter<'_, '_>) -> Result<(), Error> {
///         writer.text(&self.0)
///     }
/// }
///
/// let xml = dcs_runtime::to_string(&Slogan("Drive on".into()))?;
/// assert_eq!(xml, r#"<Slogan xmlns="urn:ads">Drive on</Slogan>"#);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
pub trait CustomXml: Default + 'static {
    /// The contract's name.
    const NAME: &'static str;
    /// The contract's namespace.
    const NAMESPACE: &'static str;
    /// The name of its root element, as `XmlRootAttribute.ElementName` gives it.
    const ROOT_NAME: &'static str = Self::NAME;
    /// The namespace of its root element.
    const ROOT_NAMESPACE: &'static str = Self::NAMESPACE;
    /// Whether its root element may be nil, as `XmlRootAttribute.IsNullable` says. If not, its
    /// exported schema says so, and writing `None` as a root is an error.
    const ROOT_IS_NILLABLE: bool = true;
    /// Its CLR type and assembly, which writing for `NetDataContractSerializer` needs.
    const CLR_TYPE: Option<(&'static str, &'static str)> = None;
    /// Whether it is an element type.
    const IS_ELEMENT: bool = false;

    /// For [`SchemaSet`](crate::SchemaSet): an `xs:schema` that declares the type `NAME` in
    /// `NAMESPACE`, or an element type's element. With `None`, it is exported as any XML.
    fn schema() -> Option<String> {
        None
    }

    /// Reads all the content, and ends every element that it starts.
    fn read_xml(reader: &mut XmlReader<'_, '_>) -> Result<Self>;

    /// Writes the content, and ends every element that it starts.
    fn write_xml(&self, writer: &mut XmlWriter<'_, '_>) -> Result;
}

#[diagnostic::do_not_recommend]
impl<T: CustomXml> Delegate for T {
    type To = Custom<T>;
}

/// The codec of a [`CustomXml`] type.
pub struct Custom<T>(std::marker::PhantomData<T>);

impl<T: CustomXml> Codec for Custom<T> {
    type Value = T;
    const TYPE: &'static Type = {
        // An element type's own names need never be written.
        let is_nameless = T::IS_ELEMENT && T::NAME.is_empty();
        assert!(
            is_nameless || is_constant_name(T::NAME),
            "the `NAME` of a `CustomXml` must be an XML name"
        );
        assert!(
            is_nameless || is_constant_name(T::ROOT_NAME),
            "the `ROOT_NAME` of a `CustomXml` must be an XML name"
        );
        &Type {
            element: Some(&Member {
                nillable: T::ROOT_IS_NILLABLE,
                ..Member::element(const { &Namespace::new(T::ROOT_NAMESPACE) }, T::ROOT_NAME)
            }),
            refuses_nil_root: !T::ROOT_IS_NILLABLE,
            clr: T::CLR_TYPE,
            ..Type::xml(const { &Namespace::new(T::NAMESPACE) }, T::NAME)
        }
    };

    fn blank() -> T {
        T::default()
    }

    fn read(value: &mut T, reader: &mut Reader<'_>) -> Result {
        let attributes = reader.take_attributes(Self::TYPE)?;
        XmlReader::run(reader, attributes, T::IS_ELEMENT, T::read_xml).map(|read| *value = read)
    }

    fn write(value: &T, writer: &mut Writer<'_>) -> Result {
        XmlWriter::run(writer, T::IS_ELEMENT, |writer| value.write_xml(writer))
    }

    fn read_root(value: &mut T, reader: &mut Reader<'_>) -> Result {
        if T::IS_ELEMENT && reader.options().root.is_none() {
            return XmlReader::run(reader, Vec::new(), true, T::read_xml).map(|read| *value = read);
        }
        reader.root(Self::TYPE, Self::SHAPE, false, &mut |reader| {
            Self::read(value, reader)
        })
    }

    fn write_root(value: &T, writer: &mut Writer<'_>) -> Result {
        if T::IS_ELEMENT && writer.options().root.is_none() {
            writer.allow_bare_element()?;
            return Self::write(value, writer);
        }
        Self::write_root_as(value, &Self::TYPE.root_element(), writer)
    }

    fn export(exporter: &mut Exporter) -> Usage {
        exporter.custom::<T>(T::IS_ELEMENT, T::schema().map(|text| text.parse()))
    }
}

#[cold]
fn unbalanced(kind: ErrorKind, what: &str) -> Error {
    Error::new(kind, format!("a custom type {what}"))
}

/// Reads the inside of one element, and can't leave it. It starts in the element that holds the value.
///
/// ```
/// # use dcs_runtime::{CustomXml, Error, XmlReader, XmlWriter};
/// # #[derive(Default)]
/// # struct Keys(Vec<String>);
/// # impl CustomXml for Keys {
/// #     const NAME: &'static str = "Keys";
/// #     const NAMESPACE: &'static str = "";
/// #     fn write_xml(&self, _: &mut XmlWriter<'_, '_>) -> Result<(), Error> { Ok(()) }
/// fn read_xml(reader: &mut XmlReader<'_, '_>) -> Result<Self, Error> {
///     let mut keys = Vec::new();
///     while reader.start_element()?.is_some() {
///         keys.extend(reader.attribute("key").map(String::from));
///         reader.end_element()?;
///     }
///     Ok(Self(keys))
/// }
/// # }
///
/// let keys: Keys = dcs_runtime::from_str(r#"<Keys><add key="a"/></Keys>"#)?;
/// assert_eq!(keys.0, ["a"]);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
pub struct XmlReader<'r, 'a> {
    reader: &'r mut Reader<'a>,
    /// The elements started here, each with its name.
    open: Vec<(Open, &'a str)>,
    /// Those of the element started last.
    attributes: Vec<XmlAttribute>,
    /// For an element type, whether its one element has been started.
    has_started: Option<bool>,
}

impl<'r, 'a> XmlReader<'r, 'a> {
    pub(crate) fn run<T>(
        reader: &'r mut Reader<'a>,
        attributes: Vec<XmlAttribute>,
        is_element: bool,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut own = Self {
            reader,
            open: Vec::new(),
            attributes,
            has_started: is_element.then_some(false),
        };
        let outcome =
            read(&mut own).and_then(|value| match (own.open.is_empty(), own.has_started) {
                (false, _) => Err(unbalanced(ErrorKind::Unexpected, "left an element open")),
                (true, Some(false)) => Err(unbalanced(
                    ErrorKind::Unexpected,
                    "did not read its element",
                )),
                (true, _) => Ok(value),
            });
        outcome.map_err(|mut error| {
            // Where the user's code has stopped is not known, so no repair can go on from there.
            error.take_unreadable();
            own.open
                .iter()
                .rev()
                .fold(error.at(own.reader.input.tag.offset), |error, (_, name)| {
                    error.within(name)
                })
        })
    }

    /// The attributes of the element started last, without the serializer's own on the holder.
    pub fn attributes(&self) -> &[XmlAttribute] {
        &self.attributes
    }

    /// The value of one of [`Self::attributes`].
    pub fn attribute(&self, name: impl Into<QName>) -> Option<&str> {
        let name = name.into();
        self.attributes
            .iter()
            .find(|attribute| attribute.name == name)
            .map(|attribute| attribute.value.as_str())
    }

    /// The name of the next child element, if one comes before the current element ends. Text
    /// before it, other than white space, is an error.
    pub fn peek(&mut self) -> Result<Option<QName>> {
        Ok(self.has_child()?.then(|| self.peeked_name()))
    }

    fn peeked_name(&self) -> QName {
        QName::shared(
            &self.reader.input.shared_namespace(),
            self.reader.input.name().1,
        )
    }

    fn has_child(&mut self) -> Result<bool> {
        if self.open.is_empty() && self.has_started == Some(true) {
            return Ok(false);
        }
        while self.reader.input.peek()? {
            if !self.reader.input.skip_gap()? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn take_child(&mut self) -> Result<bool> {
        let has_child = self.has_child()?;
        self.has_started = self.has_started.map(|started| started || has_child);
        Ok(has_child)
    }

    /// Moves into the next child element and gives its name, if there is one.
    pub fn start_element(&mut self) -> Result<Option<QName>> {
        if !self.take_child()? {
            return Ok(None);
        }
        let name = self.peeked_name();
        let local = self.reader.input.name().1;
        self.attributes = self.reader.input.all_attributes();
        self.open.push((self.reader.input.open()?, local));
        Ok(Some(name))
    }

    /// Moves out of the element started last. Content that is left in it is an error.
    pub fn end_element(&mut self) -> Result {
        let Some(&(open, _)) = self.open.last() else {
            return Err(unbalanced(
                ErrorKind::Unexpected,
                "ended an element that it did not start",
            ));
        };
        self.reader.input.close(open)?;
        self.open.pop();
        Ok(())
    }

    /// The text up to the next tag.
    pub fn text(&mut self) -> Result<String> {
        if self.open.is_empty() && self.has_started.is_some() {
            Ok(String::new())
        } else {
            self.reader.input.text_run().map(Into::into)
        }
    }

    /// The next child element as raw XML, if there is one.
    pub fn element(&mut self) -> Result<Option<XmlElement>> {
        if self.take_child()? {
            self.reader.raw_element(Capture::Wildcard).map(Some)
        } else {
            Ok(None)
        }
    }

    /// Reads the next child element, whatever its name, as a contract.
    pub fn read<T: Contract>(&mut self) -> Result<T> {
        if !self.take_child()? {
            return Err(
                Error::new(ErrorKind::Missing, "a required member is missing")
                    .with_expected("an element"),
            );
        }
        self.reader.peeked_as()
    }

    pub(crate) fn inner(&mut self) -> &mut Reader<'a> {
        self.reader
    }

    /// What a qualified name such as `p:name` means in the current element.
    pub fn resolve(&self, qualified_name: &str) -> Option<QName> {
        let (prefix, name) = split_qname(trim(qualified_name))?;
        self.reader.input.qname(prefix, name)
    }
}

/// Writes the inside of one element, always well-formed. It starts in the element that holds the value.
///
/// ```
/// let mut xml = Vec::new();
/// dcs_runtime::write_document(&mut xml, &Default::default(), |writer| {
///     writer.start_element("note")?;
///     writer.attribute("lang", "en")?;
///     writer.text("a < b")?;
///     writer.end_element()
/// })?;
/// assert_eq!(xml, br#"<note lang="en">a &lt; b</note>"#);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
pub struct XmlWriter<'w, 'a> {
    writer: &'w mut Writer<'a>,
    /// The local names of the elements started here.
    open: Vec<String>,
    /// Where exactly one element is due, whether it has been started.
    has_started: Option<bool>,
}

impl<'w, 'a> XmlWriter<'w, 'a> {
    pub(crate) fn run(
        writer: &'w mut Writer<'a>,
        is_element: bool,
        write: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        // Notes on this place are about a value of another type.
        writer.take_inner_notes();
        let mut own = Self {
            writer,
            open: Vec::new(),
            has_started: is_element.then_some(false),
        };
        let outcome = write(&mut own).and_then(|()| match (own.open.is_empty(), own.has_started) {
            (false, _) => Err(unbalanced(ErrorKind::Unwritable, "left an element open")),
            (true, Some(false)) => Err(unbalanced(ErrorKind::Unwritable, "wrote no element")),
            (true, _) => Ok(()),
        });
        outcome.map_err(|error| own.open.iter().rev().fold(error, Error::within))
    }

    /// Refuses anything but the one element, where only that may stand.
    fn admit(&mut self, is_element: bool) -> Result {
        match self.has_started {
            Some(started) if self.open.is_empty() && (started || !is_element) => Err(unbalanced(
                ErrorKind::Unwritable,
                "wrote outside its one element",
            )),
            _ => {
                self.has_started = self.has_started.map(|_| true);
                Ok(())
            }
        }
    }

    /// Starts a child element.
    pub fn start_element(&mut self, name: impl Into<QName>) -> Result {
        self.start_prefixed(None, &name.into())
    }

    pub(crate) fn start_prefixed(&mut self, prefix: Option<&str>, name: &QName) -> Result {
        self.admit(true)?;
        self.writer
            .output
            .start_named(prefix, name.namespace(), name.name())?;
        self.open.push(name.name().into());
        Ok(())
    }

    /// Starts the root element of a `T`, as .NET's `WriteStartObject` does.
    pub fn start_object<T: Contract>(&mut self) -> Result {
        self.admit(true)?;
        self.open.push(
            self.writer
                .start_root(&T::TYPE.root_element(), T::TYPE)?
                .into(),
        );
        Ok(())
    }

    /// Writes a contract's attributes and content into the element started last, as `WriteObjectContent` does.
    pub fn content<T: Contract>(&mut self, value: &T) -> Result {
        self.admit(false)?;
        self.writer.output.check_in_start_tag()?;
        self.writer.begin_root_content(T::TYPE);
        T::write(value, self.writer)
    }

    /// Ends the element started last.
    pub fn end_element(&mut self) -> Result {
        let name = self.open.pop().ok_or_else(|| {
            unbalanced(
                ErrorKind::Unwritable,
                "ended an element that it did not start",
            )
        })?;
        self.writer.output.end(&name)?;
        self.writer.output.drain()
    }

    /// Adds an attribute to the current element, which must have no content yet.
    pub fn attribute(&mut self, name: impl Into<QName>, value: &str) -> Result {
        let name = name.into();
        self.admit(false)?;
        self.writer
            .output
            .named_attribute(None, name.namespace(), name.name(), value)
    }

    /// Declares a prefix on the current element, which must have no content yet.
    pub fn namespace(&mut self, prefix: &str, uri: &str) -> Result {
        self.admit(false)?;
        self.writer.output.bind(prefix, uri).map(drop)
    }

    /// Writes text, escaped.
    pub fn text(&mut self, text: &str) -> Result {
        self.admit(false)?;
        self.writer.output.mark_mixed();
        self.writer.output.text(text.as_bytes())
    }

    /// Writes a child element of raw XML.
    pub fn element(&mut self, element: &XmlElement) -> Result {
        self.admit(true)?;
        self.writer.raw_element(element)
    }

    pub(crate) fn inner(&mut self) -> &mut Writer<'a> {
        self.writer
    }
}

/// Writes a document by hand: one root element, in which contracts may be written in parts.
///
/// ```
/// let mut xml = Vec::new();
/// dcs_runtime::write_document(&mut xml, &dcs_runtime::WriteOptions::new(), |writer| {
///     writer.start_object::<i32>()?;
///     writer.attribute("unit", "kg")?;
///     writer.content(&7)?;
///     writer.end_element()
/// })?;
/// assert_eq!(xml, br#"<int unit="kg" xmlns="http://schemas.microsoft.com/2003/10/Serialization/">7</int>"#);
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
pub fn write_document(
    mut output: impl Write,
    options: &WriteOptions,
    write: impl FnOnce(&mut XmlWriter<'_, '_>) -> Result,
) -> Result {
    #[cfg(feature = "validate")]
    if options.validate {
        let error = Error::new(
            ErrorKind::NoRules,
            "a document that is written by hand can't be validated",
        );
        return Err(error.with_hint("read it back with `ReadOptions::validate`"));
    }
    let mut write = Some(write);
    let content = &mut |writer: &mut Writer<'_>| {
        write
            .take()
            .map_or(Ok(()), |write| XmlWriter::run(writer, true, write))
    };
    Writer::of_text(options, Some(&mut output))
        .document(content)
        .map(drop)
}
