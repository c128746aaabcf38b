//! The naive search for plain motifs: every motif at every start, with no preprocessing.
//!
//! It costs O(nm) for each motif, and is here as the reference for the others.

use std::ops::Range;

use super::needle::Needle;
use super::{Crowded, Engine, Matches, Scratch};
use crate::alphabet::Rule;

pub struct Naive {
    pub needles: Vec<Needle>,
    pub rule: Rule,
}

impl Engine for Naive {
    fn find(
        &self,
        text: &[u8],
        starts: Range<usize>,
        _: &mut Scratch,
        found: &mut Matches,
    ) -> Result<(), Crowded> {
        for needle in &self.needles {
            for (start, window) in text.windows(needle.classes.len()).enumerate() {
                let mut pairs = needle.classes.iter().zip(window);
                if starts.contains(&start)
                    && pairs.all(|(&class, &letter)| self.rule.encode(letter) == class)
                {
                    needle.report(text, start..start + window.len(), 0, found)?;
                }
            }
        }
        Ok(())
    }

    fn describe(&self, note: &mut dyn FnMut(u32, String)) {
        self.needles.iter().for_each(|needle| note(needle.motif, "naive".to_owned()));
    }
}
