//! Facts and rules.

use smallvec::SmallVec;

/// An individual or a value. Ids should be dense.
pub type Id = u32;

/// A predicate of one argument. Ids should be dense.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Unary(pub u32);

/// A predicate of two arguments. Ids should be dense.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Binary(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Fact {
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    Equal(Id, Id),
}

/// A variable of one rule, numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable(pub usize);

/// A condition that the caller evaluates, through [`Tests`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Test(pub u32);

pub trait Tests: Sync {
    /// A test of one argument gets it twice. The outcome must not depend on which of several equal ids is given.
    fn holds(&self, test: Test, first: Id, second: Id) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    Unary(Unary, Variable),
    Binary(Binary, Variable, Variable),
    /// Its variables occur in unary or binary atoms too.
    Test(Test, Variable, Variable),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    Variable(Variable),
    Constant(Id),
}

impl From<Variable> for Argument {
    fn from(variable: Variable) -> Self {
        Self::Variable(variable)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Unary(Unary, Argument),
    Binary(Binary, Argument, Argument),
    Equal(Argument, Argument),
    /// Recorded once for each value of variable 0.
    Contradiction,
}

/// The body has a unary or binary atom for each variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    pub body: SmallVec<[Atom; 2]>,
    pub head: Head,
}

/// A rule's position in its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Predicate {
    Unary(Unary),
    Binary(Binary),
}

impl Atom {
    pub(crate) fn predicate(self) -> Option<Predicate> {
        match self {
            Self::Unary(predicate, _) => Some(Predicate::Unary(predicate)),
            Self::Binary(predicate, ..) => Some(Predicate::Binary(predicate)),
            Self::Test(..) => None,
        }
    }

    pub(crate) fn variables(self) -> (Variable, Variable) {
        match self {
            Self::Unary(_, x) => (x, x),
            Self::Binary(_, x, y) | Self::Test(_, x, y) => (x, y),
        }
    }
}

impl Rule {
    pub(crate) fn variable_count(&self) -> usize {
        self.body.iter().map(|atom| atom.variables()).map(|(x, y)| x.0.max(y.0) + 1).max().unwrap_or(0)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    rules: Vec<Rule>,
    /// The rules that each predicate can set off.
    readers: foldhash::HashMap<Predicate, SmallVec<[RuleId; 2]>>,
}

impl Program {
    pub fn add(&mut self, body: impl IntoIterator<Item = Atom>, head: Head) -> RuleId {
        let (id, rule) = (RuleId(self.rules.len() as u32), Rule { body: body.into_iter().collect(), head });
        for predicate in rule.body.iter().filter_map(|atom| atom.predicate()) {
            self.readers.entry(predicate).or_default().push(id);
        }
        self.rules.push(rule);
        id
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.0 as usize]
    }

    pub fn rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        (0..).map(RuleId).zip(&self.rules)
    }

    pub(crate) fn readers(&self, predicate: Predicate) -> &[RuleId] {
        self.readers.get(&predicate).map_or(&[], |rules| rules)
    }
}
