//! Regular expressions, run by the regex crate over whole records.

use std::convert::Infallible;

use regex::bytes::{Regex, RegexBuilder};
use regex_syntax::ast::{self, Ast, ClassSetItem};

use super::Match;
use crate::alphabet::{Alphabet, SEPARATOR, holds_uracil, push_reverse_complement};
use crate::error::{Error, Result};
use crate::options::{Strand, Strands};

#[derive(Default)]
pub struct Regexes {
    compiled: Vec<(u32, Regex)>,
    alphabet: Alphabet,
    strands: Strands,
}

impl Regexes {
    pub fn new(alphabet: Alphabet, strands: Strands) -> Self {
        Self { compiled: Vec::new(), alphabet, strands }
    }

    /// Compiles `expression`, and returns whether it holds a literal U.
    pub fn add(&mut self, motif: u32, expression: &str) -> Result<bool> {
        if expression.is_empty() {
            return Err(Error::usage("the regular expression is empty"));
        }
        let syntax = ast::parse::Parser::new().parse(expression).map_err(Error::usage)?;
        let Ok(mut uracils) = ast::visit(&syntax, Uracils(Vec::new()));
        uracils.retain(|_| self.alphabet == Alphabet::Dna);
        // U equals T, so both the expression and the text are searched with T.
        let mut expression = expression.to_owned();
        uracils.iter().for_each(|&at| expression.replace_range(at..=at, "T"));
        let is_text = self.alphabet == Alphabet::Text;
        let regex =
            RegexBuilder::new(&expression).case_insensitive(!is_text).unicode(is_text).build();
        self.compiled.push((motif, regex.map_err(Error::usage)?));
        Ok(!uracils.is_empty())
    }

    pub fn is_empty(&self) -> bool {
        self.compiled.is_empty()
    }

    /// Replaces `found` with the matches in all of `text`, in row order.
    pub(super) fn find_all(&self, text: &[u8], found: &mut Vec<Match>) {
        found.clear();
        if self.is_empty() {
            return;
        }
        let mut offset = 0;
        let mut copy = Vec::new();
        for end in memchr::memchr_iter(SEPARATOR, text) {
            let record = &text[offset..end];
            let mut search = |letters: &[u8], strand: Strand| {
                for (motif, regex) in &self.compiled {
                    let spans = regex.find_iter(letters).filter(|span| !span.is_empty());
                    found.extend(spans.map(|span| match strand {
                        Strand::Plus => Match::new(
                            offset + span.start(),
                            offset + span.end(),
                            *motif,
                            strand,
                            0,
                        ),
                        Strand::Minus => {
                            Match::new(end - span.end(), end - span.start(), *motif, strand, 0)
                        }
                    }));
                }
            };
            if self.strands != Strands::Reverse {
                let is_rna = self.alphabet == Alphabet::Dna && holds_uracil(record);
                if is_rna {
                    copy.clear();
                    copy.extend(
                        record.iter().map(|&letter| letter - u8::from(letter | 0x20 == b'u')),
                    );
                }
                search(if is_rna { &copy } else { record }, Strand::Plus);
            }
            if self.strands != Strands::Forward {
                copy.clear();
                push_reverse_complement(record, false, &mut copy);
                search(&copy, Strand::Minus);
            }
            offset = end + 1;
        }
        found.sort_by_key(Match::row_order);
    }

    pub(super) fn describe(&self, note: &mut dyn FnMut(u32, String)) {
        self.compiled
            .iter()
            .for_each(|(motif, _)| note(*motif, "regex on whole records".to_owned()));
    }
}

/// Collects the offsets of the letter U where it stands for itself.
struct Uracils(Vec<usize>);

impl Uracils {
    fn note(&mut self, literal: &ast::Literal) {
        if literal.kind == ast::LiteralKind::Verbatim && matches!(literal.c, 'U' | 'u') {
            self.0.push(literal.span.start.offset);
        }
    }
}

impl ast::Visitor for Uracils {
    type Output = Vec<usize>;
    type Err = Infallible;

    fn finish(self) -> std::result::Result<Vec<usize>, Infallible> {
        Ok(self.0)
    }

    fn visit_pre(&mut self, node: &Ast) -> std::result::Result<(), Infallible> {
        if let Ast::Literal(literal) = node {
            self.note(literal);
        }
        Ok(())
    }

    fn visit_class_set_item_pre(
        &mut self,
        item: &ClassSetItem,
    ) -> std::result::Result<(), Infallible> {
        if let ClassSetItem::Literal(literal) = item {
            self.note(literal);
        }
        Ok(())
    }
}
