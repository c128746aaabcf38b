//! Patterns of variable length: every end reachable from one start, with its fewest mismatches.
//!
//! Each element maps the cost of each position reached to the next with a sliding minimum, so the
//! work is elements × span, however many ways there are to fill the gaps.

use std::collections::VecDeque;

use super::needle::Needle;
use super::{Criteria, Crowded, Matches};
use crate::alphabet::SEPARATOR;

#[derive(Default)]
pub struct Scratch {
    costs: Vec<usize>,
    next: Vec<usize>,
    /// Positions that a repeat may begin at, with cost less mismatches so far; cheapest in front.
    openings: VecDeque<(usize, isize)>,
}

pub fn extend(
    needle: &Needle,
    criteria: Criteria,
    text: &[u8],
    start: usize,
    Scratch { costs, next, openings }: &mut Scratch,
    found: &mut Matches,
) -> Result<(), Crowded> {
    if needle.anchored[0] && text.get(start.wrapping_sub(1)) != Some(&SEPARATOR) {
        return Ok(());
    }
    let dead = criteria.limit + 1;
    let core = needle.strict[0] as usize..needle.elements.len() - needle.strict[1] as usize;
    // `costs[i]` is the cost of reaching position `first + i`.
    let mut first = start;
    costs.clear();
    costs.push(0);

    for (index, element) in needle.elements.iter().enumerate() {
        let (min, max) = (element.min as usize, element.max as usize);
        let mismatch = if core.contains(&index) { 1 } else { dead };
        let penalty = |at: usize| match text.get(at) {
            Some(&letter) if criteria.rule.accepts(element.class, letter) => 0,
            Some(&SEPARATOR) | None => dead,
            Some(_) => mismatch,
        };
        next.clear();
        if (min, max) == (1, 1) {
            next.extend((first..).zip(costs.iter()).map(|(at, cost)| cost + penalty(at)));
        } else {
            openings.clear();
            // Penalties up to the end of the repeat, and up to `min` letters before that.
            let mut to_end: usize = (first..first + min).map(penalty).sum();
            let mut to_opening = 0;
            for opening in 0..costs.len() + max - min {
                if let Some(&cost) = costs.get(opening) {
                    let net = cost as isize - to_opening as isize;
                    while openings.back().is_some_and(|&(_, other)| other >= net) {
                        openings.pop_back();
                    }
                    openings.push_back((opening, net));
                    to_opening += penalty(first + opening);
                }
                if openings.front().is_some_and(|&(oldest, _)| oldest + max - min < opening) {
                    openings.pop_front();
                }
                let cheapest = openings.front().map(|&(_, net)| (net + to_end as isize) as usize);
                let cost = cheapest.unwrap_or(dead);
                if cost >= dead && opening >= costs.len() {
                    break;
                }
                next.push(cost);
                to_end += penalty(first + opening + min);
            }
        }
        let Some(alive) = next.iter().position(|&cost| cost < dead) else { return Ok(()) };
        let last = next.iter().rposition(|&cost| cost < dead).unwrap_or(alive);
        costs.clear();
        costs.extend_from_slice(&next[alive..=last]);
        first += min + alive;
    }
    let mut ends = (first..).zip(costs.iter()).filter(|&(_, &cost)| cost < dead);
    ends.try_for_each(|(end, &cost)| needle.report(text, start..end, cost, found))
}
