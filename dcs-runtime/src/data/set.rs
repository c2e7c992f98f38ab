//! A set of tables, and the relations between them.

use super::DataTable;
use super::table::Layout;
use crate::error::Result;
use crate::{Error, XmlAttribute, XmlElement};

/// .NET's `DataSet`: tables and the relations between them.
///
/// ```
/// use dcs_runtime::{DataSet, DataTable};
///
/// let mut set = DataSet::new("Shop");
/// set.add_table(DataTable::new("Parts"))?;
/// let back: DataSet = dcs_runtime::from_str(&dcs_runtime::to_string(&set)?)?;
/// assert!(back.table("Parts").is_some());
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct DataSet {
    pub(super) frame: Frame,
    pub(super) tables: Vec<DataTable>,
}

/// All that the schema says outside the tables.
#[derive(Debug, Clone)]
pub(super) struct Frame {
    pub(super) name: String,
    pub(super) namespace: String,
    pub(super) relations: Vec<Relation>,
    pub(super) annotations: Vec<XmlAttribute>,
    /// The element that holds the rows, where it isn't named after the set.
    pub(super) rows_element: Option<String>,
    pub(super) source: Option<OriginalSchema>,
}

/// The schema as it was read, to be written back as long as it is still true.
#[derive(Debug, Clone)]
pub(super) struct OriginalSchema {
    pub(super) schemas: Vec<XmlElement>,
    pub(super) layouts: Vec<Layout>,
    pub(super) relations: usize,
    /// `schemas` leaves the tables out, since both sides know them at build time.
    pub(super) excludes_tables: bool,
}

impl Default for Frame {
    fn default() -> Self {
        Self {
            name: "NewDataSet".into(),
            namespace: String::new(),
            relations: Vec::new(),
            annotations: Vec::new(),
            rows_element: None,
            source: None,
        }
    }
}

impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        (
            &self.name,
            &self.namespace,
            &self.relations,
            &self.annotations,
        ) == (
            &other.name,
            &other.namespace,
            &other.relations,
            &other.annotations,
        )
    }
}

impl Frame {
    pub(super) fn namespace_of<'l>(&'l self, layout: &'l Layout) -> &'l str {
        layout.namespace.as_deref().unwrap_or(&self.namespace)
    }
}

/// A foreign key from the rows of a child table to those of its parent.
///
/// ```
/// # use dcs_runtime::data::*;
/// let mut set = DataSet::new("Shop");
/// for (table, column) in [("Orders", "Id"), ("Lines", "Order")] {
///     let mut table = DataTable::new(table);
///     table.add_column(Column::new(column, ColumnType::I32))?;
///     set.add_table(table)?;
/// }
/// set.add_relation(Relation::new("OrderLines", ("Orders", &["Id"]), ("Lines", &["Order"])).nested())?;
/// assert_eq!(set.relations()[0].child, "Lines");
/// # Ok::<(), dcs_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Relation {
    /// The relation's name.
    pub name: String,
    /// The parent table's name.
    pub parent: String,
    /// The columns of the parent's key.
    pub parent_columns: Vec<String>,
    /// The child table's name.
    pub child: String,
    /// The child's columns that hold that key.
    pub child_columns: Vec<String>,
    /// Whether child rows are written inside their parent.
    pub is_nested: bool,
    /// Whether .NET enforces it.
    pub is_constraint: bool,
    /// The other attributes that the schema gave it, such as `msdata:DeleteRule`.
    pub annotations: Vec<XmlAttribute>,
    /// How many tables of the same name, in other namespaces, come before the parent and the child.
    pub(super) earlier_namesakes: [usize; 2],
}

impl Relation {
    /// A relation that is a constraint and is not nested. Each side is a table and its columns.
    pub fn new(
        name: &str,
        (parent, parent_columns): (&str, &[&str]),
        (child, child_columns): (&str, &[&str]),
    ) -> Self {
        let owned = |columns: &[&str]| columns.iter().map(|&column| column.into()).collect();
        Self {
            name: name.into(),
            parent: parent.into(),
            parent_columns: owned(parent_columns),
            child: child.into(),
            child_columns: owned(child_columns),
            is_nested: false,
            is_constraint: true,
            annotations: Vec::new(),
            earlier_namesakes: [0, 0],
        }
    }

    /// Writes child rows inside their parent.
    #[must_use]
    pub fn nested(self) -> Self {
        Self {
            is_nested: true,
            ..self
        }
    }
}

/// A relation, by the indexes of its tables and columns.
pub(super) struct RelationIndexes {
    pub(super) parent: usize,
    pub(super) parent_columns: Vec<usize>,
    pub(super) child: usize,
    pub(super) child_columns: Vec<usize>,
}

/// The index of the table `name` that has so many namesakes before it.
fn index_of(tables: &[DataTable], name: &str, earlier_namesakes: usize) -> Result<usize> {
    let mut namesakes = (0..tables.len()).filter(|&index| tables[index].name() == name);
    namesakes
        .nth(earlier_namesakes)
        .ok_or_else(|| Error::custom(format!("there is no table `{name}`")))
}

impl Relation {
    /// As [`Relation::new`], between the tables at two indexes.
    pub(super) fn between(
        name: String,
        tables: &[DataTable],
        parent: (usize, Vec<String>),
        child: (usize, Vec<String>),
    ) -> Self {
        let earlier = |index: usize| {
            tables[..index]
                .iter()
                .filter(|table| table.name() == tables[index].name())
                .count()
        };
        Self {
            earlier_namesakes: [earlier(parent.0), earlier(child.0)],
            parent_columns: parent.1,
            child_columns: child.1,
            ..Self::new(
                &name,
                (tables[parent.0].name(), &[]),
                (tables[child.0].name(), &[]),
            )
        }
    }

    pub(super) fn link(&self, tables: &[DataTable]) -> Result<RelationIndexes> {
        let parent = index_of(tables, &self.parent, self.earlier_namesakes[0])?;
        let child = index_of(tables, &self.child, self.earlier_namesakes[1])?;
        let parent_columns = tables[parent].layout.indexes_of(&self.parent_columns)?;
        let child_columns = tables[child].layout.indexes_of(&self.child_columns)?;
        Ok(RelationIndexes {
            parent,
            parent_columns,
            child,
            child_columns,
        })
    }
}

impl DataSet {
    /// A set with no tables, in no namespace.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            frame: Frame {
                name: name.into(),
                ..Frame::default()
            },
            tables: Vec::new(),
        }
    }

    /// Puts the set and its tables in a namespace.
    #[must_use]
    pub fn with_namespace(mut self, namespace: impl Into<String>) -> Self {
        self.frame.namespace = namespace.into();
        self.frame.source = None;
        self
    }

    /// The name, as in .NET, without XML's escapes.
    pub fn name(&self) -> &str {
        &self.frame.name
    }

    /// The namespace, or "".
    pub fn namespace(&self) -> &str {
        &self.frame.namespace
    }

    /// The tables, in order.
    pub fn tables(&self) -> &[DataTable] {
        &self.tables
    }

    /// The first table of this name.
    pub fn table(&self, name: &str) -> Option<&DataTable> {
        self.tables.iter().find(|table| table.name() == name)
    }

    /// The first table of this name, for changing.
    pub fn table_mut(&mut self, name: &str) -> Option<&mut DataTable> {
        self.tables.iter_mut().find(|table| table.name() == name)
    }

    /// The table of this name in a namespace, where several have the name.
    pub fn table_in(&self, namespace: &str, name: &str) -> Option<&DataTable> {
        self.tables.get(self.index_in(namespace, name)?)
    }

    /// [`DataSet::table_in`], for changing.
    pub fn table_in_mut(&mut self, namespace: &str, name: &str) -> Option<&mut DataTable> {
        let index = self.index_in(namespace, name)?;
        self.tables.get_mut(index)
    }

    pub(super) fn index_in(&self, namespace: &str, name: &str) -> Option<usize> {
        self.tables.iter().position(|table| {
            table.name() == name && self.frame.namespace_of(&table.layout) == namespace
        })
    }

    /// The relations.
    pub fn relations(&self) -> &[Relation] {
        &self.frame.relations
    }

    /// Adds a table, whose name must be new.
    pub fn add_table(&mut self, table: DataTable) -> Result {
        if table.name().is_empty() || self.table(table.name()).is_some() {
            return Err(Error::custom(format!(
                "the table name `{}` is empty or taken",
                table.name()
            )));
        }
        self.tables.push(DataTable {
            frame: None,
            ..table
        });
        Ok(())
    }

    /// Adds a relation. A constraint makes the parent's columns a unique key, as in .NET.
    pub fn add_relation(&mut self, relation: Relation) -> Result {
        let link = relation.link(&self.tables)?;
        let types = |table: usize, columns: &[usize]| {
            columns
                .iter()
                .map(|&column| self.tables[table].columns()[column].ty.clone())
                .collect::<Vec<_>>()
        };
        if link.parent_columns.is_empty()
            || types(link.parent, &link.parent_columns) != types(link.child, &link.child_columns)
        {
            return Err(Error::custom(format!(
                "the two sides of the relation `{}` need columns of the same types",
                relation.name
            )));
        } else if self
            .relations()
            .iter()
            .any(|other| other.name == relation.name)
        {
            return Err(Error::custom(format!(
                "the relation name `{}` is taken",
                relation.name
            )));
        } else if relation.is_constraint {
            self.tables[link.parent].key_on(&relation.parent_columns)?;
        }
        self.frame.relations.push(relation);
        Ok(())
    }

    /// [`DataTable::accept_changes`] on every table.
    pub fn accept_changes(&mut self) {
        self.tables.iter_mut().for_each(DataTable::accept_changes);
    }

    /// [`DataTable::reject_changes`] on every table.
    pub fn reject_changes(&mut self) {
        self.tables.iter_mut().for_each(DataTable::reject_changes);
    }
}
