//! Patterns of variable length: every end reachable from one start, with its fewest mismatches.
//!
//! Each element maps the cost of each position reached to the next with a sliding minimum, so the
//! work is elements × span, however many ways there are to fill the gaps.

use std::collections::VecDeque;

use super::needle::Needle;
use super::{Criteria, Crowded, Matches};
use crate::alphabet::SEPARATOR;
use crate::motif::syntax::Element;

#[derive(Default)]
pub struct Scratch {
    costs: Vec<usize>,
    next: Vec<usize>,
    /// Positions that a repeat may begin at, with cost less mismatches so far; cheapest in front.
    openings: VecDeque<(usize, isize)>,
}

fn is_single(element: &Element) -> bool {
    (element.min, element.max) == (1, 1)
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

    let mut index = 0;
    // Single letters in a row are taken together, as most positions fail at the first few.
    for group in needle.elements.chunk_by(|a, b| is_single(a) && is_single(b)) {
        let penalty_of = |offset: usize, at: usize| match text.get(at) {
            Some(&letter) if criteria.rule.accepts(group[offset].class, letter) => 0,
            Some(&letter) if letter != SEPARATOR && core.contains(&(index + offset)) => 1,
            _ => dead,
        };
        let min = group[0].min as usize;
        let max = group[0].max as usize;
        next.clear();
        if is_single(&group[0]) {
            next.extend((first..).zip(costs.iter()).map(|(at, &cost)| {
                let add = |cost, offset| {
                    Some(cost + penalty_of(offset, at + offset)).filter(|&cost| cost < dead)
                };
                (0..group.len()).try_fold(cost, add).unwrap_or(dead)
            }));
        } else {
            let penalty = |at: usize| penalty_of(0, at);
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
        first += min * group.len() + alive;
        index += group.len();
    }
    let mut ends = (first..).zip(costs.iter()).filter(|&(_, &cost)| cost < dead);
    ends.try_for_each(|(end, &cost)| needle.report(text, start..end, cost, found))
}
