//! Bidirectional breadth-first search for a path of one or more stored pairs.

use crate::{Binary, Database, Fact, Id};
use foldhash::HashMap;

pub(crate) struct PathSearch<'a> {
    database: &'a Database,
    steps: Binary,
    /// From the start forward, and from the end backward.
    sides: [Side; 2],
    /// How many more pairs it may look at.
    pub(crate) left: usize,
}

struct Side {
    origin: Id,
    /// The ids that are one or more steps away, each with the one before it.
    reached: HashMap<Id, Id>,
    frontier: Vec<Id>,
    /// How many pairs lead on from the frontier.
    breadth: usize,
}

impl<'a> PathSearch<'a> {
    pub(crate) fn new(database: &'a Database, steps: Binary, (from, to): (Id, Id), left: usize) -> Self {
        let side = |origin, backward| Side {
            origin,
            reached: HashMap::default(),
            frontier: vec![origin],
            breadth: database.stored.degree(steps, origin, backward),
        };
        Self { database, steps, sides: [side(from, false), side(to, true)], left }
    }

    /// The steps of a shortest path among those that `admits` lets through.
    pub(crate) fn path(&mut self, mut admits: impl FnMut(Fact) -> bool) -> Option<Vec<Fact>> {
        while self.left > 0 && self.sides.iter().all(|side| side.breadth > 0) {
            let backward = self.sides[1].breadth < self.sides[0].breadth;
            if let Some((near, far)) = self.advance(backward, true, &mut admits) {
                let mut path = vec![self.step(near, far, backward)];
                for (mut at, backward) in [(near, backward), (far, !backward)] {
                    let side = &self.sides[usize::from(backward)];
                    while at != side.origin {
                        path.push(self.step(side.reached[&at], at, backward));
                        at = side.reached[&at];
                    }
                }
                return Some(path);
            }
        }
        None
    }

    /// Where there is no path, goes on until each side has all that it can reach.
    pub(crate) fn exhaust(&mut self, mut admits: impl FnMut(Fact) -> bool) {
        for backward in [false, true] {
            while self.left > 0 && self.sides[usize::from(backward)].breadth > 0 {
                self.advance(backward, false, &mut admits);
            }
        }
    }

    /// Whether a path was found from the start to the id, or if `backward` from the id to the end.
    pub(crate) fn has_reached(&self, id: Id, backward: bool) -> bool {
        self.sides[usize::from(backward)].reached.contains_key(&id)
    }

    /// Moves one side's frontier by a step. If it `can_meet` the other side, it stops at the ends of a step that does.
    fn advance(&mut self, backward: bool, can_meet: bool, admits: &mut impl FnMut(Fact) -> bool) -> Option<(Id, Id)> {
        let (own, stored) = (usize::from(backward), &self.database.stored);
        self.sides[own].breadth = 0;
        for near in std::mem::take(&mut self.sides[own].frontier) {
            for far in stored.neighbours(self.steps, near, backward) {
                self.left = self.left.checked_sub(1)?;
                let other = &self.sides[1 - own];
                let meets = can_meet && (far == other.origin || other.reached.contains_key(&far));
                if (meets || !self.has_reached(far, backward)) && admits(self.step(near, far, backward)) {
                    if meets {
                        return Some((near, far));
                    }
                    let side = &mut self.sides[own];
                    side.reached.insert(far, near);
                    side.frontier.push(far);
                    side.breadth += stored.degree(self.steps, far, backward);
                }
            }
        }
        None
    }

    fn step(&self, near: Id, far: Id, backward: bool) -> Fact {
        if backward { Fact::Binary(self.steps, far, near) } else { Fact::Binary(self.steps, near, far) }
    }
}
