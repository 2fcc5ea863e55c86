//! A table that narrows a search among sorted rows to a few of them.

use std::ops::Range;

/// Below this many rows, a binary search is as quick.
const FEWEST_ROWS: usize = 1 << 10;
const ROWS_PER_BUCKET: usize = 4;

/// Where the rows start whose leading numbers fall in each of some equal intervals.
#[derive(Debug)]
pub(crate) struct RadixTable {
    least: u32,
    shift: u32,
    starts: Vec<u32>,
}

impl RadixTable {
    pub(crate) fn new<T>(rows: &[T], lead: impl Fn(&T) -> Option<u32>) -> Option<Self> {
        let count = u32::try_from(rows.len()).ok().filter(|_| rows.len() >= FEWEST_ROWS)?;
        let (least, greatest) = (lead(rows.first()?)?, lead(rows.last()?)?);
        let shift =
            ((greatest - least) as usize / (rows.len() / ROWS_PER_BUCKET)).checked_ilog2().map_or(0, |bits| bits + 1);
        let mut starts = Vec::with_capacity(((greatest - least) >> shift) as usize + 2);
        for (position, row) in (0..).zip(rows) {
            starts.resize(((lead(row)? - least) >> shift) as usize + 1, position);
        }
        starts.push(count);
        Some(Self { least, shift, starts })
    }

    /// All rows before these have a lesser leading number, and all after them a greater.
    #[inline]
    pub(crate) fn around(&self, lead: u32) -> Range<usize> {
        let bucket = ((lead.saturating_sub(self.least) >> self.shift) as usize).min(self.starts.len() - 2);
        self.starts[bucket] as usize..self.starts[bucket + 1] as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_binary_search() {
        let mut rng = fastrand::Rng::with_seed(1);
        for spread in [1, 50, 3_000, 1_000_000, u32::MAX - 9] {
            let mut rows: Vec<_> = (0..2_000).map(|_| 7 + (rng.u32(..spread) >> rng.u32(..8))).collect();
            rows.sort_unstable();
            let radix_table = RadixTable::new(&rows, |&row| Some(row)).unwrap();
            for lead in rows.iter().flat_map(|&row| [row - 1, row, row + 1]).chain([0, u32::MAX]) {
                let near = radix_table.around(lead);
                assert!(rows[..near.start].last() < Some(&lead) && rows.get(near.end).is_none_or(|&row| row > lead));
            }
        }
    }
}
