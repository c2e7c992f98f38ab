//! Rust types to XSD, as .NET's `XsdDataContractExporter` gives it.
//!
//! It works from the same tables as reading and writing. Each codec's `export` is inline or
//! generic, so none of it is compiled into a program that doesn't ask for it.

mod complex;
mod documents;
mod simple;
mod xml_types;

use std::any::{TypeId, type_name};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

pub use complex::Base;

use crate::contract::{Member, Type};
use crate::error::{Result, describe};
use crate::xml::namespace::{SER, XS};
use crate::xml::xsd::xs;
use crate::{Contract, Error, ErrorKind, XmlElement};

/// The schemas of some contracts and of all that they reach: one for each namespace.
///
/// ```
/// let schemas = dcs_runtime::SchemaSet::new().with::<Vec<i32>>().to_strings()?;
/// assert!(schemas.iter().any(|schema| schema.text.contains(r#"<xs:complexType name="ArrayOfint">"#)));
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct SchemaSet {
    roots: Vec<fn(&mut Exporter) -> Usage>,
}

/// One exported schema.
///
/// ```
/// for schema in dcs_runtime::SchemaSet::new().with::<Vec<i32>>().to_strings()? {
///     assert!(schema.file_name.ends_with(".xsd"));
///     assert!(schema.text.contains(&schema.namespace));
/// }
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Schema {
    /// Its target namespace, or "".
    pub namespace: String,
    /// The name that the others import it by.
    pub file_name: String,
    /// The XSD.
    pub text: String,
}

impl SchemaSet {
    /// A set that holds only .NET's serialization schema.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a contract. For a type with subtypes, give the enum of them all.
    pub fn with<T: Contract>(mut self) -> Self {
        self.roots.push(T::export);
        self
    }

    /// The schemas, in order of namespace. Two different types under one name are an error.
    pub fn to_strings(&self) -> Result<Vec<Schema>> {
        let mut exporter = Exporter::default();
        for export in &self.roots {
            drop(export(&mut exporter));
        }
        // A queue, since types may refer to each other to any depth.
        while let Some(define) = exporter.waiting.pop() {
            define(&mut exporter);
        }
        exporter
            .error
            .take()
            .map_or_else(|| documents::assemble(exporter), Err)
    }

    /// Writes each schema into `folder`, which is made if need be, and returns their paths.
    pub fn write_to_dir(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let schemas = self.to_strings()?;
        std::fs::create_dir_all(&folder)?;
        let write = |schema: Schema| {
            let path = folder.as_ref().join(schema.file_name);
            std::fs::write(&path, schema.text)?;
            Ok(path)
        };
        schemas.into_iter().map(write).collect()
    }
}

/// How a place in a schema says what it holds.
#[doc(hidden)]
#[derive(Clone)]
pub enum Usage {
    /// A type's namespace and name.
    Named(&'static str, String),
    /// An `xs:complexType` or `xs:simpleType` with no name.
    Inline(XmlElement),
    /// A group, made for the namespace of the type that holds it.
    Particle(std::rc::Rc<dyn Fn(&mut Exporter) -> XmlElement>),
}

/// The top-level components of one namespace.
#[derive(Default)]
struct Components {
    /// By kind and name, each with the Rust type that it came from.
    declared: BTreeMap<(String, &'static str), (XmlElement, &'static str)>,
    imports: HashSet<String>,
}

type Definition = Box<dyn FnOnce(&mut Exporter)>;

/// Gathers the declarations of the types that are reached.
#[doc(hidden)]
#[derive(Default)]
pub struct Exporter {
    namespaces: BTreeMap<String, Components>,
    /// The name given to each Rust type that has been reached.
    names: HashMap<TypeId, String>,
    /// The namespace and name of each type that is held as `Shared`.
    shared: HashSet<(&'static str, &'static str)>,
    /// The types of `ser:` that are referred to.
    used_from_ser: HashSet<String>,
    /// Each namespace that a name refers to; its index gives its prefix.
    prefixes: Vec<String>,
    /// The namespace of the component being made.
    current: &'static str,
    waiting: Vec<Definition>,
    error: Option<Error>,
}

impl Exporter {
    /// Declares the type `ty`, for the Rust type `T`, unless that has been done.
    fn define<T: 'static>(
        &mut self,
        ty: &'static Type,
        body: impl FnOnce(&mut Self) -> XmlElement + 'static,
    ) -> Usage {
        let namespace = ty.namespace.uri;
        if let Some(name) = self.names.get(&TypeId::of::<T>()) {
            return Usage::Named(namespace, name.clone());
        }
        // Like .NET, it gives every type a name.
        let stem = if ty.is_anonymous && ty.element.is_some() {
            format!("{}Type", ty.name)
        } else {
            ty.name.to_owned()
        };
        let is_free =
            |name: &String| !ty.is_anonymous || self.names.values().all(|taken| taken != name);
        let name = std::iter::once(stem.clone())
            .chain((1..).map(|number| format!("{stem}{number}")))
            .find(is_free)
            .unwrap_or_default();
        self.names.insert(TypeId::of::<T>(), name.clone());
        let usage = Usage::Named(namespace, name.clone());
        self.global_element(&ty.root_element_for(&name), usage.clone(), type_name::<T>());
        self.waiting.push(Box::new(move |exporter| {
            exporter.current = namespace;
            let declaration = body(exporter).with_attribute("name", &name);
            exporter.declare(namespace, "type", declaration, type_name::<T>());
        }));
        usage
    }

    fn declare(
        &mut self,
        namespace: &str,
        kind: &'static str,
        mut declaration: XmlElement,
        rust_type: &'static str,
    ) {
        declaration
            .attributes
            .sort_by_key(|attribute| attribute.name.name() != "name");
        let name = declaration.attribute("name").unwrap_or_default().to_owned();
        let declared = &mut self
            .namespaces
            .entry(namespace.into())
            .or_default()
            .declared;
        let (first, first_type) = declared
            .entry((name.clone(), kind))
            .or_insert_with(|| (declaration.clone(), rust_type));
        // A global element is also met where others refer to it, which may say less of it.
        if *first != declaration && kind == "type" {
            let error = Error::new(
                ErrorKind::InvalidValue,
                format!(
                    "two different types have the contract name {}",
                    describe(namespace, &name)
                ),
            );
            self.error.get_or_insert(
                error
                    .with_found(format!("`{first_type}` and `{rust_type}`"))
                    .with_hint("give one another `name` or `namespace`"),
            );
        }
    }

    /// Declares a global element, in its own namespace.
    fn global_element(
        &mut self,
        (element, name): &(Member, String),
        usage: Usage,
        rust_type: &'static str,
    ) {
        let outer = std::mem::replace(&mut self.current, element.tag.namespace.uri);
        let declaration = xs("element").with_attribute("name", name).with_if(
            element.nillable,
            "nillable",
            "true",
        );
        let declaration = self.typed(complex::with_constant(declaration, element), usage);
        self.declare(element.tag.namespace.uri, "element", declaration, rust_type);
        self.current = outer;
    }

    /// Gives an element or attribute its type.
    fn typed(&mut self, declaration: XmlElement, usage: Usage) -> XmlElement {
        self.referring(declaration, "type", usage)
    }

    /// Names the type in `attribute`, or puts it inside.
    fn referring(&mut self, holder: XmlElement, attribute: &str, usage: Usage) -> XmlElement {
        match usage {
            Usage::Named(namespace, name) => {
                holder.with_attribute(attribute, self.qualified(namespace, &name))
            }
            Usage::Inline(ty) => holder.with_child(ty),
            Usage::Particle(_) => holder,
        }
    }

    /// A name with its prefix, imported into the current schema.
    fn qualified(&mut self, namespace: &str, name: &str) -> String {
        self.import(namespace);
        match namespace {
            "" => name.into(),
            _ if namespace == XS.uri => format!("xs:{name}"),
            _ if namespace == SER.uri => {
                self.used_from_ser.insert(name.into());
                format!("ser:{name}")
            }
            _ if namespace == crate::xml::namespace::XML.uri => format!("xml:{name}"),
            _ if namespace == self.current => format!("tns:{name}"),
            _ => {
                if !self.prefixes.iter().any(|known| known == namespace) {
                    self.prefixes.push(namespace.into());
                }
                format!(
                    "q{}:{name}",
                    self.prefixes
                        .iter()
                        .take_while(|known| *known != namespace)
                        .count()
                        + 1
                )
            }
        }
    }

    fn import(&mut self, namespace: &str) {
        if namespace != self.current && namespace != XS.uri {
            self.namespaces
                .entry(self.current.into())
                .or_default()
                .imports
                .insert(namespace.into());
        }
    }

    /// An `xs:annotation` of .NET's `ser:` elements, unless there are none.
    fn annotation(&mut self, notes: Vec<XmlElement>) -> Option<XmlElement> {
        (!notes.is_empty()).then(|| {
            self.import(SER.uri);
            xs("annotation").with_child(xs("appinfo").with_children(notes))
        })
    }

    /// Notes that `ty` is held as `Shared`, so that it is declared with `ser:Id` and `ser:Ref`.
    pub(crate) fn mark_shared(&mut self, ty: &'static Type) {
        self.shared.insert((ty.namespace.uri, ty.name));
    }

    /// A tuple struct, which is a global element or a name for raw XML.
    pub fn newtype<T: 'static>(
        &mut self,
        ty: &'static Type,
        inner_type: &'static Type,
        inner: Usage,
    ) -> Usage {
        match (ty.element, inner) {
            (_, Usage::Inline(body)) if !ty.is_named(inner_type.namespace.uri, inner_type.name) => {
                self.define::<T>(ty, |_| body)
            }
            (Some(element), inner)
                if !inner_type
                    .root_element()
                    .is_named(element.tag.namespace.uri, element.tag.name) =>
            {
                self.global_element(
                    &(*element, element.tag.name.into()),
                    inner.clone(),
                    type_name::<T>(),
                );
                inner
            }
            (_, inner) => inner,
        }
    }
}

fn ser(name: &str) -> XmlElement {
    XmlElement {
        prefix: Some("ser".into()),
        ..XmlElement::new((SER.uri, name))
    }
}
