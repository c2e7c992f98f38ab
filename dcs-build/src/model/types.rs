//! The model: Rust types, each with its form on the wire.

use crate::vocabulary::{Builtin, Name, Tabular, Wildcard};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};

/// All that is to be generated.
#[derive(Default)]
pub(crate) struct Model {
    pub(crate) defs: Vec<Def>,
    /// The global elements that are read and written as a type of their own.
    pub(crate) roots: Vec<Field>,
    /// Each named type of the schemas, and a field that holds it.
    pub(crate) held_as: Vec<(Name, Field)>,
    /// The names that `xsi:type` may give a simple value.
    pub(crate) simple_types: Vec<Name>,
    /// The prefix that the schemas give each namespace.
    pub(crate) prefixes: BTreeMap<String, String>,
    /// Paths of further derive macros.
    pub(crate) derives: Vec<String>,
    pub(crate) derives_serde: bool,
    /// The schemas of the typed DataSets that members are declared as.
    pub(crate) set_schemas: Vec<String>,
    /// The schemas' rules, if they are compiled in.
    pub(crate) rules: Option<dcs_rules::Rules>,
    pub(crate) clients: Vec<super::Client>,
    /// The files that servers hand out.
    pub(crate) documents: Vec<super::Document>,
    /// The types of the messages that use SOAP encoding.
    pub(crate) encoded_types: Vec<super::encoding::EncodedType>,
}

/// The index of a definition in the model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DefId(pub(crate) usize);

impl Model {
    pub(crate) fn add(&mut self, def: Def) -> DefId {
        self.defs.push(def);
        DefId(self.defs.len() - 1)
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = DefId> + use<> {
        (0..self.defs.len()).map(DefId)
    }
}

impl Index<DefId> for Model {
    type Output = Def;

    fn index(&self, id: DefId) -> &Def {
        &self.defs[id.0]
    }
}

impl IndexMut<DefId> for Model {
    fn index_mut(&mut self, id: DefId) -> &mut Def {
        &mut self.defs[id.0]
    }
}

/// One Rust item.
pub(crate) struct Def {
    /// Empty until names are assigned, like `ident`.
    pub(crate) module: Vec<String>,
    pub(crate) ident: String,
    pub(crate) naming: Naming,
    /// What settings call the definition.
    pub(crate) schema_name: Option<Name>,
    /// Its root element, which settings may call it by too, if that has no definition.
    pub(crate) element_name: Option<Name>,
    pub(crate) visibility: Visibility,
    /// The definition is generated only if another holds it. It has its say in names either way.
    pub(crate) is_on_demand: bool,
    pub(crate) docs: String,
    /// Its name in XML, for rustdoc's search, where the two differ.
    pub(crate) doc_alias: Option<String>,
    pub(crate) api: super::Api,
    pub(crate) attributes: Vec<String>,
    /// For a typed DataSet, its schema.
    pub(crate) data_set_schema: Option<String>,
    /// The table model that the type's raw XML converts to and from.
    pub(crate) tabular: Option<Tabular>,
    /// For a collection, what it says of itself as an array of SOAP encoding.
    pub(crate) array: Option<NamedArray>,
    /// The type states that it is `Send` and `Sync`, to shorten rustc's proofs.
    pub(crate) is_waypoint: bool,
    pub(crate) info: Info,
    pub(crate) kind: Kind,
}

impl Def {
    pub(crate) fn new(namespace: &str, label: &str, kind: Kind) -> Self {
        Self {
            module: Vec::new(),
            ident: String::new(),
            naming: Naming {
                namespace: namespace.to_owned(),
                label: label.to_owned(),
                parent: None,
                namesake: None,
                rank: Rank::Part,
                is_late: false,
                is_trimmed: false,
            },
            schema_name: None,
            element_name: None,
            doc_alias: None,
            api: super::Api::default(),
            visibility: Visibility::Public,
            is_on_demand: false,
            docs: String::new(),
            attributes: Vec::new(),
            data_set_schema: None,
            tabular: None,
            array: None,
            is_waypoint: false,
            info: Info::default(),
            kind,
        }
    }

    /// The definition's path from the top of the generated code, for a message.
    #[cfg(feature = "_diff")]
    pub(crate) fn path(&self) -> String {
        let steps: Vec<&str> = self
            .module
            .iter()
            .chain([&self.ident])
            .map(String::as_str)
            .collect();
        steps.join("::")
    }

    /// The names that settings call the definition by.
    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.schema_name.iter().chain(&self.element_name)
    }

    /// Whether a setting that gives `name` means the definition.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        self.names().any(|own| own.is_meant_by(name))
    }

    /// The definition's fields, or its variants that hold a value.
    pub(crate) fn fields(&self) -> &[Field] {
        match &self.kind {
            Kind::Struct(Struct { fields, .. })
            | Kind::Variants(Variants {
                variants: fields, ..
            }) => fields,
            Kind::Collection(item) | Kind::Newtype(item) | Kind::Alias(item) => {
                std::slice::from_ref(item)
            }
            Kind::Dictionary(dictionary) => &dictionary.pair,
            Kind::Enum(_) | Kind::Opaque => &[],
        }
    }

    pub(crate) fn fields_mut(&mut self) -> &mut [Field] {
        match &mut self.kind {
            Kind::Struct(Struct { fields, .. })
            | Kind::Variants(Variants {
                variants: fields, ..
            }) => fields,
            Kind::Collection(item) | Kind::Newtype(item) | Kind::Alias(item) => {
                std::slice::from_mut(item)
            }
            Kind::Dictionary(dictionary) => &mut dictionary.pair,
            Kind::Enum(_) | Kind::Opaque => &mut [],
        }
    }

    pub(super) fn can_be_waypoint(&self) -> bool {
        matches!(self.kind, Kind::Struct(_) | Kind::Variants(_))
    }

    pub(crate) fn role(&self) -> Option<Role> {
        match &self.kind {
            Kind::Variants(variants) => Some(variants.role),
            _ => None,
        }
    }
}

/// An array of SOAP encoding whose schema names its items.
pub(crate) struct NamedArray {
    /// The namespace of that encoding.
    pub(crate) encoding: String,
    pub(crate) item_type: Name,
}

/// What a definition's name and module are made from.
pub(crate) struct Naming {
    pub(crate) namespace: String,
    pub(crate) label: String,
    /// The definition goes in the module named after this type.
    pub(crate) parent: Option<DefId>,
    /// The definition goes beside this type, whose name replaces `{}` in the label.
    pub(crate) namesake: Option<DefId>,
    pub(crate) rank: Rank,
    /// Release 1 did not generate the definition, so it takes a name that the others have left.
    pub(crate) is_late: bool,
    /// The name does without the ending `Type`, if it has that.
    pub(crate) is_trimmed: bool,
}

/// Who keeps a name that several want, best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Rank {
    AnyRoot,
    Type,
    Element,
    Group,
    Part,
    Alias,
}

/// Whether and where a definition is generated.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Visibility {
    Public,
    /// The definition only describes the wire, as for a collection that has no name.
    Hidden,
    /// The type exists already, at this path.
    Extern(String),
    /// Nothing that was asked for reaches the definition.
    Unused,
}

/// A type's identity on the wire.
#[derive(Debug, Clone, Default)]
pub(crate) struct Info {
    pub(crate) name: Name,
    pub(crate) class: Class,
    /// The root element, where it isn't named after the type.
    pub(crate) root: Option<Wire>,
    pub(crate) is_abstract: bool,
    pub(crate) is_value: bool,
    pub(crate) is_anonymous: bool,
    /// The type is held as `Shared<T>`.
    pub(crate) is_shared: bool,
    /// The type is a struct that may have to stand for a nil element, to keep that element's attributes.
    pub(crate) keeps_nil: bool,
    /// `xsi:type` may name a derivation that is read as this type.
    pub(crate) has_aliases: bool,
    /// The CLR type and assembly.
    pub(crate) clr: Option<(String, String)>,
}

/// The rules that a type is written by.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Class {
    Simple,
    Contract,
    Properties,
    Complex,
    Xml,
    /// The type has no element of its own.
    #[default]
    Group,
    /// The type takes its identity from the type of its first field.
    Inherited,
}

/// What kind of Rust item a definition is.
pub(crate) enum Kind {
    Struct(Struct),
    Variants(Variants),
    Enum(Enum),
    /// A tuple struct around a `Vec` of this item.
    Collection(Field),
    /// A tuple struct around a map, or around a `Vec` of pairs.
    Dictionary(Box<Dictionary>),
    Newtype(Field),
    Alias(Field),
    /// Not known, or not yet.
    Opaque,
}

/// A struct with named fields.
pub(crate) struct Struct {
    /// Attributes first.
    pub(crate) fields: Vec<Field>,
    /// The field that holds the extension data.
    pub(crate) extension_data: Option<String>,
    pub(crate) is_mixed: bool,
    pub(crate) base: Option<Base>,
    /// The namespaces of the open content that the extension data holds.
    pub(crate) open: Option<Wildcard>,
    /// The members that take an element before a wildcard does, if the two compete.
    pub(crate) rivals: Option<Rivals>,
}

/// The members that go before a wildcard in XSD 1.1.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Rivals {
    /// Those that can follow the wildcard.
    Later,
    /// All, since they come in any order.
    All,
}

/// The type that a struct derives from.
pub(crate) struct Base {
    pub(crate) ty: Ty,
    /// The field that holds the base, if its members aren't among the struct's own.
    pub(crate) field: Option<String>,
}

impl Struct {
    pub(crate) fn new(fields: Vec<Field>, has_extension_data: bool) -> Self {
        Self {
            fields,
            extension_data: has_extension_data.then(|| "extension_data".into()),
            is_mixed: false,
            base: None,
            open: None,
            rivals: None,
        }
    }
}

/// An enum whose variants each hold a value.
pub(crate) struct Variants {
    pub(crate) role: Role,
    pub(crate) variants: Vec<Field>,
    /// The variant that `Default` gives, and that a value is read into.
    pub(crate) default: usize,
    /// For a substitution group that has the accessors of its head's type, that type.
    pub(crate) head: Option<DefId>,
    /// For alternatives, each condition in turn, with the variant that it picks unless it picks `xs:error`.
    pub(crate) conditions: Vec<(dcs_rules::Condition, Option<usize>)>,
}

impl Variants {
    pub(crate) fn new(role: Role, variants: Vec<Field>) -> Self {
        Self {
            role,
            variants,
            default: 0,
            head: None,
            conditions: Vec::new(),
        }
    }
}

/// What the variants of an enum stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Choice,
    /// A type, then its subtypes.
    Family,
    /// The types that an element's attributes choose among.
    Alternatives,
    Union,
    AnyRoot,
}

/// An enumeration, or a set of flags.
pub(crate) struct Enum {
    pub(crate) values: Vec<EnumValue>,
    /// The type that is restricted.
    pub(crate) base: Ty,
    /// As [`Constant::equal_as`].
    pub(crate) equal_as: BTreeSet<&'static str>,
    /// The integer type of the numbers, for a .NET enumeration.
    pub(crate) repr: Option<Builtin>,
    pub(crate) is_flags: bool,
    pub(crate) is_open: bool,
}

/// One value of an enumeration, or one flag.
pub(crate) struct EnumValue {
    pub(crate) ident: String,
    pub(crate) text: String,
    /// `None` stands for the variant's discriminant.
    pub(crate) number: Option<i128>,
    pub(crate) docs: String,
}

/// The entries of a map, or of a `Vec` of pairs.
pub(crate) struct Dictionary {
    pub(crate) entry: Wire,
    /// The key and the value.
    pub(crate) pair: [Field; 2],
    pub(crate) is_hashed: bool,
}

/// A field of a struct, or a variant of an enum.
#[derive(Debug, Clone)]
pub(crate) struct Field {
    /// A label, until names are assigned.
    pub(crate) ident: String,
    pub(crate) docs: String,
    /// The type of one occurrence.
    pub(crate) ty: Ty,
    /// The alias that the declaration spells the type's definition with.
    pub(crate) alias: Option<DefId>,
    /// As [`Def::doc_alias`].
    pub(crate) doc_alias: Option<String>,
    pub(crate) wire: Wire,
}

impl Field {
    pub(crate) fn new(label: &str, ty: Ty, wire: Wire) -> Self {
        Self {
            ident: label.to_owned(),
            docs: String::new(),
            ty,
            alias: None,
            doc_alias: None,
            wire,
        }
    }

    /// The type of one occurrence, as the declaration spells it.
    pub(crate) fn spelled_type(&self) -> Ty {
        fn respell(ty: &Ty, alias: DefId) -> Ty {
            match ty {
                Ty::Option(inner) => respell(inner, alias).optional(),
                Ty::Boxed(inner) => Ty::Boxed(Box::new(respell(inner, alias))),
                Ty::Def(_) => Ty::Def(alias),
                other => other.clone(),
            }
        }
        self.alias
            .map_or_else(|| self.ty.clone(), |alias| respell(&self.ty, alias))
    }
}

/// A row of one of the runtime's tables.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Wire {
    pub(crate) term: Term,
    pub(crate) min: u32,
    pub(crate) max: u32,
    pub(crate) is_nillable: bool,
    pub(crate) emit_default: bool,
    pub(crate) default: Option<Constant>,
    /// The element is required, and its type has required members with a `default`, at some depth.
    pub(crate) holds_constants: bool,
}

/// A default or a fixed value.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Constant {
    pub(crate) text: String,
    /// No other value is allowed.
    pub(crate) is_fixed: bool,
    /// The built-in types by whose equality in XSD another text may be this value.
    pub(crate) equal_as: BTreeSet<&'static str>,
}

impl Wire {
    pub(crate) fn new(term: Term) -> Self {
        Self {
            term,
            min: 0,
            max: 1,
            is_nillable: false,
            emit_default: true,
            default: None,
            holds_constants: false,
        }
    }

    pub(crate) fn occurring(self, min: u32, max: u32) -> Self {
        Self { min, max, ..self }
    }

    pub(crate) fn name(&self) -> Option<&Name> {
        match &self.term {
            Term::Element(name) | Term::Attribute(name) => Some(name),
            _ => None,
        }
    }
}

/// What a field is in XML.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Element(Name),
    Attribute(Name),
    Any(Wildcard),
    AnyAttribute(Wildcard),
    /// The field's type has the table.
    Group,
    Text,
    /// The whole content of the element that the holder stands for.
    Content,
}

impl Term {
    pub(crate) fn may_hold_elements(&self) -> bool {
        matches!(self, Self::Element(_) | Self::Group)
    }
}

/// A Rust type, together with the choice of codec where the type leaves that open.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Ty {
    Builtin(Builtin),
    BigInteger,
    BigDecimal,
    /// The user's type at this path, in the place of a text that the second type would hold.
    Parsed(String, Box<Ty>),
    DateTimeOffset,
    XmlElement,
    XmlNodes,
    /// An element that a wildcard took.
    AnyElement,
    AnyAttributes,
    Properties,
    DataSet,
    /// A DataSet whose tables are known, by the index of their schema in `Model::set_schemas`.
    TypedDataSet(usize),
    DataTable,
    Def(DefId),
    Shared(DefId),
    /// The `Vec` or map inside a collection or dictionary.
    Items(DefId),
    /// The items of a collection, with no element around them.
    Run(DefId),
    List(Box<Ty>),
    Patterned(Box<Ty>),
    /// A type that the user wrote, by its index in the derive's list.
    Written(usize),
    /// Left out while it has its default value.
    Defaulted(Box<Ty>),
    Option(Box<Ty>),
    Boxed(Box<Ty>),
}

impl Ty {
    pub(crate) const STRING: Self = Self::Builtin(Builtin::String);

    pub(crate) fn optional(self) -> Self {
        Self::Option(Box::new(self))
    }

    pub(crate) fn optional_if(self, is_optional: bool) -> Self {
        if is_optional { self.optional() } else { self }
    }

    /// What is left without the wrappers.
    pub(crate) fn core(&self) -> &Self {
        match self {
            Self::List(inner)
            | Self::Patterned(inner)
            | Self::Defaulted(inner)
            | Self::Option(inner)
            | Self::Boxed(inner) => inner.core(),
            core => core,
        }
    }

    /// The definition that the type mentions.
    pub(crate) fn def(&self) -> Option<DefId> {
        match self.core() {
            Self::Def(id) | Self::Shared(id) | Self::Items(id) | Self::Run(id) => Some(*id),
            _ => None,
        }
    }

    /// Whether a value is held as a `String`.
    pub(crate) fn is_string(&self) -> bool {
        matches!(
            self,
            Self::Builtin(Builtin::String | Builtin::Text(_) | Builtin::Uri)
        )
    }
}
