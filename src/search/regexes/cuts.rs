//! Finds places in a record that no match can cross.
//!
//! On each side of such a place, leftmost matches are found without knowing the other side, in
//! either direction. The test runs the expression's automaton across the place, from every state
//! at once, and ignores assertions: it may refuse a good place, but never allows a bad one.

use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::StateID;

use crate::alphabet::SEPARATOR;

/// The letters past a place for which a match that has begun is followed.
const LONGEST_CROSSING: usize = 4096;

#[derive(Default)]
pub struct Prober {
    live: Vec<StateID>,
    next: Vec<StateID>,
    stack: Vec<StateID>,
    /// For each state, the last step in which it was reached.
    reached: Vec<usize>,
    step: usize,
    /// The states visited so far, by which the caller bounds its effort.
    pub effort: usize,
}

impl Prober {
    /// Whether no match has letters both in `before` and in `after`, which are read in the
    /// strand's direction. Any letters may precede and follow them.
    pub fn is_safe(
        &mut self,
        nfa: &NFA,
        before: impl Iterator<Item = u8>,
        after: impl Iterator<Item = u8>,
    ) -> bool {
        self.reached.resize(self.reached.len().max(nfa.states().len()), 0);
        self.live.clear();
        self.live.extend((0..nfa.states().len()).map(StateID::must));
        let mut has_letters_before = false;
        for letter in before {
            // Among all the states is the first, and a match may also begin at each later letter.
            if std::mem::replace(&mut has_letters_before, true) {
                self.reach(nfa, nfa.start_anchored());
                self.live.append(&mut self.next);
            }
            self.advance(nfa, letter);
        }
        for letter in after.take(LONGEST_CROSSING) {
            if self.advance(nfa, letter) {
                return false;
            } else if self.live.is_empty() {
                return true;
            }
        }
        false
    }

    /// Moves the live states over `letter`, and returns whether a match ends with it.
    fn advance(&mut self, nfa: &NFA, letter: u8) -> bool {
        self.step += 1;
        self.effort += self.live.len() + 1;
        let mut has_match = false;
        for index in 0..if letter == SEPARATOR { 0 } else { self.live.len() } {
            let target = match nfa.state(self.live[index]) {
                State::ByteRange { trans } => {
                    Some(trans.next).filter(|_| trans.matches_byte(letter))
                }
                State::Sparse(transitions) => transitions.matches_byte(letter),
                State::Dense(transitions) => transitions.matches_byte(letter),
                _ => None,
            };
            // The automaton's own loop over the letters before a match is no part of one.
            if let Some(target) = target.filter(|&target| {
                nfa.is_always_start_anchored() || target != nfa.start_unanchored()
            }) {
                has_match |= self.reach(nfa, target);
            }
        }
        self.live.clear();
        self.live.append(&mut self.next);
        has_match
    }

    /// Adds to the next states those that `start` leads to with no letter. Returns whether a match does.
    fn reach(&mut self, nfa: &NFA, start: StateID) -> bool {
        let mut has_match = false;
        self.stack.push(start);
        while let Some(id) = self.stack.pop() {
            if std::mem::replace(&mut self.reached[id.as_usize()], self.step) == self.step {
                continue;
            }
            match nfa.state(id) {
                State::Look { next, .. } | State::Capture { next, .. } => self.stack.push(*next),
                State::Union { alternates } => self.stack.extend(alternates),
                State::BinaryUnion { alt1, alt2 } => self.stack.extend([alt1, alt2]),
                State::Match { .. } => has_match = true,
                State::Fail => {}
                State::ByteRange { .. } | State::Sparse(_) | State::Dense(_) => self.next.push(id),
            }
        }
        has_match
    }
}
