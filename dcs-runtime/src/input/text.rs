//! XML as text: any token, split by quick-xml and checked here. It is the general path beside `fast`.

use std::borrow::Cow;

use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;
use quick_xml::parser::{ElementParser, Parser};

use super::{Input, Open, Site, Syntax, Token};
use crate::Error;
use crate::error::{Result, excerpt};
use crate::xml::chars::{
    first_of, is_blank, is_ncname, is_space, is_special, plain_lines_length, split_qname, trim,
};
use crate::xml::encoding::USUAL_DECLARATIONS;
use crate::xml::unescape::{Context, syntax, unescape, unescape_with};

/// The syntax of XML 1.0.
pub(super) struct Text;

impl Syntax for Text {
    /// A DOCTYPE is passed over and never used.
    fn prolog(&self, input: &mut Input<'_>) -> Result {
        // Blank lines before the declaration are ill-formed, but common and harmless.
        input.skip_blank();
        if let Some(usual) = USUAL_DECLARATIONS
            .iter()
            .find(|usual| input.rest().starts_with(**usual))
        {
            input.position += usual.len();
        } else if input
            .rest()
            .strip_prefix("<?xml")
            .is_some_and(|rest| rest.bytes().next().is_some_and(is_space))
        {
            let start = input.position;
            let (_, source) = input.event()?;
            if !is_declaration(source) {
                return Err(syntax("malformed XML declaration", start).with_found(excerpt(source)));
            }
        }
        input.skip_miscellany()?;
        if input.rest().starts_with("<!DOCTYPE") {
            let start = input.position;
            unescape(input.event()?.1, start, Context::Literal)?;
            input.skip_miscellany()?;
        }
        let start = input.position;
        let rest = input.rest();
        if rest.starts_with('<') && matches!(input.token()?, Token::Start) {
            return Ok(());
        }
        let found = if rest.is_empty() {
            "the end of the document".into()
        } else {
            excerpt(rest)
        };
        Err(syntax("not an XML document", start)
            .with_expected("an element")
            .with_found(found))
    }

    fn token<'a>(&self, input: &mut Input<'a>) -> Result<Token<'a>> {
        if input.source.gaps.is_some() && input.peek_gap() {
            return Ok(Token::Start);
        }
        let rest = input.rest();
        match rest.as_bytes() {
            [] | [b'<', b'/', ..] => Ok(Token::End),
            [b'<', b'!' | b'?', ..] => input.markup(),
            [b'<', ..] => {
                if !input.plain_start_tag()? {
                    input.start_tag()?;
                }
                Ok(Token::Start)
            }
            bytes => {
                let length = plain_lines_length(bytes);
                if bytes.get(length) == Some(&b'<')
                    && let Some(text) = input.slice(input.position, input.position + length)
                {
                    input.position += length;
                    return Ok(Token::Text(text.into()));
                }
                let (text, length) = input.character_data(rest, input.position, Context::Text)?;
                input.position += length;
                Ok(Token::Text(text))
            }
        }
    }

    fn end_tag(&self, input: &mut Input<'_>, open: Open) -> Result {
        let name = input
            .source
            .text
            .get(open.name_start..open.name_start + open.name_length)
            .unwrap_or_default();
        let rest = input.rest();
        let after_name = rest
            .strip_prefix("</")
            .and_then(|rest| rest.strip_prefix(name));
        if let Some(after) = after_name.and_then(|rest| {
            rest.trim_start_matches([' ', '\t', '\n', '\r'])
                .strip_prefix('>')
        }) {
            input.position = input.source.text.len() - after.len();
            return Ok(());
        }
        let found = match rest.split_inclusive('>').next() {
            Some(tag) => excerpt(tag),
            None => "the end of the document".into(),
        };
        Err(syntax("an element is not closed", input.position)
            .with_expected(format!("`</{name}>`"))
            .with_found(found))
    }

    fn epilog(&self, input: &mut Input<'_>) -> Result {
        input.skip_miscellany()?;
        match input.rest() {
            "" => Ok(()),
            rest => {
                Err(syntax("content after the root element", input.position)
                    .with_found(excerpt(rest)))
            }
        }
    }

    fn locate(&self, input: &Input<'_>, error: Error) -> Error {
        error.locate(input.source.text)
    }
}

impl<'a> Input<'a> {
    fn rest(&self) -> &'a str {
        self.source.text.get(self.position..).unwrap_or_default()
    }

    /// [`unescape`], with one repair for all the characters that XML forbids in it.
    #[inline]
    fn character_data(
        &mut self,
        raw: &'a str,
        offset: usize,
        context: Context,
    ) -> Result<(Cow<'a, str>, usize)> {
        unescape(raw, offset, context)
            .or_else(|error| self.with_forbidden_characters(raw, offset, context, error))
    }

    #[cold]
    fn with_forbidden_characters(
        &mut self,
        raw: &'a str,
        offset: usize,
        context: Context,
        error: Error,
    ) -> Result<(Cow<'a, str>, usize)> {
        let Ok((text, length)) = unescape_with(raw, offset, context, &mut |_| Ok(())) else {
            return Err(error);
        };
        let site = if context == Context::Attribute {
            Site::Tag
        } else {
            Site::Open
        };
        self.repair(error, site, &raw[..length], "it is kept as text")?;
        Ok((text, length))
    }

    /// The next event, as quick-xml sees it, and its text.
    fn event(&mut self) -> Result<(Event<'a>, &'a str)> {
        let rest = self.rest();
        let mut tokenizer = quick_xml::Reader::from_str(rest);
        tokenizer.config_mut().check_comments = true;
        let event = tokenizer
            .read_event()
            .map_err(|error| syntax(error.to_string(), self.position))?;
        let source = rest
            .get(..tokenizer.buffer_position() as usize)
            .unwrap_or(rest);
        self.position += source.len();
        Ok((event, source))
    }

    fn markup(&mut self) -> Result<Token<'a>> {
        let start = self.position;
        if let Some(comment) = self.plain_comment() {
            return Ok(Token::Comment(comment.into()));
        }
        let (event, source) = self.event()?;
        let between = |open: &str, close: &str| {
            let inner = source
                .strip_prefix(open)
                .and_then(|inner| inner.strip_suffix(close));
            inner.ok_or_else(|| syntax("malformed markup", start).with_found(excerpt(source)))
        };
        let depth = self.depth;
        let mut literal = |inner: &'a str| {
            self.character_data(inner, start, Context::Literal)
                .map(|(text, _)| text)
        };
        match event {
            Event::Comment(_) => Ok(Token::Comment(literal(between("<!--", "-->")?)?)),
            Event::CData(_) if depth > 0 => {
                Ok(Token::CData(literal(between("<![CDATA[", "]]>")?)?))
            }
            Event::PI(_) => {
                let inner = between("<?", "?>")?;
                let (target, data) = inner
                    .split_once([' ', '\t', '\n', '\r'])
                    .unwrap_or((inner, ""));
                if !is_ncname(target) || target.eq_ignore_ascii_case("xml") {
                    return Err(syntax("a processing instruction has a bad name", start)
                        .with_found(excerpt(target)));
                }
                Ok(Token::Instruction(target, literal(data)?))
            }
            _ => Err(syntax("this markup is not allowed here", start).with_found(excerpt(source))),
        }
    }

    /// Takes a comment that has nothing to look into.
    fn plain_comment(&mut self) -> Option<&'a str> {
        let inner = self
            .rest()
            .strip_prefix("<!--")
            .filter(|_| self.is_fast_text())?;
        let bytes = inner.as_bytes();
        let mut length = 0;
        while !bytes[length..].starts_with(b"--") {
            let rest = bytes
                .get(length + 1..)
                .filter(|_| !needs_look(bytes[length]))?;
            length += 1 + first_of(rest, |byte| (byte == b'-') | needs_look(byte));
        }
        let comment = inner
            .get(..length)
            .filter(|_| bytes[length..].starts_with(b"-->"))?;
        self.position += "<!--".len() + length + "-->".len();
        Some(comment)
    }

    fn start_tag(&mut self) -> Result {
        let start = self.position + 1;
        let rest = self.source.text.get(start..).unwrap_or_default();
        let length = ElementParser::default()
            .feed(rest.as_bytes())
            .ok_or_else(|| syntax("a tag is not closed", start - 1))?;
        let (tag, is_empty) = rest[..length]
            .strip_suffix('/')
            .map_or((&rest[..length], false), |tag| (tag, true));
        let name_length = tag.bytes().position(is_space).unwrap_or(tag.len());
        let qname = |name: &'a str, at: usize| {
            split_qname(name)
                .ok_or_else(|| syntax("not a valid name", at).with_found(excerpt(name)))
        };
        let (prefix, local) = qname(&tag[..name_length], start)?;
        self.begin_tag(prefix, local);

        let offset_of =
            |part: &str| start + (part.as_ptr() as usize).saturating_sub(tag.as_ptr() as usize);
        for attribute in Attributes::new(tag, name_length).with_checks(false) {
            let attribute = attribute.map_err(|error| {
                syntax("malformed attribute", start - 1).with_hint(error.to_string())
            })?;
            let name = attribute.key.into_inner();
            let raw = attribute.value;
            let at = offset_of(name);
            if !self
                .source
                .text
                .as_bytes()
                .get(at - 1)
                .is_some_and(|&before| is_space(before))
            {
                return Err(syntax("attributes need white space between them", at));
            }
            let (prefix, local) = qname(name, at)?;
            let value = match raw {
                Cow::Borrowed(raw) => {
                    self.character_data(raw, offset_of(raw), Context::Attribute)?
                        .0
                }
                Cow::Owned(raw) => unescape(&raw, at, Context::Attribute)?
                    .0
                    .into_owned()
                    .into(),
            };
            self.add_attribute(prefix, local, value, at)?;
        }
        self.finish_tag(start + length + 1, is_empty)
    }

    fn skip_blank(&mut self) {
        self.position += self
            .rest()
            .bytes()
            .take_while(|&byte| is_space(byte))
            .count();
    }

    fn skip_miscellany(&mut self) -> Result {
        self.skip_blank();
        while self.rest().starts_with("<!--") || self.rest().starts_with("<?") {
            self.markup()?;
            self.skip_blank();
        }
        Ok(())
    }
}

/// Whether a byte may start a character that is forbidden, or is not read as it stands.
#[inline(always)]
fn needs_look(byte: u8) -> bool {
    is_special(byte) & (byte != b'<') & (byte != b'&') & (byte.wrapping_sub(b'\t') >= 2)
}

fn is_declaration(source: &str) -> bool {
    let mut rest = source
        .strip_prefix("<?xml")
        .and_then(|rest| rest.strip_suffix("?>"))
        .unwrap_or("?");
    let mut take = |key: &str| -> Option<&str> {
        let after_key = rest
            .strip_prefix([' ', '\t', '\n', '\r'])
            .map(trim)?
            .strip_prefix(key)?;
        let quoted = trim(trim(after_key).strip_prefix('=')?);
        let quote = quoted
            .chars()
            .next()
            .filter(|quote| matches!(quote, '"' | '\''))?;
        let (value, after) = quoted[1..].split_once(quote)?;
        rest = after;
        Some(value)
    };
    let is_number =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    take("version")
        .and_then(|version| version.strip_prefix("1."))
        .is_some_and(is_number)
        && take("encoding").is_none_or(|name| name.is_ascii() && is_ncname(name))
        && take("standalone").is_none_or(|answer| matches!(answer, "yes" | "no"))
        && is_blank(rest)
}
