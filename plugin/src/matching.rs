//! Matchmaking.

use crate::reasoner::listed;
use crate::{Degree, Entailment, QueryError, Reasoner};
use oxrdf::Term;

/// An offer, and how well it fits a request.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// A class or an individual.
    pub offer: Term,
    /// How well it fits.
    pub degree: Degree,
}

impl Reasoner {
    /// The offers, the best for the request first. They are the named classes and the individuals within `offers`, or
    /// without that, the classes that have a description and are in no other. Either class may be a string in
    /// Manchester syntax. [`incompleteness`](Self::incompleteness) says if offers may be missing.
    ///
    /// ```
    /// use rdfsfa::oxigraph::model::Literal;
    /// use rdfsfa::{Degree, Loader};
    ///
    /// let text = "Prefix: : <urn:shop#> DataProperty: price Class: Bargain EquivalentTo: price some integer[< 300]";
    /// let reasoner = Loader::default().with_text("shop.omn", text).load()?;
    /// let found = reasoner.matches(&Literal::from("price some integer[< 500]").into(), None)?;
    /// assert_eq!(found[0].degree, Degree::Subsume);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn matches(&self, request: &Term, offers: Option<&Term>) -> Result<Vec<Match>, QueryError> {
        self.admit()?;
        let (knowledge, budget) = (&self.knowledge, &self.budget);
        let [request, kind] = self.classes([Some(request), offers])?;
        let request = request.unwrap_or(rdfsfa_owl::Class::Thing);
        if knowledge.is_contradictory_when_unfolded(budget)? {
            self.refuse_contradictions(Entailment::Dl)?;
        }
        let (terms, mut found) = (&knowledge.graph().terms, Vec::new());
        for (name, offer) in listed(knowledge.offers(&request, kind.as_ref(), budget)?) {
            found.push((knowledge.degree(&request, &offer, budget)?, name));
        }
        found.sort_unstable_by_key(|&(degree, name)| (degree, terms.text(name)));
        Ok(found.into_iter().map(|(degree, name)| Match { offer: terms.get(name).into_owned(), degree }).collect())
    }
}
