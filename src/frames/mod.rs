//! The program's tables as columns in memory, for data frames.

mod frame;
mod hits;
mod texts;

use std::ops::ControlFlow;

pub use self::frame::{Frame, FrameColumn, Values};
use self::hits::{FrameSink, Handover};
pub use self::texts::Texts;
use crate::enrich::{Enrich, Enrichment};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::pcr::{PairCount, Pcr, Product};
use crate::results::columns::{self, Layout};
use crate::results::table::{Columns, Getter, Listener, call_back, tell_all};
use crate::results::{Summary, counts};
use crate::scan::Totals;
use crate::scanner::Scanner;
use crate::variants::{Effect, EffectCount, Variants};

/// A frame of rows that come one by one is passed on at about this many bytes.
const FULL_FRAME: usize = 4 << 20;

/// Which table [`Scanner::frames`] and its like give. Each field is the flag of that name.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct FrameOptions {
    /// Counts in place of rows.
    pub count: bool,
    /// With `count`, the inputs are mates.
    pub paired: bool,
    /// Starts count from one.
    pub one_based: bool,
    /// The `upstream` and `downstream` columns.
    pub flank: bool,
    /// The `alt_name` column.
    pub with_alt_name: bool,
    /// The `file` column, and counts for each input.
    pub with_file: bool,
}

/// Passes the rows of `run` on as frames, of which there is at least one.
fn fill<R>(
    columns: Columns<R>,
    mut on_frame: impl FnMut(Frame) + Send,
    run: impl FnOnce(&mut dyn Listener<R>) -> Result<Totals>,
) -> Result<Summary> {
    let empty = || Frame::new(columns.iter().map(|(name, getter)| (*name, getter.kind())), 0);
    let mut frame = empty();
    let mut weight = 0;
    let add = |row: &R| {
        if weight >= FULL_FRAME {
            on_frame(
                std::mem::replace(&mut frame, empty()).finish().map_err(std::io::Error::other)?,
            );
            weight = 0;
        }
        for (filled, (_, getter)) in frame.columns.iter_mut().zip(&columns) {
            weight += filled.push(frame.rows, getter.cell(row));
        }
        frame.rows += 1;
        Ok(ControlFlow::Continue(()))
    };
    let summary = call_back(add, run)?;
    on_frame(frame.finish()?);
    Ok(summary)
}

struct CountRow<'a> {
    motif: &'a str,
    count: counts::Count,
    alt_name: &'a str,
    file: &'a str,
}

impl Scanner {
    /// Passes on the table that the program would print, in frames. There is at least one, so the
    /// columns are known even with no hits.
    ///
    /// ```
    /// use motifscan::{FrameOptions, Input, Scanner, Values};
    ///
    /// let scanner = Scanner::builder().motif("GATTACA").build()?;
    /// let mut frames = Vec::new();
    /// scanner.frames([Input::sequences([("s", "CCGATTACA")])], FrameOptions::default(), |frame| frames.push(frame))?;
    /// assert_eq!((frames[0].columns[1].name, &frames[0].columns[1].values), ("start", &Values::Integer(vec![2])));
    /// # Ok::<(), motifscan::Error>(())
    /// ```
    pub fn frames<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        options: FrameOptions,
        on_frame: impl FnMut(Frame) + Send,
    ) -> Result<Summary> {
        let inputs: Vec<Input> = inputs.into_iter().collect();
        if options.paired && (options.with_file || !options.count) {
            return Err(Error::usage("--paired applies to counts, which then have no file column"));
        } else if options.count {
            return self.count_frames(inputs, options, on_frame);
        }
        let names: Vec<String> = inputs.iter().map(|input| input.name.clone()).collect();
        let layout = Layout {
            is_one_based: options.one_based,
            has_flanks: options.flank,
            has_region: self.settings.with_region,
            has_alt_name: options.with_alt_name,
            has_file: options.with_file,
        };
        let sink = FrameSink {
            columns: columns::of(&self.catalog, layout),
            values: columns::Values {
                catalog: &self.catalog,
                is_one_based: options.one_based,
                inputs: &names,
            },
        };
        let mut handover = Handover { on_frame, has_had_frame: false, warnings: Vec::new() };
        let totals = self.start().run(inputs, &sink, &mut handover)?;
        if !handover.has_had_frame {
            (handover.on_frame)(sink.empty_frame(0));
        }
        Ok(Summary::new(totals, handover.warnings))
    }

    fn count_frames(
        &self,
        inputs: Vec<Input>,
        options: FrameOptions,
        on_frame: impl FnMut(Frame) + Send,
    ) -> Result<Summary> {
        let [motif, hits, records] = counts::COLUMNS;
        let names: Vec<String> = inputs.iter().map(|input| input.name.clone()).collect();
        let mut columns: Columns<CountRow> = vec![
            (motif, Getter::Text(|row| Some(row.motif))),
            (hits, Getter::Integer(|row| Some(row.count.hits))),
            (records, Getter::Integer(|row| Some(row.count.records))),
        ];
        if options.with_alt_name {
            columns.push(("alt_name", Getter::Text(|row| Some(row.alt_name))));
        }
        let mut groups = Vec::new();
        if options.with_file {
            columns.push(("file", Getter::Text(|row| Some(row.file))));
            groups.extend(inputs.into_iter().map(|input| vec![input]));
        } else {
            groups.push(inputs);
        }
        fill(columns, on_frame, |listener| {
            let mut totals = Totals::default();
            for (number, group) in groups.into_iter().enumerate() {
                let (counts, summary) =
                    if options.paired { self.count_pairs(group)? } else { self.count(group)? };
                let Summary { hits, records, letters, ambiguous, warnings } = summary;
                totals += Totals { hits, records, letters, ambiguous };
                warnings.into_iter().for_each(|warning| listener.warn(warning));
                let file = names.get(number).map_or("", String::as_str);
                let rows =
                    self.motif_names().zip(counts).enumerate().map(|(index, (motif, count))| {
                        CountRow { motif, count, alt_name: self.catalog.alt_name(index), file }
                    });
                _ = tell_all(listener, rows)?;
            }
            Ok(totals)
        })
    }
}

impl Pcr {
    /// As [`Scanner::frames`]. With [`with_letters`](Self::with_letters), there is a `letters` column.
    pub fn frames<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        options: FrameOptions,
        on_frame: impl FnMut(Frame) + Send,
    ) -> Result<Summary> {
        let reaction = self.compile()?;
        let inputs = inputs.into_iter().collect();
        if options.count {
            let columns = PairCount::columns(options.with_file);
            return fill(columns, on_frame, |listener| {
                reaction.count(inputs, options.with_file, listener)
            });
        }
        let mut columns = Product::columns(options.one_based, options.with_file);
        if self.with_letters {
            columns.push(("letters", Getter::Text(|row| Some(&row.letters))));
        }
        fill(columns, on_frame, |listener| reaction.list(inputs, listener))
    }
}

impl Enrich {
    /// As [`Scanner::frames`], for the rows of [`test`](Self::test).
    pub fn frames<'a>(
        &self,
        targets: impl IntoIterator<Item = Input<'a>>,
        controls: impl IntoIterator<Item = Input<'a>>,
        on_frame: impl FnMut(Frame) + Send,
    ) -> Result<Summary> {
        let (rows, summary) = self.test(targets, controls)?;
        fill(Enrichment::columns(), on_frame, |listener| {
            tell_all(listener, rows).map(|_| Totals::default())
        })?;
        Ok(summary)
    }
}

impl Variants {
    /// As [`Scanner::frames`]. Of the options, only `count` applies.
    pub fn frames<'a>(
        &self,
        genome: impl IntoIterator<Item = Input<'a>>,
        options: FrameOptions,
        on_frame: impl FnMut(Frame) + Send,
    ) -> Result<Summary> {
        let mut genome: Vec<Input> = genome.into_iter().collect();
        let comparison = self.compile(&mut genome)?;
        if options.count {
            return fill(EffectCount::columns(), on_frame, |listener| {
                comparison.count(genome, listener)
            });
        }
        let columns = Effect::columns(comparison.scanner.catalog.measure);
        fill(columns, on_frame, |listener| comparison.list(genome, listener))
    }
}
