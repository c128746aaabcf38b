//! The native half of the Python package. It uses the public interface of `motifscan` alone.

mod job;
mod options;
mod table;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use motifscan::{Builder, Enrich, Pcr, Variants};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use self::job::{Outcome, Source, guard, run};
use self::options::{Keywords, Layout};

/// Compiled motifs.
#[pyclass(frozen, module = "motifscan._native")]
struct Search {
    scanner: Arc<motifscan::Scanner>,
    /// Kept if the scanner depends on the inputs, and so is built anew for each call.
    builder: Option<Builder>,
}

#[pymethods]
impl Search {
    #[new]
    fn new(py: Python, keywords: &Bound<PyDict>) -> PyResult<Self> {
        let Keywords { builder, depends_on_inputs } = Keywords::read(keywords)?;
        let scanner = py.detach(|| guard(|| builder.build_for(&mut [])))?;
        Ok(Self { scanner: Arc::new(scanner), builder: depends_on_inputs.then_some(builder) })
    }

    fn motif_names(&self) -> Vec<&str> {
        self.scanner.motif_names().collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.scanner.warnings().to_vec()
    }

    fn run(&self, py: Python, source: Source, layout: Layout) -> PyResult<Outcome> {
        let mut scanner = Arc::clone(&self.scanner);
        let builder = self.builder.clone();
        run(py, source.is_short() && builder.is_none(), move |stop, on_frame| {
            let mut inputs = source.into_inputs(stop)?;
            if let Some(builder) = builder {
                scanner = Arc::new(builder.build_for(&mut inputs)?);
            }
            scanner.frames(inputs, layout.into(), on_frame)
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Reaction {
    pair: Option<(String, String)>,
    primers: Vec<PathBuf>,
    exact_end: usize,
    min_size: u64,
    max_size: u64,
    with_letters: bool,
}

#[pyfunction]
fn pcr(
    source: Source,
    keywords: &Bound<PyDict>,
    reaction: Reaction,
    layout: Layout,
) -> PyResult<Outcome> {
    let mut pcr = Pcr::new(Keywords::read(keywords)?.builder)
        .exact_end(reaction.exact_end)
        .min_size(reaction.min_size)
        .max_size(reaction.max_size)
        .with_letters(reaction.with_letters);
    if let Some((forward, reverse)) = &reaction.pair {
        pcr = pcr.pair("product", forward, reverse);
    }
    let pcr = reaction.primers.into_iter().fold(pcr, Pcr::primers);
    run(keywords.py(), false, move |stop, on_frame| {
        pcr.frames(source.into_inputs(stop)?, layout.into(), on_frame)
    })
}

#[pyfunction]
fn enrich(
    targets: Source,
    controls: Source,
    keywords: &Bound<PyDict>,
    control_regions: Option<PathBuf>,
    seed: u64,
) -> PyResult<Outcome> {
    let enrich = Enrich::new(Keywords::read(keywords)?.builder).seed(seed);
    let enrich = control_regions.into_iter().fold(enrich, Enrich::control_regions);
    run(keywords.py(), false, move |stop, on_frame| {
        enrich.frames(targets.into_inputs(stop)?, controls.into_inputs(stop)?, on_frame)
    })
}

#[pyfunction]
fn variants(
    genome: Source,
    keywords: &Bound<PyDict>,
    vcf: PathBuf,
    layout: Layout,
) -> PyResult<Outcome> {
    let variants = Variants::new(Keywords::read(keywords)?.builder, vcf);
    run(keywords.py(), false, move |stop, on_frame| {
        variants.frames(genome.into_inputs(stop)?, layout.into(), on_frame)
    })
}

#[pyfunction]
fn run_command(py: Python, arguments: Vec<OsString>) -> PyResult<u8> {
    py.detach(|| guard(|| Ok(motifscan::run_command(arguments))))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::table::Batches;
    #[pymodule_export]
    use super::{Search, enrich, pcr, run_command, variants};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
