//! A tour as a two-level list, in which a move costs O(√n) and can be undone.
//!
//! The cities lie in fixed slots. A block is a run of slots, read in either direction, and the
//! tour is a ring of blocks. A move splits blocks at its cuts and relinks them.

use crate::{City, Problem};

/// Distances plus a penalty for each end. Penalties add the same amount to every tour.
pub(crate) struct Costs<'a> {
    pub(crate) problem: &'a Problem,
    /// Empty if there are none.
    pub(crate) penalties: Vec<f64>,
}

impl<'a> Costs<'a> {
    pub(crate) fn plain(problem: &'a Problem) -> Self {
        Self { problem, penalties: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn of(&self, from: City, to: City) -> f64 {
        let distance = self.problem.distance(from, to);
        if self.penalties.is_empty() {
            distance
        } else {
            distance + (self.penalties[from as usize] + self.penalties[to as usize])
        }
    }
}

/// A stretch of the present tour, walked from `first` to `last`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) first: City,
    pub(crate) last: City,
    /// Whether that walk follows the tour's direction.
    pub(crate) forward: bool,
}

impl Piece {
    pub(super) fn reversed(self) -> Self {
        Self { first: self.last, last: self.first, forward: !self.forward }
    }

    fn in_tour_direction(self) -> Self {
        if self.forward { self } else { self.reversed() }
    }
}

/// Index 0 looks towards lower slots, and index 1 towards higher.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Node {
    costs: [f64; 2],
    links: [City; 2],
    slot: u32,
    block: u32,
}

#[derive(Clone, Copy)]
struct Block {
    /// The slot at which the tour enters, and that slot's position.
    entry: u32,
    position: u32,
    length: u32,
    reversed: bool,
    previous: u32,
    next: u32,
}

pub(crate) struct Tour<'a> {
    pub(crate) costs: Costs<'a>,
    nodes: Vec<Node>,
    slots: Vec<City>,
    blocks: Vec<Block>,
    block_length: usize,
    /// The inverse of each move since [`Self::commit`], and where each one starts.
    journal: Vec<Piece>,
    journal_starts: Vec<usize>,
    scratch: Vec<City>,
}

impl<'a> Tour<'a> {
    pub(super) fn new(costs: Costs<'a>) -> Self {
        let cities = costs.problem.cities();
        Self {
            costs,
            nodes: vec![Node::default(); cities],
            slots: vec![0; cities],
            blocks: Vec::new(),
            block_length: cities.isqrt(),
            journal: Vec::new(),
            journal_starts: Vec::new(),
            scratch: vec![0; cities],
        }
    }

    pub(crate) fn load(&mut self, tour: &[City]) {
        for (from, to) in crate::problem::edges(tour) {
            let cost = self.costs.of(from, to);
            (self.nodes[from as usize].links[1], self.nodes[from as usize].costs[1]) = (to, cost);
            (self.nodes[to as usize].links[0], self.nodes[to as usize].costs[0]) = (from, cost);
        }
        self.slots.copy_from_slice(tour);
        self.form_blocks();
        self.commit();
    }

    fn form_blocks(&mut self) {
        let count = self.slots.len().div_ceil(self.block_length) as u32;
        self.blocks.clear();
        for (cities, block) in self.slots.chunks(self.block_length).zip(0..) {
            let entry = block * self.block_length as u32;
            for (&city, slot) in cities.iter().zip(entry..) {
                (self.nodes[city as usize].slot, self.nodes[city as usize].block) = (slot, block);
            }
            let (previous, next) = ((block + count - 1) % count, (block + 1) % count);
            self.blocks.push(Block {
                entry,
                position: entry,
                length: cities.len() as u32,
                reversed: false,
                previous,
                next,
            });
        }
    }

    /// Lays the slots out in tour order again, once splitting has made the blocks many.
    fn defragment(&mut self) {
        let mut order = std::mem::take(&mut self.scratch);
        self.write(&mut order);
        for block in self.blocks.iter().filter(|block| block.reversed) {
            for &city in &self.slots[block.slots()] {
                self.nodes[city as usize].links.reverse();
                self.nodes[city as usize].costs.reverse();
            }
        }
        self.scratch = std::mem::replace(&mut self.slots, order);
        self.form_blocks();
    }

    pub(crate) fn write(&self, tour: &mut [City]) {
        let (mut block, mut written) = (&self.blocks[0], 0);
        while written < tour.len() {
            let target = &mut tour[written..][..block.length as usize];
            target.copy_from_slice(&self.slots[block.slots()]);
            if block.reversed {
                target.reverse();
            }
            (written, block) = (written + target.len(), &self.blocks[block.next as usize]);
        }
    }

    #[inline(always)]
    pub(crate) fn cities(&self) -> u32 {
        self.nodes.len() as u32
    }

    /// Positions rise along the tour, modulo the number of cities, from an arbitrary start.
    #[inline(always)]
    pub(crate) fn position(&self, city: City) -> u32 {
        let node = &self.nodes[city as usize];
        let block = &self.blocks[node.block as usize];
        self.wrap(block.position + node.slot.abs_diff(block.entry))
    }

    /// The steps along the tour from one position to another.
    #[inline(always)]
    pub(crate) fn steps(&self, from: u32, to: u32) -> u32 {
        self.wrap(to + self.cities() - from)
    }

    #[inline(always)]
    fn wrap(&self, position: u32) -> u32 {
        position.min(position.wrapping_sub(self.cities()))
    }

    #[inline(always)]
    fn side(&self, city: City, forward: bool) -> usize {
        usize::from(forward != self.blocks[self.nodes[city as usize].block as usize].reversed)
    }

    /// The next or the previous city, and the cost of the tour's edge between the two.
    #[inline(always)]
    pub(crate) fn step(&self, city: City, forward: bool) -> (City, f64) {
        let (node, side) = (&self.nodes[city as usize], self.side(city, forward));
        (node.links[side], node.costs[side])
    }

    /// Joins `pieces`, which together hold every city once, in the order given.
    pub(crate) fn rearrange(&mut self, pieces: &mut [Piece]) {
        self.put_longest_first(pieces);
        let start = self.journal.len();
        self.journal_starts.push(start);
        self.journal.extend(
            pieces
                .iter()
                .map(|piece| Piece { forward: piece.forward, ..piece.in_tour_direction() }),
        );
        let mut journal = std::mem::take(&mut self.journal);
        let origin = self.position(pieces[0].first);
        journal[start..]
            .sort_unstable_by_key(|piece| self.steps(origin, self.position(piece.first)));
        self.journal = journal;
        self.join(pieces);
    }

    /// Forgets how to undo the moves so far.
    pub(crate) fn commit(&mut self) {
        self.journal.clear();
        self.journal_starts.clear();
    }

    /// Undoes every move since [`Self::commit`].
    pub(crate) fn roll_back(&mut self) {
        let mut journal = std::mem::take(&mut self.journal);
        while let Some(start) = self.journal_starts.pop() {
            self.join(&journal[start..]);
            journal.truncate(start);
        }
        self.journal = journal;
    }

    /// The first piece stays where it is, so it should be the longest, and must run forward.
    fn put_longest_first(&self, pieces: &mut [Piece]) {
        let may_turn = self.costs.problem.is_symmetric();
        let size = |&index: &usize| {
            let Piece { first, last, .. } = pieces[index].in_tour_direction();
            (
                may_turn || pieces[index].forward,
                self.steps(self.position(first), self.position(last)),
            )
        };
        pieces.rotate_left((0..pieces.len()).max_by_key(size).unwrap_or(0));
        if !pieces[0].forward {
            pieces[1..].reverse();
            pieces.iter_mut().for_each(|piece| *piece = piece.reversed());
        }
    }

    fn join(&mut self, pieces: &[Piece]) {
        if self.blocks.len() > 4 * self.block_length + 16 {
            self.defragment();
        }
        pieces.iter().for_each(|piece| self.split_after(piece.in_tour_direction().last));
        let block_of = |nodes: &[Node], city: City| nodes[city as usize].block;
        let mut position = self.position(pieces[0].last) + 1;
        for piece in &pieces[1..] {
            let (mut index, last) =
                (block_of(&self.nodes, piece.first), block_of(&self.nodes, piece.last));
            loop {
                position = self.wrap(position);
                let block = &mut self.blocks[index as usize];
                if !piece.forward {
                    block.turn();
                }
                block.position = position;
                position += block.length;
                if index == last {
                    break;
                }
                index = block.next;
            }
        }
        for (piece, next) in pieces.iter().zip(pieces[1..].iter().chain(pieces)) {
            self.link(piece.last, next.first);
            let (from, to) = (block_of(&self.nodes, piece.last), block_of(&self.nodes, next.first));
            (self.blocks[from as usize].next, self.blocks[to as usize].previous) = (to, from);
        }
        if !self.costs.problem.is_symmetric() {
            pieces.iter().filter(|piece| !piece.forward).for_each(|piece| self.reprice(piece));
        }
    }

    fn link(&mut self, from: City, to: City) {
        let cost = self.costs.of(from, to);
        for (city, other, forward) in [(from, to, true), (to, from, false)] {
            let side = self.side(city, forward);
            (self.nodes[city as usize].links[side], self.nodes[city as usize].costs[side]) =
                (other, cost);
        }
    }

    fn reprice(&mut self, piece: &Piece) {
        let mut city = piece.first;
        while city != piece.last {
            let (next, _) = self.step(city, true);
            self.link(city, next);
            city = next;
        }
    }

    /// Makes `city` the last of its block. The smaller part becomes the new block.
    fn split_after(&mut self, city: City) {
        let Node { slot, block: index, .. } = self.nodes[city as usize];
        let (whole, new_index) = (self.blocks[index as usize], self.blocks.len() as u32);
        let length = slot.abs_diff(whole.entry) + 1;
        if length == whole.length {
            return;
        }
        let front = Block { length, ..whole };
        let entry = if whole.reversed { slot - 1 } else { slot + 1 };
        let back = Block {
            entry,
            position: self.wrap(whole.position + length),
            length: whole.length - length,
            ..whole
        };
        let (kept, new) = if front.length < back.length {
            (Block { previous: new_index, ..back }, Block { next: index, ..front })
        } else {
            (Block { next: new_index, ..front }, Block { previous: index, ..back })
        };
        self.blocks[index as usize] = kept;
        self.blocks.push(new);
        self.blocks[new.previous as usize].next = new_index;
        self.blocks[new.next as usize].previous = new_index;
        self.slots[new.slots()]
            .iter()
            .for_each(|&city| self.nodes[city as usize].block = new_index);
    }
}

impl Block {
    fn slots(&self) -> std::ops::Range<usize> {
        let lowest = if self.reversed { self.entry + 1 - self.length } else { self.entry } as usize;
        lowest..lowest + self.length as usize
    }

    fn turn(&mut self) {
        self.entry =
            if self.reversed { self.entry + 1 - self.length } else { self.entry + self.length - 1 };
        self.reversed = !self.reversed;
        std::mem::swap(&mut self.previous, &mut self.next);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::problem::edges;
    use crate::testing::{problems, seeded};

    /// The tour's order, having checked every position, link and cost against it.
    fn order_of(tour: &Tour) -> Vec<City> {
        let mut order = vec![0; tour.cities() as usize];
        tour.write(&mut order);
        for (from, to) in edges(&order) {
            assert_eq!(tour.steps(tour.position(from), tour.position(to)), 1);
            assert_eq!(tour.step(from, true), (to, tour.costs.of(from, to)));
            assert_eq!(tour.step(to, false), (from, tour.costs.of(from, to)));
        }
        order
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn moves_and_their_undoing_match_a_plain_array((problem, mut random) in problems(3..120)) {
            let cities = problem.cities();
            let edge_set = |order: &[City]| -> BTreeSet<_> {
                edges(order).map(|(a, b)| if problem.is_symmetric() { (a.min(b), a.max(b)) } else { (a, b) }).collect()
            };
            let (start, mut tour) = (random.tour(cities), Tour::new(Costs::plain(&problem)));
            tour.load(&start);
            for _ in 0..30 {
                let order = order_of(&tour);
                let parts: Vec<_> = order.chunk_by(|_, _| random.below(cities) > 3).collect();
                let (mut pieces, mut expected) = (Vec::new(), Vec::new());
                for part in random.tour(parts.len()).into_iter().map(|index| parts[index as usize]) {
                    let piece = Piece { first: part[0], last: part[part.len() - 1], forward: true };
                    let turned = !pieces.is_empty() && random.below(2) == 0;
                    pieces.push(if turned { piece.reversed() } else { piece });
                    if turned { expected.extend(part.iter().rev()) } else { expected.extend(part) }
                }
                tour.rearrange(&mut pieces);
                prop_assert_eq!(edge_set(&order_of(&tour)), edge_set(&expected));
            }
            tour.roll_back();
            prop_assert_eq!(edge_set(&order_of(&tour)), edge_set(&start));
        }
    }
}
