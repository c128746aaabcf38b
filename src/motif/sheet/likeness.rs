//! How much a cell looks like a motif. Being valid says little: `STD`, `Tm` and `ATM` are all IUPAC.

use crate::alphabet::Alphabet;
use crate::motif::syntax::Pattern;
use crate::motif::{Kind, spelling, split_assignment};

/// The letters from which a cell counts as a sequence.
const LONG: usize = 6;

/// The last two also cover patterns with a typo, which must be reported and not passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    None,
    /// It would compile, but may as well be a word: `R`, `STD`, `Human`.
    Valid,
    /// Short, and written as patterns are: `GATC`, `RGD`.
    Likely,
    /// Long, or with classes and repeats: `GAATTC`, `[ST]-x-[RK]`.
    Sequence,
}

#[derive(Clone, Copy)]
pub struct Judge {
    pub alphabet: Alphabet,
    pub kind: Kind,
}

/// What a cell is made of.
#[derive(Default)]
struct Makeup {
    symbols: usize,
    letters: usize,
    bases: usize,
    /// Lower-case letters, but for the `x` of PROSITE.
    small: usize,
    has_brackets: bool,
}

impl Makeup {
    fn of(text: &str) -> Self {
        let mut makeup = Self::default();
        for byte in text.bytes().filter(|byte| !b" -".contains(byte)) {
            makeup.symbols += 1;
            makeup.letters += usize::from(byte.is_ascii_alphabetic());
            makeup.bases += usize::from(b"ACGTUNacgtun".contains(&byte));
            makeup.small += usize::from(byte.is_ascii_lowercase() && byte != b'x');
            makeup.has_brackets |= b"[{(".contains(&byte);
        }
        makeup
    }

    fn has_bases(&self, percent: usize) -> bool {
        self.letters > 0 && self.bases * 100 >= self.letters * percent
    }

    /// Whether it reads as bases, typos and all. Words such as `mutant` have many of the same
    /// letters, so lower case must be purer or longer.
    fn is_bases(&self) -> bool {
        let percent = match (self.small, self.letters) {
            (0, _) | (_, 10..) => 75,
            _ => 100,
        };
        self.has_bases(percent) && self.letters * 3 >= self.symbols * 2
    }
}

impl Judge {
    pub fn likeness(self, cell: &str) -> Likeness {
        let (_, text) = split_assignment(cell, self.kind);
        let undecorated = spelling::undecorate(text).filter(|_| self.alphabet == Alphabet::Dna);
        let text = undecorated.as_ref().map_or(text, |undecorated| &undecorated.text);
        let makeup = Makeup::of(text);
        if makeup.letters == 0 {
            return Likeness::None;
        } else if self.alphabet == Alphabet::Text {
            return Likeness::Valid;
        }
        let is_valid = self.is_valid(text, &makeup);
        let is_dna = self.alphabet == Alphabet::Dna;

        let is_bases = is_dna && makeup.is_bases();
        // A protein's name may be in capitals too, so there only brackets vouch for a flawed cell.
        let has_syntax = if is_valid {
            makeup.has_brackets || (self.kind == Kind::Regex && text.contains(['.', '+', '*', '|']))
        } else {
            makeup.small == 0 && text.contains(['[', '{'])
        };
        let is_in_capitals = is_valid && makeup.small == 0 && text != "STANDARD";

        let is_written_in_syntax =
            has_syntax && (makeup.small == 0 || makeup.has_bases(60) || text.contains('['));
        let is_short_bases = is_bases && !is_capitalised(text) && !is_numbered(text);
        if is_written_in_syntax || (makeup.letters >= LONG && (is_bases || is_in_capitals)) {
            Likeness::Sequence
        } else if makeup.letters > 1 && (is_short_bases || (!is_dna && is_in_capitals)) {
            Likeness::Likely
        } else if is_valid {
            Likeness::Valid
        } else {
            Likeness::None
        }
    }

    pub fn is_likely(self, cell: &str) -> bool {
        self.likeness(cell) >= Likeness::Likely
    }

    /// Whether a cell is a sequence beyond doubt, so that even one among other things stands out.
    /// It is quick, as it is asked of every cell that is not searched.
    pub fn is_plainly_sequence(self, cell: &str) -> bool {
        if cell.len() < LONG || self.alphabet != Alphabet::Dna {
            return false;
        }
        let makeup = Makeup::of(cell);
        makeup.letters >= LONG && makeup.is_bases() && makeup.has_bases(80) && !is_numbered(cell)
    }

    /// Whether a cell compiles.
    pub fn compiles(self, cell: &str) -> bool {
        let (_, text) = split_assignment(cell, self.kind);
        let undecorated = spelling::undecorate(text).filter(|_| self.alphabet == Alphabet::Dna);
        let text = undecorated.as_ref().map_or(text, |undecorated| &undecorated.text);
        self.is_valid(text, &Makeup::of(text))
    }

    /// Whether a cell is a word that compiles only because I is inosine: `HindIII`, `missing`.
    pub fn is_word_with_inosine(self, cell: &str) -> bool {
        if self.alphabet != Alphabet::Dna
            || self.kind != Kind::Pattern
            || !cell.contains(['I', 'i'])
        {
            return false;
        }
        let makeup = Makeup::of(cell);
        let is_short_capitals = makeup.small == 0 && makeup.letters < LONG;
        let percent = if makeup.small == 0 { 30 } else { 70 };
        makeup.letters == makeup.symbols && !is_short_capitals && !makeup.has_bases(percent)
    }

    fn is_valid(self, text: &str, makeup: &Makeup) -> bool {
        if self.kind != Kind::Regex {
            return Pattern::parse(text, self.alphabet).is_ok() && !self.is_word_with_inosine(text);
        }
        // Nearly any text is an expression, so its letters must be residues that it could match.
        let has_escapes = text.contains('\\') || text.contains("(?");
        let is_residue =
            |byte: u8| !byte.is_ascii_alphabetic() || self.alphabet.class(byte).is_some();
        let is_label = text.contains([' ', '_']) || (!makeup.has_brackets && is_numbered(text));
        (has_escapes || (text.bytes().all(is_residue) && !is_label))
            && regex_syntax::ast::parse::Parser::new().parse(text).is_ok()
    }
}

/// Whether a cell is written as `Tag` and `Human` are.
pub fn is_capitalised(text: &str) -> bool {
    matches!(text.as_bytes(), [first, rest @ ..]
        if first.is_ascii_uppercase() && !rest.is_empty() && rest.iter().all(u8::is_ascii_lowercase))
}

/// Whether a cell ends in a number, as `GATA1` does.
pub fn is_numbered(text: &str) -> bool {
    text.ends_with(|symbol: char| symbol.is_ascii_digit())
}
