//! Each type's implementation of the runtime's traits: a line or two a member.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::paths::ident;
use super::tables::Tables;
use crate::model::{Class, Def, DefId, Dictionary, Enum, Field, Kind, Role, Struct, Term, Variants, Visibility};

/// A `match` on `index` whose last arm takes the rest.
pub(super) fn by_index(index: TokenStream, mut arms: Vec<TokenStream>) -> TokenStream {
    let last = arms.pop().unwrap_or_else(|| quote!(__rt::Result::Ok(())));
    let numbers = (0..arms.len()).map(Literal::usize_unsuffixed);
    if arms.is_empty() {
        return last;
    }
    quote! {
        match #index {
            #(#numbers => #arms,)*
            _ => #last,
        }
    }
}

/// The parts of an `impl Codec` that vary.
pub(super) struct Body {
    pub(super) shape: Option<TokenStream>,
    pub(super) blank: TokenStream,
    pub(super) read: TokenStream,
    pub(super) write: TokenStream,
    pub(super) more: TokenStream,
}

impl Body {
    fn new(shape: Option<TokenStream>, read: TokenStream, write: TokenStream) -> Self {
        Self { shape, blank: quote!(::core::default::Default::default()), read, write, more: TokenStream::new() }
    }
}

impl Tables<'_> {
    pub(super) fn implementation(&mut self, id: DefId) -> TokenStream {
        let def = &self.printer.model[id];
        let path = self.printer.path(id);
        let traits = match &def.kind {
            Kind::Struct(record) => {
                let body = self.record(def, record);
                self.codec(def, &path, body)
            }
            Kind::Variants(variants) => self.variants(def, &path, variants),
            Kind::Enum(listed) => self.enumeration(def, &path, listed),
            Kind::Collection(item) => self.collection(def, &path, item),
            Kind::Dictionary(dictionary) => self.dictionary(def, &path, dictionary),
            Kind::Newtype(inner) => {
                let (inner, info) = (self.printer.codec(&inner.ty), self.type_constant(def));
                quote! {
                    impl __rt::Newtype for #path {
                        type Inner = #inner;
                        #info
                    }
                    __rt::newtype!(#path);
                }
            }
            Kind::Alias(_) | Kind::Opaque => TokenStream::new(),
        };
        if def.visibility == Visibility::Hidden {
            return quote!(pub enum #path {} #traits);
        }
        let holder = matches!(def.kind, Kind::Collection(_) | Kind::Dictionary(_)).then(|| self.printer.holder(id));
        let (newtype, methods) =
            (holder.map(|holder| quote!(__rt::newtype!(#path, #holder);)), self.printer.methods(id));
        quote!(#traits #newtype #methods)
    }

    fn codec(&mut self, def: &Def, path: &TokenStream, body: Body) -> TokenStream {
        let Body { shape, blank, read, write, more } = body;
        let (info, shape) =
            (self.type_constant(def), shape.map(|shape| quote!(const SHAPE: &'static __rt::Shape = &#shape;)));
        quote! {
            impl __rt::Codec for #path {
                type Value = Self;
                #info
                #shape
                fn blank() -> Self {
                    #blank
                }
                fn read(value: &mut Self, reader: &mut __rt::Reader<'_>) -> __rt::Result {
                    #read
                }
                fn write(value: &Self, writer: &mut __rt::Writer<'_>) -> __rt::Result {
                    #write
                }
                #more
            }
        }
    }

    fn record(&mut self, def: &Def, record: &Struct) -> Body {
        let (store, extension) = if record.has_extension_data {
            (quote!(|kept| value.extension_data = kept), quote!(&value.extension_data))
        } else {
            (quote!(::core::mem::drop), quote!(__rt::NO_EXTENSION_DATA))
        };
        if let (Class::Properties, [field]) = (def.info.class, &record.fields[..]) {
            self.printer.needs_known_types.set(true);
            let name = ident(&field.ident);
            let read = quote!(reader.properties::<__Known>(Self::TYPE, &mut value.#name).map(#store));
            return Body::new(None, read, quote!(writer.properties(Self::TYPE, &value.#name, #extension)));
        }
        let (reads, writes): (Vec<TokenStream>, Vec<TokenStream>) =
            record.fields.iter().map(|field| self.field_calls(field)).unzip();
        let read = by_index(quote!(index), reads);
        let shape = self.shape(if record.is_mixed { quote!(mixed) } else { quote!(sequence) }, &record.fields);
        let declares = self.declared_namespaces(def);
        let (read, start) = match def.info.class {
            Class::Group => {
                (quote!(reader.sequence(Self::SHAPE, &mut |reader, index| #read)), quote!(sequence(Self::SHAPE)))
            }
            _ => (
                quote!(reader.record(Self::TYPE, Self::SHAPE, &mut |reader, index| #read).map(#store)),
                quote!(record(Self::TYPE, Self::SHAPE, #extension)),
            ),
        };
        // A long chain of calls would nest too deeply for the compiler.
        let write = quote! {
            let mut members = writer.#start;
            #(members.#writes;)*
            members.finish()
        };
        Body::new(Some(quote!(#shape #declares)), read, write)
    }

    /// The call that reads one occurrence of a field, and the call that writes it all.
    fn field_calls(&self, field: &Field) -> (TokenStream, TokenStream) {
        let (name, codec) = (ident(&field.ident), self.printer.codec(&field.ty));
        let (read, write) = match field.wire.term {
            Term::AnyAttribute(_) => (quote!(any_attribute), quote!(any_attributes)),
            Term::Attribute(_) => (quote!(attribute::<#codec>), quote!(attribute::<#codec>)),
            _ if field.wire.max > 1 => (quote!(push::<#codec>), quote!(each::<#codec>)),
            _ => (quote!(read::<#codec>), quote!(one::<#codec>)),
        };
        (quote!(reader.#read(&mut value.#name)), quote!(#write(&value.#name)))
    }

    fn variants(&mut self, def: &Def, path: &TokenStream, variants: &Variants) -> TokenStream {
        let fields = &variants.variants;
        let names: Vec<_> = fields.iter().map(|variant| ident(&variant.ident)).collect();
        let codecs: Vec<TokenStream> = fields.iter().map(|variant| self.printer.codec(&variant.ty)).collect();
        let numbers = (0..fields.len()).map(Literal::usize_unsuffixed);
        let reads = names
            .iter()
            .zip(&codecs)
            .map(|(name, codec)| quote!(reader.variant::<#codec, _>(value, Self::#name)))
            .collect();
        let read = by_index(quote!(index), reads);
        let body = match variants.role {
            Role::Choice => {
                let start = if def.info.class == Class::Group { quote!(choice) } else { quote!(choice_type) };
                let ty = (def.info.class != Class::Group).then(|| quote!(Self::TYPE,));
                let write = quote! {
                    match value {
                        #(Self::#names(value) => writer.branch::<#codecs>(Self::SHAPE, #numbers, value),)*
                    }
                };
                Body::new(
                    Some(self.shape(quote!(choice), fields)),
                    quote!(reader.#start(#ty Self::SHAPE, &mut |reader, index| #read)),
                    write,
                )
            }
            Role::Family => {
                let methods =
                    (0..fields.len()).map(|index| if index == 0 { quote!(write) } else { quote!(write_typed) });
                let read = quote! {
                    let index = reader.subtype(const { &[#(<#codecs as __rt::Codec>::TYPE),*] })?;
                    #read
                };
                let write = quote! {
                    match value {
                        #(Self::#names(value) => <#codecs as __rt::Codec>::#methods(value, writer),)*
                    }
                };
                let (base, base_codec) = (names.first(), codecs.first());
                let more = quote! {
                    fn write_typed(value: &Self, writer: &mut __rt::Writer<'_>) -> __rt::Result {
                        match value {
                            Self::#base(value) => <#base_codec as __rt::Codec>::write_typed(value, writer),
                            _ => <Self as __rt::Codec>::write(value, writer),
                        }
                    }
                };
                Body { more, ..Body::new(None, read, write) }
            }
            Role::AnyRoot => {
                let read = quote! {
                    let nil = reader.any_root(Self::SHAPE, &mut |reader, index| #read)?;
                    __rt::Result::Ok(nil.into_iter().for_each(|nil| *value = Self::Nil(nil)))
                };
                let write = quote! {
                    match value {
                        #(Self::#names(value) => writer.any_root::<#codecs>(Self::SHAPE, #numbers, value),)*
                        Self::Nil(nil) => <__rt::AnyElement as __rt::Codec>::write(nil, writer),
                    }
                };
                let (blank, more) =
                    (quote!(Self::Nil(::core::default::Default::default())), quote!(__rt::own_root!();));
                Body { blank, more, ..Body::new(Some(self.shape(quote!(choice), fields)), read, write) }
            }
            Role::Union => return self.union(def, path, &names, &codecs),
        };
        self.codec(def, path, body)
    }

    fn union(
        &mut self,
        def: &Def,
        path: &TokenStream,
        names: &[proc_macro2::Ident],
        codecs: &[TokenStream],
    ) -> TokenStream {
        let body = Body::new(None, quote!(reader.simple::<Self>(value)), quote!(writer.simple::<Self>(value)));
        let codec = self.codec(def, path, body);
        quote! {
            #codec
            impl __rt::Simple for #path {
                fn parse(text: &str, scope: &__rt::Scope<'_>) -> __rt::Result<Self, __rt::Invalid> {
                    __rt::Result::Err(__rt::Invalid::SPELLING)
                        #(.or_else(|_| <#codecs as __rt::Simple>::parse(text, scope).map(Self::#names)))*
                }
                fn format(value: &Self, writer: &mut __rt::Writer<'_>) -> __rt::Result {
                    match value {
                        #(Self::#names(value) => <#codecs as __rt::Simple>::format(value, writer),)*
                    }
                }
            }
        }
    }

    fn enumeration(&mut self, def: &Def, path: &TokenStream, listed: &Enum) -> TokenStream {
        let info = self.type_constant(def);
        let (names, texts): (Vec<_>, Vec<_>) =
            listed.values.iter().map(|value| (ident(&value.ident), &value.text)).unzip();
        let values = quote!(const VALUES: &'static [(&'static str, Self)] = &[#((#texts, Self::#names)),*];);
        if listed.is_flags {
            return quote! {
                impl __rt::Flags for #path {
                    #info
                    #values
                }
                __rt::flags!(#path);
            };
        }
        let (base, rows) = (self.printer.codec(&listed.base), (0..names.len()).map(Literal::usize_unsuffixed));
        let open = listed.is_open.then(|| {
            quote!(
                const OPEN: Option<fn(String) -> Self> = Option::Some(Self::Unknown);
            )
        });
        let unknown = listed.is_open.then(|| quote!(Self::Unknown(text) => return __rt::Result::Err(text),));
        quote! {
            impl __rt::Enumeration for #path {
                type Base = #base;
                #info
                #values
                #open
                fn row(&self) -> __rt::Result<usize, &str> {
                    __rt::Result::Ok(match self {
                        #(Self::#names => #rows,)*
                        #unknown
                    })
                }
            }
            __rt::enumeration!(#path);
        }
    }

    fn collection(&mut self, def: &Def, path: &TokenStream, item: &Field) -> TokenStream {
        let (codec, info, member) =
            (self.printer.codec(&item.ty), self.type_constant(def), self.member(&item.wire, Some(&item.ty)));
        quote! {
            impl __rt::Collection for #path {
                type Item = #codec;
                #info
                const ITEM: &'static __rt::Member = &#member;
            }
        }
    }

    fn dictionary(&mut self, def: &Def, path: &TokenStream, dictionary: &Dictionary) -> TokenStream {
        let [key, item] = dictionary.pair.each_ref().map(|field| self.printer.codec(&field.ty));
        let (info, entry, pair) = (
            self.type_constant(def),
            self.member(&dictionary.entry, None),
            self.shape(quote!(sequence), &dictionary.pair),
        );
        quote! {
            impl __rt::Dictionary for #path {
                type Key = #key;
                type Item = #item;
                #info
                const ENTRY: &'static __rt::Member = &#entry;
                const PAIR: &'static __rt::Shape = &#pair;
            }
        }
    }
}
