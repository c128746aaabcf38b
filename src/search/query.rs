//! One search of one text.

use std::ops::Range;

use super::Criteria;

pub struct Query<'a> {
    pub criteria: Criteria,
    pub text: &'a [u8],
    pub starts: Range<usize>,
}

impl Query<'_> {
    /// The starts that a filter must consider. With indels, whether a site is a local minimum
    /// depends on its neighbours too.
    pub fn candidate_range(&self) -> Range<usize> {
        if self.criteria.indels { 0..self.text.len() } else { self.starts.clone() }
    }
}
