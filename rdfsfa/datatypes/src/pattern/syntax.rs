//! A parser for the regular expressions of XML Schema 1.1, part 2, appendix G.

use super::classes;
use crate::RangeError;
use crate::error::excerpt;
use crate::values::split_digits;
use foldhash::HashMap;
use regex_syntax::hir::{ClassUnicode, Hir, Repetition};

const MAX_NESTING: usize = 32;

pub(super) enum Expression {
    /// One character from the set with this index.
    Class(usize),
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Repeat(Box<Expression>, u32, Option<u32>),
}

impl Expression {
    /// `classes` holds what each set of characters becomes.
    pub(super) fn to_hir(&self, classes: &[Hir]) -> Hir {
        let all = |parts: &[Self]| parts.iter().map(|part| part.to_hir(classes)).collect();
        match self {
            Self::Class(index) => classes[*index].clone(),
            Self::Sequence(parts) => Hir::concat(all(parts)),
            Self::Choice(parts) => Hir::alternation(all(parts)),
            Self::Repeat(inner, min, max) => {
                Hir::repetition(Repetition { min: *min, max: *max, greedy: true, sub: Box::new(inner.to_hir(classes)) })
            }
        }
    }
}

pub(super) struct Parsed {
    pub(super) root: Expression,
    pub(super) classes: Vec<ClassUnicode>,
}

pub(super) fn parse(source: &str) -> Result<Parsed, RangeError> {
    let mut parser = Parser { source, rest: source, classes: Vec::new(), spellings: HashMap::default() };
    let root = parser.choice(0)?;
    if !parser.rest.is_empty() {
        return Err(parser.error("a ) has no ("));
    }
    Ok(Parsed { root, classes: parser.classes })
}

/// What an escape or a plain character stands for. Only a single character can end a range.
enum Item {
    Char(char),
    Set(ClassUnicode),
}

impl Item {
    fn into_set(self) -> ClassUnicode {
        match self {
            Self::Char(c) => classes::range(c, c),
            Self::Set(set) => set,
        }
    }
}

struct Parser<'a> {
    source: &'a str,
    rest: &'a str,
    classes: Vec<ClassUnicode>,
    spellings: HashMap<&'a str, usize>,
}

impl Parser<'_> {
    fn error(&self, reason: &str) -> RangeError {
        let place = self.source[..self.source.len() - self.rest.len()].chars().count().max(1);
        RangeError::Pattern { pattern: excerpt(self.source), reason: format!("{reason}, near character {place}") }
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, text: &str) -> Result<(), RangeError> {
        if self.eat(text) { Ok(()) } else { Err(self.error(&format!("a {text} is missing"))) }
    }

    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn deeper(depth: usize) -> Result<usize, RangeError> {
        let too_deep = || RangeError::Limit(format!("a pattern is nested more than {MAX_NESTING} deep"));
        (depth < MAX_NESTING).then_some(depth + 1).ok_or_else(too_deep)
    }

    fn choice(&mut self, depth: usize) -> Result<Expression, RangeError> {
        let mut branches = Vec::new();
        loop {
            let mut pieces = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                let atom = self.atom(depth)?;
                pieces.push(match self.quantifier()? {
                    Some((min, max)) => Expression::Repeat(Box::new(atom), min, max),
                    None => atom,
                });
            }
            branches.push(Expression::Sequence(pieces));
            if !self.eat("|") {
                return Ok(Expression::Choice(branches));
            }
        }
    }

    fn atom(&mut self, depth: usize) -> Result<Expression, RangeError> {
        let start = self.rest;
        let class = match self.next() {
            Some('(') if self.rest.starts_with('?') => {
                return Err(self.error("XML Schema has no (? groups; use plain parentheses"));
            }
            Some('(') => {
                let group = self.choice(Self::deeper(depth)?)?;
                return self.expect(")").map(|()| group);
            }
            Some('[') => self.bracket(depth)?,
            Some('.') => classes::wildcard(),
            Some('\\') => self.escape()?.into_set(),
            Some('?' | '*' | '+' | '{') | None => return Err(self.error("a quantifier has nothing to repeat")),
            Some(c @ (']' | '}')) => return Err(self.error(&format!("write {c} as \\{c}"))),
            Some(c) => classes::range(c, c),
        };
        let index = self.spellings.entry(&start[..start.len() - self.rest.len()]).or_insert_with(|| {
            self.classes.push(class);
            self.classes.len() - 1
        });
        Ok(Expression::Class(*index))
    }

    fn quantifier(&mut self) -> Result<Option<(u32, Option<u32>)>, RangeError> {
        for (symbol, min, max) in [("?", 0, Some(1)), ("*", 0, None), ("+", 1, None)] {
            if self.eat(symbol) {
                return Ok(Some((min, max)));
            }
        }
        if !self.eat("{") {
            return Ok(None);
        }
        let min = self.number()?.ok_or_else(|| self.error("a number must follow {"))?;
        let max = if self.eat(",") { self.number()? } else { Some(min) };
        self.expect("}")?;
        if max.is_some_and(|max| max < min) {
            return Err(self.error("the bounds of a quantifier are the wrong way round"));
        }
        Ok(Some((min, max)))
    }

    fn number(&mut self) -> Result<Option<u32>, RangeError> {
        let (digits, rest) = split_digits(self.rest);
        self.rest = rest;
        let too_large = |_| RangeError::Limit(format!("a pattern repeats something {} times", excerpt(digits)));
        (!digits.is_empty()).then(|| digits.parse().map_err(too_large)).transpose()
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Result<Item, RangeError> {
        Ok(match self.next().ok_or_else(|| self.error("it ends with a backslash"))? {
            'n' => Item::Char('\n'),
            'r' => Item::Char('\r'),
            't' => Item::Char('\t'),
            c if r"\|.?*+(){}-[]^".contains(c) => Item::Char(c),
            letter @ ('p' | 'P') => {
                self.expect("{")?;
                let (name, rest) = self.rest.split_once('}').ok_or_else(|| self.error("a } is missing"))?;
                let unknown = || self.error(&format!("{} is no Unicode category or block", excerpt(name)));
                let set = classes::property(name).ok_or_else(unknown)?;
                self.rest = rest;
                Item::Set(if letter == 'P' { classes::negated(set) } else { set })
            }
            c => Item::Set(classes::escape(c).ok_or_else(|| self.error(&format!("XML Schema has no escape \\{c}")))?),
        })
    }

    /// What follows a `[`, with the closing `]`.
    fn bracket(&mut self, depth: usize) -> Result<ClassUnicode, RangeError> {
        let negated = self.eat("^");
        let mut set = self.bracket_part()?;
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            set.union(&self.bracket_part()?);
        }
        if negated {
            set.negate();
        }
        if self.eat("-[") {
            set.difference(&self.bracket(Self::deeper(depth)?)?);
        }
        self.expect("]").map(|()| set)
    }

    fn bracket_part(&mut self) -> Result<ClassUnicode, RangeError> {
        let item = self.bracket_item()?;
        let hyphen_is_no_range = ["-]", "-[", "--["].iter().any(|end| self.rest.starts_with(end));
        match item {
            Item::Char(first) if !hyphen_is_no_range && self.eat("-") => match self.bracket_item()? {
                Item::Char(last) if first <= last => Ok(classes::range(first, last)),
                _ => Err(self.error("a range must run from one character up to another")),
            },
            item => Ok(item.into_set()),
        }
    }

    fn bracket_item(&mut self) -> Result<Item, RangeError> {
        match self.next() {
            None => Err(self.error("a ] is missing")),
            Some('\\') => self.escape(),
            Some(c @ ('[' | ']')) => Err(self.error(&format!("write {c} as \\{c} between brackets"))),
            Some(c) => Ok(Item::Char(c)),
        }
    }
}
