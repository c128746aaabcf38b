//! The pattern syntax: IUPAC letters with PROSITE's classes, repeats and anchors.

use super::spelling;
use crate::alphabet::{Alphabet, Class};
use crate::error::{Error, excerpt};

/// The most letters that a motif may span.
pub const MAX_SPAN: usize = 100_000;

/// One class, repeated `min` to `max` times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element {
    pub class: Class,
    pub min: u32,
    pub max: u32,
}

/// How one end of a pattern is tied to the end of the sequence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Anchor {
    #[default]
    Free,
    Tied,
    /// PROSITE's `[G>]`: either the outermost element or the end of the sequence.
    TiedOrElement,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pattern {
    pub elements: Vec<Element>,
    pub start: Anchor,
    pub end: Anchor,
}

/// Letters that must stand right before and after a pattern, with no difference.
#[derive(Default)]
pub struct Pams {
    pub before: Vec<Class>,
    pub after: Vec<Class>,
}

/// What is wrong with a pattern, and at which byte.
#[derive(Debug)]
pub struct SyntaxError {
    at: usize,
    cause: String,
}

impl SyntaxError {
    /// The error, with the pattern and a caret under the place.
    pub fn locate(&self, text: &str) -> Error {
        let position = text[..self.at].chars().count();
        let hidden = position.saturating_sub(60);
        let shown = excerpt(&text.chars().skip(hidden).take(100).collect::<String>());
        let indent = " ".repeat(position - hidden);
        Error::usage(format!("{} (at letter {})\n  {shown}\n  {indent}^", self.cause, position + 1))
    }
}

impl Pattern {
    pub fn parse(text: &str, alphabet: Alphabet) -> Result<Self, SyntaxError> {
        let pattern = Self { elements: Vec::with_capacity(text.len()), ..Self::default() };
        let mut parser = Parser { text, at: 0, alphabet, pattern, slashes: 0 };
        if alphabet == Alphabet::Text {
            parser.literal()?
        } else {
            parser.prosite()?
        }
        let pattern = parser.pattern;
        let cause = if pattern.elements.is_empty() {
            "the pattern is empty".to_owned()
        } else if pattern.shortest() == 0 {
            "the pattern can match zero letters; make one element required".to_owned()
        } else if pattern.longest() > MAX_SPAN {
            format!("the motif spans {} letters, over the limit of 100,000", pattern.longest())
        } else {
            return Ok(pattern);
        };
        Err(SyntaxError { at: 0, cause })
    }

    pub fn shortest(&self) -> usize {
        let optional = |anchor: Anchor| usize::from(anchor == Anchor::TiedOrElement);
        let all: usize = self.elements.iter().map(|element| element.min as usize).sum();
        all.saturating_sub(optional(self.start) + optional(self.end))
    }

    pub fn longest(&self) -> usize {
        self.elements.iter().map(|element| element.max as usize).sum()
    }

    /// One class for each position, with every repeat at its least.
    pub fn shortest_classes(&self) -> impl Iterator<Item = Class> {
        self.elements
            .iter()
            .flat_map(|element| std::iter::repeat_n(element.class, element.min as usize))
    }

    pub fn is_anchored(&self) -> bool {
        self.start != Anchor::Free || self.end != Anchor::Free
    }

    pub fn is_fixed_length(&self) -> bool {
        self.shortest() == self.longest()
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    alphabet: Alphabet,
    pattern: Pattern,
    /// The slashes taken for cut marks; a site has one for each strand at most.
    slashes: u8,
}

type Step<T = ()> = Result<T, SyntaxError>;

fn fail<T>(at: usize, cause: impl Into<String>) -> Step<T> {
    Err(SyntaxError { at, cause: cause.into() })
}

/// Spacing, cut marks and the hyphens that word processors substitute.
fn is_ignored(symbol: char) -> bool {
    symbol.is_whitespace()
        || matches!(
            symbol,
            '-' | '^' | '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{200B}' | '\u{FEFF}'
        )
}

/// The length of a `5'` or `3'` label at the start of `text`.
fn end_label(text: &str, digit: char) -> Option<usize> {
    let rest = text.strip_prefix(digit)?.strip_prefix(['\'', '’', '′', '´', '`'])?;
    Some(text.len() - rest.len())
}

impl Parser<'_> {
    fn next(&mut self) -> Option<(usize, char)> {
        let symbol = self.text[self.at..].chars().next()?;
        let at = self.at;
        self.at += symbol.len_utf8();
        Some((at, symbol))
    }

    #[inline]
    fn push(&mut self, class: Class) {
        self.pattern.elements.push(Element { class, min: 1, max: 1 });
    }

    fn literal(&mut self) -> Step {
        for (at, byte) in self.text.bytes().enumerate() {
            match self.alphabet.class(byte).filter(|_| byte != b'\r' && byte != 0) {
                Some(class) => self.push(class),
                None => return fail(at, "a motif cannot hold a line end or NUL"),
            }
        }
        Ok(())
    }

    /// Inosine pairs with every base, so in a pattern it is N.
    #[inline]
    fn class_of(&self, letter: u8) -> Option<Class> {
        match self.alphabet.class(letter) {
            None if matches!(letter, b'I' | b'i') => Some(self.alphabet.any()),
            class => class,
        }
    }

    fn prosite(&mut self) -> Step {
        let mut repeatable = false;
        loop {
            let letters = self.text.as_bytes();
            while let Some(class) = letters.get(self.at).and_then(|&byte| self.class_of(byte)) {
                self.push(class);
                self.at += 1;
                repeatable = true;
            }
            let Some((at, symbol)) = self.next() else { return Ok(()) };
            let is_first = self.pattern.elements.is_empty();
            match symbol {
                _ if is_ignored(symbol) => {}
                '/' => self.slash(at)?,
                '(' if self.has_slash_before(')') => repeatable = self.offsets_or_choice(at)?,
                '[' | '{' => {
                    self.set(at, symbol)?;
                    let tied = is_first && self.pattern.start == Anchor::TiedOrElement;
                    repeatable = !tied;
                    if self.pattern.end != Anchor::Free {
                        return self.ending();
                    }
                }
                '(' if repeatable => {
                    self.repeat(at)?;
                    repeatable = false;
                }
                '(' => return fail(at, "a repeat must follow a letter or a class"),
                '<' if is_first && self.pattern.start == Anchor::Free => {
                    self.pattern.start = Anchor::Tied;
                }
                '<' => return fail(at, "'<' belongs at the start of the pattern"),
                '>' => {
                    self.pattern.end = Anchor::Tied;
                    return self.ending();
                }
                _ => match end_label(&self.text[at..], '5').filter(|_| is_first) {
                    Some(length) => self.at = at + length,
                    None if symbol == '.' || end_label(&self.text[at..], '3').is_some() => {
                        self.at = at;
                        return self.ending();
                    }
                    None => return fail(at, self.describe_stray(symbol)),
                },
            }
        }
    }

    /// Accepts what may follow the last element: a `3'` label and a period.
    fn ending(&mut self) -> Step {
        let from = self.at;
        let rest = self.text[from..].trim_start_matches(is_ignored);
        let rest = rest[end_label(rest, '3').unwrap_or(0)..].trim_start_matches(is_ignored);
        if rest.strip_prefix('.').unwrap_or(rest).chars().all(is_ignored) {
            Ok(())
        } else if self.pattern.end != Anchor::Free {
            fail(from - 1, "'>' belongs at the end of the pattern")
        } else if self.text[from..].starts_with('.') {
            let any = char::from(self.alphabet.unknown());
            fail(from, format!("a period may only end a pattern; write {any} for any letter"))
        } else {
            fail(from, "3' belongs at the end; write the pattern from 5' to 3'")
        }
    }

    fn has_slash_before(&self, closer: char) -> bool {
        self.text[self.at..].split_once(closer).is_some_and(|(inside, _)| inside.contains('/'))
    }

    /// Passes over the cut mark in `G/AATTC`, and refuses any other slash.
    fn slash(&mut self, at: usize) -> Step {
        // No site is shorter, and `N/A` must not become a pattern.
        const SHORTEST_SITE: usize = 4;
        if let Some(name) = spelling::modification_at(&self.text[at..]) {
            let name = excerpt(name);
            let cause = format!(
                "the modification {name} may stand for a base; write that base, or remove it"
            );
            return fail(at, cause);
        }
        let mut letters = self.text.bytes().filter(u8::is_ascii_alphabetic);
        let is_site = self.alphabet == Alphabet::Dna && letters.nth(SHORTEST_SITE - 1).is_some();
        if !is_site || self.slashes == 2 {
            return fail(at, "this '/' is no cut mark; write a choice of letters as [A/T]");
        }
        self.slashes += 1;
        Ok(())
    }

    /// Reads the cut offsets `(1/5)` or the choice `(A/T)`. Returns whether it was a choice.
    fn offsets_or_choice(&mut self, opened: usize) -> Step<bool> {
        let inside = self.text[self.at..].split(')').next().unwrap_or_default();
        let is_offset = |part: &str| part.trim().parse::<i32>().is_ok();
        if !inside.split('/').all(is_offset) {
            self.set(opened, '(')?;
            return Ok(true);
        }
        self.at += inside.len() + 1;
        let goes_on = self.text[self.at..].trim_start().starts_with(char::is_alphabetic);
        if self.alphabet != Alphabet::Dna || (goes_on && !self.pattern.elements.is_empty()) {
            return fail(
                opened,
                "cut offsets belong at the ends of a DNA site; write (2,5) to repeat",
            );
        }
        Ok(false)
    }

    fn set(&mut self, opened: usize, opener: char) -> Step {
        let closer = match opener {
            '[' => ']',
            '(' => ')',
            _ => '}',
        };
        if self.has_slash_before(closer) {
            let inside = self.text[self.at..].split(closer).next().unwrap_or_default();
            if inside.split('/').any(|choice| choice.trim().len() != 1) {
                return fail(opened, "a choice is between single letters; for words use --regex");
            }
        }
        let mut class = 0;
        loop {
            let Some((at, symbol)) = self.next() else {
                return fail(opened, format!("'{opener}' is never closed"));
            };
            let is_first = self.pattern.elements.is_empty() && self.pattern.start == Anchor::Free;
            match symbol {
                _ if symbol == closer => break,
                ' ' | '/' => {}
                '<' if opener == '[' && is_first => self.pattern.start = Anchor::TiedOrElement,
                '>' if opener == '[' => self.pattern.end = Anchor::TiedOrElement,
                '^' => return fail(at, "write {…} to exclude letters"),
                '0'..='9' if opener == '{' => return fail(at, "write a repeat as (3) or (2,5)"),
                _ => match u8::try_from(symbol).ok().and_then(|byte| self.class_of(byte)) {
                    Some(residues) => class |= residues,
                    None => return fail(at, self.describe_stray(symbol)),
                },
            }
        }
        let allowed = if opener == '{' { self.alphabet.any() & !class } else { class };
        if class == 0 || allowed == 0 {
            return fail(opened, "this class is empty or allows no letter");
        }
        self.push(allowed);
        Ok(())
    }

    fn repeat(&mut self, opened: usize) -> Step {
        let Some((inside, _)) = self.text[self.at..].split_once(')') else {
            return fail(opened, "'(' is never closed");
        };
        self.at += inside.len() + 1;
        let count = |digits: &str| -> Step<u32> {
            let digits = digits.trim();
            if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
                return fail(opened, "a repeat is written (3) or (2,5)");
            }
            match digits.parse() {
                Ok(count) if count as usize <= MAX_SPAN => Ok(count),
                _ => fail(opened, "the repeat is over the limit of 100,000 letters"),
            }
        };
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        let min = count(min)?;
        let max = count(max)?;
        if min > max {
            return fail(opened, "the smaller count of a repeat comes first");
        }
        if let Some(element) = self.pattern.elements.last_mut() {
            element.min = min;
            element.max = max;
        }
        Ok(())
    }

    fn describe_stray(&self, symbol: char) -> String {
        let shown = symbol.escape_debug();
        match (symbol, self.alphabet) {
            ('X' | 'x', Alphabet::Dna) => format!(
                "'{shown}' is not a nucleotide code; write N for any base, or use --alphabet protein"
            ),
            ('A'..='Z' | 'a'..='z', Alphabet::Dna) => {
                format!(
                    "'{shown}' is not a nucleotide code; for amino acids use --alphabet protein"
                )
            }
            ('*' | '+' | '?' | '|' | '$' | '\\', _) => {
                format!("'{shown}' is not pattern syntax; for a regular expression use --regex")
            }
            _ => format!("unexpected '{shown}'"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dna(text: &str) -> Pattern {
        Pattern::parse(text, Alphabet::Dna).unwrap()
    }

    #[test]
    fn decorations_are_ignored() {
        for text in ["G^AATTC", "5'-GAA TTC-3'", "5′–gaauuc–3′", "G-A-A-T-T-C.", " [G]AATT{D} "]
        {
            assert_eq!(dna(text), dna("GAATTC"), "{text}");
        }
    }

    #[test]
    fn other_spellings_mean_what_catalogues_mean() {
        for (written, meant) in [
            ("GAIiTC", "GANNTC"),
            ("GGTCTC(1/5)", "GGTCTC"),
            ("CCGC(-3/-1)", "CCGC"),
            ("(10/15)ACNNNNGTAYC(12/7)", "ACNNNNGTAYC"),
            ("G/AATTC", "GAATTC"),
            ("G/AATT/C", "GAATTC"),
            ("CC[A/T]GG", "CCWGG"),
            ("(A/G)C(A / C/T)(2)", "RCH(2)"),
        ] {
            assert_eq!(dna(written), dna(meant), "{written}");
        }
        let protein = |text| Pattern::parse(text, Alphabet::Protein).ok();
        assert_eq!(protein("RxxI(S/T)"), protein("RXXI[ST]"));
        assert_eq!(protein("RxxS/T"), None);
    }

    #[test]
    fn repeats_and_anchors() {
        let pattern = dna("<AC(2)N(0, 5)[RT]>.");
        assert_eq!((pattern.shortest(), pattern.longest()), (4, 9));
        assert_eq!((pattern.start, pattern.end), (Anchor::Tied, Anchor::Tied));
        let pattern = Pattern::parse("F-[IVFY]-G-[LM]-M-[G>].", Alphabet::Protein).unwrap();
        assert_eq!((pattern.shortest(), pattern.end), (5, Anchor::TiedOrElement));
    }

    #[test]
    fn errors_point_at_the_place() {
        for (text, at, cause) in [
            ("G[AT", 1, "never closed"),
            ("GATEACA", 3, "protein"),
            ("A(3,2)", 1, "smaller"),
            ("A(2)(3)", 4, "must follow"),
            ("A{3}", 2, "(3)"),
            ("A{N}", 1, "no letter"),
            ("A[^C]", 2, "exclude"),
            ("A<C", 1, "start"),
            ("A>C", 1, "end"),
            ("A.C", 1, "period"),
            ("N/A", 1, "no cut mark"),
            ("A/TC/GA/TC", 7, "no cut mark"),
            ("GAA/iMe-dC/TC", 3, "/iMe-dC/"),
            ("GAA/idT/TC", 3, "/idT/"),
            ("G(AT/TA)C", 1, "single letters"),
            ("GAN(1/5)TC", 3, "ends"),
            ("3'-ACG-5'", 0, "5' to 3'"),
            ("Aé", 1, "unexpected"),
            ("A(0,3)", 0, "zero letters"),
            ("A(99999999999999999999)", 1, "100,000"),
            ("A(60000)C(60000)", 0, "100,000"),
            ("", 0, "empty"),
        ] {
            let error = Pattern::parse(text, Alphabet::Dna).unwrap_err();
            assert_eq!(error.at, at, "{text}");
            assert!(error.locate(text).to_string().contains(cause), "{text}: {error:?}");
        }
    }
}
