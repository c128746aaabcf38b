//! Alphabets, and the rule by which a sequence letter matches a motif position.

/// Stands between records in searched text. No record holds it and no hit crosses it.
pub const SEPARATOR: u8 = b'\n';

/// The set of residues that a letter may stand for or a motif position allows, one bit each.
pub type Class = u32;

/// The class of letters outside the alphabet. No motif position has this bit.
const FOREIGN: Class = 1 << 31;

/// The residues of each alphabet, in the order of their bits and of matrix columns.
const BASES: &[u8] = b"ACGT";
const AMINO_ACIDS: &[u8] = b"ACDEFGHIKLMNPQRSTVWYUO";

/// IUPAC nucleotide codes, indexed by class.
const BASE_CODES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// What the letters of motifs and sequences mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alphabet {
    /// DNA and RNA with IUPAC codes. Case is ignored and U equals T.
    #[default]
    Dna,
    /// Amino acids, with X, B, Z and J as codes. Case is ignored.
    Protein,
    /// Literal, case-sensitive bytes.
    Text,
}

static DNA_CLASSES: [Class; 256] = {
    let mut classes = [FOREIGN; 256];
    let mut class = 1;
    while class < 16 {
        set_letter(&mut classes, BASE_CODES[class], class as Class);
        class += 1;
    }
    set_letter(&mut classes, b'U', 8);
    classes
};

static PROTEIN_CLASSES: [Class; 256] = {
    let mut classes = [FOREIGN; 256];
    let mut index = 0;
    while index < AMINO_ACIDS.len() {
        set_letter(&mut classes, AMINO_ACIDS[index], 1 << index);
        index += 1;
    }
    let codes = [*b"BDN", *b"ZEQ", *b"JIL"];
    let mut index = 0;
    while index < codes.len() {
        let [code, first, second] = codes[index];
        let class = classes[first as usize] | classes[second as usize];
        set_letter(&mut classes, code, class);
        index += 1;
    }
    set_letter(&mut classes, b'X', (1 << AMINO_ACIDS.len()) - 1);
    classes
};

/// A byte beside its inverse: no class holds another, so the subset rule becomes equality.
static TEXT_CLASSES: [Class; 256] = {
    let mut classes = [FOREIGN; 256];
    let mut byte = 0;
    while byte < 256 {
        if byte != SEPARATOR as Class {
            classes[byte as usize] = byte | (byte ^ 0xFF) << 8;
        }
        byte += 1;
    }
    classes
};

const fn set_letter(classes: &mut [Class; 256], letter: u8, class: Class) {
    classes[letter as usize] = class;
    classes[letter.to_ascii_lowercase() as usize] = class;
}

impl Alphabet {
    fn classes(self) -> &'static [Class; 256] {
        match self {
            Self::Dna => &DNA_CLASSES,
            Self::Protein => &PROTEIN_CLASSES,
            Self::Text => &TEXT_CLASSES,
        }
    }

    /// The class of a letter of this alphabet.
    #[inline]
    pub(crate) fn class(self, letter: u8) -> Option<Class> {
        Some(self.classes()[usize::from(letter)]).filter(|&class| class != FOREIGN)
    }

    /// The letter for an unknown residue.
    pub(crate) fn unknown(self) -> u8 {
        if self == Self::Dna { b'N' } else { b'X' }
    }

    /// The class that allows every residue.
    pub(crate) fn any(self) -> Class {
        match self {
            Self::Text => !FOREIGN,
            _ => self.classes()[usize::from(self.unknown())],
        }
    }

    /// Whether `class` is one residue, not a code or a choice.
    #[inline]
    pub(crate) fn is_single(self, class: Class) -> bool {
        self == Self::Text || class.is_power_of_two()
    }

    /// The residues that a weight matrix has columns for.
    pub(crate) fn matrix_letters(self) -> &'static [u8] {
        if self == Self::Dna { BASES } else { &AMINO_ACIDS[..20] }
    }

    /// The matrix column of `letter`, if it has one.
    pub(crate) fn matrix_column(self, letter: u8) -> Option<usize> {
        let class = self.class(letter).filter(|class| class.is_power_of_two())?;
        Some(class.trailing_zeros() as usize).filter(|&column| column < self.matrix_letters().len())
    }

    /// Writes `class` as a pattern would.
    pub(crate) fn spell(self, class: Class) -> String {
        match self {
            Self::Dna => char::from(BASE_CODES[class as usize & 15]).to_string(),
            Self::Text => (class as u8).escape_ascii().to_string(),
            Self::Protein if class == self.any() => "X".to_owned(),
            Self::Protein => {
                let letters = |class: Class| -> String {
                    let allowed = (0..AMINO_ACIDS.len()).filter(|bit| class >> bit & 1 == 1);
                    allowed.map(|bit| char::from(AMINO_ACIDS[bit])).collect()
                };
                match class.count_ones() {
                    1 => letters(class),
                    2..=11 => format!("[{}]", letters(class)),
                    _ => format!("{{{}}}", letters(!class)),
                }
            }
        }
    }

    /// What the two ends of a sequence are called.
    pub(crate) fn end_labels(self) -> (&'static str, &'static str) {
        match self {
            Self::Dna => ("5'", "3'"),
            Self::Protein | Self::Text => ("", ""),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Dna => "dna",
            Self::Protein => "protein",
            Self::Text => "text",
        }
    }
}

/// Decides whether a sequence letter matches a motif position.
#[derive(Clone, Copy)]
pub struct Rule {
    pub alphabet: Alphabet,
    /// One shared residue is enough, instead of all that the letter may stand for.
    pub lenient: bool,
    classes: &'static [Class; 256],
}

impl Rule {
    pub fn new(alphabet: Alphabet, lenient: bool) -> Self {
        Self { alphabet, lenient, classes: alphabet.classes() }
    }

    /// The letter in the encoded alphabet: equal for `t`, `T` and `U`.
    #[inline(always)]
    pub fn encode(self, letter: u8) -> Class {
        self.classes[usize::from(letter)]
    }

    /// Whether `letter` stands for one residue of DNA or protein.
    #[inline(always)]
    pub fn is_residue(self, letter: u8) -> bool {
        (self.encode(letter) & !FOREIGN).is_power_of_two()
    }

    #[inline(always)]
    pub fn accepts(self, class: Class, letter: u8) -> bool {
        let residues = self.encode(letter);
        if self.lenient { residues & class != 0 } else { residues & !class == 0 }
    }

    /// A cautious guess at the share of sequence letters that `class` accepts.
    pub fn chance(self, class: Class) -> f64 {
        let per_residue = match self.alphabet {
            Alphabet::Dna => 0.28,
            Alphabet::Protein => 0.07,
            Alphabet::Text => return 0.28,
        };
        (f64::from(class.count_ones()) * per_residue).min(1.0)
    }
}

/// The class that pairs with a nucleotide class.
#[inline]
pub fn complement_class(class: Class) -> Class {
    class.reverse_bits() >> 28
}

static COMPLEMENTS: [u8; 256] = {
    let mut complements = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        let class = DNA_CLASSES[byte];
        complements[byte] = if class == FOREIGN {
            byte as u8
        } else {
            BASE_CODES[(class.reverse_bits() >> 28) as usize] | (byte as u8 & 0x20)
        };
        byte += 1;
    }
    complements
};

pub fn complement(letter: u8) -> u8 {
    COMPLEMENTS[usize::from(letter)]
}

/// Appends the reverse complement of `letters`, keeping case, with U for T if `rna` is set.
pub fn push_reverse_complement(letters: &[u8], rna: bool, out: &mut Vec<u8>) {
    out.extend(letters.iter().rev().map(|&letter| {
        let complement = COMPLEMENTS[usize::from(letter)];
        complement + u8::from(rna && complement | 0x20 == b't')
    }));
}

/// Whether `text` is nothing but A, C, G and T in upper case. It takes no branch for a letter.
#[inline]
pub fn is_plain_bases(text: &[u8]) -> bool {
    let is_base = |letter: u8| BASES.iter().fold(false, |any, &base| any | (letter == base));
    text.iter().fold(true, |all, &letter| all & is_base(letter))
}

pub fn holds_uracil(letters: &[u8]) -> bool {
    letters.iter().fold(false, |found, letter| found | (letter | 0x20 == b'u'))
}

/// Whether `text` reads as nucleotides: at least `percent` of its letters are A, C, G, T, U or N.
pub fn is_mostly_bases(text: &[u8], percent: usize) -> bool {
    let letters = text.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let bases = text.iter().filter(|byte| b"ACGTUNacgtun".contains(byte)).count();
    letters > 0 && bases * 100 >= letters * percent
}
