//! Keywords, as the Python half has normalised them, to the library's settings.

use std::path::PathBuf;

use motifscan::{Algorithm, Alphabet, Background, Builder, FrameOptions, Scanner, Select, Strands};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::job::guard;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Layout {
    count: bool,
    paired: bool,
    one_based: bool,
    flank: bool,
    with_alt_name: bool,
    with_file: bool,
}

impl From<Layout> for FrameOptions {
    fn from(layout: Layout) -> Self {
        let mut options = Self::default();
        options.count = layout.count;
        options.paired = layout.paired;
        options.one_based = layout.one_based;
        options.flank = layout.flank;
        options.with_alt_name = layout.with_alt_name;
        options.with_file = layout.with_file;
        options
    }
}

pub struct Keywords {
    pub builder: Builder,
    pub depends_on_inputs: bool,
}

/// The one of `choices` that `value` names.
fn choose<T: Copy>(value: &Bound<PyAny>, choices: &[(&str, T)]) -> PyResult<T> {
    let name: String = value.extract()?;
    let choice = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(&name));
    choice.map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        PyValueError::new_err(format!("{name:?} is not one of {}", names.join(", ")))
    })
}

const ALPHABETS: [(&str, Alphabet); 3] =
    [("dna", Alphabet::Dna), ("protein", Alphabet::Protein), ("text", Alphabet::Text)];
const STRANDS: [(&str, Strands); 3] =
    [("forward", Strands::Forward), ("reverse", Strands::Reverse), ("both", Strands::Both)];
const SELECTS: [(&str, Select); 4] = [
    ("first", Select::First),
    ("last", Select::Last),
    ("best", Select::Best),
    ("unique", Select::Unique),
];
const ALGORITHMS: [(&str, Algorithm); 5] = [
    ("auto", Algorithm::Auto),
    ("kmp", Algorithm::Kmp),
    ("boyer-moore", Algorithm::BoyerMoore),
    ("rabin-karp", Algorithm::RabinKarp),
    ("naive", Algorithm::Naive),
];

type Named<T> = Vec<(String, T)>;

impl Keywords {
    pub fn read(keywords: &Bound<PyDict>) -> PyResult<Self> {
        let mut read = Self { builder: Scanner::builder(), depends_on_inputs: false };
        for (keyword, value) in keywords {
            let keyword: String = keyword.extract()?;
            read = read.apply(&keyword, &value).map_err(|error| {
                let py = keywords.py();
                let message = format!("{keyword}: {}", error.value(py));
                if error.is_instance_of::<PyTypeError>(py) {
                    PyTypeError::new_err(message)
                } else {
                    PyValueError::new_err(message)
                }
            })?;
        }
        Ok(read)
    }

    fn apply(self, keyword: &str, value: &Bound<PyAny>) -> PyResult<Self> {
        let Self { builder, mut depends_on_inputs } = self;
        let text = || value.extract::<String>();
        let texts = || value.extract::<Vec<String>>().map(Vec::into_iter);
        let paths = || value.extract::<Vec<PathBuf>>().map(Vec::into_iter);
        let named = || value.extract::<Named<String>>().map(Vec::into_iter);
        let builder = match keyword {
            "motifs" => named()?
                .fold(builder, |builder, (name, pattern)| builder.named_motif(&name, &pattern)),
            "regex" => {
                named()?.fold(builder, |builder, (name, regex)| builder.regex(&name, &regex))
            }
            "motif_file" => paths()?.fold(builder, Builder::motif_file),
            "regex_file" => paths()?.fold(builder, Builder::regex_file),
            "motif_column" => {
                texts()?.fold(builder, |builder, column| builder.motif_column(&column))
            }
            "name_column" => builder.name_column(&text()?),
            "alphabet" => builder.alphabet(choose(value, &ALPHABETS)?),
            "strand" => builder.strands(choose(value, &STRANDS)?),
            "mismatches" => builder.mismatches(value.extract()?),
            "edits" => builder.edits(value.extract()?),
            "pam" => builder.pam(&text()?),
            "pam5" => builder.pam5(&text()?),
            "match_ambiguous" => builder.match_ambiguous(value.is_truthy()?),
            "skip_masked" => builder.skip_masked(value.is_truthy()?),
            "circular" => builder.circular(value.is_truthy()?),
            "regions" => builder.regions(value.extract::<PathBuf>()?),
            "within" => {
                let (start, end): (Option<i64>, Option<i64>) = value.extract()?;
                builder.within(start.unwrap_or(0), end)
            }
            "no_overlap" => builder.no_overlap(value.is_truthy()?),
            "select" => builder.select(choose(value, &SELECTS)?),
            "pwm" => paths()?.fold(builder, Builder::pwm),
            "matrices" => {
                let matrices = value.extract::<Named<Vec<Vec<f64>>>>()?.into_iter();
                matrices.fold(builder, |builder, (id, positions)| builder.matrix(&id, positions))
            }
            "pwm_id" => texts()?.fold(builder, |builder, id| builder.pwm_id(&id)),
            "pvalue" => builder.pvalue(value.extract()?),
            "qvalue" => {
                depends_on_inputs = true;
                builder.qvalue(value.extract()?)
            }
            "min_score" => builder.min_score(value.extract()?),
            "min_score_percent" => builder.min_score_percent(value.extract()?),
            "background" => {
                let background = match value.extract::<PathBuf>() {
                    Ok(model) => guard(|| Background::parse(model))?,
                    Err(_) => Background::Frequencies(value.extract()?),
                };
                depends_on_inputs |= background == Background::Input;
                builder.background(background)
            }
            "flank" => builder.flank(value.extract()?),
            "with_region" => builder.with_region(value.is_truthy()?),
            "header_coords" => builder.header_coords(value.is_truthy()?),
            "algorithm" => builder.algorithm(choose(value, &ALGORITHMS)?),
            "threads" => builder.threads(value.extract()?),
            _ => return Err(PyTypeError::new_err("there is no such keyword here")),
        };
        Ok(Self { builder, depends_on_inputs })
    }
}
