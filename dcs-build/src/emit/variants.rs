//! Enums whose variants hold values: choices, subtypes, alternatives, unions and `AnyRoot`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::codecs::{by_index, methods};
use super::conditions;
use super::paths::ident;
use super::tables::Tables;
use crate::model::{Class, Def, Role, Variants};

/// The name and codec of each variant.
struct Arms {
    names: Vec<Ident>,
    codecs: Vec<TokenStream>,
}

impl Arms {
    /// Reads the variant at `index`.
    fn read(&self) -> TokenStream {
        by_index(
            0,
            self.names
                .iter()
                .zip(&self.codecs)
                .map(|(name, codec)| quote!(reader.variant::<#codec, _>(value, Self::#name)))
                .collect(),
        )
    }

    /// The arms that hand each variant, with its index, to a method of the writer.
    fn write_with(&self, method: TokenStream) -> TokenStream {
        let Self { names, codecs } = self;
        let numbers = (0..self.names.len()).map(Literal::usize_unsuffixed);
        quote!(#(Self::#names(value) => writer.#method::<#codecs>(<Self as __rt::Codec>::SHAPE, #numbers, value),)*)
    }

    fn exports(&self) -> TokenStream {
        let codecs = &self.codecs;
        quote!(&[#(<#codecs as __rt::Codec>::export),*])
    }

    fn choice(&self, is_group: bool) -> TokenStream {
        let read = self.read();
        let write = self.write_with(quote!(branch));
        let exports = self.exports();
        let read = if is_group {
            quote!(reader.choice(<Self as __rt::Codec>::SHAPE, &mut |reader, index| #read))
        } else {
            quote!(reader.choice_type(<Self as __rt::Codec>::TYPE, <Self as __rt::Codec>::SHAPE, &mut |reader, index| #read))
        };
        methods(
            read,
            quote!(match value { #write }),
            quote!(exporter.choice::<Self>(#exports)),
        )
    }

    /// The methods of `Family` but `blank`.
    fn family(&self, variants: &Variants) -> TokenStream {
        let Self { names, codecs } = self;
        let is_alternatives: bool = variants.role == Role::Alternatives;
        // These are each the type that their element has by itself.
        let declared: usize = if is_alternatives { names.len() } else { 1 };
        let writes = (0..names.len()).map(|index| {
            if index < declared {
                quote!(write)
            } else {
                quote!(write_typed)
            }
        });
        let bases = names.iter().take(declared);
        let base_codecs = codecs.iter().take(declared);
        let conditions = is_alternatives.then(|| conditions::alternatives(&variants.conditions));
        quote! {
            #conditions
            fn variants(variants: &mut impl __rt::Variants<Self>) {
                #(variants.variant::<#codecs>(Self::#names);)*
            }
            #[inline]
            fn write(&self, writer: &mut __rt::Writer<'_>) -> __rt::Result {
                match self {
                    #(Self::#names(value) => <#codecs as __rt::Codec>::#writes(value, writer),)*
                }
            }
            #[inline]
            #[allow(unreachable_patterns)]
            fn write_typed(&self, writer: &mut __rt::Writer<'_>) -> __rt::Result {
                match self {
                    #(Self::#bases(value) => <#base_codecs as __rt::Codec>::write_typed(value, writer),)*
                    _ => __rt::Family::write(self, writer),
                }
            }
        }
    }

    fn any_root(&self) -> TokenStream {
        let read = self.read();
        let write = self.write_with(quote!(any_root));
        let exports = self.exports();
        let read = quote! {
            let nil = reader.any_root(<Self as __rt::Codec>::SHAPE, &mut |reader, index| #read)?;
            if let Option::Some(nil) = nil {
                *value = Self::Nil(nil);
            }
            __rt::Result::Ok(())
        };
        let write = quote! {
            match value {
                #write
                Self::Nil(nil) => <__rt::AnyElement as __rt::Codec>::write(nil, writer),
            }
        };
        let main = methods(read, write, quote!(exporter.all(#exports)));
        quote!(#main __rt::own_root!();)
    }

    fn union(&self, path: &TokenStream) -> TokenStream {
        let Self { names, codecs } = self;
        quote! {
            impl __rt::Simple for #path {
                const QUALIFIED: bool = false #(|| <#codecs as __rt::Simple>::QUALIFIED)*;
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
}

impl Tables<'_> {
    pub(super) fn variants(
        &mut self,
        def: &Def,
        path: &TokenStream,
        variants: &Variants,
    ) -> TokenStream {
        let (names, codecs) = variants
            .variants
            .iter()
            .map(|variant| (ident(&variant.ident), self.printer.codec(&variant.ty)))
            .unzip();
        let arms = Arms { names, codecs };
        let shape = matches!(variants.role, Role::Choice | Role::AnyRoot)
            .then(|| self.shape(quote!(choice), &variants.variants));
        let own = match variants.role {
            Role::Choice => arms.choice(def.info.class == Class::Group),
            Role::Family | Role::Alternatives => {
                return self.family(def, path, arms.family(variants));
            }
            Role::AnyRoot => arms.any_root(),
            Role::Union => {
                let exports = arms.exports();
                quote! {
                    __rt::simple_methods!();
                    #[inline]
                    fn export(exporter: &mut __rt::Exporter) -> __rt::Usage {
                        exporter.union::<Self>(#exports)
                    }
                }
            }
        };
        let codec = self.codec(def, path, shape, own);
        let simple = (variants.role == Role::Union).then(|| arms.union(path));
        quote!(#codec #simple)
    }

    fn family(&mut self, def: &Def, path: &TokenStream, methods: TokenStream) -> TokenStream {
        let info = self.type_constant(def);
        let codec = self.delegate(path, quote!(OfFamily<Self>), Some(info));
        let start = self.printer.implement("Family", path);
        let blank = self.blank(def);
        quote! {
            #codec
            #start {
                #blank
                #methods
            }
        }
    }
}
