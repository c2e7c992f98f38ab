//! The tables, keys and relations that an inline schema describes.

use std::collections::HashMap;

use super::schema_node::{Node, local};
use super::set::Frame;
use super::table::Layout;
use super::{
    Column, ColumnType, DataSet, DataTable, Key, Mapping, Relation, XS, size_of_attributes,
};
use crate::error::{Result, excerpt};
use crate::input::Budget;
use crate::xml::escaped_names::decode_name;
use crate::{Error, XmlElement};

/// A layout is held twice: by its table, and to tell later whether it has changed.
const COPIES: usize = 2;

fn fault(message: &str, name: &str) -> Error {
    Error::custom(format!("in a DataSet's schema, {message}")).with_found(excerpt(name))
}

/// Makes a set's tables from its schemas.
struct Builder<'s> {
    /// By kind, namespace and name. With no namespace given, the last of that kind and name.
    globals: HashMap<(&'s str, Option<&'s str>, &'s str), Node<'s>>,
    set: DataSet,
    by_name: HashMap<(&'s str, String), usize>,
    /// Each table that is declared inside another, after that other.
    nestings: Vec<(usize, usize)>,
    /// Tables whose columns are still to be read.
    waiting: Vec<(usize, Node<'s>)>,
    /// Relations that are not constraints.
    relationships: Vec<(Node<'s>, bool)>,
    budget: &'s mut Budget,
}

pub(super) fn data_set(schemas: &[XmlElement], budget: &mut Budget) -> Result<DataSet> {
    if schemas.is_empty() {
        return Ok(DataSet::default());
    }
    let top = || {
        schemas.iter().flat_map(|schema| {
            Node {
                element: schema,
                schema,
            }
            .children()
        })
    };
    let root = top()
        .find(|node| node.is_set("IsDataSet"))
        .ok_or_else(|| Error::custom("a DataSet's schema has no element with msdata:IsDataSet"))?;
    let annotations = root.annotations(&["IsDataSet", "MainDataTable", "UseCurrentLocale"]);
    let frame = Frame {
        name: root.name(),
        namespace: root.declared_namespace(true).into(),
        annotations,
        ..Frame::default()
    };
    let mut globals = HashMap::new();
    for (node, name) in top().filter_map(|node| Some((node, node.attribute("name")?))) {
        let namespace = node.declared_namespace(true);
        budget.spend(node.cost() + namespace.len())?;
        globals.extend(
            [None, Some(namespace)].map(|namespace| ((node.kind(), namespace, name), node)),
        );
    }
    let mut builder = Builder {
        globals,
        set: DataSet {
            frame,
            tables: Vec::new(),
        },
        by_name: HashMap::new(),
        nestings: Vec::new(),
        waiting: Vec::new(),
        relationships: top()
            .flat_map(|node| relationships(node).map(|relationship| (relationship, false)))
            .collect(),
        budget,
    };
    builder.read(root)?;
    Ok(builder.set)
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
        self.complex_type(root)
            .map_or(Ok(()), |ty| self.gather(ty, &mut declarations, 0))?;
        for declaration in declarations
            .into_iter()
            .filter(|declaration| declaration.kind() == "element")
        {
            self.table(declaration)?;
            while let Some((index, element)) = self.waiting.pop() {
                self.columns(index, element)?;
            }
        }
        self.constraints(root)?;
        for (node, is_nested) in std::mem::take(&mut self.relationships) {
            let parent = self.side(node, "parent", "ParentTableNamespace")?;
            let child = self.side(node, "child", "ChildTableNamespace")?;
            let relation = Relation::between(node.name(), &self.set.tables, parent, child);
            self.add(Relation {
                is_nested,
                is_constraint: false,
                ..relation
            })?;
        }
        std::mem::take(&mut self.nestings)
            .into_iter()
            .try_for_each(|(parent, child)| self.tie(parent, child))
    }

    /// The table and columns on one side of an `msdata:Relationship`.
    fn side(
        &mut self,
        relationship: Node<'s>,
        side: &str,
        namespace: &str,
    ) -> Result<(usize, Vec<String>)> {
        let table = self.find_table(
            relationship.msdata(namespace),
            relationship.msdata(side).unwrap_or_default(),
        )?;
        let columns = relationship
            .msdata(&format!("{side}key"))
            .unwrap_or_default()
            .split([' ', '+']);
        Ok((
            table,
            columns.map(|name| decode_name(name).into_owned()).collect(),
        ))
    }

    /// The table of this name, in `namespace` if there is one there.
    fn find_table(&mut self, namespace: Option<&str>, name: &str) -> Result<usize> {
        self.budget
            .spend(self.set.tables.len() + namespace.map_or(0, str::len))?;
        let name = decode_name(name);
        let exact = namespace.and_then(|namespace| self.set.index_in(namespace, &name));
        exact
            .or_else(|| {
                self.set
                    .tables
                    .iter()
                    .position(|table| table.name() == name)
            })
            .ok_or_else(|| Error::custom(format!("there is no table `{name}`")))
    }

    /// The global declaration that an attribute of `node` names.
    fn global(&self, kind: &str, node: Node<'s>, attribute: &str) -> Option<Node<'s>> {
        let qualified = node.attribute(attribute)?;
        let find = |namespace: Option<&str>| {
            self.globals
                .get(&(kind, namespace, local(qualified)))
                .copied()
        };
        find(Some(node.namespace_in(qualified).unwrap_or_default())).or_else(|| find(None))
    }

    fn complex_type(&self, element: Node<'s>) -> Option<Node<'s>> {
        element
            .child("complexType")
            .or_else(|| self.global("complexType", element, "type"))
    }

    /// What a declaration refers to, or itself; and whether that is global.
    fn target(&self, declaration: Node<'s>) -> Result<(Node<'s>, bool)> {
        let Some(reference) = declaration.attribute("ref") else {
            return Ok((declaration, false));
        };
        self.global(declaration.kind(), declaration, "ref")
            .map(|target| (target, true))
            .ok_or_else(|| fault("a reference names nothing", reference))
    }

    /// The elements, attributes and simple content of a type, with those of its groups and bases.
    fn gather(&mut self, holder: Node<'s>, found: &mut Vec<Node<'s>>, depth: usize) -> Result {
        const DEEPEST: usize = 64;
        if depth > DEEPEST {
            return Err(fault(
                "groups or bases nest too deeply",
                holder.attribute("name").unwrap_or_default(),
            ));
        }
        self.budget.spend(holder.cost())?;
        for child in holder.children() {
            self.budget.spend(child.cost())?;
            let inherited = match child.kind() {
                "extension" => self.global("complexType", child, "base"),
                kind => self
                    .global(kind, child, "ref")
                    .filter(|_| matches!(kind, "group" | "attributeGroup")),
            };
            inherited.map_or(Ok(()), |inherited| self.gather(inherited, found, depth + 1))?;
            found.extend(
                matches!(child.kind(), "element" | "attribute" | "simpleContent").then_some(child),
            );
            if !matches!(child.kind(), "element" | "attribute" | "annotation") {
                self.gather(child, found, depth + 1)?;
            }
        }
        Ok(())
    }

    fn table(&mut self, declaration: Node<'s>) -> Result<usize> {
        let (element, is_global) = self.target(declaration)?;
        let namespace = element.declared_namespace(is_global);
        let count = self.set.tables.len();
        self.budget.spend(element.cost() + namespace.len())?;
        let index = *self
            .by_name
            .entry((namespace, element.name()))
            .or_insert(count);
        if index == count {
            let namespace = (namespace != self.set.frame.namespace).then(|| namespace.into());
            let layout = Layout {
                name: element.name(),
                namespace,
                annotations: element.annotations(&[]),
                ..Layout::default()
            };
            self.budget.spend(
                COPIES * (size_of::<DataTable>() + size_of_attributes(&layout.annotations)),
            )?;
            self.set.tables.push(DataTable {
                layout,
                ..DataTable::default()
            });
            self.waiting.push((index, element));
        }
        Ok(index)
    }

    fn columns(&mut self, index: usize, element: Node<'s>) -> Result {
        let mut declarations = Vec::new();
        let mut columns: Vec<(Option<usize>, Column)> = Vec::new();
        match self.complex_type(element) {
            Some(ty) => self.gather(ty, &mut declarations, 0)?,
            None => columns.push((
                None,
                self.column(format!("{}_Column", element.name()), element, Mapping::Text)?,
            )),
        }
        for declaration in declarations {
            let (own, is_global) = self.target(declaration)?;
            self.budget.spend(own.cost())?;
            let repeats = declaration
                .attribute("maxOccurs")
                .is_some_and(|bound| !matches!(bound, "0" | "1"));
            let mut column = match (own.kind(), declaration.attribute("use")) {
                ("element", _) if repeats || self.complex_type(own).is_some() => {
                    let child = self.table(declaration)?;
                    self.nestings.push((index, child));
                    self.relationships.extend(
                        declaration
                            .children()
                            .flat_map(relationships)
                            .map(|relationship| (relationship, true)),
                    );
                    continue;
                }
                ("element", _) => {
                    let allows_null = declaration.attribute("minOccurs") == Some("0")
                        || own.attribute("nillable") == Some("true");
                    Column {
                        allows_null,
                        ..self.column(own.name(), own, Mapping::Element)?
                    }
                }
                ("attribute", Some("prohibited")) => Column {
                    allows_null: own.msdata("AllowDBNull") != Some("false"),
                    ..self.column(own.name(), own, Mapping::Hidden)?
                },
                ("attribute", usage) => Column {
                    allows_null: usage != Some("required"),
                    ..self.column(own.name(), own, Mapping::Attribute)?
                },
                _ => {
                    let name = own.msdata("ColumnName").map_or_else(
                        || format!("{}_text", element.name()),
                        |name| decode_name(name).into_owned(),
                    );
                    self.column(name, own, Mapping::Text)?
                }
            };
            let namespace = own.declared_namespace(is_global);
            let layout = &self.set.tables[index].layout;
            column.namespace = match column.mapping {
                Mapping::Element if namespace != self.set.frame.namespace_of(layout) => {
                    Some(namespace.into())
                }
                Mapping::Attribute if !namespace.is_empty() => Some(namespace.into()),
                _ => None,
            };
            self.budget.spend(COPIES * column.size())?;
            columns.push((
                declaration
                    .msdata("Ordinal")
                    .and_then(|ordinal| ordinal.parse().ok()),
                column,
            ));
        }
        self.set.tables[index].layout.columns = in_order(columns);
        Ok(())
    }

    fn column(&mut self, name: String, declaration: Node<'s>, mapping: Mapping) -> Result<Column> {
        let mut column = Column {
            mapping,
            annotations: declaration.annotations(&[
                "Ordinal",
                "DataType",
                "AllowDBNull",
                "ColumnName",
            ]),
            ..Column::new(name, ColumnType::String)
        };
        let mut node = declaration;
        let mut is_one_character = false;
        let mut xsd_name = "string";
        // A ring of restrictions ends here too.
        for _ in 0..32 {
            let facet = |kind: &str| node.child(kind)?.attribute("value")?.parse::<usize>().ok();
            column.max_length = column.max_length.or(facet("maxLength"));
            is_one_character |= facet("length") == Some(1);
            let attribute = if node.attribute("type").is_some() {
                "type"
            } else {
                "base"
            };
            let named = node.attribute(attribute);
            let is_built_in =
                named
                    .and_then(|named| named.split_once(':'))
                    .is_some_and(|(prefix, _)| {
                        node.element
                            .namespaces
                            .contains(&(prefix.into(), XS.into()))
                    });
            let inner = ["simpleType", "restriction", "extension"]
                .into_iter()
                .find_map(|kind| node.child(kind));
            let global = self
                .global("simpleType", node, attribute)
                .filter(|_| !is_built_in);
            match global.or(inner.filter(|_| named.is_none())) {
                Some(next) => {
                    self.budget.spend(next.cost())?;
                    node = next;
                }
                None => {
                    xsd_name = named.map_or("string", local);
                    break;
                }
            }
        }
        column.ty = match (
            declaration.msdata("DataType"),
            ColumnType::from_xsd(xsd_name),
        ) {
            (Some(clr), _) => ColumnType::from_clr(clr),
            (None, Some(ColumnType::String)) if is_one_character => ColumnType::Char,
            (None, ty) => ty.unwrap_or(ColumnType::String),
        };
        // XSD's dates and times other than dateTime are text here, whatever .NET makes of them.
        if column.ty == ColumnType::DateTime && xsd_name != "dateTime" {
            column.ty = ColumnType::String;
        }
        column.xsd_type = (xsd_name != column.ty.xsd_name()).then(|| xsd_name.into());
        Ok(column)
    }

    fn constraints(&mut self, root: Node<'s>) -> Result {
        let holders = std::iter::once(root).chain(
            root.schema
                .elements()
                .map(|element| Node { element, ..root })
                .filter(|node| !node.is_set("IsDataSet")),
        );
        let all: Vec<Node<'s>> = holders.flat_map(Node::children).collect();
        let mut keys = HashMap::new();
        for &key in all
            .iter()
            .filter(|node| matches!(node.kind(), "unique" | "key"))
        {
            let (table, columns) = self.selected(key)?;
            let name = key
                .msdata("ConstraintName")
                .map_or_else(|| key.name(), |name| decode_name(name).into_owned());
            let is_primary = key.is_set("PrimaryKey");
            self.set.tables[table].layout.keys.push(Key {
                name,
                columns: columns.clone(),
                is_primary,
            });
            keys.insert(key.attribute("name"), (table, columns));
        }
        for &reference in all.iter().filter(|node| node.kind() == "keyref") {
            let refer = reference.attribute("refer").map(local);
            let parent = keys
                .get(&refer)
                .cloned()
                .ok_or_else(|| fault("a keyref names no key", refer.unwrap_or_default()))?;
            let child = self.selected(reference)?;
            self.add(Relation {
                is_nested: reference.is_set("IsNested"),
                annotations: reference.annotations(&["IsNested", "TableNamespace"]),
                ..Relation::between(reference.name(), &self.set.tables, parent, child)
            })?;
        }
        Ok(())
    }

    /// The table and the columns of a key or a keyref.
    fn selected(&mut self, constraint: Node<'s>) -> Result<(usize, Vec<String>)> {
        let selector = constraint.child("selector").unwrap_or(constraint);
        let step = selector.last_step();
        // An XPath has no default namespace.
        let namespace = if step.contains(':') {
            selector.namespace_in(step)
        } else {
            Some("")
        };
        self.budget.spend(selector.cost())?;
        let fields = constraint
            .children()
            .filter(|child| child.kind() == "field");
        let columns = fields
            .map(|field| decode_name(local(field.last_step())).into_owned())
            .collect();
        Ok((self.find_table(namespace, local(step))?, columns))
    }

    fn add(&mut self, relation: Relation) -> Result {
        let columns = || {
            relation
                .parent_columns
                .iter()
                .chain(&relation.child_columns)
        };
        let names: usize = columns()
            .chain([&relation.parent, &relation.child])
            .map(|name| size_of::<String>() + name.len())
            .sum();
        // Each column is looked for among those of its table.
        let widest = self
            .set
            .tables
            .iter()
            .map(|table| table.columns().len())
            .max()
            .unwrap_or_default();
        self.budget
            .spend(size_of::<Relation>() + names + widest.saturating_mul(columns().count()))?;
        relation.link(&self.set.tables)?;
        self.set.frame.relations.push(relation);
        Ok(())
    }

    /// Gives a nested table that has no relation to its parent hidden keys and one, as .NET does.
    fn tie(&mut self, parent: usize, child: usize) -> Result {
        let [parent_name, child_name] =
            [parent, child].map(|table| self.set.tables[table].name().to_owned());
        let key = format!("{parent_name}_Id");
        let foreign_key = if parent == child {
            format!("{key}_0")
        } else {
            key.clone()
        };
        let name = format!("{parent_name}_{child_name}");
        let scans = [parent, child]
            .map(|table| self.set.tables[table].columns().len())
            .iter()
            .sum::<usize>();
        self.budget
            .spend(self.set.relations().len() + self.set.tables.len() + scans + 8 * name.len())?;
        let sides = (
            (parent, vec![key.clone()]),
            (child, vec![foreign_key.clone()]),
        );
        let mut relation = Relation::between(name, &self.set.tables, sides.0, sides.1).nested();
        let is_same = |other: &Relation| {
            other.is_nested
                && (&other.parent, &other.child) == (&relation.parent, &relation.child)
                && other.earlier_namesakes == relation.earlier_namesakes
        };
        if self.set.relations().iter().any(is_same) {
            return Ok(());
        }
        if relation.earlier_namesakes != [0, 0] {
            relation.name = format!("{}_{}", relation.name, self.set.relations().len());
        }
        for (table, name) in [(parent, &key), (child, &foreign_key)] {
            if self.set.tables[table].layout.index_of(name).is_err() {
                self.set.tables[table]
                    .add_column(Column::new(name, ColumnType::I32).with_mapping(Mapping::Hidden))?;
            }
        }
        if !self.set.tables[parent]
            .keys()
            .iter()
            .any(|own| own.is_primary)
        {
            self.set.tables[parent].set_primary_key(&[&key])?;
        }
        self.budget
            .spend(size_of::<Relation>() + COPIES * 2 * size_of::<Column>())?;
        self.set.add_relation(relation)
    }
}

/// Puts the columns that have an ordinal at it, and the others in the gaps.
fn in_order(columns: Vec<(Option<usize>, Column)>) -> Vec<Column> {
    let (mut placed, free): (Vec<_>, Vec<_>) = columns
        .into_iter()
        .partition(|(ordinal, _)| ordinal.is_some());
    placed.sort_by_key(|(ordinal, _)| *ordinal);
    let mut ordered = Vec::new();
    let mut free = free.into_iter().map(|(_, column)| column);
    for (ordinal, column) in placed {
        ordered.extend(
            free.by_ref()
                .take(ordinal.unwrap_or_default().saturating_sub(ordered.len())),
        );
        ordered.push(column);
    }
    ordered.extend(free);
    ordered
}
