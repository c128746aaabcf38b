//! Ways of writing a pattern that come from order forms and other tools: what a file may carry
//! that is no part of the pattern, and what is valid but probably means something else.

use crate::alphabet::Alphabet;

/// The modification, such as `/5Phos/` or `/iMe-dC/`, that `text` begins with.
pub fn modification_at(text: &str) -> Option<&str> {
    let (name, _) = text.strip_prefix('/')?.split_once('/')?;
    let is_name_symbol = |symbol: char| symbol.is_alphanumeric() || "-_+. ".contains(symbol);
    let is_codes = name.bytes().all(|letter| Alphabet::Dna.class(letter).is_some());
    let has_both_cases = name.contains(char::is_lowercase) && name.contains(char::is_uppercase);
    // Letters between two cut marks look much the same.
    let is_modification = name.chars().all(is_name_symbol) && (!is_codes || has_both_cases);
    is_modification.then(|| &text[..name.len() + 2])
}

/// An oligo or barcode without the marks that stand for no base.
pub struct Undecorated {
    pub text: String,
    /// The first of the marks.
    pub dropped: String,
}

/// Drops end modifications, the `*` of phosphorothioate bonds and the `-1` of a cell barcode.
/// `None` if `text` has none of them.
pub fn undecorate(text: &str) -> Option<Undecorated> {
    if !text.bytes().any(|byte| matches!(byte, b'/' | b'*' | b'-')) {
        return None;
    }
    let mut dropped = Vec::new();
    let mut rest = without_end_labels(text);
    while let Some(mark) = modification_at(rest).filter(|mark| mark.starts_with("/5")) {
        dropped.push(mark);
        rest = rest[mark.len()..].trim_start_matches([' ', '*']);
    }
    while let Some(mark) = last_modification(rest) {
        dropped.push(mark);
        rest = rest[..rest.len() - mark.len()].trim_end_matches([' ', '*']);
    }
    if let Some((barcode, well)) = rest.rsplit_once('-')
        && (1..=3).contains(&well.len())
        && well.bytes().all(|byte| byte.is_ascii_digit())
        && barcode.len() >= 4
        && barcode.bytes().all(|letter| b"ACGTNacgtn".contains(&letter))
    {
        dropped.push(&rest[barcode.len()..]);
        rest = barcode;
    }
    let mut kept = String::with_capacity(rest.len());
    for (at, symbol) in rest.char_indices() {
        let is_bond = symbol == '*'
            && rest[..at].trim_end().ends_with(char::is_alphabetic)
            && rest[at + 1..].trim_start().starts_with(char::is_alphabetic);
        if is_bond {
            dropped.push("*");
        } else {
            kept.push(symbol);
        }
    }
    Some(Undecorated { text: kept, dropped: (*dropped.first()?).to_owned() })
}

fn without_end_labels(text: &str) -> &str {
    const PRIMES: [char; 3] = ['\'', '’', '′'];
    let start = text.strip_prefix('5').and_then(|rest| rest.strip_prefix(PRIMES));
    let text = start.unwrap_or(text);
    let end = text.strip_suffix(PRIMES).and_then(|rest| rest.strip_suffix('3'));
    end.unwrap_or(text).trim_matches([' ', '-'])
}

/// The 3′ modification that `text` ends with.
fn last_modification(text: &str) -> Option<&str> {
    let start = text.strip_suffix('/')?.rfind('/')?;
    modification_at(&text[start..]).filter(|mark| mark.starts_with("/3"))
}

/// A valid spelling that is searched as written, though it probably means something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    CaretAsAnchor,
    TwoSites,
    SugarPrefixes,
    PamTwice,
}

impl Doubt {
    /// The doubt about a pattern that is searched with `pam` after it.
    pub fn about(text: &str, alphabet: Alphabet, pam: Option<&str>) -> Option<Self> {
        let is_plain = text.bytes().all(|byte| byte.is_ascii_uppercase());
        if alphabet == Alphabet::Text {
            None
        } else if pam.is_some_and(|pam| ends_in_pam(text, pam)) {
            Some(Self::PamTwice)
        } else if is_plain {
            None
        } else if starts_with_anchoring_caret(text, alphabet) {
            Some(Self::CaretAsAnchor)
        } else if alphabet != Alphabet::Dna {
            None
        } else if text.split_whitespace().filter(|word| has_cut_mark(word)).count() > 1 {
            Some(Self::TwoSites)
        } else if sugar_prefixes(text) > 1 {
            Some(Self::SugarPrefixes)
        } else {
            None
        }
    }

    /// What happens, and what to write instead.
    pub fn advice(self) -> &'static str {
        match self {
            Self::CaretAsAnchor => {
                "a leading '^' is a cut mark, and is ignored; write '<' to tie a motif to the start"
            }
            Self::TwoSites => {
                "two sites joined by a space are searched as one long motif; give each by itself"
            }
            Self::SugarPrefixes => {
                "the small letters in rA, mA or dA are read as IUPAC codes; write the bases alone"
            }
            Self::PamTwice => {
                "--pam is added after a guide's final NNN or NGG; write the guide without its PAM"
            }
        }
    }
}

fn ends_in_pam(guide: &str, pam: &str) -> bool {
    let ends_in = |end: &str| {
        let start = guide.len().saturating_sub(end.len());
        guide.as_bytes()[start..].eq_ignore_ascii_case(end.as_bytes())
    };
    ends_in("NNN") || (pam.contains(['N', 'n']) && ends_in(pam))
}

/// Few enzymes cut before their site, and those sites are short or begin with N.
fn starts_with_anchoring_caret(text: &str, alphabet: Alphabet) -> bool {
    let letters = text.bytes().filter(u8::is_ascii_alphabetic).count();
    text.trim_start().starts_with('^') && (letters >= 6 || alphabet == Alphabet::Protein)
}

fn has_cut_mark(word: &str) -> bool {
    let has_slash = word.contains('/') && word.contains(|symbol: char| symbol.is_ascii_digit());
    word.contains('^') || has_slash || (word.contains('/') && !word.contains(['[', '(']))
}

fn sugar_prefixes(text: &str) -> usize {
    let is_prefixed = |pair: &&[u8]| b"rmd".contains(&pair[0]) && b"ACGTU".contains(&pair[1]);
    text.as_bytes().windows(2).filter(is_prefixed).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_that_are_no_base_are_dropped() {
        for (written, mark) in [
            ("/5Phos/GAATTC", "/5Phos/"),
            ("5'-/56-FAM/GAATTC/3BHQ_1/-3'", "/56-FAM/"),
            ("GAATTC*/3InvdT/", "/3InvdT/"),
            ("G*A*ATT*C", "*"),
            ("GAATTC-1", "-1"),
        ] {
            let Undecorated { text, dropped } = undecorate(written).unwrap();
            assert_eq!((text.as_str(), dropped.as_str()), ("GAATTC", mark));
        }
        for kept in ["G/AATT/C", "GAA/iMe-dC/TC", "GAATTC*", "G-A-A", "SARS-2", "/iSp18/GAATTC"] {
            assert!(undecorate(kept).is_none(), "{kept}");
        }
    }

    #[test]
    fn surprising_spellings_are_doubted() {
        for (text, pam, doubt) in [
            ("^GGATCC", None, Some(Doubt::CaretAsAnchor)),
            ("^GATC", None, None),
            ("G^AATTC G^GATCC", None, Some(Doubt::TwoSites)),
            ("GGTCTC(1/5) G/GATCC", None, Some(Doubt::TwoSites)),
            ("G^AA TTC", None, None),
            ("CC[A/T] GG(A/T)", None, None),
            ("rArCrGrU", None, Some(Doubt::SugarPrefixes)),
            ("GAATTCNNN", Some("NGG"), Some(Doubt::PamTwice)),
            ("GAATTCngg", Some("NGG"), Some(Doubt::PamTwice)),
            ("GAATTCNNN", None, None),
            ("GAATTCTGG", Some("NGG"), None),
        ] {
            assert_eq!(Doubt::about(text, Alphabet::Dna, pam), doubt, "{text}");
        }
        assert_eq!(Doubt::about("^MK", Alphabet::Protein, None), Some(Doubt::CaretAsAnchor));
    }
}
