//! The inline schema of a set that was built or changed in Rust.

use std::collections::HashSet;

use super::set::{Frame, RelationIndexes};
use super::{Column, ColumnType, DataTable, MSDATA, Mapping, Relation};
use crate::XmlElement;
use crate::error::Result;
use crate::xml::escaped_names::encode_name;
use crate::xml::xsd::xs;

fn named(kind: &str, name: &str) -> XmlElement {
    xs(kind).with_attribute("name", encode_name(name))
}

/// Makes the schemas of one set.
struct Schemas<'s> {
    frame: &'s Frame,
    tables: &'s [DataTable],
    nestings: Vec<(RelationIndexes, &'s Relation)>,
    /// The set's namespace, then the others that tables and columns have.
    namespaces: Vec<&'s str>,
}

/// One schema for each namespace.
pub(super) fn schemas(
    frame: &Frame,
    tables: &[DataTable],
    is_lone_table: bool,
) -> Result<Vec<XmlElement>> {
    let nested = frame.relations.iter().filter(|relation| relation.is_nested);
    let nestings = nested
        .map(|relation| Ok((relation.link(tables)?, relation)))
        .collect::<Result<_>>()?;
    let mut seen = HashSet::new();
    let of_tables = tables.iter().map(|table| frame.namespace_of(&table.layout));
    let of_columns = tables
        .iter()
        .flat_map(|table| table.columns())
        .filter_map(|column| column.namespace.as_deref());
    let namespaces = std::iter::once(frame.namespace.as_str())
        .chain(of_tables)
        .chain(of_columns.filter(|uri| !uri.is_empty()));
    let all = Schemas {
        frame,
        tables,
        nestings,
        namespaces: namespaces
            .filter(|namespace| seen.insert(*namespace))
            .collect(),
    };

    let mut schemas: Vec<XmlElement> = all
        .namespaces
        .iter()
        .map(|namespace| all.schema(namespace))
        .collect();
    let loose = frame
        .relations
        .iter()
        .filter(|relation| !relation.is_constraint && !relation.is_nested);
    let main = schemas
        .remove(0)
        .with_attribute("id", encode_name(&frame.name))
        .with_child(all.set_element(is_lone_table)?);
    let loose = loose.map(|relation| Ok(all.relationship(&relation.link(tables)?, relation)));
    schemas.insert(0, main.with_children(loose.collect::<Result<Vec<_>>>()?));
    Ok(schemas)
}

impl Schemas<'_> {
    fn schema(&self, namespace: &str) -> XmlElement {
        let mut schema = xs("schema")
            .with_if(!namespace.is_empty(), "targetNamespace", namespace)
            .with_if(!namespace.is_empty(), "elementFormDefault", "qualified");
        let prefixes = self
            .namespaces
            .iter()
            .enumerate()
            .filter(|(_, uri)| !uri.is_empty())
            .map(|(index, uri)| (format!("app{index}"), (*uri).to_owned()));
        schema.namespaces = [
            (String::new(), String::new()),
            ("msdata".into(), MSDATA.into()),
        ]
        .into_iter()
        .chain(prefixes)
        .collect();
        let imports = self
            .namespaces
            .iter()
            .filter(|other| **other != namespace)
            .map(|other| xs("import").with_if(!other.is_empty(), "namespace", *other));
        let globals = (0..self.tables.len())
            .filter(|&table| self.is_global(table) && self.namespace_of(table) == namespace);
        let tables = globals.map(|table| self.table(table));
        schema
            .with_children(imports)
            .with_children(tables)
            .with_children(self.global_columns(namespace))
    }

    /// The columns in `namespace` whose tables are in another, each name once.
    fn global_columns(&self, namespace: &str) -> Vec<XmlElement> {
        let mut seen = HashSet::new();
        let mut declarations = Vec::new();
        for (table, own) in self.tables.iter().enumerate() {
            for column in own
                .columns()
                .iter()
                .filter(|column| self.foreign_namespace(table, column) == Some(namespace))
            {
                if seen.insert((kind_of(column), &column.name)) {
                    declarations.push(typed(named(kind_of(column), &column.name), column));
                }
            }
        }
        declarations
    }

    /// The namespace of a column that can't be declared in its table's schema.
    fn foreign_namespace<'c>(&self, table: usize, column: &'c Column) -> Option<&'c str> {
        column
            .namespace
            .as_deref()
            .filter(|own| !own.is_empty() && *own != self.namespace_of(table))
    }

    fn has_namesake(&self, table: usize) -> bool {
        self.tables
            .iter()
            .filter(|other| other.name() == self.tables[table].name())
            .count()
            > 1
    }

    fn namespace_of(&self, table: usize) -> &str {
        self.frame.namespace_of(&self.tables[table].layout)
    }

    fn qualified(&self, namespace: &str, name: &str) -> String {
        match self
            .namespaces
            .iter()
            .position(|own| *own == namespace && !own.is_empty())
        {
            Some(index) => format!("app{index}:{}", encode_name(name)),
            None => encode_name(name),
        }
    }

    fn parents(&self, table: usize) -> impl Iterator<Item = usize> {
        self.nestings
            .iter()
            .filter(move |(link, _)| link.child == table)
            .map(|(link, _)| link.parent)
    }

    /// Whether a relation is left for the reader to infer from the nesting, with its hidden column.
    /// .NET can't load the `xs:keyref`s of a table under two parents, not even its own.
    fn is_implied(&self, link: &RelationIndexes, relation: &Relation) -> bool {
        let key = [format!("{}_Id", relation.parent)];
        let is_hidden = |table: usize, column: &usize| {
            self.tables[table].columns()[*column].mapping == Mapping::Hidden
        };
        relation.is_nested
            && self.parents(link.child).count() > 1
            && relation.parent_columns == key
            && link
                .child_columns
                .iter()
                .all(|column| is_hidden(link.child, column))
            && link
                .parent_columns
                .iter()
                .all(|column| is_hidden(link.parent, column))
    }

    /// Whether a table can't be declared in the one place that uses it.
    fn is_global(&self, table: usize) -> bool {
        let is_in_ring = std::iter::successors(self.parents(table).next(), |&parent| {
            self.parents(parent).next()
        })
        .take(self.tables.len())
        .any(|ancestor| ancestor == table);
        let around = self
            .parents(table)
            .next()
            .map_or(self.frame.namespace.as_str(), |parent| {
                self.namespace_of(parent)
            });
        is_in_ring || self.parents(table).count() > 1 || self.namespace_of(table) != around
    }

    fn use_of(&self, table: usize) -> XmlElement {
        if self.is_global(table) {
            xs("element").with_attribute(
                "ref",
                self.qualified(self.namespace_of(table), self.tables[table].name()),
            )
        } else {
            self.table(table)
        }
    }

    fn set_element(&self, is_lone_table: bool) -> Result<XmlElement> {
        let has_locale = self
            .frame
            .annotations
            .iter()
            .any(|attribute| attribute.name.name() == "Locale");
        let mut set = named("element", &self.frame.name)
            .with_attribute((MSDATA, "IsDataSet"), "true")
            .with_if(!has_locale, (MSDATA, "UseCurrentLocale"), "true");
        if let Some(table) = self.tables.first().filter(|_| is_lone_table) {
            let namespace = self.namespace_of(0);
            let name = table.name();
            set = set.with_attribute(
                (MSDATA, "MainDataTable"),
                encode_name(&if namespace.is_empty() {
                    name.into()
                } else {
                    format!("{namespace}:{name}")
                }),
            );
        }
        let top = (0..self.tables.len())
            .filter(|&table| self.is_global(table) || self.parents(table).next().is_none());
        let choice = repeated(xs("choice")).with_children(top.map(|table| self.use_of(table)));
        set = set
            .with_all(&self.frame.annotations)
            .with_child(xs("complexType").with_child(choice));

        // The names of keys are a table's own in .NET, but the schema's in XSD.
        let key_name = |table: usize, key: &str| {
            let number = if self.has_namesake(table) {
                table.to_string()
            } else {
                String::new()
            };
            format!("{}{number}_{key}", self.tables[table].name())
        };
        for (index, table) in self.tables.iter().enumerate() {
            for key in table.keys() {
                let unique = named("unique", &key_name(index, &key.name))
                    .with_attribute((MSDATA, "ConstraintName"), encode_name(&key.name));
                set = set.with_child(self.selecting(
                    unique.with_if(key.is_primary, (MSDATA, "PrimaryKey"), "true"),
                    index,
                    &table.layout.indexes_of(&key.columns)?,
                ));
            }
        }
        for relation in self
            .frame
            .relations
            .iter()
            .filter(|relation| relation.is_constraint)
        {
            let link = relation.link(self.tables)?;
            if self.is_implied(&link, relation) {
                continue;
            }
            let key = self.tables[link.parent]
                .keys()
                .iter()
                .find(|key| key.columns == relation.parent_columns)
                .map_or("", |key| &key.name);
            let reference = named("keyref", &relation.name).with_attribute(
                "refer",
                self.qualified(&self.frame.namespace, &key_name(link.parent, key)),
            );
            let reference = reference
                .with_if(relation.is_nested, (MSDATA, "IsNested"), "true")
                .with_all(&relation.annotations);
            set = set.with_child(self.selecting(reference, link.child, &link.child_columns));
        }
        Ok(set)
    }

    fn selecting(&self, constraint: XmlElement, table: usize, columns: &[usize]) -> XmlElement {
        let layout = &self.tables[table].layout;
        let namespace = self.namespace_of(table);
        let path = |column: &Column| match column.mapping {
            Mapping::Element => self.qualified(
                column.namespace.as_deref().unwrap_or(namespace),
                &column.name,
            ),
            _ => format!(
                "@{}",
                self.qualified(
                    column.namespace.as_deref().unwrap_or_default(),
                    &column.name
                )
            ),
        };
        let fields = columns
            .iter()
            .map(|&column| xs("field").with_attribute("xpath", path(&layout.columns[column])));
        constraint
            .with_if(
                self.has_namesake(table),
                (MSDATA, "TableNamespace"),
                namespace,
            )
            .with_child(xs("selector").with_attribute(
                "xpath",
                format!(".//{}", self.qualified(namespace, &layout.name)),
            ))
            .with_children(fields)
    }

    fn column(&self, table: usize, column: &Column, ordinal: Option<usize>) -> XmlElement {
        let foreign = self.foreign_namespace(table, column);
        let declaration = match foreign {
            Some(namespace) => {
                xs(kind_of(column)).with_attribute("ref", self.qualified(namespace, &column.name))
            }
            None => named(kind_of(column), &column.name),
        };
        let declaration = match column.mapping {
            Mapping::Element => declaration
                .with_if(column.allows_null, "minOccurs", "0")
                .with_if(
                    column.namespace.as_deref() == Some(""),
                    "form",
                    "unqualified",
                )
                .with_if(
                    ordinal.is_some(),
                    (MSDATA, "Ordinal"),
                    ordinal.unwrap_or_default().to_string(),
                ),
            Mapping::Hidden => declaration.with_attribute("use", "prohibited").with_if(
                !column.allows_null,
                (MSDATA, "AllowDBNull"),
                "false",
            ),
            _ => declaration
                .with_if(!column.allows_null, "use", "required")
                .with_if(
                    column.namespace.is_some() && foreign.is_none(),
                    "form",
                    "qualified",
                ),
        };
        if foreign.is_some() {
            declaration
        } else {
            typed(declaration, column)
        }
    }

    /// The annotation for a relation that is no constraint.
    fn relationship(&self, link: &RelationIndexes, relation: &Relation) -> XmlElement {
        let list = |columns: &[String]| {
            columns
                .iter()
                .map(|column| encode_name(column))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let element = XmlElement::new((MSDATA, "Relationship"))
            .with_attribute("name", encode_name(&relation.name))
            .with_attribute((MSDATA, "parent"), encode_name(&relation.parent))
            .with_attribute((MSDATA, "child"), encode_name(&relation.child))
            .with_if(
                self.has_namesake(link.parent),
                (MSDATA, "ParentTableNamespace"),
                self.namespace_of(link.parent),
            )
            .with_if(
                self.has_namesake(link.child),
                (MSDATA, "ChildTableNamespace"),
                self.namespace_of(link.child),
            )
            .with_attribute((MSDATA, "parentkey"), list(&relation.parent_columns))
            .with_attribute((MSDATA, "childkey"), list(&relation.child_columns));
        xs("annotation").with_child(xs("appinfo").with_child(element))
    }

    fn table(&self, table: usize) -> XmlElement {
        let layout = &self.tables[table].layout;
        let mapped = |mappings: &'static [Mapping]| {
            layout
                .columns
                .iter()
                .enumerate()
                .filter(|(_, column)| mappings.contains(&column.mapping))
        };
        let has_ordinals = layout
            .columns
            .iter()
            .any(|column| column.mapping != Mapping::Element);
        let implied = self
            .nestings
            .iter()
            .filter(|(link, relation)| link.child == table && self.is_implied(link, relation));
        let implied: Vec<usize> = implied
            .flat_map(|(link, _)| link.child_columns.iter().copied())
            .collect();
        let attributes = mapped(&[Mapping::Attribute, Mapping::Hidden])
            .filter(|(index, _)| !implied.contains(index))
            .map(|(_, column)| self.column(table, column, None));
        let children = self
            .nestings
            .iter()
            .filter(|(link, _)| link.parent == table)
            .map(|(link, relation)| {
                let mut child = repeated(self.use_of(link.child));
                child.children.splice(
                    ..0,
                    (!relation.is_constraint).then(|| self.relationship(link, relation).into()),
                );
                child
            });
        let element = named("element", &layout.name).with_all(&layout.annotations);
        match mapped(&[Mapping::Text]).next() {
            Some((index, text)) => {
                let content = xs("simpleContent")
                    .with_attribute((MSDATA, "ColumnName"), encode_name(&text.name))
                    .with_attribute((MSDATA, "Ordinal"), index.to_string());
                let content = content.with_if(
                    text.ty.needs_clr_name(),
                    (MSDATA, "DataType"),
                    text.ty.clr_name(),
                );
                let extension = xs("extension")
                    .with_attribute("base", xsd_type(text))
                    .with_children(attributes);
                element
                    .with_attribute("nillable", "true")
                    .with_child(xs("complexType").with_child(content.with_child(extension)))
            }
            None => {
                let sequence = xs("sequence")
                    .with_children(mapped(&[Mapping::Element]).map(|(index, column)| {
                        self.column(table, column, has_ordinals.then_some(index))
                    }))
                    .with_children(children);
                element.with_child(
                    xs("complexType")
                        .with_child(sequence)
                        .with_children(attributes),
                )
            }
        }
    }
}

fn repeated(particle: XmlElement) -> XmlElement {
    particle
        .with_attribute("minOccurs", "0")
        .with_attribute("maxOccurs", "unbounded")
}

fn xsd_type(column: &Column) -> String {
    let usual = if column.mapping == Mapping::Element {
        column.ty.xsd_name()
    } else {
        &column.ty.xsd_name().replace("anyType", "string")
    };
    format!("xs:{}", column.xsd_type.as_deref().unwrap_or(usual))
}

fn kind_of(column: &Column) -> &'static str {
    if column.mapping == Mapping::Element {
        "element"
    } else {
        "attribute"
    }
}

/// Adds a column's type and annotations to its declaration.
fn typed(declaration: XmlElement, column: &Column) -> XmlElement {
    let is_char = column.ty == ColumnType::Char;
    let declaration = declaration.with_all(&column.annotations).with_if(
        column.ty.needs_clr_name() && !is_char,
        (MSDATA, "DataType"),
        column.ty.clr_name(),
    );
    match if is_char {
        Some(("length", 1))
    } else {
        column.max_length.map(|length| ("maxLength", length))
    } {
        Some((facet, length)) => {
            let restriction = xs("restriction")
                .with_attribute("base", xsd_type(column))
                .with_child(xs(facet).with_attribute("value", length.to_string()));
            declaration.with_child(xs("simpleType").with_child(restriction))
        }
        None => declaration.with_attribute("type", xsd_type(column)),
    }
}
