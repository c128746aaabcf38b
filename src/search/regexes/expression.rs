//! One regular expression on one strand, and its two ways of searching a record.

use std::ops::Range;

use regex_automata::hybrid::dfa::{self, DFA};
use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_automata::{Anchored, Input, meta};
use regex_syntax::hir::Hir;

use crate::error::{Error, Result};

pub struct Expression {
    pub motif: u32,
    /// Finds the next match anywhere.
    searcher: meta::Regex,
    /// Finds the match at one start. Unlike the searcher, it shows how far it had to look.
    automaton: Option<DFA>,
    pub nfa: NFA,
    /// The numbers of its prefixes among the filter's needles; none if it has no filter.
    pub needles: Range<usize>,
}

/// One thread's states of an expression.
#[derive(Default)]
pub struct Caches {
    searcher: Option<meta::Cache>,
    automaton: Option<dfa::Cache>,
}

/// The match at one start.
pub struct Attempt {
    pub end: Option<usize>,
    pub letters_read: usize,
}

impl Expression {
    pub fn new(motif: u32, tree: &Hir) -> Result<Self> {
        const LARGEST: usize = 10 << 20;
        let too_large =
            |_| Error::usage("the regular expression compiles to over 10 MB; shorten its repeats");
        let config = meta::Config::new()
            .utf8_empty(false)
            .nfa_size_limit(Some(LARGEST))
            .which_captures(WhichCaptures::Implicit);
        let searcher = meta::Builder::new()
            .configure(config)
            .build_from_hir(tree)
            .map_err(drop)
            .map_err(too_large)?;
        let config = thompson::Config::new().utf8(false).which_captures(WhichCaptures::None);
        let nfa = thompson::Compiler::new()
            .configure(config)
            .build_from_hir(tree)
            .map_err(drop)
            .map_err(too_large)?;
        let config = DFA::config().unicode_word_boundary(true).cache_capacity(1 << 20);
        let automaton = DFA::builder().configure(config).build_from_nfa(nfa.clone()).ok();
        Ok(Self { motif, searcher, automaton, nfa, needles: 0..0 })
    }

    /// Tells `report` the leftmost matches in `span` of `record` that do not overlap and are not empty.
    pub fn search(
        &self,
        record: &[u8],
        mut span: Range<usize>,
        caches: &mut Caches,
        mut report: impl FnMut(Range<usize>),
    ) {
        let cache = caches.searcher.get_or_insert_with(|| self.searcher.create_cache());
        while !span.is_empty() {
            let Some(found) =
                self.searcher.search_with(cache, &Input::new(record).range(span.clone()))
            else {
                return;
            };
            span.start = found.end() + usize::from(found.is_empty());
            if !found.is_empty() {
                report(found.range());
            }
        }
    }

    /// Tries the start of `span` alone. `None` if only the searcher can tell.
    pub fn attempt(
        &self,
        record: &[u8],
        span: Range<usize>,
        caches: &mut Caches,
    ) -> Option<Attempt> {
        let automaton = self.automaton.as_ref()?;
        let cache = caches.automaton.get_or_insert_with(|| automaton.create_cache());
        let input = Input::new(record).range(span.clone()).anchored(Anchored::Yes);
        let mut state = automaton.start_state_forward(cache, &input).ok()?;
        let mut end = None;
        // A match shows one letter late, as assertions look that far.
        for at in span.start..=span.end {
            state = match record.get(at) {
                Some(&letter) => automaton.next_state(cache, state, letter).ok()?,
                None => automaton.next_eoi_state(cache, state).ok()?,
            };
            if state.is_match() {
                end = Some(at);
            } else if state.is_dead() {
                return Some(Attempt { end, letters_read: at - span.start });
            } else if state.is_quit() {
                return None;
            }
        }
        Some(Attempt { end, letters_read: span.len() })
    }
}
