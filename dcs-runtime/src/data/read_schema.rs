//! The tables, keys and relations that an inline schema describes.

use std::collections::HashMap;

use super::set::{Frame, Source, index_of};
use super::table::Layout;
use super::{Column, ColumnType, DataSet, DataTable, Key, MSDATA, Mapping, Relation, XS};
use crate::codecs::properties::decode_name;
use crate::error::{Result, excerpt};
use crate::{Error, XmlAttribute, XmlElement};

/// An element of a schema, with the `xs:schema` that holds it.
#[derive(Clone, Copy)]
struct Node<'s> {
    element: &'s XmlElement,
    schema: &'s XmlElement,
}

impl<'s> Node<'s> {
    fn kind(self) -> &'s str {
        self.element.name.name()
    }

    fn attribute(self, name: &str) -> Option<&'s str> {
        self.element.attribute(name)
    }

    fn msdata(self, name: &str) -> Option<&'s str> {
        self.element.attribute((MSDATA, name))
    }

    fn is_set(self, name: &str) -> bool {
        matches!(self.msdata(name), Some("true" | "1"))
    }

    fn name(self) -> String {
        decode_name(self.attribute("name").unwrap_or_default()).into_owned()
    }

    fn children(self) -> impl Iterator<Item = Self> {
        self.element.elements().map(move |element| Self { element, ..self })
    }

    fn child(self, kind: &str) -> Option<Self> {
        self.children().find(|child| child.kind() == kind)
    }

    /// The namespace of the element or attribute that it declares.
    fn declared_namespace(self, is_global: bool) -> &'s str {
        let form = self.attribute("form").or(self.schema.attribute(format!("{}FormDefault", self.kind()).as_str()));
        self.schema.attribute("targetNamespace").filter(|_| is_global || form == Some("qualified")).unwrap_or_default()
    }

    /// Its default and its foreign attributes, without those that the model holds in other ways.
    fn annotations(self, modelled: &[&str]) -> Vec<XmlAttribute> {
        let is_kept = |attribute: &&XmlAttribute| match attribute.name.namespace() {
            "" => attribute.name.name() == "default",
            namespace => namespace != MSDATA || !modelled.contains(&attribute.name.name()),
        };
        self.element.attributes.iter().filter(is_kept).cloned().collect()
    }
}

fn local(qualified: &str) -> &str {
    qualified.rsplit(':').next().unwrap_or_default()
}

/// The name in the last step of an XPath such as `.//mstns:Orders` or `@Id`.
fn last_step(step: Node<'_>) -> String {
    decode_name(local(step.attribute("xpath").unwrap_or_default().rsplit(['/', '@']).next().unwrap_or_default()))
        .into_owned()
}

fn fault(message: &str, name: &str) -> Error {
    Error::custom(format!("in a DataSet's schema, {message}")).with_found(excerpt(name))
}

struct Builder<'s> {
    /// By kind and name.
    globals: HashMap<(&'s str, &'s str), Node<'s>>,
    set: DataSet,
    by_name: HashMap<(&'s str, String), usize>,
    /// Each table that is declared inside another, after that other.
    nestings: Vec<(usize, usize)>,
    /// Tables whose columns are still to be read.
    waiting: Vec<(usize, Node<'s>)>,
    /// Relations that are not constraints.
    relationships: Vec<(Node<'s>, bool)>,
    /// How many more declarations may be visited; types that tables share could multiply them.
    budget: usize,
}

pub(super) fn data_set(schemas: Vec<XmlElement>) -> Result<DataSet> {
    if schemas.is_empty() {
        return Ok(DataSet::default());
    }
    let top = || schemas.iter().flat_map(|schema| Node { element: schema, schema }.children());
    let root = top()
        .find(|node| node.is_set("IsDataSet"))
        .ok_or_else(|| Error::custom("a DataSet's schema has no element with msdata:IsDataSet"))?;
    let annotations = root.annotations(&["IsDataSet", "MainDataTable", "UseCurrentLocale"]);
    let frame =
        Frame { name: root.name(), namespace: root.declared_namespace(true).into(), annotations, ..Frame::default() };
    let mut builder = Builder {
        globals: top().filter_map(|node| Some(((node.kind(), node.attribute("name")?), node))).collect(),
        set: DataSet { frame, tables: Vec::new() },
        by_name: HashMap::new(),
        nestings: Vec::new(),
        waiting: Vec::new(),
        relationships: top().flat_map(|node| relationships(node).map(|relationship| (relationship, false))).collect(),
        budget: 1 << 18,
    };
    builder.read(root)?;
    let mut set = builder.set;
    let layouts = set.tables.iter().map(|table| table.layout.clone()).collect();
    set.frame.source = Some(Source { schemas, layouts, relations: set.frame.relations.len() });
    Ok(set)
}

/// The `msdata:Relationship`s in an `xs:annotation`.
fn relationships(annotation: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    annotation
        .children()
        .filter(move |_| annotation.kind() == "annotation")
        .flat_map(Node::children)
        .filter(|node| node.kind() == "Relationship")
}

impl<'s> Builder<'s> {
    fn read(&mut self, root: Node<'s>) -> Result {
        let mut declarations = Vec::new();
        self.complex_type(root).map_or(Ok(()), |ty| self.gather(ty, &mut declarations, 0))?;
        for declaration in declarations.into_iter().filter(|declaration| declaration.kind() == "element") {
            self.table(declaration)?;
            while let Some((index, element)) = self.waiting.pop() {
                self.columns(index, element)?;
            }
        }
        self.constraints(root)?;
        for (node, is_nested) in std::mem::take(&mut self.relationships) {
            let name = |attribute: &str| decode_name(node.msdata(attribute).unwrap_or_default()).into_owned();
            let names = |attribute: &str| {
                node.msdata(attribute)
                    .unwrap_or_default()
                    .split([' ', '+'])
                    .map(|name| decode_name(name).into_owned())
                    .collect()
            };
            let (parent_columns, child_columns) = (names("parentkey"), names("childkey"));
            let relation = Relation::new(&node.name(), (&name("parent"), &[]), (&name("child"), &[]));
            self.add(Relation { parent_columns, child_columns, is_nested, is_constraint: false, ..relation })?;
        }
        std::mem::take(&mut self.nestings).into_iter().try_for_each(|(parent, child)| self.tie(parent, child))
    }

    fn spend(&mut self, work: usize) -> Result {
        self.budget = self.budget.checked_sub(work).ok_or_else(|| {
            Error::new(crate::ErrorKind::Limit, "a DataSet's schema is past the limit of 262,144 declarations")
        })?;
        Ok(())
    }

    fn global(&self, kind: &str, qualified: Option<&str>) -> Option<Node<'s>> {
        self.globals.get(&(kind, local(qualified?))).copied()
    }

    fn complex_type(&self, element: Node<'s>) -> Option<Node<'s>> {
        element.child("complexType").or_else(|| self.global("complexType", element.attribute("type")))
    }

    /// What a declaration refers to, or itself; and whether that is global.
    fn target(&self, declaration: Node<'s>) -> Result<(Node<'s>, bool)> {
        let Some(reference) = declaration.attribute("ref") else { return Ok((declaration, false)) };
        self.global(declaration.kind(), Some(reference))
            .map(|target| (target, true))
            .ok_or_else(|| fault("a reference names nothing", reference))
    }

    /// The elements, attributes and simple content of a type, with those of its groups and bases.
    fn gather(&mut self, holder: Node<'s>, found: &mut Vec<Node<'s>>, depth: usize) -> Result {
        const DEEPEST: usize = 64;
        if depth > DEEPEST {
            return Err(fault("groups or bases nest too deeply", holder.attribute("name").unwrap_or_default()));
        }
        for child in holder.children() {
            self.spend(1)?;
            let inherited = match child.kind() {
                "extension" => self.global("complexType", child.attribute("base")),
                kind => {
                    self.global(kind, child.attribute("ref")).filter(|_| matches!(kind, "group" | "attributeGroup"))
                }
            };
            inherited.map_or(Ok(()), |inherited| self.gather(inherited, found, depth + 1))?;
            found.extend(matches!(child.kind(), "element" | "attribute" | "simpleContent").then_some(child));
            if !matches!(child.kind(), "element" | "attribute" | "annotation") {
                self.gather(child, found, depth + 1)?;
            }
        }
        Ok(())
    }

    fn table(&mut self, declaration: Node<'s>) -> Result<usize> {
        let (element, is_global) = self.target(declaration)?;
        let (namespace, count) = (element.declared_namespace(is_global), self.set.tables.len());
        let index = *self.by_name.entry((namespace, element.name())).or_insert(count);
        if index == count {
            let namespace = (namespace != self.set.frame.namespace).then(|| namespace.into());
            let layout =
                Layout { name: element.name(), namespace, annotations: element.annotations(&[]), ..Layout::default() };
            self.set.tables.push(DataTable { layout, ..DataTable::default() });
            self.waiting.push((index, element));
        }
        Ok(index)
    }

    fn columns(&mut self, index: usize, element: Node<'s>) -> Result {
        let mut declarations = Vec::new();
        let mut columns: Vec<(Option<usize>, Column)> = Vec::new();
        match self.complex_type(element) {
            Some(ty) => self.gather(ty, &mut declarations, 0)?,
            None => columns.push((None, self.column(format!("{}_Column", element.name()), element, Mapping::Text))),
        }
        for declaration in declarations {
            let (own, is_global) = self.target(declaration)?;
            let repeats = declaration.attribute("maxOccurs").is_some_and(|bound| !matches!(bound, "0" | "1"));
            let mut column = match (own.kind(), declaration.attribute("use")) {
                ("element", _) if repeats || self.complex_type(own).is_some() => {
                    let child = self.table(declaration)?;
                    self.nestings.push((index, child));
                    self.relationships.extend(
                        declaration.children().flat_map(relationships).map(|relationship| (relationship, true)),
                    );
                    continue;
                }
                ("element", _) => {
                    let allows_null =
                        declaration.attribute("minOccurs") == Some("0") || own.attribute("nillable") == Some("true");
                    Column { allows_null, ..self.column(own.name(), own, Mapping::Element) }
                }
                ("attribute", Some("prohibited")) => Column {
                    allows_null: own.msdata("AllowDBNull") != Some("false"),
                    ..self.column(own.name(), own, Mapping::Hidden)
                },
                ("attribute", usage) => Column {
                    allows_null: usage != Some("required"),
                    ..self.column(own.name(), own, Mapping::Attribute)
                },
                _ => {
                    let name = own
                        .msdata("ColumnName")
                        .map_or_else(|| format!("{}_text", element.name()), |name| decode_name(name).into_owned());
                    self.column(name, own, Mapping::Text)
                }
            };
            let (namespace, layout) = (own.declared_namespace(is_global), &self.set.tables[index].layout);
            column.namespace = match column.mapping {
                Mapping::Element if namespace != self.set.frame.namespace_of(layout) => Some(namespace.into()),
                Mapping::Attribute if !namespace.is_empty() => Some(namespace.into()),
                _ => None,
            };
            columns.push((declaration.msdata("Ordinal").and_then(|ordinal| ordinal.parse().ok()), column));
        }
        self.set.tables[index].layout.columns = in_order(columns);
        Ok(())
    }

    fn column(&self, name: String, declaration: Node<'s>, mapping: Mapping) -> Column {
        let mut column = Column {
            mapping,
            annotations: declaration.annotations(&["Ordinal", "DataType", "AllowDBNull", "ColumnName"]),
            ..Column::new(name, ColumnType::String)
        };
        let (mut node, mut is_one_character) = (declaration, false);
        let mut xsd_name = "string";
        // A ring of restrictions ends here too.
        for _ in 0..32 {
            let facet = |kind: &str| node.child(kind)?.attribute("value")?.parse::<usize>().ok();
            column.max_length = column.max_length.or(facet("maxLength"));
            is_one_character |= facet("length") == Some(1);
            let named = node.attribute("type").or(node.attribute("base"));
            let is_built_in = named
                .and_then(|named| named.split_once(':'))
                .is_some_and(|(prefix, _)| node.element.namespaces.contains(&(prefix.into(), XS.into())));
            let inner = ["simpleType", "restriction", "extension"].into_iter().find_map(|kind| node.child(kind));
            match self.global("simpleType", named.filter(|_| !is_built_in)).or(inner.filter(|_| named.is_none())) {
                Some(next) => node = next,
                None => {
                    xsd_name = named.map_or("string", local);
                    break;
                }
            }
        }
        column.ty = match (declaration.msdata("DataType"), ColumnType::from_xsd(xsd_name)) {
            (Some(clr), _) => ColumnType::from_clr(clr),
            (None, Some(ColumnType::String)) if is_one_character => ColumnType::Char,
            (None, ty) => ty.unwrap_or(ColumnType::String),
        };
        // XSD's dates and times other than dateTime are text here, whatever .NET makes of them.
        if column.ty == ColumnType::DateTime && xsd_name != "dateTime" {
            column.ty = ColumnType::String;
        }
        column.xsd_type = (xsd_name != column.ty.xsd_name()).then(|| xsd_name.into());
        column
    }

    fn constraints(&mut self, root: Node<'s>) -> Result {
        let holders = std::iter::once(root).chain(
            root.schema.elements().map(|element| Node { element, ..root }).filter(|node| !node.is_set("IsDataSet")),
        );
        let all: Vec<Node<'s>> = holders.flat_map(Node::children).collect();
        let place = |constraint: Node<'s>| -> (String, Vec<String>) {
            (
                constraint.child("selector").map(last_step).unwrap_or_default(),
                constraint.children().filter(|child| child.kind() == "field").map(last_step).collect(),
            )
        };
        let mut keys = HashMap::new();
        for &key in all.iter().filter(|node| matches!(node.kind(), "unique" | "key")) {
            self.spend(1 + self.set.tables.len() / 64)?;
            let (table, columns) = place(key);
            let index = index_of(&self.set.tables, &table)?;
            let name = key.msdata("ConstraintName").map_or_else(|| key.name(), |name| decode_name(name).into_owned());
            self.set.tables[index].layout.keys.push(Key {
                name,
                columns: columns.clone(),
                is_primary: key.is_set("PrimaryKey"),
            });
            keys.insert(key.attribute("name"), (table, columns));
        }
        for &reference in all.iter().filter(|node| node.kind() == "keyref") {
            let refer = reference.attribute("refer").map(local);
            let (parent, parent_columns) =
                keys.get(&refer).cloned().ok_or_else(|| fault("a keyref names no key", refer.unwrap_or_default()))?;
            let ((child, child_columns), annotations) = (place(reference), reference.annotations(&["IsNested"]));
            let (name, is_nested) = (reference.name(), reference.is_set("IsNested"));
            self.add(Relation {
                name,
                parent,
                parent_columns,
                child,
                child_columns,
                is_nested,
                is_constraint: true,
                annotations,
            })?;
        }
        Ok(())
    }

    fn add(&mut self, relation: Relation) -> Result {
        self.spend(1 + self.set.tables.len() / 64)?;
        relation.link(&self.set.tables)?;
        self.set.frame.relations.push(relation);
        Ok(())
    }

    /// Gives a nested table that has no relation to its parent hidden keys and one, as .NET does.
    fn tie(&mut self, parent: usize, child: usize) -> Result {
        self.spend(1 + self.set.relations().len() / 64)?;
        let [parent_name, child_name] = [parent, child].map(|table| self.set.tables[table].name().to_owned());
        if self
            .set
            .relations()
            .iter()
            .any(|relation| relation.is_nested && relation.parent == parent_name && relation.child == child_name)
        {
            return Ok(());
        }
        let key = format!("{parent_name}_Id");
        let foreign_key = if parent == child { format!("{key}_0") } else { key.clone() };
        for (table, name) in [(parent, &key), (child, &foreign_key)] {
            if self.set.tables[table].layout.index_of(name).is_err() {
                self.set.tables[table].add_column(Column::new(name, ColumnType::I32).with_mapping(Mapping::Hidden))?;
            }
        }
        self.set.add_relation(
            Relation::new(
                &format!("{parent_name}_{child_name}"),
                (&parent_name, &[&key]),
                (&child_name, &[&foreign_key]),
            )
            .nested(),
        )
    }
}

/// Puts the columns that have an ordinal at it, and the others in the gaps.
fn in_order(columns: Vec<(Option<usize>, Column)>) -> Vec<Column> {
    let (mut placed, free): (Vec<_>, Vec<_>) = columns.into_iter().partition(|(ordinal, _)| ordinal.is_some());
    placed.sort_by_key(|(ordinal, _)| *ordinal);
    let (mut ordered, mut free) = (Vec::new(), free.into_iter().map(|(_, column)| column));
    for (ordinal, column) in placed {
        ordered.extend(free.by_ref().take(ordinal.unwrap_or_default().saturating_sub(ordered.len())));
        ordered.push(column);
    }
    ordered.extend(free);
    ordered
}
