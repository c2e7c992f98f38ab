//! .NET's names for generic types and collections, worked out while the program compiles.

use super::md5::md5;
use super::{Codec, Namespace, Type};
use crate::xml::namespace::{ARRAYS, SER, SYSTEM, XS};

/// A type argument.
#[derive(Debug, Clone, Copy)]
pub struct Argument {
    pub(crate) ty: &'static Type,
    /// It is .NET's `Nullable<T>`: an `Option` of a value type.
    pub(crate) is_nullable: bool,
}

impl Argument {
    /// The argument that `C` is.
    pub const fn of<C: Codec>() -> Self {
        Self {
            ty: C::TYPE,
            is_nullable: C::OPTIONAL && C::TYPE.is_value,
        }
    }

    pub(crate) const fn namespace(self) -> &'static Namespace {
        if self.is_nullable {
            SYSTEM
        } else {
            self.ty.namespace
        }
    }

    const fn is_built_in(self) -> bool {
        let uri = self.namespace().uri;
        is_same(uri, XS.uri) || is_same(uri, SER.uri)
    }

    /// The namespace of a list of this type.
    pub(crate) const fn list_namespace(self) -> &'static Namespace {
        if self.is_built_in() {
            ARRAYS
        } else {
            self.namespace()
        }
    }
}

pub(crate) const fn is_same(a: &str, b: &str) -> bool {
    let mut a = a.as_bytes();
    let mut b = b.as_bytes();
    while let ([first, rest @ ..], [other, others @ ..]) = (a, b) {
        if *first != *other {
            return false;
        }
        a = rest;
        b = others;
    }
    a.is_empty() && b.is_empty()
}

/// Text that is put together in a constant. Outgrowing it is a compile error.
pub struct Text<const N: usize> {
    bytes: [u8; N],
    length: usize,
}

/// The name of a generic type, built at compile time.
pub type Name = Text<384>;

impl<const N: usize> Text<N> {
    const EMPTY: Self = Self {
        bytes: [0; N],
        length: 0,
    };

    const fn push(&mut self, more: &[u8]) {
        assert!(
            self.length + more.len() <= N,
            "a generic contract's name is too long"
        );
        self.bytes
            .split_at_mut(self.length)
            .1
            .split_at_mut(more.len())
            .0
            .copy_from_slice(more);
        self.length += more.len();
    }

    pub const fn as_str(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }

    /// Fills in a template such as `PageOf{0}{#}`, whose slots have one character each.
    pub const fn generic(template: &str, arguments: &[Argument]) -> Self {
        let mut name = Self::EMPTY;
        name.fill(template.as_bytes(), arguments);
        name
    }

    const fn fill(&mut self, mut template: &[u8], arguments: &[Argument]) {
        loop {
            template = match template {
                [] => return,
                [b'{', b'#', b'}', rest @ ..] => {
                    self.push_hash(arguments);
                    rest
                }
                [b'{', digit @ b'0'..=b'9', b'}', rest @ ..] => {
                    match arguments[(*digit - b'0') as usize] {
                        Argument {
                            ty,
                            is_nullable: true,
                        } => self.fill(
                            b"NullableOf{0}{#}",
                            &[Argument {
                                ty,
                                is_nullable: false,
                            }],
                        ),
                        Argument { ty, .. } => self.push(ty.name.as_bytes()),
                    }
                    rest
                }
                [byte, rest @ ..] => {
                    self.push(&[*byte]);
                    rest
                }
            };
        }
    }

    /// Six bytes of a digest of the arguments' namespaces, unless all are built in.
    const fn push_hash(&mut self, arguments: &[Argument]) {
        let mut digested = Text::<4096>::EMPTY;
        let mut are_built_in = true;
        let mut index = 0;
        digested.push(&[b' ', b'0' + arguments.len() as u8]);
        while index < arguments.len() {
            digested.push(b" ");
            digested.push(arguments[index].namespace().uri.as_bytes());
            are_built_in &= arguments[index].is_built_in();
            index += 1;
        }
        if are_built_in {
            return;
        }
        let [a, b, c, d, e, f, ..] = md5(digested.as_str().as_bytes());
        let bits = u64::from_be_bytes([0, 0, a, b, c, d, e, f]);
        let mut left = 48;
        while left > 0 {
            left -= 6;
            match (bits >> left) as usize & 63 {
                62 => self.push(b"_P"),
                63 => self.push(b"_S"),
                digit => self.push(&[
                    b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"[digit],
                ]),
            }
        }
    }
}
