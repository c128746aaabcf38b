//! Regions files: BED, or a table of the same columns as a spreadsheet or R saves it.

use std::ops::Range;
use std::path::Path;

use super::grid::{Grid, Row};
use super::text::Document;
use crate::error::{Error, Result, excerpt};

const RECORD_HEADINGS: [&str; 10] = [
    "chrom",
    "chr",
    "chromosome",
    "seqnames",
    "seqname",
    "seqid",
    "record",
    "contig",
    "scaffold",
    "sequence",
];
const START_HEADINGS: [&str; 4] = ["start", "chromstart", "begin", "from"];
const END_HEADINGS: [&str; 4] = ["end", "chromend", "stop", "to"];

const NAME_HEADINGS: [&str; 7] = ["name", "names", "id", "peak", "peakid", "region", "label"];

/// What tools put in the fourth column that is no name.
const MEASURE_HEADINGS: [&str; 4] = ["width", "length", "strand", "score"];

/// One row of the file, in BED's coordinates.
pub struct Region<'a> {
    pub record: &'a str,
    pub span: Range<u64>,
    name: &'a str,
}

impl Region<'_> {
    /// Appends its name, or else its place. BED writes a missing name as a dot.
    pub fn push_name(&self, out: &mut String) {
        match self.name {
            "" | "." => *out += &format!("{}:{}-{}", self.record, self.span.start, self.span.end),
            name => out.push_str(name),
        }
    }
}

#[derive(Clone, Copy)]
struct Columns {
    record: usize,
    start: usize,
    end: usize,
    name: Option<usize>,
    /// The cells of the header, if there is one.
    width: Option<usize>,
}

impl Columns {
    const BED: Self = Self { record: 0, start: 1, end: 2, name: Some(3), width: None };

    fn of_header(row: &Row) -> Option<Self> {
        let cells = row.cells().filter(|&cell| cell != "#");
        let plain = |cell: &str| cell.replace(['#', '_', ' ', '.'], "").to_lowercase();
        let cells: Vec<String> = cells.map(plain).collect();
        let find = |headings: &[&str]| {
            headings.iter().find_map(|heading| cells.iter().position(|cell| cell == heading))
        };
        let record = find(&RECORD_HEADINGS)?;
        let start = find(&START_HEADINGS)?;
        let end = find(&END_HEADINGS)?;
        let is_measure = cells.get(3).is_some_and(|cell| MEASURE_HEADINGS.contains(&cell.as_str()));
        let fourth = Some(3).filter(|fourth| !is_measure && ![record, start, end].contains(fourth));
        Some(Self {
            record,
            start,
            end,
            name: find(&NAME_HEADINGS).or(fourth),
            width: Some(cells.len()),
        })
    }

    fn region(self, row: &Row) -> Option<Region<'_>> {
        let shifted = |by: usize| {
            let span = position(row.cell(self.start + by))?..position(row.cell(self.end + by))?;
            let name = self.name.map_or("", |name| row.cell(name + by));
            Some(Region { record: row.cell(self.record + by), span, name })
                .filter(|region| !region.record.is_empty())
        };
        // R writes row names under no heading.
        let has_row_name = self.width == Some(row.width() - 1) && position(row.cell(0)).is_some();
        if has_row_name && let Some(region) = shifted(1) {
            return Some(region);
        }
        // Tabs and spaces may be mixed.
        shifted(0).filter(|region| !region.record.contains(' ')).or_else(|| {
            let mut words = row.cells().flat_map(str::split_whitespace);
            let region = Region {
                record: words.next()?,
                span: position(words.next()?)?..position(words.next()?)?,
                name: words.next().filter(|_| self.name == Some(3)).unwrap_or_default(),
            };
            Some(region).filter(|_| self.start == 1)
        })
    }
}

/// A whole number, also as R and spreadsheets write it: `1e+05`, `7000.0`, `7,000`.
fn position(cell: &str) -> Option<u64> {
    if let Ok(position) = cell.parse() {
        return Some(position);
    }
    let is_group =
        |digits: &str| digits.len() == 3 && digits.bytes().all(|byte| byte.is_ascii_digit());
    if cell.contains(',') && cell.split(',').skip(1).all(is_group) {
        return cell.replace(',', "").parse().ok();
    }
    // `7.000` is seven thousand in much of the world.
    if cell.split_once('.').is_some_and(|(whole, rest)| whole.len() <= 3 && is_group(rest)) {
        return None;
    }
    let value: f64 = cell.parse().ok()?;
    (value.fract() == 0.0 && (0.0..9e15).contains(&value)).then_some(value as u64)
}

/// Names the other kinds of interval file, whose positions are 1-based and in other columns.
fn refuse_other_formats(head: &[Row]) -> Result<()> {
    let is_number = |cell: &str| cell.parse::<u64>().is_ok();
    let is_gff = |row: &Row| {
        let has_columns = row.width() >= 8
            && !is_number(row.cell(1))
            && is_number(row.cell(3))
            && is_number(row.cell(4))
            && matches!(row.cell(6), "+" | "-" | "." | "?")
            && matches!(row.cell(7), "0" | "1" | "2" | ".");
        has_columns || row.cell(0).starts_with("##gff-version")
    };
    let is_vcf = |row: &Row| {
        let is_bases =
            |cell: &str| !cell.is_empty() && cell.bytes().all(|base| b"ACGTN".contains(&base));
        let has_columns = row.width() >= 8
            && is_number(row.cell(1))
            && !is_number(row.cell(2))
            && is_bases(row.cell(3));
        has_columns
            || row.cell(0).starts_with("##fileformat=VCF")
            || (row.cell(0), row.cell(1)) == ("#CHROM", "POS")
    };
    let first = head.iter().position(|row| !row.is_comment).map_or(head.len(), |index| index + 1);
    let (format, columns) = if head[..first].iter().any(is_gff) {
        ("GFF or GTF", "$4 - 1, $5")
    } else if head[..first].iter().any(is_vcf) {
        ("VCF", "$2 - 1, $2 - 1 + length($4)")
    } else {
        return Ok(());
    };
    Err(Error::malformed(format!(
        "this is {format}, not BED; convert it with: awk -F'\\t' '!/^#/ {{ print $1, {columns} }}' FILE"
    )))
}

/// Passes each region to `take`, and returns the warnings. Errors name the line, not the file.
pub fn read(path: &Path, mut take: impl FnMut(Region) -> Result<()>) -> Result<Vec<String>> {
    let mut grid = Grid::new(Document::open(path)?).map_err(Error::into_input)?;
    let head = grid.read_head().map_err(Error::into_input)?;
    refuse_other_formats(&head)?;

    let first = head.iter().position(|row| !row.is_comment && Columns::BED.region(row).is_some());
    let above = &head[..first.unwrap_or(head.len())];
    let header = above
        .iter()
        .enumerate()
        .rev()
        .find_map(|(index, row)| Some((index, Columns::of_header(row)?)));
    // A comment is the header only if the rows bear it out.
    let header = header.filter(|&(index, columns)| {
        !head[index].is_comment || first.is_none_or(|first| columns.region(&head[first]).is_some())
    });
    let (title_rows, columns) = match header {
        Some((index, columns)) => (index + 1, columns),
        None => (first.unwrap_or(0), Columns::BED),
    };

    let delimiter = grid.delimiter;
    let mut warnings = Vec::new();
    let mut read_row = |row: &Row, may_be_title: bool| {
        if warnings.is_empty() && row.swallowed(delimiter).any(|piece| position(piece).is_some()) {
            warnings.push(format!("line {}: a cell runs over several lines; if those are rows, remove the stray quotes", row.line));
        }
        let first_word = row.cell(0).split_whitespace().next().unwrap_or_default();
        let is_title = may_be_title
            && (header.is_some() || position(row.cell(1)).or(position(row.cell(2))).is_none());
        let cause = match columns.region(row).filter(|_| !row.is_comment) {
            Some(Region { span, .. }) if span.start > span.end => {
                format!("the start {} is after the end {}", span.start, span.end)
            }
            Some(region) => return take(region),
            None if row.is_comment || is_title || Columns::of_header(row).is_some() => {
                return Ok(());
            }
            None if ["track", "browser"].contains(&first_word) => return Ok(()),
            None => {
                let line = row.cells().collect::<Vec<_>>().join(" ");
                format!("expected BED (a record, a start and an end), found '{}'", excerpt(&line))
            }
        };
        Err(Error::malformed(format!("not a region: {cause}")).on_line(row.line))
    };
    for (index, row) in head.iter().enumerate() {
        read_row(row, index < title_rows)?;
    }
    let mut row = Row::default();
    while grid.read(&mut row).map_err(Error::into_input)? {
        read_row(&row, false)?;
    }
    warnings.extend(grid.warning());
    Ok(warnings)
}
