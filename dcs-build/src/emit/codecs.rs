//! Each type's implementation of the runtime's traits, and those of collections.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::paths::ident;
use super::tables::Tables;
use crate::model::{
    Def, DefId, DefaultValue, Dictionary, Field, Kind, NamedArray, Role, Visibility,
};

/// A `match` on `index`, whose arms count from `first`. The last takes the rest.
pub(super) fn by_index(first: usize, mut arms: Vec<TokenStream>) -> TokenStream {
    let last = arms.pop().unwrap_or_else(|| quote!(__rt::Result::Ok(())));
    let numbers = (first..first + arms.len()).map(Literal::usize_unsuffixed);
    if arms.is_empty() {
        return last;
    }
    quote! {
        match index {
            #(#numbers => #arms,)*
            _ => #last,
        }
    }
}

/// `Codec`'s three main methods. They are inline, so that each is compiled only if it is called.
pub(super) fn methods(read: TokenStream, write: TokenStream, export: TokenStream) -> TokenStream {
    quote! {
        #[inline]
        fn read(value: &mut Self, reader: &mut __rt::Reader<'_>) -> __rt::Result {
            #read
        }
        #[inline]
        fn write(value: &Self, writer: &mut __rt::Writer<'_>) -> __rt::Result {
            #write
        }
        #[inline]
        fn export(exporter: &mut __rt::Exporter) -> __rt::Usage {
            #export
        }
    }
}

fn waypoint(def: &Def, path: &TokenStream) -> TokenStream {
    let parts = def.fields().iter().map(|field| ident(&field.ident));
    if let Kind::Struct(record) = &def.kind {
        let parts = parts.chain(record.extension_data.as_deref().map(ident));
        quote!(__rt::waypoint!(#path, struct #(#parts)*);)
    } else {
        let parts = parts.chain((def.role() == Some(Role::AnyRoot)).then(|| ident("Nil")));
        quote!(__rt::waypoint!(#path, enum #(#parts)*);)
    }
}

impl Tables<'_> {
    /// All the traits that a generated type implements.
    pub(super) fn implementation(&mut self, id: DefId) -> TokenStream {
        let def = &self.printer.model[id];
        let path = self.printer.path(id);
        let traits = self.traits(id);
        if def.visibility == Visibility::Hidden {
            return quote!(pub enum #path {} #traits);
        }
        let holder = matches!(def.kind, Kind::Collection(_) | Kind::Dictionary(_))
            .then(|| self.printer.holder(id));
        let wrapper = holder
            .map(|holder| self.delegate(&path, quote!(Wrapped<Self, __rt::#holder<Self>>), None));
        let conveniences = self.printer.conveniences(id);
        let waypoint = def.is_waypoint.then(|| waypoint(def, &path));
        quote!(#traits #wrapper #conveniences #waypoint)
    }

    /// Leaves a type to the runtime's codec `to`, which may want some `constants` of it.
    pub(super) fn delegate(
        &self,
        path: &TokenStream,
        to: TokenStream,
        constants: Option<TokenStream>,
    ) -> TokenStream {
        let start: TokenStream = match self.printer.written {
            Some(_) => self.printer.implement("Delegate", path),
            None => quote!(impl<__Late> __rt::Delegate<__Late> for #path),
        };
        quote! {
            #start {
                type To = __rt::#to;
                #constants
            }
        }
    }

    /// What ties a type to the runtime, whether it is generated or derived.
    pub(super) fn traits(&mut self, id: DefId) -> TokenStream {
        let def = &self.printer.model[id];
        let path = self.printer.path(id);
        match &def.kind {
            Kind::Struct(record) => match self.printer.twins.layout_of(id) {
                Some(layout) => self.twin(def, &path, record, layout),
                None => self.record(def, &path, record),
            },
            Kind::Variants(variants) => self.variants(def, &path, variants),
            Kind::Enum(listed) => self.enumeration(def, &path, listed),
            Kind::Collection(item) => self.collection(id, &path, item),
            Kind::Dictionary(dictionary) => self.dictionary(id, &path, dictionary),
            Kind::Newtype(inner) => {
                let inner = self.printer.codec(&inner.ty);
                let info = self.type_constant(def);
                self.delegate(&path, quote!(Wrapped<Self, #inner>), Some(info))
            }
            Kind::Alias(_) | Kind::Opaque => TokenStream::new(),
        }
    }

    pub(super) fn codec(
        &mut self,
        def: &Def,
        path: &TokenStream,
        shape: Option<TokenStream>,
        methods: TokenStream,
    ) -> TokenStream {
        let start = self.printer.implement("Codec", path);
        let info = self.type_constant(def);
        let shape = shape.map(|shape| match self.printer.written {
            Some(written) => written.checked(def, shape, &self.printer),
            None => shape,
        });
        let shape = shape.map(|shape| quote!(const SHAPE: &'static __rt::Shape = &#shape;));
        let blank = self.blank(def);
        quote! {
            #start {
                type Value = Self;
                #info
                #shape
                #blank
                #methods
            }
        }
    }

    /// The method `blank`.
    pub(super) fn blank(&self, def: &Def) -> TokenStream {
        let blank = match self.printer.written {
            Some(written) => return written.blank.methods(),
            None if def.role() == Some(Role::AnyRoot) => {
                quote!(Self::Nil(::core::default::Default::default()))
            }
            None => match &def.kind {
                Kind::Variants(variants) if def.api.default == DefaultValue::None => {
                    self.printer.blank_variant(variants)
                }
                _ => quote!(::core::default::Default::default()),
            },
        };
        quote! {
            #[inline]
            fn blank() -> Self {
                #blank
            }
        }
    }

    fn collection(&mut self, id: DefId, path: &TokenStream, item: &Field) -> TokenStream {
        let def: &Def = &self.printer.model[id];
        let start = self.printer.implement("Collection", path);
        let info = self.type_constant(def);
        let codec = self.printer.codec(&item.ty);
        let member = self.member(&item.wire, Some(&item.ty));
        let derived = self.around_any_container(def, path, quote!(ListOf), quote!(collection));
        let others = self.other_collections(id);
        let array = def.array.as_ref().map(
            |NamedArray {
                 encoding,
                 item_type,
             }| {
                let item_type = super::encoding::name(item_type);
                quote! {
                    const ARRAY: Option<__rt::NamedArray> = Option::Some(__rt::NamedArray {
                        encoding: #encoding,
                        item_type: #item_type,
                    });
                }
            },
        );
        quote! {
            #start {
                type Item = #codec;
                #info
                const ITEM: &'static __rt::Member = &#member;
                #array
                #others
            }
            #derived
        }
    }

    fn dictionary(
        &mut self,
        id: DefId,
        path: &TokenStream,
        dictionary: &Dictionary,
    ) -> TokenStream {
        let def: &Def = &self.printer.model[id];
        let start = self.printer.implement("Dictionary", path);
        let info = self.type_constant(def);
        let [key, item] = dictionary
            .pair
            .each_ref()
            .map(|field| self.printer.codec(&field.ty));
        let entry = self.member(&dictionary.entry, None);
        let pair = self.shape(quote!(sequence), &dictionary.pair);
        let derived = self.around_any_container(def, path, quote!(MapOf), quote!(dictionary));
        let others = self.other_collections(id);
        quote! {
            #start {
                type Key = #key;
                type Item = #item;
                #info
                const ENTRY: &'static __rt::Member = &#entry;
                const PAIR: &'static __rt::Shape = &#pair;
                #others
            }
            #derived
        }
    }

    /// The codec of a derived collection, whose container the user chose.
    fn around_any_container(
        &mut self,
        def: &Def,
        path: &TokenStream,
        container: TokenStream,
        export: TokenStream,
    ) -> Option<TokenStream> {
        let inner = &self.printer.written?.inner;
        let read = quote!(<#inner as __rt::#container>::read_as::<Self>(&mut value.0, reader));
        let write = quote!(<#inner as __rt::#container>::write_as::<Self>(&value.0, writer));
        Some(self.codec(
            def,
            path,
            None,
            methods(read, write, quote!(exporter.#export::<Self>())),
        ))
    }
}
