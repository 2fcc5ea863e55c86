//! Step functions: the one shape behind sets of numbers, instants, lengths and characters.

use std::convert::Infallible;

/// A function from an ordered `K` to `V`. Keys increase, each starts a new piece, and neighbouring pieces differ.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StepFunction<K, V> {
    first: V,
    rest: Vec<(K, V)>,
}

impl<K: Ord + Clone, V: PartialEq> StepFunction<K, V> {
    pub(crate) fn constant(value: V) -> Self {
        Self { first: value, rest: Vec::new() }
    }

    /// Takes `value` from `key` on. No earlier step lies beyond `key`.
    pub(crate) fn then(mut self, key: K, value: V) -> Self {
        self.rest.pop_if(|(last, _)| *last == key);
        if *self.rest.last().map_or(&self.first, |(_, last)| last) != value {
            self.rest.push((key, value));
        }
        self
    }

    /// The value after the last key that is `reached`.
    pub(crate) fn find(&self, reached: impl Fn(&K) -> bool) -> &V {
        match self.rest.partition_point(|(key, _)| reached(key)) {
            0 => &self.first,
            after => &self.rest[after - 1].1,
        }
    }

    pub(crate) fn at(&self, place: &K) -> &V {
        self.find(|key| key <= place)
    }

    /// Each piece with its start and its exclusive end; `None` is unbounded.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = (Option<&K>, Option<&K>, &V)> {
        let starts = std::iter::once((None, &self.first)).chain(self.rest.iter().map(|(key, v)| (Some(key), v)));
        let ends = self.rest.iter().map(|(key, _)| Some(key)).chain([None]);
        starts.zip(ends).map(|((start, value), end)| (start, end, value))
    }

    pub(crate) fn map<W: PartialEq>(&self, mut f: impl FnMut(&V) -> W) -> StepFunction<K, W> {
        let first = StepFunction::constant(f(&self.first));
        self.rest.iter().fold(first, |steps, (key, value)| steps.then(key.clone(), f(value)))
    }

    pub(crate) fn try_zip<U, W: PartialEq, E>(
        &self,
        other: &StepFunction<K, U>,
        mut f: impl FnMut(&V, &U) -> Result<W, E>,
    ) -> Result<StepFunction<K, W>, E> {
        let (mut left, mut right) = (&self.first, &other.first);
        let (mut lefts, mut rights) = (self.rest.iter().peekable(), other.rest.iter().peekable());
        let mut steps = StepFunction::constant(f(left, right)?);
        while let Some(key) = lefts.peek().map(|s| &s.0).into_iter().chain(rights.peek().map(|s| &s.0)).min() {
            left = lefts.next_if(|step| step.0 == *key).map_or(left, |step| &step.1);
            right = rights.next_if(|step| step.0 == *key).map_or(right, |step| &step.1);
            steps = steps.then(key.clone(), f(left, right)?);
        }
        Ok(steps)
    }

    pub(crate) fn zip<U, W: PartialEq>(
        &self,
        other: &StepFunction<K, U>,
        mut f: impl FnMut(&V, &U) -> W,
    ) -> StepFunction<K, W> {
        let Ok(steps) = self.try_zip(other, |left, right| Ok::<_, Infallible>(f(left, right)));
        steps
    }
}

impl<K: Ord + Clone> StepFunction<K, bool> {
    /// True from `start` up to, but not at, `end`.
    pub(crate) fn between(start: K, end: K) -> Self {
        let none = Self::constant(false);
        if start < end { none.then(start, true).then(end, false) } else { none }
    }

    pub(crate) fn not(&self) -> Self {
        self.map(|inside| !inside)
    }

    pub(crate) fn and(&self, other: &Self) -> Self {
        self.zip(other, |left, right| *left && *right)
    }

    /// The pieces that are true.
    pub(crate) fn intervals(&self) -> impl Iterator<Item = (Option<&K>, Option<&K>)> {
        self.pieces().filter(|piece| *piece.2).map(|(start, end, _)| (start, end))
    }
}
