//! `dcs sample`: a valid document for an element or an operation, or the Rust that builds it.

use clap::Args;
use dcs_rules::{Definition, Rules};
use dcs_runtime::XmlElement;
use proc_macro2::TokenStream;

use super::encoding::EncodedMessages;
use super::envelopes::{self, Message};
use super::names::{self, Method};
use super::schemas::{self, CodeSettings, SchemaFiles};
use super::validate::{Judge, describe};
use super::{print, tables, tell};
use crate::diagnostic::printable;
use crate::model::{Binding, DefId, Field};
use crate::pipeline::{self, Study};
use crate::sample::{self, Sampler, Tree};
use crate::vocabulary::Name;
use crate::{Config, Error, emit};

// A doc comment here would become help text.
#[derive(Args)]
pub(super) struct Options {
    #[command(flatten)]
    schemas: SchemaFiles,
    /// An operation, or else a global element, as Name, prefix:Name or {namespace}Name
    name: String,
    /// Have each optional member once
    #[arg(long)]
    full: bool,
    /// Print the Rust expression that builds the element, or the operation's body
    #[arg(long)]
    rust: bool,
    /// Take NAME for an element, even if an operation has that name too
    #[arg(long, conflicts_with_all = ["reply", "binding"])]
    element: bool,
    /// Give the operation's reply, not its request
    #[arg(long)]
    reply: bool,
    /// The binding or port whose version of SOAP the envelope has [default: the client's]
    #[arg(long, value_name = "NAME")]
    binding: Option<String>,
    #[command(flatten)]
    settings: CodeSettings,
}

/// Makes samples for the schemas of a study, and judges them.
pub(super) struct Maker<'s> {
    study: &'s Study,
    rules: Rules,
    judge: Judge,
    is_full: bool,
}

pub(super) fn run(options: &Options) -> Result<(), Error> {
    // A faulty rule is no reason to give no sample.
    let config: Config = options.settings.config()?.validation(false);
    let read = if options.rust {
        schemas::study
    } else {
        schemas::study_all
    };
    let mut study: Study = read(&config, &options.schemas.schemas)?;
    if let Some(error) = study.model_error.take().filter(|_| options.rust) {
        return Err(error);
    }
    let methods: Vec<Method<'_>> = if options.element {
        Vec::new()
    } else {
        names::methods(&study.model, &options.name)
    };
    if !methods.is_empty() {
        return of_operation(options, &Maker::new(&study, options.full)?, &methods);
    }
    let name: Name = names::element(&study, &options.name)?
        .ok_or_else(|| unknown(&study, options))?
        .clone();
    if options.rust
        && study
            .model
            .roots
            .iter()
            .all(|root| root.wire.name() != Some(&name))
    {
        // The element is only a part of others, and has no type of its own unless that is asked for.
        study = pipeline::study(&config.any_root(true), &options.schemas.schemas)?;
    }
    let maker = Maker::new(&study, options.full)?;
    let root: Option<&Field> = study
        .model
        .roots
        .iter()
        .find(|root| root.wire.name() == Some(&name));
    let rust: Option<TokenStream> = match root {
        _ if !options.rust => None,
        Some(root) => Some(maker.expression(root)?),
        None => {
            return Err(Error::plain(format!(
                "`{}` is abstract, and so has no value in Rust",
                name.local
            )));
        }
    };
    maker
        .elements(&[name])?
        .into_iter()
        .try_for_each(|root| maker.print(root, rust.as_ref()))
}

fn unknown(study: &Study, options: &Options) -> Error {
    let operations = names::all_methods(&study.model).map(|(_, operation)| &operation.name);
    let known: Vec<&str> = operations
        .chain(names::global_elements(study))
        .map(|name| name.local.as_str())
        .collect();
    names::unknown("operation or global element", &options.name, &known)
}

fn of_operation(options: &Options, maker: &Maker<'_>, methods: &[Method<'_>]) -> Result<(), Error> {
    // A callback has no binding of its own, and travels over net.tcp.
    let ((_, operation), binding): (Method<'_>, Option<&Binding>) = match methods {
        [callback, ..] if callback.0.bindings.is_empty() => (*callback, None),
        _ => names::binding(methods, options.binding.as_deref(), None)
            .map(|(method, own)| (method, Some(own)))?,
    };
    let (body, headers): (&Option<Field>, Option<DefId>) = match options.reply {
        true if operation.is_one_way => {
            return Err(Error::plain(format!(
                "`{}` is one-way, and has no reply",
                operation.name.local
            )));
        }
        true => (&operation.reply, operation.reply_headers),
        false => (&operation.request, operation.request_headers),
    };
    let rust: Option<TokenStream> = match body {
        _ if !options.rust => None,
        Some(body) => Some(maker.expression(body)?),
        None => {
            return Err(Error::plain(
                "the message has no body, so there is nothing to build",
            ));
        }
    };
    let model = &maker.study.model;
    let mut parts: Vec<Name> = headers
        .iter()
        .flat_map(|&def| model[def].fields())
        .flat_map(|own| names::parts(model, own))
        .collect();
    let header_count: usize = parts.len();
    parts.extend(body.iter().flat_map(|body| names::parts(model, body)));
    // One tree for both, since no two of their IDs may be the same.
    let mut headers: Vec<XmlElement> = maker.elements(&parts)?;
    let message = Message {
        body: headers.split_off(header_count),
        headers,
    };
    let envelope: XmlElement = match EncodedMessages::of(model).find(&message.body).zip(binding) {
        Some((side, binding)) => dcs_runtime::__private::encoded_envelope(
            side,
            tables::binding_of_text(binding),
            &message.headers,
            &message.body,
        )
        .and_then(|xml| dcs_runtime::from_slice(&xml))
        .map_err(|error| Error::plain(error.to_string()))?,
        None => message.into_envelope(binding.is_none_or(|own| own.is_soap12)),
    };
    maker.print(envelope, rust.as_ref())
}

impl<'s> Maker<'s> {
    pub(super) fn new(study: &'s Study, is_full: bool) -> Result<Self, Error> {
        let mut rules: Rules = study.rules.clone();
        for ty in &mut rules.types {
            if let Definition::Restriction(_, facets) = &mut ty.definition
                && let Some(faulty) = facets.patterns.iter().find(|own| own.translated.is_none())
            {
                tell(format_args!(
                    "warning: XSD has no such pattern as {}, so values may not match it\n",
                    printable(&faulty.text)
                ));
                facets.patterns.clear();
            }
        }
        Ok(Self {
            judge: Judge::new(rules.clone(), study)?,
            study,
            rules,
            is_full,
        })
    }

    fn tree(&self, names: &[Name]) -> Result<Tree, Error> {
        let made: Result<Tree, String> =
            Sampler::new(&self.rules, &self.judge.types).sample(names, self.is_full);
        made.map_err(|reason| Error::plain(format!("there is no sample: {}", printable(&reason))))
    }

    fn elements(&self, names: &[Name]) -> Result<Vec<XmlElement>, Error> {
        self.tree(names)
            .map(|tree| sample::to_elements(&tree, &self.study.model.prefixes))
    }

    /// The Rust that builds a sample of a root, or of a message's body.
    pub(super) fn expression(&self, field: &Field) -> Result<TokenStream, Error> {
        let tree: Tree = self.tree(&names::parts(&self.study.model, field))?;
        sample::expression(&self.study.model, field, &tree).ok_or_else(|| {
            Error::plain("no expression builds the sample; read its XML with `from_str`")
        })
    }

    /// Prints a document, or the `rust` for it. One that is not valid is still a start, so it comes before the error.
    fn print(&self, root: XmlElement, rust: Option<&TokenStream>) -> Result<(), Error> {
        let xml: String = envelopes::to_text(root)?;
        print(rust.map(emit::laid_out_expression).as_ref().unwrap_or(&xml))?;
        let verdict = self.judge.judge(&mut xml.as_bytes(), &mut |finding| {
            tell(format_args!("warning: {}\n", describe("<sample>", finding)))
        });
        match verdict {
            Ok(verdict) if verdict.is_valid => Ok(()),
            Ok(_) => Err(Error::plain(
                "no valid sample was found, so this one needs mending by hand",
            )),
            Err(reason) => Err(Error::plain(format!(
                "the sample can't be checked: {reason}"
            ))),
        }
    }
}
