//! A Rust item to the same model that a schema gives, for the same emitter.

mod attributes;
mod enums;
mod field_types;
mod structs;
mod xml_members;

use attributes::Options;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Error, Fields, GenericParam, Result, Type, parse_quote};

use crate::emit::{self, Written};
use crate::model::{Class, Def, Info, Kind, Model, Ty};
use crate::vocabulary::escaped_names::encode;
use crate::vocabulary::{Name, is_ncname};

/// The namespace that .NET gives a class outside any C# namespace.
const DEFAULT_NAMESPACE: &str = "http://schemas.datacontract.org/2004/07/";

/// Turns one Rust item into a definition.
struct Deriver {
    options: Options,
    namespace: String,
    written: Written,
    /// Gathered, so that one run shows them all.
    errors: Vec<Error>,
}

pub(crate) fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let options = options(input)?;
    let namespace = options
        .text("namespace")
        .map_or(DEFAULT_NAMESPACE.into(), |namespace| namespace.value());
    let written = Written {
        known_types: options
            .known_types
            .iter()
            .map(ToTokens::to_token_stream)
            .collect(),
        ..generics(input)?
    };
    let mut deriver = Deriver {
        options,
        namespace,
        written,
        errors: Vec::new(),
    };
    let (class, kind) = match &input.data {
        Data::Struct(_) if !deriver.options.flags.is_empty() => (Class::Simple, deriver.flags()),
        Data::Struct(data) if matches!(data.fields, Fields::Unnamed(_)) => {
            (Class::Contract, deriver.collection(&data.fields)?)
        }
        Data::Struct(data) => {
            let record = deriver.record(&data.fields);
            (
                if deriver.written.is_xml {
                    Class::Complex
                } else {
                    Class::Contract
                },
                record,
            )
        }
        Data::Enum(data) if deriver.options.is_on("choice") => {
            deriver.written.is_xml = true;
            (Class::Group, deriver.choice(input, data))
        }
        Data::Enum(data) if is_enumeration(input) => {
            (Class::Simple, deriver.enumeration(input, data))
        }
        Data::Enum(data) => (Class::Inherited, deriver.family(data)),
        Data::Union(_) => {
            return Err(Error::new_spanned(
                &input.ident,
                "a union can't be a data contract",
            ));
        }
    };
    let info = deriver.info(input, class);
    if let Some(error) = deriver.errors.into_iter().reduce(|mut all, next| {
        all.combine(next);
        all
    }) {
        return Err(error);
    }
    let model = Model {
        defs: vec![Def {
            info,
            ..Def::new("", "", kind)
        }],
        ..Model::default()
    };
    Ok(emit::derived(&model, &deriver.written))
}

fn is_enumeration(input: &DeriveInput) -> bool {
    matches!(&input.data, Data::Enum(data) if data.variants.iter().all(|variant| variant.fields.is_empty()))
}

fn is_choice(input: &DeriveInput) -> bool {
    let lists = input
        .attrs
        .iter()
        .filter(|attribute| attribute.path().is_ident("dcs"));
    let mut tokens = lists
        .filter_map(|attribute| attribute.meta.require_list().ok())
        .flat_map(|list| list.tokens.clone());
    tokens.any(|token| matches!(token, proc_macro2::TokenTree::Ident(key) if key == "choice"))
}

fn options(input: &DeriveInput) -> Result<Options> {
    let (place, own): (&str, &[&str]) = match &input.data {
        Data::Enum(_) if is_choice(input) => {
            return Options::parse(
                &input.attrs,
                &["choice", "namespace", "rename_all"],
                "a choice",
            );
        }
        Data::Enum(_) if is_enumeration(input) => ("an enumeration", &["rename_all"]),
        Data::Enum(_) => return Options::parse(&input.attrs, &[], "an enum of subtypes"),
        Data::Struct(data) if matches!(data.fields, Fields::Unnamed(_)) => (
            "a tuple struct",
            &[
                "item_name",
                "key_name",
                "value_name",
                "reference",
                "known_types",
                "flags",
                "rename_all",
            ],
        ),
        _ => (
            "a struct",
            &[
                "rename_all",
                "value_type",
                "reference",
                "known_types",
                "xml",
            ],
        ),
    };
    Options::parse(
        &input.attrs,
        &[&["name", "namespace", "clr_type", "clr_assembly"], own].concat(),
        place,
    )
}

fn generics(input: &DeriveInput) -> Result<Written> {
    let mut generics = input.generics.clone();
    let mut parameters = Vec::new();
    for parameter in &mut generics.params {
        match parameter {
            // A slot in a name's template has one digit.
            GenericParam::Type(parameter) if parameters.len() < 9 && !is_enumeration(input) => {
                parameter.bounds.push(parse_quote!(::dcs_runtime::Contract));
                parameters.push(parameter.ident.clone());
            }
            other => {
                return Err(Error::new_spanned(
                    other,
                    "a data contract can have only type parameters, at most nine",
                ));
            }
        }
    }
    let name = &input.ident;
    let (impl_generics, type_generics, where_clause) = generics.split_for_impl();
    Ok(Written {
        path: quote!(#name #type_generics),
        impl_generics: quote!(#impl_generics),
        where_clause: quote!(#where_clause),
        parameters,
        ..Written::default()
    })
}

impl Deriver {
    fn info(&mut self, input: &DeriveInput, class: Class) -> Info {
        let count = self.written.parameters.len();
        let slots: Vec<String> = (0..count)
            .map(|slot| format!("{{{slot}}}"))
            .chain(["{#}".into()])
            .collect();
        let local = match self.options.text("name").cloned() {
            None if count == 0 => encode(&input.ident.unraw().to_string()),
            None => format!(
                "{}Of{}",
                encode(&input.ident.unraw().to_string()),
                slots.concat()
            ),
            Some(name) if count == 0 => encode(&name.value()),
            Some(template) => {
                if !is_ncname(
                    &slots
                        .iter()
                        .fold(template.value(), |name, slot| name.replace(slot, "a")),
                ) {
                    self.error(
                        template.span(),
                        format!(
                            "a generic name is an XML name with the slots {}",
                            slots.join(" ")
                        ),
                    );
                }
                template.value()
            }
        };
        let clr = match ["clr_type", "clr_assembly"].map(|key| self.options.text(key).cloned()) {
            [Some(name), Some(assembly)] => Some((name.value(), assembly.value())),
            [None, None] => None,
            [Some(alone), None] | [None, Some(alone)] => {
                self.error(alone.span(), "give both `clr_type` and `clr_assembly`");
                None
            }
        };
        let is_value = self.options.is_on("value_type");
        let is_shared = self.options.is_on("reference");
        Info {
            name: Name::new(&self.namespace, &local),
            class,
            is_value,
            is_shared,
            clr,
            ..Info::default()
        }
    }

    fn error(&mut self, span: Span, message: impl std::fmt::Display) {
        self.errors.push(Error::new(span, message));
    }

    /// Keeps an error for later, and goes on with a default.
    fn recover<T: Default>(&mut self, result: Result<T>) -> T {
        result
            .map_err(|error| self.errors.push(error))
            .unwrap_or_default()
    }

    fn codec(&mut self, ty: &Type, is_uri: bool) -> TokenStream {
        let codec = field_types::codec(
            ty,
            field_types::Context {
                is_uri,
                has_known_types: !self.options.known_types.is_empty(),
            },
        );
        self.recover(codec)
    }

    fn written(&mut self, codec: TokenStream) -> Ty {
        self.written.codecs.push(codec);
        Ty::Written(self.written.codecs.len() - 1)
    }

    /// Refuses a wire name that an earlier part has.
    fn claim(&mut self, taken: &mut Vec<String>, (name, span): (String, Span)) -> String {
        if taken.contains(&name) {
            self.error(span, format!("the name `{name}` is used twice"));
        }
        taken.push(name.clone());
        name
    }

    fn opaque(&mut self, span: Span, message: &str) -> Kind {
        self.error(span, message);
        Kind::Opaque
    }
}
