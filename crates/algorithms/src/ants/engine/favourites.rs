//! A lone ant's greedy choice, by a guess that is then checked.
//!
//! Each step of a lone ant waits for the one before, and the search for a row's greatest weight is
//! a long chain of instructions. With a guess the processor runs on while it checks.

use std::hint::{black_box, select_unpredictable};

use super::choose::{greatest, is_greatest};
use super::lanes::{Block, LANES, Lanes, flat};
use super::rows::{OpenBits, Rows};
use crate::City;

const KEPT: usize = 3;

/// The slots of one row that ants have lately taken, roughly the heaviest first.
#[derive(Clone, Copy, Default)]
pub(super) struct Favourites([u32; KEPT]);

impl Favourites {
    /// The city that [`greatest`] gives, whatever the favourites are.
    #[inline(always)]
    pub(super) fn choose<L: Lanes, const MODE: u8>(
        &mut self,
        lanes: L,
        rows: Rows,
        from: City,
        open: &[Block],
        open_bits: &OpenBits,
    ) -> Option<City> {
        let city = |slot: u32| rows.city::<MODE>(from, slot as usize);
        let mask = |slot: u32| flat(open)[city(slot) as usize];
        let mut first_open = (KEPT - 1, self.0[KEPT - 1]);
        for (rank, &slot) in self.0[..KEPT - 1].iter().enumerate().rev() {
            first_open = select_unpredictable(mask(slot) != 0, (rank, slot), first_open);
        }
        let (rank, guess) = first_open;
        let own = flat(rows.weights)[from as usize * rows.width * LANES + guess as usize];
        let weight = rows.open_weights::<L, MODE>(lanes, from, open, open_bits);
        if is_greatest(lanes, rows.width, guess, own & mask(guess), weight) {
            return Some(city(guess));
        }
        // Hidden from the compiler, which would otherwise save every block of the check for this.
        let weight = rows.open_weights::<L, MODE>(lanes, from, black_box(open), open_bits);
        let slot = greatest(lanes, rows.width, weight)? as u32;
        self.promote(slot, rank);
        Some(city(slot))
    }

    /// Puts `slot` at `rank`, unless it is ahead of that already.
    #[inline(always)]
    fn promote(&mut self, slot: u32, rank: usize) {
        let (mut moved, mut is_done) = (slot, false);
        for (at, favourite) in self.0.iter_mut().enumerate() {
            let (old, moves) = (*favourite, (at >= rank) & !is_done);
            (*favourite, moved) = select_unpredictable(moves, (moved, old), (old, moved));
            is_done |= old == slot;
        }
    }
}
