//! The element of a member.

use super::{WriteContent, Writer};
use crate::Error;
use crate::contract::{Kind, Member, Term, Type};
use crate::error::Result;
use crate::output::Shortcut;
use crate::xml::namespace::XSI;
use crate::xml::tag_name::TagName;

impl<'a> Writer<'a> {
    /// Writes one occurrence of `member`, which is declared as a `ty`.
    pub fn member(
        &mut self,
        member: &Member,
        ty: &'static Type,
        write: WriteContent<'_, 'a>,
    ) -> Result {
        let tag = &member.tag;
        match member.term {
            Term::Element
                if self.shortcut == Shortcut::Text
                    && ty.kind != Kind::QName
                    && !ty.is_reference =>
            {
                self.plain_element(tag, ty, write)
                    .map_err(|error| error.within(tag.name))
            }
            Term::Element => self
                .element(tag, ty, write)
                .map_err(|error| error.within(tag.name)),
            Term::Text => {
                self.output.mark_mixed();
                write(self)
            }
            _ => write(self),
        }
    }

    /// [`Self::element`] where no option or note is in force.
    #[inline(always)]
    fn plain_element(
        &mut self,
        tag: &TagName,
        ty: &'static Type,
        write: WriteContent<'_, 'a>,
    ) -> Result {
        let Some(element) = self.output.start_plain(tag)? else {
            return self.element(tag, ty, write);
        };
        self.declare_namespace_of(ty, tag);
        write(self)?;
        self.output.end_plain(element, tag)
    }

    #[inline(never)]
    fn element(&mut self, tag: &TagName, ty: &'static Type, write: WriteContent<'_, 'a>) -> Result {
        if ty.kind == Kind::QName && !tag.namespace.uri.is_empty() {
            // .NET frees the default namespace, since the value may be a name in none.
            self.output
                .start_named(Some("q"), tag.namespace.uri, tag.name)?;
        } else {
            self.output.start(tag)?;
        }
        if self.shortcut == Shortcut::None || ty.is_reference {
            self.follow_path(tag.name);
            self.output.choose_cdata(tag.name);
            self.owe_identity(ty, false);
        }
        self.declare_namespace_of(ty, tag);
        write(self)?;
        self.output.end(tag.name)
    }

    /// .NET declares the namespace of a data contract on the element that holds it.
    #[inline(always)]
    fn declare_namespace_of(&mut self, ty: &'static Type, holder: &TagName) {
        if !std::ptr::eq(ty.namespace, holder.namespace) && ty.declares_namespace() {
            self.output.declare(ty.namespace);
        }
    }

    /// Writes `None`: nil, or nothing.
    #[inline]
    pub(crate) fn none(&mut self, member: &Member, ty: &'static Type) -> Result {
        match (member.nillable && member.emit_default, member.min) {
            (true, _) => self.nil_member(member, ty),
            (false, 0) => Ok(()),
            (false, _) => Err(required_is_none(member)),
        }
    }

    pub(super) fn nil_member(&mut self, member: &Member, ty: &'static Type) -> Result {
        let is_written = match self.shortcut {
            _ if ty.declares_namespace() || !member.is_element() => false,
            Shortcut::Text => self.output.plain_nil(&member.tag)?,
            Shortcut::Leaves => self.output.nil_leaf(&member.tag)?,
            Shortcut::None => false,
        };
        if is_written {
            return Ok(());
        }
        let nil = &mut |writer: &mut Self| {
            writer.restore_tag_of(None)?;
            if ty.declares_namespace() {
                writer.output.declare(ty.namespace);
            }
            writer.nil()
        };
        self.member(member, Type::GROUP, nil)
    }

    /// Makes the element just started nil.
    pub(crate) fn nil(&mut self) -> Result {
        self.withdraw_id();
        self.withdraw_clr_type();
        self.output.serializer_attribute(XSI, "nil", "true")
    }
}

#[cold]
fn required_is_none(member: &Member) -> Error {
    let hint = if member.nillable {
        "its contract says EmitDefaultValue = false, so .NET refuses this too"
    } else {
        "give it a value"
    };
    Error::unwritable("a required member has no value")
        .with_expected(member.describe())
        .with_hint(hint)
}
