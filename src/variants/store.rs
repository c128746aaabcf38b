//! The variants of a VCF file, held compactly by record and position.

use std::ops::Range;
use std::path::Path;

use foldhash::HashMap;

use crate::error::{Error, Result, list_some};
use crate::input::vcf::{self, Variant, is_spelled};

struct Entry {
    position: u64,
    line: u64,
    /// Where its id, REF and ALT are in the text, separated by tabs.
    text_start: usize,
    text_length: u32,
    record: u32,
}

pub struct Store {
    pub file: String,
    /// In order of appearance, which numbers them.
    records: Vec<Box<str>>,
    numbers: HashMap<Box<str>, u32>,
    entries: Vec<Entry>,
    text: String,
}

impl Store {
    pub fn read(path: &Path, warnings: &mut Vec<String>) -> Result<Self> {
        let file = path.display().to_string();
        let mut store = Self {
            file,
            records: Vec::new(),
            numbers: HashMap::default(),
            entries: Vec::new(),
            text: String::new(),
        };
        let mut symbolic = 0;
        let take = |variant: Variant| {
            let alleles = variant.alternatives.split(',');
            symbolic += alleles.clone().filter(|allele| !is_spelled(allele)).count();
            if alleles.into_iter().any(is_spelled) { store.push(variant) } else { Ok(()) }
        };
        let warning = vcf::read(path, take).map_err(|error| error.at(path.display()))?;
        let file = &store.file;
        warnings.extend(warning.map(|warning| format!("{file}: {warning}")));
        if symbolic > 0 {
            warnings.push(format!(
                "{file}: left out the alleles that are symbolic, '*' or '.': {symbolic}"
            ));
        } else if store.entries.is_empty() {
            warnings.push(format!("{file}: there are no variants"));
        }
        store.entries.sort_unstable_by_key(|entry| (entry.record, entry.position, entry.line));
        Ok(store)
    }

    fn push(&mut self, variant: Variant) -> Result<()> {
        let record = match self.numbers.get(variant.record) {
            Some(&number) => number,
            None => {
                let number = u32::try_from(self.records.len())
                    .map_err(|_| Error::malformed("over the limit of 4 billion records"))?;
                self.records.push(variant.record.into());
                self.numbers.insert(variant.record.into(), number);
                number
            }
        };
        let text_start = self.text.len();
        self.text.extend([variant.id, "\t", variant.reference, "\t", variant.alternatives]);
        let text_length = (self.text.len() - text_start) as u32;
        self.entries.push(Entry {
            position: variant.position,
            line: variant.line,
            text_start,
            text_length,
            record,
        });
        Ok(())
    }

    pub fn get(&self, index: usize) -> Variant<'_> {
        let Entry { position, line, text_start, text_length, record } = self.entries[index];
        let mut fields = self.text[text_start..][..text_length as usize].split('\t');
        let [id, reference, alternatives] =
            std::array::from_fn(|_| fields.next().unwrap_or_default());
        Variant {
            line,
            record: &self.records[record as usize],
            position,
            id,
            reference,
            alternatives,
        }
    }

    pub fn record_count(&self) -> usize {
        self.records.len()
    }

    /// The number of the record with this name and the indices of its variants, if it has any.
    pub fn of_record(&self, name: &str) -> Option<(usize, Range<usize>)> {
        let number = *self.numbers.get(name)?;
        let first = self.entries.partition_point(|entry| entry.record < number);
        Some((number as usize, first..self.entries.partition_point(|entry| entry.record <= number)))
    }

    /// The warning about the records that no input had, or the error if it had none of them.
    pub fn check_records(&self, is_seen: &[bool]) -> Result<Option<String>> {
        let unseen = self
            .records
            .iter()
            .zip(is_seen)
            .filter(|(_, is_seen)| !**is_seen)
            .map(|(name, _)| name);
        let Some(names) = list_some(unseen.clone()) else { return Ok(None) };
        let count = unseen.count();
        let all = self.records.len();
        if count == all {
            return Err(Error::input(
                &self.file,
                format_args!("no input has any of its records: {names}"),
            ));
        }
        Ok(Some(format!("{}: no input has {count} of its {all} records: {names}", self.file)))
    }
}
