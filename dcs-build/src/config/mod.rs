//! The settings, which are the same for `build.rs`, the macro and `dcs.toml`.

mod edition;
mod file;

use std::path::{Path, PathBuf};

pub(crate) use edition::Edition;

use crate::vocabulary::Name;

/// Which schemas are accepted, and what becomes of types that are no data contracts.
///
/// ```
/// # let cars = "../examples/contoso-cars/schemas/cars.xsd";
/// use dcs_build::{Config, Profile};
///
/// // This fails if .NET's DataContractSerializer could not import the schema.
/// Config::new().profile(Profile::DataContract).generate(&[cars])?;
/// # Ok::<(), dcs_build::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// All of XSD, typed, as svcutil falls back on `XmlSerializer`.
    #[default]
    Full,
    /// Refuses what Microsoft's data contract schema reference forbids.
    DataContract,
    /// Makes each type outside the data contract profile a wrapper of raw nodes, as `ImportXmlTypes` does.
    XmlTypes,
}

/// Settings for the compiler. Each method takes the settings by value and returns them.
///
/// Where a method names a type or an element, the name is the schema's: `Vehicle` for that name in
/// any namespace, or `{http://schemas.contoso.com/carSchema}Vehicle` for one alone. A setting that
/// matches nothing is an error.
///
/// ```
/// # let cars = "../examples/contoso-cars/schemas/cars.xsd";
/// let config = dcs_build::Config::new()
///     .namespace("http://schemas.contoso.com/carSchema", "cars")
///     .rename("Vehicle", "Car");
/// // In `build.rs`, `compile` writes the same text into `OUT_DIR`.
/// let code = config.generate(&[cars])?;
/// assert!(code.contains("pub mod cars") && code.contains("pub struct Car"));
/// # Ok::<(), dcs_build::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Config {
    /// The `dcs.toml` that the settings came from.
    pub(crate) file: Option<PathBuf>,
    pub(crate) edition: u32,
    pub(crate) namespaces: Vec<(String, String)>,
    pub(crate) out_dir: Option<PathBuf>,
    pub(crate) file_name: PathBuf,
    pub(crate) profile: Profile,
    pub(crate) any_root: bool,
    pub(crate) clients: bool,
    pub(crate) servers: bool,
    pub(crate) only: Vec<String>,
    pub(crate) big_numbers: Vec<String>,
    pub(crate) extern_types: Vec<(String, String)>,
    pub(crate) extern_namespaces: Vec<(String, String)>,
    pub(crate) derives: Vec<String>,
    pub(crate) type_attributes: Vec<(String, String)>,
    pub(crate) renames: Vec<(String, String)>,
    pub(crate) extension_data: bool,
    pub(crate) non_null_items: bool,
    pub(crate) absent_as_default: bool,
    pub(crate) open_enums: bool,
    pub(crate) typed_dates: Option<bool>,
    pub(crate) raw_data_sets: bool,
    pub(crate) raw_namespaces: Vec<String>,
    pub(crate) strict: bool,
    pub(crate) validation: bool,
    pub(crate) xsd_1_1: Option<bool>,
    /// Schemas that have parts for each version of XSD are read as 1.1, unless `xsd_1_1` says otherwise.
    pub(crate) prefers_1_1: bool,
    pub(crate) serde: bool,
    pub(crate) shared: Vec<String>,
    /// Each contract with its CLR type and assembly.
    pub(crate) clr_types: Vec<(String, String, String)>,
    pub(crate) clr_assembly: Option<String>,
    pub(crate) max_nesting: usize,
    pub(crate) max_include_depth: usize,
    pub(crate) max_expansion: usize,
}

impl Config {
    /// The defaults. No `dcs.toml` is read.
    pub fn new() -> Self {
        Self {
            file: None,
            edition: 1,
            namespaces: Vec::new(),
            out_dir: None,
            file_name: "contracts.rs".into(),
            profile: Profile::Full,
            any_root: false,
            clients: false,
            servers: false,
            only: Vec::new(),
            big_numbers: Vec::new(),
            extern_types: Vec::new(),
            extern_namespaces: Vec::new(),
            derives: Vec::new(),
            type_attributes: Vec::new(),
            renames: Vec::new(),
            extension_data: true,
            non_null_items: false,
            absent_as_default: false,
            open_enums: false,
            typed_dates: None,
            raw_data_sets: false,
            raw_namespaces: Vec::new(),
            strict: false,
            validation: false,
            xsd_1_1: None,
            prefers_1_1: false,
            serde: false,
            shared: Vec::new(),
            clr_types: Vec::new(),
            clr_assembly: None,
            max_nesting: 256,
            max_include_depth: 256,
            max_expansion: 1 << 20,
        }
    }

    /// Which names, shapes and methods are generated: those of [edition](crate::manual::editions) 1 or 2. The
    /// default is 1, and new code should ask for 2. The XML is the same under both.
    pub fn edition(mut self, edition: u32) -> Self {
        self.edition = edition;
        self
    }

    /// Puts the types of a namespace in a module, such as `contoso::cars`. The namespace `"*"`
    /// catches the rest, and the module `""` is the top level.
    pub fn namespace(mut self, uri: impl Into<String>, module: impl Into<String>) -> Self {
        replace(&mut self.namespaces, uri.into(), module.into());
        self
    }

    /// The folder to write to. The default is Cargo's `OUT_DIR`.
    pub fn out_dir(mut self, folder: impl AsRef<Path>) -> Self {
        self.out_dir = Some(folder.as_ref().to_owned());
        self
    }

    /// The file to write. The default is `contracts.rs`.
    pub fn file_name(mut self, name: impl AsRef<Path>) -> Self {
        self.file_name = name.as_ref().to_owned();
        self
    }

    /// Which schemas are accepted.
    pub fn profile(mut self, profile: Profile) -> Self {
        self.profile = profile;
        self
    }

    /// Also generates `enum AnyRoot`, which reads whichever global element a document holds.
    pub fn any_root(mut self, enabled: bool) -> Self {
        self.any_root = enabled;
        self
    }

    /// Also generates a SOAP client for each port type. It needs the `ureq`, `reqwest` or `soap`
    /// feature of `dcs-runtime`.
    pub fn clients(mut self, enabled: bool) -> Self {
        self.clients = enabled;
        self
    }

    /// Also generates a trait for each port type, whose implementation serves it. The clients come
    /// with it, since the two share their types. It needs the `server` feature of `dcs-runtime`.
    pub fn servers(mut self, enabled: bool) -> Self {
        self.servers = enabled;
        self
    }

    /// Whether a setting that selects, names or adorns a definition means `name`.
    pub(crate) fn mentions(&self, name: &Name) -> bool {
        let keyed = [&self.renames, &self.type_attributes, &self.extern_types];
        let keys = keyed.into_iter().flatten().map(|(key, _)| key);
        keys.chain(&self.only).any(|key| name.is_meant_by(key))
    }

    /// Whether the types of a namespace were generated before.
    pub(crate) fn is_extern(&self, namespace: &str) -> bool {
        self.extern_namespaces
            .iter()
            .any(|(uri, _)| uri == namespace)
    }

    pub(crate) fn has_clients(&self) -> bool {
        self.clients || self.servers
    }

    /// Generates only these types, elements or operations, and what they reach.
    pub fn only(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.only
            .extend(names.into_iter().map(|name| name.as_ref().to_owned()));
        self
    }

    /// Holds numbers as `BigInteger` and `BigDecimal`, which lose nothing. `name` is a type, a member
    /// given as `Type/member`, `"xs:integer"`, `"xs:decimal"`, or `"*"` for both of those.
    pub fn big_numbers(mut self, name: impl Into<String>) -> Self {
        self.big_numbers.push(name.into());
        self
    }

    /// Uses the Rust type at `path` in place of generating the type `name`. It may also stand for a
    /// built-in type such as `"xs:decimal"`, or for a member given as `Type/member`; for a text, it
    /// then needs `FromStr` and `Display`.
    pub fn extern_type(mut self, name: impl Into<String>, path: impl Into<String>) -> Self {
        replace(&mut self.extern_types, name.into(), path.into());
        self
    }

    /// Uses the types of a namespace from the module at `path`, where they were generated before.
    pub fn extern_namespace(mut self, uri: impl Into<String>, path: impl Into<String>) -> Self {
        replace(&mut self.extern_namespaces, uri.into(), path.into());
        self
    }

    /// Adds a derive macro to every generated struct and enum.
    pub fn derive(mut self, path: impl Into<String>) -> Self {
        self.derives.push(path.into());
        self
    }

    /// Adds attributes such as `#[non_exhaustive]` to the type `name`, or to all for `"*"`.
    pub fn type_attribute(mut self, name: impl Into<String>, attribute: impl Into<String>) -> Self {
        self.type_attributes.push((name.into(), attribute.into()));
        self
    }

    /// Sets the Rust name of the type `name`, or of a member or value given as `Type/member`.
    pub fn rename(mut self, name: impl Into<String>, rust_name: impl Into<String>) -> Self {
        replace(&mut self.renames, name.into(), rust_name.into());
        self
    }

    /// Gives raw XML, not a `DataSet`, where the schema doesn't tell a DataSet from a type that
    /// writes its own XML, as in ASMX services.
    pub fn raw_data_sets(mut self, enabled: bool) -> Self {
        self.raw_data_sets = enabled;
        self
    }

    /// Does without the schema of a namespace: what refers to it is raw XML. A file that is given
    /// for the namespace still wins.
    pub fn raw_namespace(mut self, uri: impl Into<String>) -> Self {
        self.raw_namespaces.push(uri.into());
        self
    }

    /// Makes an error of each warning that says what was left out or assumed.
    pub fn strict(mut self, enabled: bool) -> Self {
        self.strict = enabled;
        self
    }

    /// Compiles the schemas' rules in, so that documents and values can be
    /// [validated](crate::manual::validation). It needs the `validate` feature of `dcs-runtime`.
    pub fn validation(mut self, enabled: bool) -> Self {
        self.validation = enabled;
        self
    }

    /// Reads the schemas as [XSD 1.1](crate::manual::xsd_1_1), or with `false` as 1.0. By default they are
    /// 1.1 if they say so, or can't be read as 1.0.
    pub fn xsd_1_1(mut self, enabled: bool) -> Self {
        self.xsd_1_1 = Some(enabled);
        self
    }

    /// With `false`, structs have no `extension_data`, and unknown members are dropped.
    pub fn extension_data(mut self, enabled: bool) -> Self {
        self.extension_data = enabled;
        self
    }

    /// Gives `Vec<T>` where items are nillable, in place of `Vec<Option<T>>`. A nil item is then an error.
    pub fn non_null_items(mut self, enabled: bool) -> Self {
        self.non_null_items = enabled;
        self
    }

    /// Gives an optional member of a value type as C# does: `i32`, not `Option<i32>`.
    pub fn absent_as_default(mut self, enabled: bool) -> Self {
        self.absent_as_default = enabled;
        self
    }

    /// Adds `Unknown(String)` to enumerations, for values that the schema lacks.
    pub fn open_enums(mut self, enabled: bool) -> Self {
        self.open_enums = enabled;
        self
    }

    /// Gives `xs:date` and `xs:time` as `Date` and `Time`, in place of `String`. Edition 2 does so by default.
    pub fn typed_dates(mut self, enabled: bool) -> Self {
        self.typed_dates = Some(enabled);
        self
    }

    /// Derives serde's two traits on every generated type. It needs the `serde` feature of `dcs-runtime`.
    pub fn serde(mut self, enabled: bool) -> Self {
        self.serde = enabled;
        self
    }

    /// Holds the type `name`, with its bases and subtypes, as `Shared<T>`, as if it were `IsReference`.
    /// Documents written with `PreserveObjectReferences` need this where they have a cycle.
    pub fn shared(mut self, name: impl Into<String>) -> Self {
        self.shared.push(name.into());
        self
    }

    /// Gives the type `name` its CLR type and assembly, for `NetDataContractSerializer`.
    pub fn clr_type(
        mut self,
        name: impl Into<String>,
        clr_type: impl Into<String>,
        assembly: impl Into<String>,
    ) -> Self {
        self.clr_types
            .insert(0, (name.into(), clr_type.into(), assembly.into()));
        self
    }

    /// The assembly of every class and enum that has .NET's default contract name, which tells its CLR type.
    pub fn clr_assembly(mut self, assembly: impl Into<String>) -> Self {
        self.clr_assembly = Some(assembly.into());
        self
    }

    /// How deeply the elements of a schema file, and groups within groups, may nest. The default is 256.
    pub fn max_nesting(mut self, depth: usize) -> Self {
        self.max_nesting = depth;
        self
    }

    /// How long a chain of includes and imports may be. The default is 256.
    pub fn max_include_depth(mut self, depth: usize) -> Self {
        self.max_include_depth = depth;
        self
    }

    /// How many bytes a file's entities, and how many members all groups, may expand to. The default is 1,048,576.
    pub fn max_expansion(mut self, size: usize) -> Self {
        self.max_expansion = size;
        self
    }
}

impl Default for Config {
    fn default() -> Self {
        Self::new()
    }
}

/// A later setting wins, so that code can override a file.
fn replace(pairs: &mut Vec<(String, String)>, key: String, value: String) {
    pairs.retain(|(earlier, _)| *earlier != key);
    pairs.push((key, value));
}
