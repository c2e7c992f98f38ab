//! Files to XML documents with positions, following imports and includes. It never uses the network.

pub(crate) mod decode;
pub(crate) mod document;
mod element;
mod excerpt;
mod limits;
pub(crate) mod location;
mod policy_files;
mod standard;
pub(crate) mod version;

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};

pub(crate) use element::Element;
pub(crate) use excerpt::escape;
use roxmltree::Document;
use typed_arena::Arena;

use crate::Config;
use crate::diagnostic::{Diagnostic, Diagnostics, Source};
use crate::vocabulary::{APACHE_SOAP, SOAP_ENCODING, WSDL, XS, is_standard};

const BUILT_IN: [(&str, &str); 3] = [
    ("ser.xsd", include_str!("built_in/ser.xsd")),
    ("xml.xsd", include_str!("built_in/xml.xsd")),
    ("xs.xsd", include_str!("built_in/xs.xsd")),
];

/// An `xs:schema` element, and the namespace that it fills: its own, or its includer's.
#[derive(Clone, Copy)]
pub(crate) struct Schema<'a> {
    pub(crate) root: Element<'a>,
    pub(crate) namespace: &'a str,
    pub(crate) is_built_in: bool,
    /// How many includes and imports lead to it.
    pub(crate) depth: usize,
    pub(crate) default_open_content: Option<Element<'a>>,
}

impl<'a> Schema<'a> {
    fn new(root: Element<'a>, namespace: &'a str, depth: usize) -> Self {
        Self {
            root,
            namespace,
            is_built_in: false,
            depth,
            default_open_content: root
                .children_named(XS, "defaultOpenContent")
                .find(|own| own.is_included()),
        }
    }
}

/// An import whose namespace no file has.
pub(crate) struct Missing<'a> {
    pub(crate) namespace: &'a str,
    pub(crate) diagnostic: Diagnostic,
    pub(crate) location: Option<&'a str>,
    /// It is an error whether or not anything needs it.
    pub(crate) is_reported: bool,
}

/// All the files of a run, parsed.
#[derive(Default)]
pub(crate) struct Loaded<'a> {
    pub(crate) sources: Vec<Source<'a>>,
    pub(crate) schemas: Vec<Schema<'a>>,
    /// The `wsdl:definitions` elements.
    pub(crate) services: Vec<Element<'a>>,
    /// For each import or include that names a local file, the root of that file.
    pub(crate) targets: HashMap<Element<'a>, Element<'a>>,
    /// For each reference to a policy in another file, the root of that file.
    pub(crate) policy_files: HashMap<Element<'a>, Element<'a>>,
    pub(crate) missing: Vec<Missing<'a>>,
    /// A file could not be read, so names that it may define are not reported as undefined.
    pub(crate) is_incomplete: bool,
    pub(crate) inputs: Vec<PathBuf>,
    /// The indexes in `sources` of the files that were given, as opposed to imported.
    pub(crate) given_files: HashSet<usize>,
    /// The files are read as XSD 1.1.
    pub(crate) is_1_1: bool,
}

impl Loaded<'_> {
    /// Whether some binding uses SOAP encoding.
    pub(crate) fn has_encoding(&self) -> bool {
        let bindings = self
            .services
            .iter()
            .flat_map(|root| root.children_named(WSDL, "binding"));
        bindings
            .flat_map(Element::descendants)
            .any(|inner| inner.attribute("use") == Some("encoded"))
    }
}

/// Where the texts and the trees of the files live.
pub(crate) type Arenas<'a> = (&'a Arena<String>, &'a Arena<Document<'a>>);

/// Reads the files given, and then those that they name.
struct Loader<'a, 'r> {
    config: &'r Config,
    folder: &'r Path,
    arenas: Arenas<'a>,
    diagnostics: &'r mut Diagnostics,
    loaded: Loaded<'a>,
    /// The root of each file by its canonical path, or `None` if it is unreadable.
    roots: HashMap<PathBuf, Option<Element<'a>>>,
    seen: HashSet<(Element<'a>, &'a str)>,
    /// Links still to follow, each with the namespace and depth of the schema that holds it.
    links: VecDeque<(Element<'a>, &'a str, usize)>,
    /// Links whose location is no file here.
    unresolved: Vec<(Element<'a>, &'a str)>,
}

pub(crate) fn load<'a>(
    config: &Config,
    folder: &Path,
    paths: &[PathBuf],
    is_1_1: bool,
    arenas: Arenas<'a>,
    diagnostics: &mut Diagnostics,
) -> Loaded<'a> {
    let mut loader = Loader {
        config,
        folder,
        arenas,
        diagnostics,
        loaded: Loaded {
            is_1_1,
            ..Loaded::default()
        },
        roots: HashMap::new(),
        seen: HashSet::new(),
        links: VecDeque::new(),
        unresolved: Vec::new(),
    };
    for (name, text) in BUILT_IN {
        loader.add_built_in(name, text);
    }
    if paths.is_empty() {
        loader.diagnostics.error(
            None,
            "no schema was given",
            "pass XSD or WSDL files, or folders of them",
        );
    }
    let given: Vec<Element<'a>> = paths
        .iter()
        .enumerate()
        .flat_map(|(argument, path)| loader.open_given(path, argument))
        .collect();
    loader.loaded.given_files = given.iter().map(|root| root.file()).collect();
    // A file with no namespace may be here only to be included, so those that have one go first.
    let (anonymous, named): (Vec<_>, Vec<_>) = given
        .into_iter()
        .partition(|root| root.is(XS, "schema") && root.target_namespace().is_empty());
    for root in named {
        loader.add_document(root, "", 0);
    }
    loader.follow_links();
    let included: HashSet<Element<'a>> = loader.seen.iter().map(|(root, _)| *root).collect();
    for root in anonymous
        .into_iter()
        .filter(|root| !included.contains(root))
    {
        loader.add_document(root, "", 0);
    }
    loader.follow_links();
    loader.match_by_namespace();
    loader.open_policy_files();
    loader.add_standard_schemas();
    loader.loaded
}

impl<'a> Loader<'a, '_> {
    fn add_built_in(&mut self, name: &str, text: &'a str) {
        if let Some(root) = self.parse(
            Source {
                path: name.into(),
                text,
                argument: None,
            },
            &Config::new(),
        ) {
            self.loaded.schemas.push(Schema {
                is_built_in: true,
                ..Schema::new(root, root.target_namespace(), 0)
            });
        }
    }

    /// Adds a schema of our own for each standard namespace that is referred to and not given.
    fn add_standard_schemas(&mut self) {
        let roots = self
            .loaded
            .schemas
            .iter()
            .map(|schema| schema.root)
            .chain(self.loaded.services.iter().copied());
        let names = roots
            .flat_map(Element::references)
            .filter_map(|(holder, qname)| holder.resolve(qname));
        let mut wanted: BTreeSet<&str> = names.map(|(namespace, _)| namespace).collect();
        if self.loaded.has_encoding() {
            // A reply may put an array or a map wherever any type is allowed.
            wanted.extend([SOAP_ENCODING, APACHE_SOAP]);
        }
        for schema in &self.loaded.schemas {
            wanted.remove(schema.namespace);
        }
        for (name, text) in wanted.into_iter().filter_map(standard::schema_for) {
            self.add_built_in(name, self.arenas.0.alloc(text));
        }
    }

    fn open_given(&mut self, path: &Path, argument: usize) -> Vec<Element<'a>> {
        let full = self.folder.join(path);
        if !full.is_dir() {
            return self.open(path, Some(argument)).into_iter().collect();
        }
        self.loaded.inputs.push(full.clone());
        let files = location::schema_files(&full, true);
        if files.is_empty() {
            let message = format!("the folder {} holds no XSD or WSDL", path.display());
            self.diagnostics.push(
                Diagnostic::new(None, message, "save the service's schemas there")
                    .for_argument(argument),
            );
        }
        files
            .iter()
            .filter_map(|file| self.open(&path.join(file), Some(argument)))
            .collect()
    }

    fn open(&mut self, path: &Path, argument: Option<usize>) -> Option<Element<'a>> {
        let full = self.folder.join(path);
        let key = full.canonicalize().unwrap_or_else(|_| full.clone());
        if let Some(root) = self.roots.get(&key) {
            return *root;
        }
        let root = match std::fs::read(&full) {
            Ok(bytes) => {
                self.loaded.inputs.push(full);
                self.decode(&bytes, path, argument)
            }
            Err(error) => {
                let error = Diagnostic::new(
                    None,
                    format!("can't read {}: {error}", path.display()),
                    "paths start at the folder of Cargo.toml",
                );
                self.diagnostics
                    .push(error.for_argument(argument.unwrap_or_default()));
                None
            }
        };
        self.loaded.is_incomplete |= root.is_none();
        self.roots.insert(key, root);
        root
    }

    fn decode(
        &mut self,
        bytes: &[u8],
        path: &Path,
        argument: Option<usize>,
    ) -> Option<Element<'a>> {
        let (text, fault) = decode::decode(bytes, self.loaded.sources.len());
        let source = Source {
            path: path.to_owned(),
            text: self.arenas.0.alloc(text),
            argument,
        };
        let Some(fault) = fault else {
            return self.parse(source, self.config);
        };
        self.loaded.sources.push(source);
        self.diagnostics.push(fault);
        None
    }

    fn parse(&mut self, source: Source<'a>, limits: &Config) -> Option<Element<'a>> {
        let file = self.loaded.sources.len();
        let text = source.text;
        self.loaded.sources.push(source);
        let parsed = document::parse(text, file, limits).map(|document| {
            let mut root = Element::root(self.arenas.1.alloc(document), file);
            root.is_1_1 = self.loaded.is_1_1;
            root
        });
        parsed
            .and_then(Element::check_kind)
            .map_err(|error| self.diagnostics.push(error))
            .ok()
    }

    /// Adds an XSD or WSDL. A schema with no namespace takes that of its `includer`.
    fn add_document(&mut self, root: Element<'a>, includer: &'a str, depth: usize) {
        let namespace = Some(root.target_namespace())
            .filter(|own| !own.is_empty())
            .unwrap_or(includer);
        if !self.seen.insert((root, namespace)) {
            return;
        }
        if root.is(XS, "schema") {
            self.loaded
                .schemas
                .push(Schema::new(root, namespace, depth));
            if root.is_in_draft() {
                let message = "this schema is in the namespace of a draft of XSD";
                self.diagnostics.tolerate(Diagnostic::new(
                    root.span(),
                    message,
                    "it is read as XSD 1.0",
                ));
            }
        } else {
            self.loaded.services.push(root);
            for child in root
                .children_named(WSDL, "types")
                .flat_map(Element::children)
            {
                if child.is(XS, "schema") {
                    self.add_document(child, "", depth);
                } else if child.is_link() && child.name() == "import" {
                    let message = "this import is not inside an xs:schema";
                    self.diagnostics.tolerate(Diagnostic::new(
                        child.span(),
                        message,
                        "it is followed all the same",
                    ));
                    self.links.push_back((child, "", depth));
                }
            }
        }
        self.links.extend(
            root.children()
                .filter(|child| child.is_link() && (!child.is_1_1() || child.is_included()))
                .map(|link| (link, namespace, depth)),
        );
    }

    fn follow_links(&mut self) {
        while let Some((link, namespace, depth)) = self.links.pop_front() {
            let is_import = link.name() == "import";
            if link.imports_built_in() {
                continue;
            }
            let holder = &self.loaded.sources[link.file()];
            let path = link
                .location()
                .and_then(|location| location::local_path(&holder.path, location));
            let Some(path) = path.filter(|path| self.folder.join(path).is_file()) else {
                self.unresolved.push((link, namespace));
                continue;
            };
            if depth >= self.config.max_include_depth {
                let message = format!(
                    "includes and imports go deeper than the limit of {}",
                    self.config.max_include_depth
                );
                self.diagnostics
                    .error(link.span(), message, "`max_include_depth` raises it");
                self.loaded.is_incomplete = true;
            } else if let Some(root) = self.open(&path, holder.argument) {
                self.loaded.targets.insert(link, root);
                let own = root.target_namespace();
                if !is_import && !own.is_empty() && own != namespace {
                    let message = format!(
                        "{} is in the namespace `{own}`, not in this schema's",
                        path.display()
                    );
                    self.diagnostics.error(
                        link.span(),
                        message,
                        "use xs:import for another namespace",
                    );
                }
                self.add_document(root, if is_import { "" } else { namespace }, depth + 1);
            }
        }
    }

    /// Settles the links that name no local file, by looking for their namespace among the files.
    fn match_by_namespace(&mut self) {
        for (link, holder_namespace) in std::mem::take(&mut self.unresolved) {
            let is_import = link.name() == "import";
            let namespace = if is_import {
                link.attribute("namespace").unwrap_or_default()
            } else {
                holder_namespace
            };
            let is_other = |root: Element<'a>| Some(root) != link.parent();
            let in_schemas = self
                .loaded
                .schemas
                .iter()
                .any(|schema| schema.namespace == namespace && is_other(schema.root));
            let in_services = self
                .loaded
                .services
                .iter()
                .any(|&root| root.target_namespace() == namespace && is_other(root));
            let is_given = if link.is(WSDL, "import") {
                in_services || in_schemas
            } else {
                in_schemas
            };
            // A local file that an include names must be there, since any other may hold other types.
            if is_given && (is_import || link.location().is_some_and(location::is_url))
                || self.loaded.is_incomplete
            {
                continue;
            }
            let diagnostic = self.missing(link, namespace);
            // Only what refers to a schema's namespace shows whether it is needed.
            let is_optional = link.is(XS, "import") || is_import && is_standard(namespace);
            if !is_optional {
                self.diagnostics.push(diagnostic.clone());
            }
            self.loaded.missing.push(Missing {
                namespace,
                diagnostic,
                location: link.location(),
                is_reported: !is_optional,
            });
        }
    }

    fn missing(&self, link: Element<'a>, namespace: &str) -> Diagnostic {
        let folder = self.loaded.sources[link.file()].path.with_file_name("");
        let is_new = |file: &PathBuf| {
            self.folder
                .join(file)
                .canonicalize()
                .is_ok_and(|key| !self.roots.contains_key(&key))
        };
        let mut neighbours = location::schema_files(&self.folder.join(&folder).join("."), false)
            .into_iter()
            .map(|file| folder.join(file))
            .filter(is_new);
        let neighbour = neighbours.find(|file| {
            location::target_namespace(&self.folder.join(file)).is_some_and(|own| own == namespace)
        });
        let hint = match (neighbour, link.location()) {
            (Some(file), _) => format!(
                "add {} to the files given, or give its whole folder",
                file.display()
            ),
            (None, Some(url)) if location::is_url(url) => {
                format!("builds never use the network: save {url} and add that file to those given")
            }
            (None, Some(path)) => format!("add the file {path}, relative to this one"),
            (None, None) => {
                format!("add the file whose targetNamespace is \"{namespace}\" to those given")
            }
        };
        let message = match link.name() {
            "import" => format!("no file has the imported namespace `{namespace}`"),
            verb => format!("the file to {verb} is missing"),
        };
        Diagnostic::new(link.span(), message, hint)
    }
}
