//! What the choice of a filter rests on, for patterns and matrices alike.

/// Cycles to screen one sample, and to follow one lead as far as its sketch.
pub const SAMPLE_CYCLES: f64 = 2.0;
pub const LEAD_CYCLES: f64 = 30.0;

/// Which filters the planner may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filters {
    Cheapest,
    Planes,
    /// Seeds for every needle that can have them.
    Seeds,
    /// A panel or a lookup for every plain motif, and the planes for the rest.
    Panel,
}
