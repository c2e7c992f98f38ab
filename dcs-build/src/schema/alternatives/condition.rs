//! Parses the test of an alternative, if it keeps to the XPath that XSD 1.1 asks of every processor:
//! attributes, literals, casts and comparisons, joined by `and`, `or` and `not()`.
//!
//! `exists()`, `empty()`, `true()`, `false()` and lists of literals are taken too, since real schemas have them.

use dcs_rules::{Condition, Operand, Relation, Source};

use super::tokens::{self, Token};
use crate::load::Element;
use crate::vocabulary::{Builtin, Name, XS, is_ncname};

const FUNCTIONS: &str = "http://www.w3.org/2005/xpath-functions";
const MAX_DEPTH: usize = 32;
const FALSE: Condition = Condition::Any(Vec::new());

const fn relation(less: bool, equal: bool, greater: bool) -> Relation {
    Relation {
        less,
        equal,
        greater,
    }
}

pub(super) const EQUAL: Relation = relation(false, true, false);

/// Each relation, with its sign as a general comparison and its keyword as a comparison of values.
const RELATIONS: [(&str, &str, Relation); 6] = [
    ("=", "eq", EQUAL),
    ("!=", "ne", relation(true, false, true)),
    ("<", "lt", relation(true, false, false)),
    ("<=", "le", relation(true, true, false)),
    (">", "gt", relation(false, false, true)),
    (">=", "ge", relation(false, true, true)),
];

/// The primitive of an attribute with no cast, until the other side of its comparison gives it one.
const UNTYPED: &str = "";

/// `None` for a test that takes more of XPath. `holder` explains its prefixes.
pub(super) fn parse<'a>(test: &'a str, holder: Element<'a>) -> Option<Condition> {
    let tokens: Vec<Token<'a>> = tokens::split(test)?;
    let mut parser = Parser {
        rest: &tokens,
        holder,
    };
    parser.disjunction(0).filter(|_| parser.rest.is_empty())
}

/// The tokens that are left.
struct Parser<'a, 't> {
    rest: &'t [Token<'a>],
    holder: Element<'a>,
}

impl<'a> Parser<'a, '_> {
    fn take(&mut self, word: &str) -> bool {
        let is_next =
            matches!(self.rest, [Token::Name(own) | Token::Sign(own), ..] if *own == word);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn expect(&mut self, word: &str) -> Option<()> {
        self.take(word).then_some(())
    }

    /// Takes the name of one of XPath's own functions and its `(`, if those come next.
    fn take_call(&mut self, function: &str) -> bool {
        let [Token::Name(name), Token::Sign("("), rest @ ..] = self.rest else {
            return false;
        };
        let is_it: bool =
            *name == function || self.holder.resolve(name) == Some((FUNCTIONS, function));
        if is_it {
            self.rest = rest;
        }
        is_it
    }

    fn disjunction(&mut self, depth: usize) -> Option<Condition> {
        let mut parts: Vec<Condition> = vec![self.conjunction(depth)?];
        while self.take("or") {
            parts.push(self.conjunction(depth)?);
        }
        Some(joined(parts, Condition::Any))
    }

    fn conjunction(&mut self, depth: usize) -> Option<Condition> {
        let mut parts: Vec<Condition> = vec![self.factor(depth)?];
        while self.take("and") {
            parts.push(self.factor(depth)?);
        }
        Some(joined(parts, Condition::All))
    }

    fn factor(&mut self, depth: usize) -> Option<Condition> {
        let inner: Condition = if depth == MAX_DEPTH {
            return None;
        } else if self.take("(") {
            self.disjunction(depth + 1)?
        } else if self.take_call("not") {
            Condition::Not(Box::new(self.disjunction(depth + 1)?))
        } else if self.take_call("exists") {
            Condition::Has(self.attribute()?)
        } else if self.take_call("empty") {
            Condition::Not(Box::new(Condition::Has(self.attribute()?)))
        } else if self.take_call("true") {
            Condition::TRUE
        } else if self.take_call("false") {
            FALSE
        } else {
            return self.comparison();
        };
        self.expect(")").map(|()| inner)
    }

    fn comparison(&mut self) -> Option<Condition> {
        let left: Operand = self.operand()?;
        for (sign, keyword, relation) in RELATIONS {
            if self.take(keyword) {
                return compare(left, relation, self.operand()?, false);
            }
            if self.take(sign) {
                let to_one = |right: Operand| compare(left.clone(), relation, right, true);
                let parts: Option<Vec<Condition>> =
                    self.operands()?.into_iter().map(to_one).collect();
                return Some(joined(parts?, Condition::Any));
            }
        }
        match (left.source.clone(), left.primitive.as_str()) {
            (Source::Attribute(name), UNTYPED) => Some(Condition::Has(name)),
            (_, "boolean") => Some(Condition::Compare(left, EQUAL, literal("true", "boolean"))),
            _ => None,
        }
    }

    /// One operand, or several in brackets.
    fn operands(&mut self) -> Option<Vec<Operand>> {
        let is_list: bool = self.take("(");
        let mut operands: Vec<Operand> = vec![self.operand()?];
        while is_list && !self.take(")") {
            self.expect(",")?;
            operands.push(self.operand()?);
        }
        Some(operands)
    }

    fn operand(&mut self) -> Option<Operand> {
        for value in ["true", "false"] {
            if self.take_call(value) {
                return self.expect(")").map(|()| literal(value, "boolean"));
            }
        }
        if let [Token::Name(ty), Token::Sign("("), rest @ ..] = self.rest {
            self.rest = rest;
            let inner: Operand = self.value()?;
            self.expect(")")?;
            return self.cast(inner, ty);
        }
        let value: Operand = self.value()?;
        let [
            Token::Name("cast"),
            Token::Name("as"),
            Token::Name(ty),
            rest @ ..,
        ] = self.rest
        else {
            return Some(value);
        };
        self.rest = rest;
        Some(Operand {
            is_needed: !self.take("?"),
            ..self.cast(value, ty)?
        })
    }

    fn value(&mut self) -> Option<Operand> {
        let operand: Operand = match self.rest.first()? {
            Token::Text(text) => literal(text, "string"),
            Token::Number(text) if text.contains(['e', 'E']) => literal(text, "double"),
            Token::Number(text) => literal(text, "decimal"),
            _ => {
                return Some(Operand {
                    source: Source::Attribute(self.attribute()?),
                    ..literal("", UNTYPED)
                });
            }
        };
        self.rest = &self.rest[1..];
        Some(operand)
    }

    fn attribute(&mut self) -> Option<Name> {
        let [Token::Sign("@"), Token::Name(qname), rest @ ..] = self.rest else {
            return None;
        };
        self.rest = rest;
        // An attribute has no default namespace.
        let (namespace, local) = if qname.contains(':') {
            self.holder.resolve(qname)?
        } else {
            ("", *qname)
        };
        is_ncname(local).then(|| Name::new(namespace, local))
    }

    /// `operand`, read as the built-in type that `qname` names.
    fn cast(&self, operand: Operand, qname: &'a str) -> Option<Operand> {
        let (XS, name) = self.holder.resolve(qname).filter(|_| qname.contains(':'))? else {
            return None;
        };
        // The cast of a number rounds it, which the cast of a text doesn't.
        if !matches!(operand.primitive.as_str(), UNTYPED | "string") {
            return None;
        }
        let whole: Option<(i128, i128)> = match name {
            "string" | "boolean" | "decimal" | "float" | "double" | "date" | "time"
            | "dateTime" => None,
            "integer" => Some((i128::MIN, i128::MAX)),
            "positiveInteger" => Some((1, i128::MAX)),
            "nonNegativeInteger" => Some((0, i128::MAX)),
            "negativeInteger" => Some((i128::MIN, -1)),
            "nonPositiveInteger" => Some((i128::MIN, 0)),
            _ => Some(Builtin::named(XS, name)?.integer_range()?.into_inner()),
        };
        Some(Operand {
            primitive: if whole.is_some() { "decimal" } else { name }.into(),
            whole,
            ..operand
        })
    }
}

fn literal(text: &str, primitive: &str) -> Operand {
    Operand {
        source: Source::Literal(text.into()),
        primitive: primitive.into(),
        whole: None,
        is_needed: false,
    }
}

fn joined(mut parts: Vec<Condition>, join: fn(Vec<Condition>) -> Condition) -> Condition {
    match parts.len() {
        1 => parts.remove(0),
        _ => join(parts),
    }
}

/// Gives both operands the type that XPath compares them as. `None` if it has none for them.
fn compare(
    mut left: Operand,
    relation: Relation,
    mut right: Operand,
    is_general: bool,
) -> Option<Condition> {
    let is_number = |primitive: &str| matches!(primitive, "decimal" | "float" | "double");
    // Only a general comparison converts an attribute to the type of the other side.
    let of_untyped = |other: &str| match other {
        _ if !is_general || other == UNTYPED => "string".to_owned(),
        _ if is_number(other) => "double".to_owned(),
        _ => other.to_owned(),
    };
    if left.primitive == UNTYPED {
        left.primitive = of_untyped(&right.primitive);
    }
    if right.primitive == UNTYPED {
        right.primitive = of_untyped(&left.primitive);
    }
    let both: [&str; 2] = [&left.primitive, &right.primitive];
    if both[0] != both[1] {
        let wider: &str = ["double", "float"]
            .into_iter()
            .find(|own| both.contains(own))?;
        both.into_iter().all(is_number).then_some(())?;
        (left.primitive, right.primitive) = (wider.into(), wider.into());
    }
    Some(Condition::Compare(left, relation, right))
}
