//! Why something follows: a minimal set of the user's own axioms.

use crate::reasoner::listed;
use crate::report::{as_rdf, place, printable};
use crate::{Entailment, QueryError, Reasoner, ReasoningError};
use oxrdf::{NamedNode, Term, Triple};
use rdfsfa_graph::{Graph, TermId};
use rdfsfa_reasoner::{Answer, Goal, Justification, Worded};
use std::fmt;

/// How many of the classes that are empty because of another are named in the text.
const MOST_HEIRS_SHOWN: usize = 10;

/// What to explain. Where a class belongs, a term may also be a string in Manchester syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The input contradicts itself.
    Inconsistent,
    /// The class can have no members.
    Empty(Term),
    /// The triple holds.
    Triple(Term, NamedNode, Term),
    /// The triple holds that this is in SPARQL's syntax, such as `:harry a :Bird`. The input's prefixes apply.
    Written(String),
}

/// Axioms from which a claim follows, and no longer does if any one is taken out. It displays as text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The claim, in words.
    pub claim: String,
    /// There are none for what holds whatever the input says.
    pub reasons: Vec<Reason>,
    /// From [`Reasoner::explain_empty_classes`]: the classes that are empty because this one is.
    pub heirs: Vec<String>,
    /// False if the search gave up before it had shown that each reason is needed.
    pub is_minimal: bool,
}

/// One axiom, fact or rule of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reason {
    /// In Manchester syntax, with labels for names.
    pub manchester: String,
    /// What it says, in plain words.
    pub words: String,
    /// The triples that write it, the main one first. A rule from a file of rules has none.
    pub triples: Vec<Triple>,
    /// None for an axiom from a store.
    pub file: Option<String>,
    /// The line, from 1.
    pub line: Option<u32>,
}

impl Reason {
    pub(crate) fn new(graph: &Graph, Worded { manchester, words, triples, file, line }: Worded) -> Self {
        let triples =
            triples.into_iter().filter_map(|id| Some(as_rdf(&graph.terms, graph.triple(id))?.into_owned())).collect();
        Self { manchester, words, triples, file, line }
    }
}

impl Reasoner {
    /// Up to `most` explanations of the claim; none if it does not follow.
    ///
    /// ```
    /// use rdfsfa::{Claim, Loader};
    ///
    /// let text = "PREFIX : <urn:zoo#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
    ///             :Eagle rdfs:subClassOf :Bird . :harry a :Eagle .";
    /// let reasoner = Loader::default().with_text("zoo.ttl", text).load()?;
    /// let found = reasoner.explain(&Claim::Written(":harry a :Bird".into()), 1)?;
    /// let axioms: Vec<_> = found[0].reasons.iter().map(|reason| reason.manchester.as_str()).collect();
    /// assert_eq!(axioms, ["harry Type Eagle", "Eagle SubClassOf Bird"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn explain(&self, claim: &Claim, most: usize) -> Result<Vec<Explanation>, QueryError> {
        self.admit()?;
        let reasoner = if *claim == Claim::Inconsistent { &self.whole() } else { self };
        Ok(reasoner.explain_goal(&reasoner.goal(claim)?, most)?)
    }

    pub(crate) fn explain_goal(&self, goal: &Goal, most: usize) -> Result<Vec<Explanation>, ReasoningError> {
        if !goal.triples.is_empty() {
            self.refuse_contradictions(Entailment::Dl)?;
        }
        let found = self.knowledge.explain(goal, most, &self.budget)?;
        Ok(self.worded(found.into_iter().take(most).map(|found| (goal, found, &[][..])).collect()))
    }

    /// Up to `most` explanations for each class that is empty for reasons of its own, those with most heirs first.
    /// [`incompleteness`](Self::incompleteness) says if there may be more.
    pub fn explain_empty_classes(&self, most: usize) -> Result<Vec<Explanation>, ReasoningError> {
        self.admit()?;
        self.refuse_contradictions(Entailment::Dl)?;
        let roots = match self.knowledge.empty_classes(&self.budget)? {
            Answer::LowerBound(roots, omissions) if roots.is_empty() => return Err(omissions.into()),
            roots => listed(roots),
        };
        let (goals, mut found): (Vec<_>, _) =
            (roots.iter().map(|root| self.knowledge.emptiness(root.class)).collect(), Vec::new());
        for (root, goal) in roots.iter().zip(&goals) {
            let sets = match root.reasons.clone().filter(|_| most == 1) {
                Some(reasons) => vec![self.knowledge.justification(goal, reasons, &self.budget)?],
                None => self.knowledge.explain(goal, most, &self.budget)?,
            };
            found.extend(sets.into_iter().take(most).map(|found| (goal, found, &root.heirs[..])));
        }
        Ok(self.worded(found))
    }

    fn worded(&self, found: Vec<(&Goal, Justification, &[TermId])>) -> Vec<Explanation> {
        let in_goals = found.iter().flat_map(|(goal, ..)| &goal.triples).flat_map(|triple| triple.parts());
        let names = in_goals.chain(found.iter().flat_map(|(.., heirs)| heirs.iter().copied()));
        let wording = self.knowledge.wording(
            found.iter().flat_map(|(_, own, _)| own.reasons.iter().copied()),
            names,
            &self.budget,
        );
        let explanation = |(goal, Justification { reasons, is_minimal }, heirs): &(&Goal, _, &[TermId])| Explanation {
            is_minimal: *is_minimal,
            claim: wording.goal(goal),
            reasons: wording
                .reasons(reasons)
                .into_iter()
                .map(|worded| Reason::new(self.knowledge.graph(), worded))
                .collect(),
            heirs: heirs.iter().map(|&heir| wording.name(heir)).collect(),
        };
        found.iter().map(explanation).collect()
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ending = if self.reasons.is_empty() { "whatever the input says" } else { "because:" };
        let mut lines = vec![format!("{}, {ending}", self.claim)];
        let places: Vec<_> = self.reasons.iter().map(|reason| place(reason.file.as_deref(), reason.line)).collect();
        let width = places.iter().map(|place| place.chars().count()).max().unwrap_or(0);
        for (place, reason) in places.iter().zip(&self.reasons) {
            lines.push(format!("  {place:width$}  {}", reason.manchester));
            lines.push(format!("  {:width$}    {}", "", reason.words));
        }
        match self.reasons.len() {
            0 => {}
            _ if !self.is_minimal => {
                lines.push("  These suffice. Whether it takes all of them is undecided.".to_owned())
            }
            1 => lines.push("  If that is not meant, remove or weaken this axiom.".to_owned()),
            _ => lines.push("  It takes all of these. If that is not meant, remove or weaken any one.".to_owned()),
        }
        if !self.heirs.is_empty() {
            let (shown, rest) = self.heirs.split_at(self.heirs.len().min(MOST_HEIRS_SHOWN));
            let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            lines.push(format!("  Empty because of this: {}{more}.", shown.join(", ")));
        }
        f.write_str(&printable(&lines))
    }
}
