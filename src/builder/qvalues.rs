//! Gives a scanner's matrices their q-values, from a first pass over the inputs.

use super::{Builder, Tuning};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::scan::census::Census;
use crate::scanner::Scanner;
use crate::search::Matcher;

impl Builder {
    /// Leaves `scanner` finding the hits whose q-value in `inputs` is at most `limit`.
    pub(super) fn control_discoveries(
        &self,
        scanner: &mut Scanner,
        limit: f64,
        tuning: Tuning,
        inputs: Option<&mut [Input]>,
    ) -> Result<()> {
        let inputs =
            inputs.ok_or_else(|| Error::usage("q-values need the inputs; use build_for"))?;
        let copies = inputs.iter_mut().map(Input::duplicate).collect::<Result<_>>()?;
        let Scanner { catalog, matcher, settings, .. } = scanner;
        let mut census = Census::take(matcher, settings, &catalog.scorings, copies)?;

        let strands = catalog.strands.each().count() as u64;
        let mut is_stricter = false;
        for (scoring, hits) in catalog.scorings.iter_mut().zip(std::mem::take(&mut census.hits)) {
            let least_sum = scoring.least_sum;
            scoring.set_qvalues(hits, strands * census.windows(scoring.width()), limit);
            is_stricter |= scoring.least_sum != least_sum;
        }
        catalog.has_qvalues = true;
        if is_stricter {
            // The old tables go first, so that the two are never held together.
            *matcher = Matcher::empty();
            *matcher = self.in_parallel(catalog.scorings.len(), || {
                self.planner(catalog.alphabet, tuning).matrices(&catalog.scorings, catalog.strands)
            })?;
        }
        Ok(())
    }
}
