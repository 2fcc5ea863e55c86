//! Whether there are as many data values as arithmetic has planned.

use super::census::Census;
use super::graph::NodeId;
use super::{Stop, Tableau};
use rdfsfa_budget::Undecided;
use rdfsfa_clauses::Concept;
use rdfsfa_datatypes::{DataRange, Problem, Verdict};

impl Tableau {
    /// A range in which the proxies, with so many copies each, need more values than it has, and how many it has.
    pub(super) fn crowded_range(&mut self, census: &Census, counts: &[u64]) -> Result<Option<(Concept, u64)>, Stop> {
        let constants = census.singles.iter().filter_map(|single| self.constant(single.node).cloned());
        let unnamed = self.rules.range(&DataRange::OneOf(constants.collect()).complement())?;
        let planned = census.proxies.iter().zip(counts).filter(|(_, count)| **count > 0);
        let mut crowd: Vec<_> = planned.map(|(proxy, &count)| (proxy.node, count)).collect();
        if self.can_differ(&crowd, unnamed)? {
            return Ok(None);
        }
        // By Hall's theorem, a least set that cannot all differ has too few values in the union of its ranges.
        for at in (0..crowd.len()).rev() {
            let left_out = crowd.remove(at);
            if self.can_differ(&crowd, unnamed)? {
                crowd.insert(at, left_out);
            }
        }
        let written = |&(proxy, _): &(NodeId, u64)| {
            DataRange::IntersectionOf(
                self.ranges(proxy).iter().map(|range| self.rules.written[range].clone()).collect(),
            )
        };
        let range = self.rules.range(&DataRange::UnionOf(crowd.iter().map(written).collect()))?;
        let named =
            census.singles.iter().filter(|single| self.holds_of_constant(single.node, range) == Some(true)).count();
        let (mut size, mut too_many) =
            (0, crowd.iter().fold(named as u64, |total, (_, count)| total.saturating_add(*count)));
        if self.has_values(&[(vec![range], too_many)])? {
            return Err(Undecided::Unsupported(
                "the values of a datatype that is not fully known cannot be counted".to_owned(),
            )
            .into());
        }
        while too_many - size > 1 {
            let middle = size.midpoint(too_many);
            *(if self.has_values(&[(vec![range], middle)])? { &mut size } else { &mut too_many }) = middle;
        }
        Ok(Some((range, size)))
    }

    fn can_differ(&self, proxies: &[(NodeId, u64)], within: Concept) -> Result<bool, Undecided> {
        let with_ranges = |&(proxy, count): &(NodeId, u64)| ([self.ranges(proxy), vec![within]].concat(), count);
        self.has_values(&proxies.iter().map(with_ranges).collect::<Vec<_>>())
    }

    /// Whether each list of ranges has so many values, all different.
    fn has_values(&self, wanted: &[(Vec<Concept>, u64)]) -> Result<bool, Undecided> {
        let variables = wanted.iter().map(|(ranges, count)| self.variable(ranges, *count)).collect();
        let different = (0..wanted.len()).flat_map(|second| (0..second).map(move |first| (first, second))).collect();
        Ok(self.rules.datatypes.solve(&Problem { variables, different }, &self.budget)? == Verdict::Satisfiable)
    }
}
