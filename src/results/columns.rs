//! The columns of a table of hits: their names, when each is there, and its value.

use super::table::{Cell, CellKind};
use crate::motif::Catalog;
use crate::options::Measure;
use crate::scan::{RawHit, Stretch};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Record,
    Start,
    End,
    Strand,
    Motif,
    Matched,
    Differences,
    Cigar,
    Score,
    PValue,
    QValue,
    Upstream,
    Downstream,
    Region,
    AltName,
    File,
}

impl Column {
    pub fn kind(self) -> CellKind {
        match self {
            Self::Start | Self::End | Self::Differences => CellKind::Integer,
            Self::Score | Self::PValue | Self::QValue => CellKind::Real,
            Self::Record
            | Self::Strand
            | Self::Motif
            | Self::Matched
            | Self::Cigar
            | Self::Upstream
            | Self::Downstream
            | Self::Region
            | Self::AltName
            | Self::File => CellKind::Text,
        }
    }
}

pub const FIMO: [(&str, Column); 10] = [
    ("motif_id", Column::Motif),
    ("motif_alt_id", Column::AltName),
    ("sequence_name", Column::Record),
    ("start", Column::Start),
    ("stop", Column::End),
    ("strand", Column::Strand),
    ("score", Column::Score),
    ("p-value", Column::PValue),
    ("q-value", Column::QValue),
    ("matched_sequence", Column::Matched),
];

/// The choices of a table's optional columns, and of how it counts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layout {
    pub is_one_based: bool,
    pub has_flanks: bool,
    pub has_region: bool,
    pub has_alt_name: bool,
    pub has_file: bool,
}

/// The columns of a run with their names, in order.
pub fn of(catalog: &Catalog, layout: Layout) -> Vec<(&'static str, Column)> {
    let measure = catalog.measure;
    let has_edits = matches!(measure, Measure::Edits(_));
    let all = [
        ("record", Column::Record, true),
        ("start", Column::Start, true),
        ("end", Column::End, true),
        ("strand", Column::Strand, true),
        ("motif", Column::Motif, true),
        ("matched", Column::Matched, true),
        ("mismatches", Column::Differences, matches!(measure, Measure::Mismatches(_))),
        ("edits", Column::Differences, has_edits),
        ("cigar", Column::Cigar, has_edits),
        ("score", Column::Score, measure == Measure::Score),
        ("pvalue", Column::PValue, measure == Measure::Score),
        ("qvalue", Column::QValue, catalog.has_qvalues),
        ("upstream", Column::Upstream, layout.has_flanks),
        ("downstream", Column::Downstream, layout.has_flanks),
        ("region", Column::Region, layout.has_region),
        ("alt_name", Column::AltName, layout.has_alt_name),
        ("file", Column::File, layout.has_file),
    ];
    all.into_iter()
        .filter_map(|(name, column, is_there)| is_there.then_some((name, column)))
        .collect()
}

/// What the values of a run's hits are drawn from.
pub struct Values<'a> {
    pub catalog: &'a Catalog,
    pub is_one_based: bool,
    pub inputs: &'a [String],
}

impl Values<'_> {
    /// The cell of `hit` in `column`. `spare` may hold the text.
    #[inline(always)]
    pub fn cell<'c>(
        &'c self,
        column: Column,
        hit: &RawHit<'c>,
        spare: &'c mut Vec<u8>,
    ) -> Cell<'c> {
        let site = &hit.site;
        let motif = site.motif as usize;
        let stretch = |stretch: Stretch, spare: &'c mut Vec<u8>| {
            spare.clear();
            hit.push_stretch(stretch, self.catalog.is_rna[motif], spare);
            Cell::Text(spare)
        };
        match column {
            Column::Record => Cell::Text(hit.record.as_bytes()),
            Column::Start => Cell::Integer(site.start + u64::from(self.is_one_based)),
            Column::End => Cell::Integer(site.end),
            Column::Strand => Cell::Strand(site.strand),
            Column::Motif => Cell::Text(self.catalog.motifs.get(motif).name.as_bytes()),
            Column::Matched => stretch(Stretch::Matched, spare),
            Column::Differences => Cell::Integer(site.value.into()),
            Column::Cigar => {
                spare.clear();
                hit.push_cigar(spare);
                Cell::Text(spare)
            }
            Column::Score => Cell::Score(self.catalog.scorings[motif].score(site.value)),
            Column::PValue => Cell::PValue(self.catalog.scorings[motif].pvalue(site.value)),
            Column::QValue => {
                self.catalog.scorings[motif].qvalue(site.value).map_or(Cell::Missing, Cell::PValue)
            }
            Column::Upstream => stretch(Stretch::Upstream, spare),
            Column::Downstream => stretch(Stretch::Downstream, spare),
            Column::Region => Cell::Text(hit.region.map_or("", |region| region.name).as_bytes()),
            Column::AltName => Cell::Text(self.catalog.alt_name(motif).as_bytes()),
            Column::File => Cell::Text(self.inputs[site.input].as_bytes()),
        }
    }
}
