//! `--report`: one self-contained HTML page, with no scripts and no use of the network.

mod enrichment;
mod hits;
mod html;
mod marks;
mod plots;
mod tallies;

pub use self::enrichment::EnrichmentPage;
pub use self::hits::Page;
pub use self::html::USUAL_Q;
pub use self::marks::{Mark, Marks};
pub use self::tallies::Tallies;
