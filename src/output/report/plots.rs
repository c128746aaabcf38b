//! The report's pictures, as inline SVG. None holds any of the user's text.

use std::fmt::{self, Write};

use super::tallies::Track;
use crate::alphabet::Alphabet;
use crate::motif::matrix::Matrix;
use crate::output::numbers::grouped;

const WIDTH: f64 = 920.0;
/// Room for the counts at the left and for the last label at the right.
const LEFT: f64 = 76.0;
const PLOT_WIDTH: f64 = WIDTH - LEFT - 36.0;

fn open(out: &mut impl Write, height: f64, label: &str) -> fmt::Result {
    write!(
        out,
        r#"<svg class="plot" viewBox="0 0 {WIDTH} {height}" role="img" aria-label="{label}">"#
    )
}

fn text(out: &mut impl Write, x: f64, y: f64, anchor: &str, content: &str) -> fmt::Result {
    write!(out, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{content}</text>"#)
}

fn axis(out: &mut impl Write, y: f64) -> fmt::Result {
    write!(out, r#"<path class="axis" d="M{LEFT} {y}h{PLOT_WIDTH}"/>"#)
}

/// A round distance between labels that gives at most eight of them.
fn tick_step(length: u64) -> u64 {
    let round = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    round.into_iter().find(|&step| length / step < 8).unwrap_or(length)
}

/// Hits along a record: the plus strand upwards, and the minus strand downwards if searched.
pub fn density(out: &mut impl Write, track: &Track, has_minus: bool) -> fmt::Result {
    const REACH: f64 = 46.0;
    let baseline = REACH + 8.0;
    let bottom = baseline + if has_minus { REACH } else { 0.0 };
    let bins = &track.density.bins;
    let shift = track.density.shift;
    let tallest = bins.iter().flatten().copied().max().unwrap_or(0).max(1);
    let x = |position: u64| {
        LEFT + PLOT_WIDTH * position.min(track.length) as f64 / track.length.max(1) as f64
    };

    open(out, bottom + 22.0, "Hits by position")?;
    for (strand, (class, direction)) in [("plus", -1.0), ("minus", 1.0)].into_iter().enumerate() {
        write!(out, r#"<path class="{class}" d=""#)?;
        for (bin, counts) in (0u64..).zip(bins).filter(|(_, counts)| counts[strand] > 0) {
            let left = x(bin << shift);
            let right = x((bin + 1) << shift);
            let height = direction * (REACH * counts[strand] as f64 / tallest as f64).max(0.8);
            write!(
                out,
                "M{left:.1} {baseline}v{height:.1}H{:.1}V{baseline}z",
                right.max(left + 1.0)
            )?;
        }
        out.write_str(r#""/>"#)?;
    }
    axis(out, baseline)?;
    text(out, LEFT - 8.0, baseline - REACH + 8.0, "end", &grouped(tallest))?;
    text(out, LEFT - 8.0, baseline + 4.0, "end", "0")?;
    if has_minus {
        text(out, LEFT - 8.0, bottom, "end", &grouped(tallest))?;
    }
    for position in (0..=track.length).step_by(tick_step(track.length) as usize) {
        write!(out, r#"<path class="axis" d="M{:.1} {bottom}v4"/>"#, x(position))?;
        text(out, x(position), bottom + 17.0, "middle", &grouped(position))?;
    }
    out.write_str("</svg>\n")
}

/// Columns with a label under each, as far as the labels fit.
pub fn histogram(out: &mut impl Write, label: &str, columns: &[(String, u64)]) -> fmt::Result {
    const BASELINE: f64 = 140.0;
    const REACH: f64 = 120.0;
    let tallest = columns.iter().map(|column| column.1).max().unwrap_or(0).max(1);
    let pitch = (PLOT_WIDTH / columns.len() as f64).min(110.0);
    open(out, BASELINE + 22.0, label)?;
    for (index, (name, count)) in columns.iter().enumerate() {
        let middle = LEFT + pitch * (index as f64 + 0.5);
        let height =
            if *count == 0 { 0.0 } else { (REACH * *count as f64 / tallest as f64).max(0.8) };
        let left = middle - pitch * 0.44;
        let top = BASELINE - height;
        let width = pitch * 0.88;
        let count = grouped(*count);
        write!(
            out,
            r#"<rect class="bar" x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}">"#
        )?;
        write!(out, "<title>{name}: {count}</title></rect>")?;
        if columns.len() <= 12 {
            text(out, middle, top - 5.0, "middle", &count)?;
        }
        if index % columns.len().div_ceil(20) == 0 {
            text(out, middle, BASELINE + 17.0, "middle", name)?;
        }
    }
    axis(out, BASELINE)?;
    text(out, LEFT - 8.0, BASELINE - REACH + 4.0, "end", &grouped(tallest))?;
    text(out, LEFT - 8.0, BASELINE + 4.0, "end", "0")?;
    out.write_str("</svg>\n")
}

/// Bare columns, small enough for a cell.
pub fn profile(out: &mut impl Write, counts: &[u64]) -> fmt::Result {
    const PITCH: usize = 5;
    const HEIGHT: f64 = 40.0;
    let tallest = counts.iter().copied().max().unwrap_or(0).max(1);
    let width = PITCH * counts.len();
    write!(
        out,
        r#"<svg width="{width}" height="{HEIGHT}" role="img" aria-label="Places of hits"><path class="bar" d=""#
    )?;
    for (index, &count) in counts.iter().enumerate() {
        let height = HEIGHT * count as f64 / tallest as f64;
        write!(out, "M{} {HEIGHT}v-{height:.1}h{}V{HEIGHT}z", index * PITCH, PITCH - 1)?;
    }
    out.write_str(r#""/></svg>"#)
}

/// Defines each letter of the logos once, filling a unit square above the origin.
pub fn glyphs(out: &mut impl Write, alphabet: Alphabet) -> fmt::Result {
    out.write_str(r#"<svg width="0" height="0" aria-hidden="true"><defs>"#)?;
    for &letter in alphabet.matrix_letters() {
        let colour = match (alphabet, letter) {
            (Alphabet::Dna, b'A') | (Alphabet::Protein, b'N' | b'Q' | b'S' | b'T') => "#109648",
            (Alphabet::Dna, b'G') | (Alphabet::Protein, b'G' | b'P' | b'H' | b'Y') => "#e69f00",
            (Alphabet::Dna, b'T') | (Alphabet::Protein, b'K' | b'R') => "#d62839",
            (Alphabet::Protein, b'D' | b'E') => "#b03bb0",
            _ => "#2b6cb0",
        };
        let letter = char::from(letter);
        write!(
            out,
            r#"<text id="{letter}" class="glyph" fill="{colour}" transform="scale(.01)" textLength="100" lengthAdjust="spacingAndGlyphs">{letter}</text>"#
        )?;
    }
    out.write_str("</defs></svg>\n")
}

/// A sequence logo: each stack is as high as its position's information.
pub fn logo(out: &mut impl Write, matrix: &Matrix) -> fmt::Result {
    const PITCH: usize = 13;
    const HEIGHT: f64 = 44.0;
    let letters = matrix.alphabet.matrix_letters();
    let most_bits = (letters.len() as f64).log2();
    let width = PITCH * matrix.positions.len();
    write!(
        out,
        r#"<svg class="logo" width="{width}" viewBox="0 0 {width} {HEIGHT}" role="img" aria-label="Sequence logo">"#
    )?;
    for (index, frequencies) in matrix.positions.iter().enumerate() {
        let entropy: f64 = frequencies
            .iter()
            .filter(|&&share| share > 0.0)
            .map(|share| -share * share.log2())
            .sum();
        let mut stack: Vec<(f64, u8)> =
            frequencies.iter().copied().zip(letters.iter().copied()).collect();
        stack.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut floor = HEIGHT;
        for (share, letter) in stack {
            let height = HEIGHT * share * (1.0 - entropy / most_bits);
            let x = index * PITCH;
            let letter = char::from(letter);
            if height >= 0.7 {
                write!(
                    out,
                    r##"<use href="#{letter}" transform="matrix({PITCH} 0 0 {height:.1} {x} {floor:.1})"/>"##
                )?;
            }
            floor -= height;
        }
    }
    out.write_str("</svg>")
}
