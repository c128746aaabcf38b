//! Rewrites an expression so that it matches the text as it stands: with U for T, and on the minus
//! strand complemented, so that the text need only be reversed.

use std::convert::Infallible;

use regex_syntax::ParserBuilder;
use regex_syntax::ast::{self, Ast, ClassSetItem};
use regex_syntax::hir::{self, Class, ClassBytes, ClassBytesRange, Hir, HirKind};

use crate::alphabet::{Alphabet, complement};
use crate::error::{Error, Result};
use crate::options::Strand;

/// The syntax tree of `expression` with T for U, and whether it held a U.
pub fn parse(expression: &str, alphabet: Alphabet) -> Result<(Hir, bool)> {
    if expression.is_empty() {
        return Err(Error::usage("the regular expression is empty"));
    }
    let syntax = ast::parse::Parser::new().parse(expression).map_err(Error::usage)?;
    let Ok(mut uracils) = ast::visit(&syntax, Uracils(Vec::new()));
    uracils.retain(|_| alphabet == Alphabet::Dna);
    let mut expression = expression.to_owned();
    uracils.iter().for_each(|&at| expression.replace_range(at..=at, "T"));
    let is_text = alphabet == Alphabet::Text;
    let mut parser =
        ParserBuilder::new().utf8(false).case_insensitive(!is_text).unicode(is_text).build();
    Ok((parser.parse(&expression).map_err(Error::usage)?, !uracils.is_empty()))
}

/// Which ASCII letters a class has, and whether it has anything else.
pub fn members(class: &Class) -> ([bool; 128], bool) {
    let ranges: Vec<(usize, usize)> = match class {
        Class::Bytes(class) => {
            class.iter().map(|range| (range.start().into(), range.end().into())).collect()
        }
        Class::Unicode(class) => {
            class.iter().map(|range| (range.start() as usize, range.end() as usize)).collect()
        }
    };
    let has = |letter: usize| ranges.iter().any(|&(low, high)| (low..=high).contains(&letter));
    (std::array::from_fn(has), ranges.iter().any(|&(_, high)| high >= 128))
}

/// `tree` for DNA as the file has it, which is all ASCII.
pub fn for_strand(tree: &Hir, strand: Strand) -> Hir {
    let meaning = |letter: u8| match (strand, letter) {
        (Strand::Minus, _) => complement(letter),
        (Strand::Plus, b'U' | b'u') => letter - 1,
        (Strand::Plus, _) => letter,
    };
    let class_of = |is_member: &dyn Fn(u8) -> bool| {
        let letters = (0..128).filter(|&letter| is_member(meaning(letter)));
        Hir::class(Class::Bytes(ClassBytes::new(
            letters.map(|letter| ClassBytesRange::new(letter, letter)),
        )))
    };
    let each = |parts: &[Hir]| parts.iter().map(|part| for_strand(part, strand)).collect();
    match tree.kind() {
        HirKind::Empty | HirKind::Look(_) => tree.clone(),
        HirKind::Literal(hir::Literal(bytes)) => {
            Hir::concat(bytes.iter().map(|&byte| class_of(&|letter| letter == byte)).collect())
        }
        HirKind::Class(class) => {
            let (has, _) = members(class);
            class_of(&|letter| has[usize::from(letter)])
        }
        HirKind::Repetition(repetition) => {
            Hir::repetition(repetition.with(for_strand(&repetition.sub, strand)))
        }
        HirKind::Capture(capture) => for_strand(&capture.sub, strand),
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(parts) => Hir::alternation(each(parts)),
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
