//! The arrays of SOAP encoding, as the plain lists that they stand for.

use super::complex::{declared_name, occurs};
use super::syntax::{content, is_true};
use super::{
    AttributeSet, Block, Complex, Context, Definition, ElementDecl, NamedItems, Origin, Particle,
    Resolver, Term, TypeId, TypeRef,
};
use crate::load::Element;
use crate::vocabulary::{Name, SOAP_12_ENCODING, SOAP_ENCODING, UNBOUNDED, WSDL, is_ncname};

/// What the items of an array are called, unless its schema names them. In an encoded message, any name will do.
const ITEM: &str = "item";
/// More brackets or commas than this in an `arrayType` are a mistake.
const MAX_DEPTH: usize = 32;

/// The restriction or extension by which a complex type derives from `soapenc:Array`, and that type's namespace.
fn derivation<'a>(complex: Element<'a>) -> Option<(Element<'a>, &'a str)> {
    let body = content(content(complex).find(|child| child.name() == "complexContent")?).next()?;
    match body.resolve(body.attribute("base")?)? {
        (namespace @ (SOAP_ENCODING | SOAP_12_ENCODING), "Array") => Some((body, namespace)),
        _ => None,
    }
}

fn declared_item(body: Element<'_>) -> Option<Element<'_>> {
    body.descendants().find(|inner| inner.name() == "element")
}

impl<'a> Resolver<'a, '_> {
    /// Where a file gives SOAP encoding's schema, an array is what that file makes of it, unless it
    /// could then hold no item.
    pub(super) fn is_encoded_array(&self, complex: Element<'a>) -> bool {
        derivation(complex).is_some_and(|(body, namespace)| {
            !self.is_given(namespace) || self.has_encoding && declared_item(body).is_none()
        })
    }

    /// Marks a type that derives from the `soapenc:Array` of a given file, and declares its item.
    pub(super) fn note_declared_array(&mut self, id: TypeId, complex: Element<'a>) {
        self.schemas.types[id.0].dimensions = derivation(complex).is_some().into();
    }

    pub(super) fn encoded_array(
        &mut self,
        id: TypeId,
        complex: Element<'a>,
        context: Context<'a>,
    ) -> Complex {
        let body = derivation(complex).map_or(complex, |(body, _)| body);
        let attribute = |name: &str| {
            body.descendants()
                .find_map(|inner| Some((inner, inner.attribute_in(WSDL, name)?)))
        };
        let mut item = ElementDecl::new(Name::new("", ITEM), complex.span());
        // For `xs:int[,][]`, that is 2 and 1: a list of tables.
        let mut ranks = vec![1];
        if let Some((holder, array_type)) = attribute("arrayType").or_else(|| attribute("itemType"))
        {
            let (qname, brackets) = array_type.split_once('[').unwrap_or((array_type, ""));
            ranks = brackets
                .split('[')
                .map(|rank| 1 + rank.matches(',').count())
                .collect();
            if let Some((_, sizes)) = attribute("arraySize") {
                ranks = vec![sizes.split_whitespace().count().max(1)];
            }
            item.ty = self.type_named(holder, "arrayType", qname.trim(), context);
            item.type_name = self.builtin_name(item.ty, holder.resolve(qname.trim()));
        } else if let Some(declared) = declared_item(body) {
            let ElementDecl { ty, type_name, .. } = self.element(
                declared,
                None,
                Context {
                    owner: Some(id),
                    ..context
                },
            );
            item = ElementDecl {
                ty,
                type_name,
                ..item
            };
        }
        if ranks.iter().sum::<usize>() > MAX_DEPTH {
            let message = format!("this array has more than {MAX_DEPTH} dimensions");
            self.diagnostics
                .error(body.span(), message, "correct its `arrayType`");
            ranks = vec![1];
        }
        if ranks == [1] {
            self.schemas.types[id.0].named_items = self.named_items(complex, context);
        }
        item.is_nillable = true;
        let outermost = ranks.pop().unwrap_or(1);
        for dimensions in ranks {
            let table = self.table_of(item, dimensions, id);
            item = ElementDecl {
                is_nillable: true,
                ..self.inner_list(table, dimensions, id)
            };
        }
        self.schemas.types[id.0].dimensions = outermost;
        self.table_of(item, outermost, id)
    }

    fn named_items(&self, complex: Element<'a>, context: Context<'a>) -> Option<NamedItems> {
        let (body, encoding) = derivation(complex)?;
        let item = declared_item(body)?;
        let name: Name = match item.attribute("ref") {
            Some(reference) => item
                .resolve(reference)
                .map(|(namespace, local)| Name::new(namespace, local))?,
            None => declared_name(item, false, "elementFormDefault", context),
        };
        let needs_array_type = content(body).any(|own| {
            own.attribute("use") == Some("required")
                && own.attribute("ref").and_then(|name| own.resolve(name))
                    == Some((encoding, "arrayType"))
        });
        // An encoded message may have any items, whatever the schema says. So may a group that repeats.
        let has_own_bounds =
            !self.has_encoding && content(body).all(|group| occurs(group) == (1, 1));
        let (min, max) = if has_own_bounds {
            occurs(item)
        } else {
            (0, UNBOUNDED)
        };
        is_ncname(&name.local).then(|| NamedItems {
            encoding: encoding.into(),
            name,
            min,
            max,
            is_nillable: self.has_encoding || is_true(item, "nillable"),
            needs_array_type: needs_array_type && !self.has_encoding,
        })
    }

    /// A list of `item`, or for more dimensions a list of rows.
    fn table_of(&mut self, item: ElementDecl, dimensions: usize, owner: TypeId) -> Complex {
        let mut list = self.list_of(item);
        for _ in 1..dimensions {
            let row = self.inner_list(list, 0, owner);
            list = self.list_of(row);
        }
        list
    }

    fn list_of(&mut self, item: ElementDecl) -> Complex {
        let item = self.schemas.add_element(ElementDecl {
            is_untyped: false,
            ..item
        });
        Complex {
            base: TypeRef::ANY,
            is_extension: false,
            is_abstract: false,
            is_mixed: false,
            block: Block::default(),
            text: None,
            particles: vec![Particle {
                min: 0,
                max: UNBOUNDED,
                term: Term::Element(item),
            }],
            attributes: AttributeSet::default(),
            open_content: None,
            is_closed_if_empty: false,
        }
    }

    /// An item whose type is `list`, which has no name.
    fn inner_list(&mut self, list: Complex, dimensions: usize, owner: TypeId) -> ElementDecl {
        let span = self.schemas[owner].span;
        let name = Name::new(&self.schemas[owner].name.namespace, "Row");
        let id = self
            .schemas
            .add_type(name, Origin::Local(Some(owner)), span);
        self.schemas.types[id.0].definition = Definition::Complex(list);
        self.schemas.types[id.0].dimensions = dimensions;
        ElementDecl {
            ty: TypeRef::Defined(id),
            ..ElementDecl::new(Name::new("", ITEM), span)
        }
    }
}
