//! What `pcr` prints.

use super::Printer;
use super::fasta::push_header;
use super::listening::{print_rows, print_table};
use super::run::Printed;
use super::style::{Format, Mode, Style};
use super::summary::of_subcommand;
use crate::error::Result;
use crate::input::Input;
use crate::pcr::{PairCount, Product, Reaction};
use crate::results::table::{Columns, Getter};

pub fn print_products(
    reaction: &Reaction,
    inputs: Vec<Input>,
    style: &Style,
    printer: &mut dyn Printer,
) -> Result<Printed> {
    let totals = if style.mode == Mode::Count {
        let columns = PairCount::columns(style.layout.has_file);
        print_table(columns, style, printer, |listener| {
            reaction.count(inputs, style.layout.has_file, listener)
        })?
    } else if style.format == Format::Fasta {
        let push_row = |row: &Product, text: &mut Vec<u8>| {
            push_header(
                &row.record,
                row.start..row.end,
                row.strand,
                &row.pair,
                style.layout.is_one_based,
                text,
            );
            text.extend_from_slice(row.letters.as_bytes());
            text.push(b'\n');
        };
        print_rows(Vec::new(), push_row, printer, |listener| reaction.list(inputs, listener))?
    } else {
        let columns = if style.format == Format::Bed {
            bed_columns()
        } else {
            Product::columns(style.layout.is_one_based, style.layout.has_file)
        };
        print_table(columns, style, printer, |listener| reaction.list(inputs, listener))?
    };
    Ok(Printed { summary: of_subcommand("product", totals), report: None })
}

fn bed_columns() -> Columns<Product> {
    vec![
        ("chrom", Getter::Text(|row| Some(&row.record))),
        ("start", Getter::Integer(|row| Some(row.start))),
        ("end", Getter::Integer(|row| Some(row.end))),
        ("name", Getter::Text(|row| Some(super::rows::bed_name(&row.pair)))),
        (
            "score",
            Getter::Integer(|row| Some((row.forward_mismatches + row.reverse_mismatches).into())),
        ),
        ("strand", Getter::Strand(|row| Some(row.strand))),
    ]
}
