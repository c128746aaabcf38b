//! Derives from an expression a few patterns, one of which begins every match, for the planes to
//! find. A pattern may allow more than the expression does, never less.

use regex_syntax::hir::{Hir, HirKind, Literal, Repetition};

use super::translate::members;
use crate::alphabet::{Class, Rule};
use crate::motif::syntax::{Element, Pattern};

const MOST_PREFIXES: usize = 16;
const LONGEST: u32 = 900;

/// A prefix that passes fewer starts than this is long enough.
const RARE: f64 = 1e-6;

/// One that passes fewer than this is not worth making into two.
const UNCOMMON: f64 = 1e-3;

/// If the prefixes pass more starts than this, the expression's own automaton is as fast.
const COMMON: f64 = 0.03;

/// An open repeat of a class is followed for this many more letters. Any longer run is a prefix
/// by itself.
const FOLLOWED: u32 = 4;

#[derive(Clone)]
struct Prefix {
    elements: Vec<Element>,
    span: u32,
    /// The share of starts that it passes.
    share: f64,
    /// Whether it still ends where the part of the expression read so far does.
    is_open: bool,
}

impl Prefix {
    fn push(&mut self, element: Element, rule: Rule) {
        if !self.is_open || self.span.saturating_add(element.max) > LONGEST {
            self.is_open = false;
            return;
        }
        let chance =
            if element.class == rule.alphabet.any() { 1.0 } else { rule.chance(element.class) };
        let ways = f64::from(element.max - element.min + 1).min(1.0 / (1.0 - chance));
        self.share = (self.share * chance.powi(element.min as i32) * ways).min(1.0);
        self.span += element.max;
        self.elements.push(element);
        self.is_open = self.share > RARE;
    }
}

/// `None` if no filter would pay.
pub fn of(tree: &Hir, rule: Rule) -> Option<Vec<Pattern>> {
    let mut prefixes = vec![Prefix { elements: Vec::new(), span: 0, share: 1.0, is_open: true }];
    extend(&mut prefixes, tree, rule);
    let mut share = 0.0;
    let mut patterns = Vec::new();
    for Prefix { mut elements, .. } in prefixes {
        // What comes after the last telling letter only makes the filter slower.
        while elements.pop_if(|last| last.min == 0 || last.class == rule.alphabet.any()).is_some() {
        }
        elements.last_mut().map(|last| last.max = last.min)?;
        let mut trimmed = Prefix { elements: Vec::new(), span: 0, share: 1.0, is_open: true };
        elements.iter().for_each(|&element| trimmed.push(element, rule));
        share += trimmed.share;
        patterns.push(Pattern { elements, ..Pattern::default() });
    }
    (share < COMMON && !patterns.is_empty()).then_some(patterns)
}

/// The class of a part of an expression that is one letter long.
fn class_of(tree: &Hir, rule: Rule) -> Option<Class> {
    let any = rule.alphabet.any();
    match tree.kind() {
        HirKind::Literal(Literal(bytes)) if bytes.len() == 1 => {
            Some(rule.alphabet.class(bytes[0]).unwrap_or(any))
        }
        HirKind::Class(class) if tree.properties().maximum_len() == Some(1) => {
            let (has, has_others) = members(class);
            let letters = (0..128).filter(|&letter| has[usize::from(letter)]);
            let union =
                letters.fold(0, |union, letter| union | rule.alphabet.class(letter).unwrap_or(any));
            Some(if has_others || union == 0 { any } else { union })
        }
        HirKind::Capture(capture) => class_of(&capture.sub, rule),
        _ => None,
    }
}

fn extend(prefixes: &mut Vec<Prefix>, tree: &Hir, rule: Rule) {
    if prefixes.iter().all(|prefix| !prefix.is_open) {
        return;
    } else if let Some(class) = class_of(tree, rule) {
        return push(prefixes, Element { class, min: 1, max: 1 }, rule);
    }
    match tree.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(Literal(bytes)) => {
            bytes.iter().for_each(|&byte| extend(prefixes, &Hir::literal([byte]), rule));
        }
        HirKind::Class(_) => skip(prefixes, tree, 1, 1, rule),
        HirKind::Capture(capture) => extend(prefixes, &capture.sub, rule),
        HirKind::Concat(parts) => parts.iter().for_each(|part| extend(prefixes, part, rule)),
        HirKind::Repetition(repetition) => repeat(prefixes, repetition, rule),
        HirKind::Alternation(choices) => {
            let (open, mut all): (Vec<Prefix>, Vec<Prefix>) =
                prefixes.iter().cloned().partition(|prefix| prefix.is_open);
            for choice in choices {
                let mut branch = open.clone();
                extend(&mut branch, choice, rule);
                all.extend(branch);
                if all.len() > MOST_PREFIXES {
                    return skip(prefixes, tree, 1, 1, rule);
                }
            }
            *prefixes = all;
        }
    }
}

fn push(prefixes: &mut [Prefix], element: Element, rule: Rule) {
    prefixes.iter_mut().for_each(|prefix| prefix.push(element, rule));
}

fn close(prefixes: &mut [Prefix]) {
    prefixes.iter_mut().for_each(|prefix| prefix.is_open = false);
}

/// Takes `least` to `most` matches of `tree` for a gap of any letters.
fn skip(prefixes: &mut [Prefix], tree: &Hir, least: u32, most: u32, rule: Rule) {
    let letters =
        |length: Option<usize>, count: u32| u32::try_from(length?).ok()?.checked_mul(count);
    let lengths = tree.properties();
    match letters(lengths.minimum_len(), least).zip(letters(lengths.maximum_len(), most)) {
        Some((min, max)) => push(prefixes, Element { class: rule.alphabet.any(), min, max }, rule),
        None => close(prefixes),
    }
}

fn repeat(prefixes: &mut Vec<Prefix>, repetition: &Repetition, rule: Rule) {
    let Repetition { min, max, ref sub, .. } = *repetition;
    let Some(class) = class_of(sub, rule) else {
        (0..min.min(LONGEST)).for_each(|_| extend(prefixes, sub, rule));
        match max.filter(|_| min <= LONGEST) {
            Some(max) if max == min => {}
            Some(max) => skip(prefixes, sub, 0, max - min, rule),
            None => close(prefixes),
        }
        return;
    };
    let run =
        |length: u32| Element { class, min: length.min(LONGEST / 2), max: length.min(LONGEST / 2) };
    let is_telling = class != rule.alphabet.any() && rule.chance(class) < 0.5;
    let share_after = |prefix: &Prefix| prefix.share * rule.chance(class).powi(min.min(100) as i32);
    let is_common = prefixes.iter().any(|prefix| prefix.is_open && share_after(prefix) > UNCOMMON);
    match max {
        Some(max) if max <= LONGEST / 2 => push(prefixes, Element { class, min, max }, rule),
        _ if is_telling && is_common && 2 * prefixes.len() <= MOST_PREFIXES => {
            let mut longer: Vec<Prefix> =
                prefixes.iter().filter(|prefix| prefix.is_open).cloned().collect();
            push(&mut longer, run(min + FOLLOWED + 1), rule);
            close(&mut longer);
            push(prefixes, Element { class, min, max: min + FOLLOWED }, rule);
            prefixes.extend(longer);
        }
        _ => {
            push(prefixes, run(min), rule);
            close(prefixes);
        }
    }
}
