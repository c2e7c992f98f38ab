//! Validates a stream that is being read. Its items have a type, and the type of its root is told only at the end.
//!
//! Mostly the root's name says which declaration that will be. Where it doesn't, the stream is held to each one
//! that could hold such items.

use std::collections::HashSet;

use dcs_rules::content::Role;

use super::pieces::Pieces;
use super::schema::{Content, Element, Process, Schema};
use super::top::{Root, Top};
use crate::error::{Result, describe};
use crate::input::Input;
use crate::{Error, ErrorKind, QName, ReadOptions};

/// The validators of one stream.
pub(crate) struct StreamValidator {
    /// What is known of the items.
    item: Top,
    /// The local names of the elements below the root, down to an item.
    path: Vec<String>,
    /// The root's name, once it has come.
    root: Option<QName>,
    /// Each declaration that the root may have, with its validator or with what that has found.
    candidates: Vec<(Option<Root>, Result<Pieces>)>,
}

impl StreamValidator {
    pub(crate) fn new(item: Top, path: Vec<String>) -> Self {
        Self {
            item,
            path,
            root: None,
            candidates: Vec::new(),
        }
    }

    /// Takes the next piece, and gives an error unless the document is valid so far by some declaration.
    pub(crate) fn take(&mut self, piece: &str, options: &ReadOptions) -> Result {
        if self.root.is_none() && !piece.is_empty() {
            self.begin(piece, options)?;
        }
        // The error is that of a declaration which has held for longest.
        let mut first_to_fail: Option<usize> = None;
        for (index, (_, candidate)) in self.candidates.iter_mut().enumerate() {
            if let Ok(pieces) = candidate
                && let Err(error) = pieces.take(piece, options)
            {
                *candidate = Err(error);
                first_to_fail.get_or_insert(index);
            }
        }
        match first_to_fail.filter(|_| self.candidates.iter().all(|(_, own)| own.is_err())) {
            Some(index) => self.candidates.swap_remove(index).1.map(drop),
            None => Ok(()),
        }
    }

    fn begin(&mut self, piece: &str, options: &ReadOptions) -> Result {
        let schema: &'static Schema = self.item.schema()?;
        let mut input = Input::text(piece, options);
        input.prolog().map_err(|error| input.locate(error))?;
        let name: (&str, &str) = input.name();
        let is_renamed: bool = options.root.is_some();
        let any_root = Top {
            element: None,
            ty: None,
            is_renamed,
            ..self.item
        };
        let by_name: Option<Root> = any_root.root(name, schema).filter(|_| !is_renamed);
        let is_settled = matches!(by_name, Some(Root::Element(own))
            if schema.type_names.find(name).is_none_or(|ty| ty == schema.elements[own].ty));
        let mut roots: Vec<Option<Root>> = Vec::new();
        if !is_settled {
            let holders = self.holders(schema).into_iter().map(Some);
            roots.extend(holders.filter(|&own| own != by_name));
        }
        if by_name.is_some() || roots.is_empty() {
            roots.insert(0, by_name);
        }
        let candidate = |root: Option<Root>| (root, Pieces::for_reading(any_root, root));
        self.candidates = roots.into_iter().map(candidate).collect();
        self.root = Some(name.into());
        Ok(())
    }

    /// The global elements and the named types from which the path leads to an item's type.
    fn holders(&self, schema: &Schema) -> Vec<Root> {
        let item: Option<usize> = self.item.ty.and_then(|ty| schema.type_names.find(ty));
        let is_item = |ty: &usize| {
            item.map_or(*ty != Schema::ANY_TYPE, |item| {
                schema.derivation(*ty, item).is_some()
            })
        };
        let mut types: HashSet<usize> = (0..schema.types.len()).filter(is_item).collect();
        for step in self.path.iter().rev() {
            let leads_on = |element: &Element| {
                let mut own = element
                    .alternatives
                    .iter()
                    .map(|(_, ty)| ty)
                    .chain([&element.ty]);
                element.name.name == step && own.any(|ty| types.contains(ty))
            };
            let is_global = schema
                .element_names
                .indexes()
                .any(|own| leads_on(&schema.elements[own]));
            let takes_it = |role: &Role| match role {
                Role::Element(head) => schema.with_substitutes(*head).any(leads_on),
                Role::Any(wildcard) => is_global && wildcard.process != Process::Skip,
                _ => false,
            };
            let is_parent = |&ty: &usize| match schema.complex(ty).map(|complex| &complex.content) {
                Some(Content::Elements(model) | Content::Mixed(model)) => {
                    model.particles.iter().any(|own| takes_it(&own.role))
                }
                _ => false,
            };
            // With `xsi:type`, a subtype stands for any of its bases.
            let with_bases = (0..schema.types.len())
                .filter(is_parent)
                .flat_map(|ty| schema.ancestry(ty));
            types = with_bases.filter(|&ty| ty != Schema::ANY_TYPE).collect();
        }
        let elements = schema
            .element_names
            .indexes()
            .filter(|&own| types.contains(&schema.elements[own].ty));
        let named = schema
            .type_names
            .indexes()
            .filter(|own| types.contains(own));
        elements
            .map(Root::Element)
            .chain(named.map(Root::Type))
            .collect()
    }

    /// The verdict on the whole document, now that its root is known to be read as `holder`.
    pub(crate) fn finish(self, holder: Top) -> Result {
        let schema: &'static Schema = holder.schema()?;
        let name: QName = self.root.unwrap_or_default();
        let root: Option<Root> = holder.root((name.namespace(), name.name()), schema);
        let is_of_same_schema: bool = std::ptr::eq(schema, self.item.schema()?);
        match self
            .candidates
            .into_iter()
            .find(|(own, _)| *own == root && is_of_same_schema)
        {
            Some((_, verdict)) => verdict.map(drop),
            None => {
                let message = "the stream was not validated for this holder, whose schema gives the items another type";
                Err(Error::new(ErrorKind::NoRules, message)
                    .with_found(describe(name.namespace(), name.name())))
            }
        }
    }
}
