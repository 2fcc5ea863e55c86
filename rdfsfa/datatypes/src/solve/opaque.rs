//! Unknown datatypes and opaque values: a search over the cases of each variable.
//!
//! Once each variable has one case, two rules leave a problem about known sets:
//!
//! - x is c, y is c  ⟹  x = y
//! - an assumption holds of x and fails of y  ⟹  x ≠ y

use super::graph::Graph;
use super::{Outcome, distinct};
use crate::cases::{Assumption, Case, Cases};
use crate::equivalence::representatives;
use crate::extent::Extent;
use crate::{Datatypes, MANY, Value};
use foldhash::HashMap;
use rdfsfa_budget::{Budget, Undecided};

const MAX_TRIALS: usize = 10_000;
/// Up to this count, the values of one variable choose their cases one by one.
const MAX_SEPARATE_VALUES: u64 = 32;

pub(super) fn find_clash(datatypes: &Datatypes, domains: &[(Cases, u64)], graph: &Graph, budget: &Budget) -> Outcome {
    let known = domains.iter().map(|(cases, count)| match cases.as_slice() {
        [Case { assumptions, extent }] if assumptions.is_empty() => Some((extent, *count)),
        _ => None,
    });
    if let Some(variables) = known.collect::<Option<Vec<_>>>() {
        return distinct::find_clash(&variables, graph, budget);
    }
    for (variable, (cases, count)) in domains.iter().enumerate() {
        if most_values(cases, budget)? < (*count).into() {
            return Ok(Some(vec![variable]));
        }
    }
    let satisfiable = Search::new(datatypes, domains, graph, budget)?.run()?;
    Ok((!satisfiable).then(|| (0..domains.len()).collect()))
}

/// The opaque values that a case says its value is, or is not.
fn constants(case: &Case) -> impl Iterator<Item = (&Value, bool)> {
    case.assumptions.iter().filter_map(|(assumption, truth)| match assumption {
        Assumption::Is(value) => Some((value, *truth)),
        Assumption::In(_) => None,
    })
}

fn most_values(cases: &Cases, budget: &Budget) -> Result<u128, Undecided> {
    cases.as_slice().iter().try_fold(0, |total: u128, case| {
        Ok(total.saturating_add(if constants(case).any(|(_, is)| is) { 1 } else { case.extent.size(budget)? }))
    })
}

/// A variable, or one of its values.
struct CaseVariable<'a> {
    cases: &'a [Case],
    /// Stands in until a case is chosen.
    hull: Case,
    count: u64,
    /// Whether it is interchangeable with the chooser before it.
    twin: bool,
}

struct Search<'a> {
    datatypes: &'a Datatypes,
    choosers: Vec<CaseVariable<'a>>,
    different: Vec<(usize, usize)>,
    budget: &'a Budget,
}

/// Variables that are one value, or a variable on its own.
struct Class {
    case: Case,
    count: u64,
    /// The known datatypes of the opaque values in the class. These have one true value, which we can't choose.
    fixed: Vec<Extent>,
}

impl<'a> Search<'a> {
    fn new(
        datatypes: &'a Datatypes,
        domains: &'a [(Cases, u64)],
        graph: &Graph,
        budget: &'a Budget,
    ) -> Result<Self, Undecided> {
        let (mut choosers, mut places, mut different) = (Vec::new(), Vec::new(), Vec::new());
        for (cases, count) in domains {
            let separate = *count == 0 || (cases.as_slice().len() > 1 && *count <= MAX_SEPARATE_VALUES);
            let (copies, count) = if separate { (*count, 1) } else { (1, *count) };
            let (start, hull) = (choosers.len(), cases.hull(budget)?);
            for copy in 0..copies {
                different.extend((start..choosers.len()).map(|earlier| (earlier, choosers.len())));
                choosers.push(CaseVariable { cases: cases.as_slice(), hull: hull.clone(), count, twin: copy > 0 });
            }
            places.push(start..choosers.len());
        }
        for (left, right) in graph.edges() {
            different
                .extend(places[left].clone().flat_map(|left| places[right].clone().map(move |right| (left, right))));
        }
        Ok(Self { datatypes, choosers, different, budget })
    }

    /// Whether some choice of cases has a solution.
    fn run(&self) -> Result<bool, Undecided> {
        let open: Vec<usize> = (0..self.choosers.len()).filter(|place| self.choosers[*place].cases.len() > 1).collect();
        // The case of each of the first few open choosers.
        let mut chosen: Vec<usize> = Vec::new();
        let mut doubt = None;
        for _ in 0..MAX_TRIALS {
            let mut cases: Vec<&Case> = self.choosers.iter().map(|chooser| &chooser.hull).collect();
            for (place, case) in open.iter().zip(&chosen) {
                cases[*place] = &self.choosers[*place].cases[*case];
            }
            if let Some((classes, graph)) = self.solution(&cases)? {
                if let Some(next) = open.get(chosen.len()).map(|place| &self.choosers[*place]) {
                    if next.count > 1 {
                        doubt = Some(format!(
                            "over {MAX_SEPARATE_VALUES} values are needed from a union with unknown datatypes"
                        ));
                    }
                    chosen.push(chosen.last().copied().filter(|_| next.twin).unwrap_or(0));
                    continue;
                }
                if self.holds_for_any_fixed_values(&classes, &graph)? {
                    return Ok(true);
                }
                doubt = Some("the answer depends on the value of an rdf:HTML, rdf:JSON or oversized literal".into());
            }
            loop {
                let Some(last) = chosen.pop() else { return doubt.map_or(Ok(false), |why| Err(Undecided::Limit(why))) };
                if last + 1 < self.choosers[open[chosen.len()]].cases.len() {
                    chosen.push(last + 1);
                    break;
                }
            }
        }
        Err(Undecided::Limit(format!("unknown datatypes leave more than {MAX_TRIALS} combinations to try")))
    }

    /// The classes of values and their differences, if the choosers can have these cases.
    fn solution(&self, cases: &[&Case]) -> Result<Option<(Vec<Class>, Graph)>, Undecided> {
        self.budget.check()?;
        let chooser = |(case, chooser): (&&Case, &CaseVariable<'_>)| Class {
            case: (*case).clone(),
            count: chooser.count,
            fixed: Vec::new(),
        };
        let mut members: Vec<Class> = cases.iter().zip(&self.choosers).map(chooser).collect();
        let mut equal = Vec::new();
        let mut places: HashMap<&Value, usize> = HashMap::default();
        for (member, case) in cases.iter().enumerate() {
            for (value, is) in constants(case) {
                let constant = *places.entry(value).or_insert_with(|| {
                    members.push(self.constant(value));
                    members.len() - 1
                });
                equal.extend(is.then_some((member, constant)));
            }
        }
        let firsts = representatives(members.len(), equal);
        let (mut classes, mut class_of): (Vec<Class>, Vec<usize>) = (Vec::new(), Vec::new());
        for (first, member) in firsts.into_iter().zip(members) {
            let Some(&index) = class_of.get(first) else {
                class_of.push(classes.len());
                classes.push(member);
                continue;
            };
            let class = &mut classes[index];
            if class.count > 1 || member.count > 1 || class.case.contradicts(&member.case) {
                return Ok(None);
            }
            class.case = class.case.and(&member.case, self.budget)?;
            class.fixed.extend(member.fixed);
            class_of.push(index);
        }
        let mut edges: Vec<_> =
            self.different.iter().map(|(left, right)| (class_of[*left], class_of[*right])).collect();
        if edges.iter().any(|(left, right)| left == right) {
            return Ok(None);
        }
        edges.extend(disagreements(&classes));
        let graph = Graph::new(classes.len(), edges);
        let variables: Vec<_> = classes.iter().map(|class| (&class.case.extent, class.count)).collect();
        Ok(distinct::find_clash(&variables, &graph, self.budget)?.is_none().then_some((classes, graph)))
    }

    fn constant(&self, value: &Value) -> Class {
        let own = value.opaque_datatype().and_then(|iri| Some(Extent::of(self.datatypes.space(iri)?.datatype(iri))));
        let extent = own.clone().unwrap_or_else(Extent::everything);
        let case = Case { assumptions: vec![(Assumption::Is(value.clone()), true)], extent };
        Class { case, count: 1, fixed: own.into_iter().collect() }
    }

    /// Whether the solution stands whichever values of their datatypes the fixed ones turn out to be.
    fn holds_for_any_fixed_values(&self, classes: &[Class], graph: &Graph) -> Result<bool, Undecided> {
        let meet = |left: &Extent, right: &Extent| Ok(left.intersection(right, self.budget)?.size(self.budget)? > 0);
        for (index, class) in classes.iter().enumerate() {
            let Some(own) = class.fixed.first() else { continue };
            if class.fixed.len() > 1 || meet(own, &class.case.extent.complement())? {
                return Ok(false);
            }
            for Class { case, fixed, .. } in graph.neighbours(index).iter().map(|other| &classes[*other]) {
                let can_give_way = fixed.is_empty() && case.extent.size(self.budget)? == MANY;
                if !can_give_way && meet(own, &case.extent)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

/// The pairs of classes of which one makes an assumption and the other denies it.
fn disagreements(classes: &[Class]) -> Vec<(usize, usize)> {
    let mut sides: HashMap<&Assumption, [Vec<usize>; 2]> = HashMap::default();
    for (index, class) in classes.iter().enumerate() {
        for (assumption, truth) in &class.case.assumptions {
            sides.entry(assumption).or_default()[usize::from(*truth)].push(index);
        }
    }
    sides.values().flat_map(|[no, yes]| no.iter().flat_map(move |no| yes.iter().map(move |yes| (*no, *yes)))).collect()
}
