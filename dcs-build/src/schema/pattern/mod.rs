//! Translates XSD's regular expressions into the syntax of the `regex` crates, which match in linear time.

mod blocks;

use std::fmt::Write;

/// How deeply groups and classes may nest.
const MAX_DEPTH: usize = 50;
/// How many characters a pattern may stand for, once its counts are written out.
const MAX_SIZE: u64 = 1 << 20;

const NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}-\x{200D}\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}";
const NAME_REST: &str = r"\-.0-9\xB7\x{300}-\x{36F}\x{203F}-\x{2040}";
const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

/// What is wrong with a pattern, and at which character, counted from 0.
#[derive(Debug, Clone)]
pub(super) struct Fault {
    pub(super) position: usize,
    pub(super) reason: String,
}

/// Whose reading of a pattern counts, where XSD and .NET differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Xsd,
    DotNet,
}

/// A pattern in the engine's syntax, which is to match a whole value.
#[derive(Debug)]
pub(super) struct Translation {
    pub(super) text: String,
    /// The first character that has a backslash which XSD doesn't allow.
    pub(super) needless_escape: Option<char>,
    /// The first block that is not known. It matches any character, as in XSD 1.1, and is a fault in 1.0.
    pub(super) unknown_block: Option<Fault>,
}

/// Whether a pattern starts with `^` and ends with `$`, brackets aside.
pub(super) fn is_anchored(pattern: &str) -> bool {
    let inner = pattern.trim_start_matches('(').strip_prefix('^');
    let inner = inner.and_then(|rest| rest.trim_end_matches(')').strip_suffix('$'));
    inner.is_some_and(|inner| {
        inner
            .bytes()
            .rev()
            .take_while(|&byte| byte == b'\\')
            .count()
            % 2
            == 0
    })
}

pub(super) fn translate(pattern: &str, dialect: Dialect) -> Result<Translation, Fault> {
    let characters: Vec<char> = pattern.chars().collect();
    let mut translator = Translator {
        characters: &characters,
        dialect,
        has_anchors: dialect == Dialect::DotNet && is_anchored(pattern),
        needless_escape: None,
        unknown_block: None,
        position: 0,
        depth: 0,
        out: String::new(),
    };
    let size = translator.branches()?;
    if translator.take().is_some() {
        return translator.fault(r"this `)` closes no group; write `\)` for the character");
    }
    if size > MAX_SIZE {
        return translator.fault(format!(
            "its counts multiply to more than {MAX_SIZE} characters; use `maxLength`"
        ));
    }
    Ok(Translation {
        text: translator.out,
        needless_escape: translator.needless_escape,
        unknown_block: translator.unknown_block,
    })
}

/// A parser that writes as it reads.
struct Translator<'p> {
    characters: &'p [char],
    dialect: Dialect,
    /// `^` and `$` are anchors.
    has_anchors: bool,
    needless_escape: Option<char>,
    unknown_block: Option<Fault>,
    position: usize,
    depth: usize,
    out: String,
}

/// What a character or an escape stands for.
enum Characters {
    One(char),
    /// A class, in the engine's syntax.
    Many(String),
}

impl<'p> Translator<'p> {
    fn rest(&self) -> &'p [char] {
        &self.characters[self.position..]
    }

    fn take(&mut self) -> Option<char> {
        let next = *self.rest().first()?;
        self.position += 1;
        Some(next)
    }

    fn take_if(&mut self, wanted: char) -> bool {
        let is_there = self.rest().first() == Some(&wanted);
        self.position += usize::from(is_there);
        is_there
    }

    /// A fault at the character that was taken last.
    fn fault<T>(&self, reason: impl Into<String>) -> Result<T, Fault> {
        Err(Fault {
            position: self.position.saturating_sub(1),
            reason: reason.into(),
        })
    }

    fn nested<T>(&mut self, inner: fn(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        if self.depth == MAX_DEPTH {
            return self.fault(format!("groups and classes may nest {MAX_DEPTH} deep"));
        }
        self.depth += 1;
        let outcome = inner(self);
        self.depth -= 1;
        outcome
    }

    /// Translates up to a `)` or the end, and gives the size of that.
    fn branches(&mut self) -> Result<u64, Fault> {
        let mut size: u64 = 1;
        while !matches!(self.rest(), [] | [')', ..]) {
            if self.take_if('|') {
                self.out.push('|');
            } else {
                let atom = self.atom()?;
                size = size.saturating_add(atom.saturating_mul(self.quantifier()?));
            }
        }
        Ok(size)
    }

    fn atom(&mut self) -> Result<u64, Fault> {
        match self.take().unwrap_or_default() {
            '(' => {
                self.out += "(?:";
                let size = self.nested(Self::branches)?;
                if !self.take_if(')') {
                    return self.fault("a `(` is not closed");
                }
                self.out.push(')');
                return Ok(size);
            }
            '[' => self.nested(Self::class)?,
            anchor @ ('^' | '$') if self.has_anchors => self.out.push(anchor),
            '.' => self.out += r"[^\n\r]",
            '\\' => {
                let escaped = self.escape()?;
                self.put(escaped);
            }
            ']' => return self.fault(r"write `\]` for the character"),
            '?' | '*' | '+' => {
                return self.fault("there is nothing to repeat here; XSD has no `(?…)`, and no lazy or possessive counts");
            }
            other => self.put(Characters::One(other)),
        }
        Ok(1)
    }

    /// Gives how many copies of the atom the engine makes.
    fn quantifier(&mut self) -> Result<u64, Fault> {
        if let [sign @ ('?' | '*' | '+'), ..] = *self.rest() {
            self.position += 1;
            self.out.push(sign);
            return Ok(1);
        }
        if !self.take_if('{') {
            return Ok(1);
        }
        let min = self.number();
        let max = if self.take_if(',') {
            self.number()
        } else {
            min
        };
        let (Some(min), Some('}')) = (min, self.take()) else {
            return self
                .fault(r"a count is like `{2}`, `{2,}` or `{2,5}`; write `\{` for the character");
        };
        if max.is_some_and(|max| max < min) {
            return self.fault("the least count is more than the most");
        }
        _ = write!(
            self.out,
            "{{{min},{}}}",
            max.map(|max| max.to_string()).unwrap_or_default()
        );
        Ok(max.unwrap_or(min).max(1))
    }

    fn number(&mut self) -> Option<u64> {
        let digits: String = self
            .rest()
            .iter()
            .copied()
            .take_while(char::is_ascii_digit)
            .collect();
        self.position += digits.len();
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u64::MAX))
    }

    /// Translates what follows a `[`.
    fn class(&mut self) -> Result<(), Fault> {
        let opening = if self.take_if('^') { "[[^" } else { "[[" };
        self.out += opening;
        self.class_member()?;
        while !matches!(self.rest(), [']', ..] | ['-', '[', ..]) {
            self.class_member()?;
        }
        self.out.push(']');
        if self.take_if('-') {
            self.position += 1;
            self.out += "--";
            self.nested(Self::class)?;
        }
        if self.take() != Some(']') {
            return self.fault("a class must end after what is subtracted from it");
        }
        self.out.push(']');
        Ok(())
    }

    /// A `-` that makes no range stands for itself, as in .NET.
    fn class_member(&mut self) -> Result<(), Fault> {
        let member = self.class_character()?;
        let is_range = match self.rest() {
            ['-', '[' | ']', ..] | ['-', '-', '[', ..] => false,
            rest => rest.starts_with(&['-']),
        };
        match member {
            Characters::One(first) if is_range => {
                self.position += 1;
                match self.class_character()? {
                    Characters::One(last) if first <= last => {
                        self.put(Characters::One(first));
                        self.out.push('-');
                        self.put(Characters::One(last));
                    }
                    _ => return self.fault("a range goes from one character up to another"),
                }
            }
            alone => self.put(alone),
        }
        Ok(())
    }

    fn class_character(&mut self) -> Result<Characters, Fault> {
        match self.take() {
            None => self.fault("a `[` is not closed"),
            Some('\\') => self.escape(),
            Some(bracket @ ('[' | ']')) => {
                self.fault(format!(r"write `\{bracket}` for the character"))
            }
            Some(other) => Ok(Characters::One(other)),
        }
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Result<Characters, Fault> {
        let Some(letter) = self.take() else {
            return self.fault(r"write `\\` for the character");
        };
        let members = match letter {
            'n' => return Ok(Characters::One('\n')),
            'r' => return Ok(Characters::One('\r')),
            't' => return Ok(Characters::One('\t')),
            's' | 'S' => r"\x20\t\n\r".into(),
            'i' | 'I' => NAME_START.into(),
            'c' | 'C' => format!("{NAME_START}{NAME_REST}"),
            'd' | 'D' => r"\p{Nd}".into(),
            'w' | 'W' => r"[^\p{P}\p{Z}\p{C}]".into(),
            'p' | 'P' => match self.property()? {
                Some(members) => members,
                None => return Ok(Characters::Many(r"[\x00-\x{10FFFF}]".into())),
            },
            _ if r"\|.-^?*+{}()[]".contains(letter) => return Ok(Characters::One(letter)),
            _ if letter.is_alphanumeric() => {
                return self.fault(format!(r"XSD has no escape `\{letter}`"));
            }
            _ if self.dialect == Dialect::DotNet && letter != '_' => {
                self.needless_escape.get_or_insert(letter);
                return Ok(Characters::One(letter));
            }
            _ => return self.fault(format!("write `{letter}` with no backslash")),
        };
        let negation = if letter.is_uppercase() { "^" } else { "" };
        Ok(Characters::Many(format!("[{negation}{members}]")))
    }

    /// The members of the category or block that follows `\p`. `None` for a block that is not known.
    fn property(&mut self) -> Result<Option<String>, Fault> {
        let is_open = self.take_if('{');
        let name: String = self
            .rest()
            .iter()
            .take_while(|&&next| next != '}')
            .collect();
        self.position += name.chars().count();
        if !is_open || !self.take_if('}') {
            return self.fault(r"a category is like `\p{Lu}`, and a block like `\p{IsGreek}`");
        }
        if CATEGORIES.split(' ').any(|category| category == name) {
            return Ok(Some(format!(r"\p{{{name}}}")));
        }
        let unknown: Result<Option<String>, Fault> =
            self.fault(format!("`{name}` is no category or block of XSD 1.0"));
        match name.strip_prefix("Is").map(blocks::members) {
            Some(None) => {
                self.unknown_block = self.unknown_block.take().or(unknown.err());
                Ok(None)
            }
            Some(members) => Ok(members),
            None => unknown,
        }
    }

    fn put(&mut self, characters: Characters) {
        match characters {
            Characters::One(plain) if plain.is_ascii_alphanumeric() => self.out.push(plain),
            Characters::One(other) => _ = write!(self.out, r"\x{{{:X}}}", u32::from(other)),
            Characters::Many(class) => self.out += &class,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn translate(pattern: &str) -> Result<String, Fault> {
        super::translate(pattern, Dialect::Xsd).map(|own| own.text)
    }

    #[test]
    fn dotnet_has_anchors_only_around_a_whole_pattern() {
        for (pattern, translation) in [
            ("^a$|^b$", "^a$|^b$"),
            ("(^[$^]$)", r"(?:^[[\x{24}\x{5E}]]$)"),
            (r"^a\$", r"\x{5E}a\x{24}"),
            ("a$", r"a\x{24}"),
        ] {
            assert_eq!(
                super::translate(pattern, Dialect::DotNet).unwrap().text,
                translation
            );
        }
    }

    #[test]
    fn what_only_the_engine_gives_a_meaning_stays_text() {
        assert_eq!(translate("^a$").unwrap(), r"\x{5E}a\x{24}");
        assert_eq!(
            translate("[a&&b~~]").unwrap(),
            r"[[a\x{26}\x{26}b\x{7E}\x{7E}]]"
        );
    }

    #[test]
    fn a_dash_is_a_range_a_subtraction_or_itself() {
        assert_eq!(translate("[a-z-[ae]]").unwrap(), "[[a-z]--[[ae]]]");
        assert_eq!(translate("[^a-z-[ae]]").unwrap(), "[[^a-z]--[[ae]]]");
        assert_eq!(
            translate("[-a-c-e-]").unwrap(),
            r"[[\x{2D}a-c\x{2D}e\x{2D}]]"
        );
        assert_eq!(translate("[a--[b]]").unwrap(), r"[[a\x{2D}]--[[b]]]");
    }

    #[test]
    fn a_fault_has_its_position() {
        for (pattern, position) in [
            ("a(?:b)", 2),
            ("a*?", 2),
            ("(a", 1),
            ("a)", 1),
            ("[]", 1),
            ("[a", 1),
            ("[z-a]", 3),
            (r"a\b", 2),
            ("a{2,1}", 5),
            ("a{,1}", 4),
            (r"\p{Latin}", 8),
            ("[a-[b]c]", 6),
            ("(a{2000}){2000}", 14),
            (r"\", 0),
        ] {
            assert_eq!(
                translate(pattern).unwrap_err().position,
                position,
                "{pattern}"
            );
        }
        assert!(translate(&"(".repeat(100_000)).is_err());
    }
}
