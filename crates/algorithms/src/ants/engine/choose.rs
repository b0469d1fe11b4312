//! One ant's choice among the slots of one row, without a branch that depends on the data.
//!
//! `weight(block)` gives a block of the row, with 0 for visited cities. The result is `None` if
//! what is left weighs too little for `f32`.

use super::lanes::{Block, LANES, Lanes};
use crate::City;

/// Weights this far above the smallest `f32` have lost nothing to underflow.
pub(super) const LIGHTEST: f32 = 1e-22;
const LANE_NUMBERS: Block = Block([0, 1, 2, 3, 4, 5, 6, 7]);

/// The roulette has two rounds: each lane draws one of its slots, and then a lane is drawn by its
/// total. This is the result of the first.
#[derive(Clone, Copy, Default)]
pub(super) struct Finalists {
    totals: Block,
    cities: Block,
}

impl Finalists {
    /// `sums` is scratch space of the row's length. `candidates` is empty if slots are cities.
    #[inline(always)]
    pub(super) fn draw<L: Lanes>(
        lanes: L,
        sums: &mut [Block],
        candidates: &[Block],
        draw: u32,
        weight: impl Fn(usize) -> L::Vector,
    ) -> Self {
        let mut totals = weight(0);
        for (block, sum) in sums.iter_mut().enumerate().skip(1) {
            *sum = lanes.store(totals);
            totals = lanes.add_floats(totals, weight(block));
        }
        // Steps back from the last block, once for each partial sum that exceeds the draw.
        let draws = lanes.multiply_floats(totals, lanes.splat(draw));
        let mut cities;
        if let Some((last, earlier)) = candidates.split_last() {
            cities = lanes.load(last);
            for (sum, block) in sums[1..].iter().zip(earlier).rev() {
                let is_past = lanes.greater(lanes.load(sum), draws);
                cities = lanes.select(is_past, lanes.load(block), cities);
            }
        } else {
            let mut blocks = lanes.splat(sums.len() as u32 - 1);
            for sum in &sums[1..] {
                blocks = lanes.add_integers(blocks, lanes.greater(lanes.load(sum), draws));
            }
            let firsts = lanes.shift_left(blocks, lanes.splat(LANES.ilog2()));
            cities = lanes.add_integers(firsts, lanes.load(&LANE_NUMBERS));
        }
        Self { totals: lanes.store(totals), cities: lanes.store(cities) }
    }

    /// Finalists that leave nothing to chance.
    #[inline(always)]
    pub(super) fn only(city: Option<City>) -> Self {
        Self {
            totals: Block([f32::from(city.is_some()).to_bits(); LANES]),
            cities: Block([city.unwrap_or(0); LANES]),
        }
    }

    /// About once in 10⁷ draws, rounding picks an empty lane, and so a slot of weight 0.
    #[inline(always)]
    pub(super) fn winner<L: Lanes>(&self, lanes: L, draw: u32) -> Option<City> {
        let running = lanes.running_sums(lanes.load(&self.totals));
        let total = lanes.spread_last(running);
        let lane = lanes
            .top_bits(lanes.greater(running, lanes.multiply_floats(total, lanes.splat(draw))))
            .trailing_zeros();
        (lanes.first(total) >= LIGHTEST.to_bits()).then_some(self.cities.0[lane as usize % LANES])
    }
}

/// Whether an open slot of weight `own` outweighs all others. Nothing but a branch waits for this.
#[inline(always)]
pub(super) fn is_greatest<L: Lanes>(
    lanes: L,
    width: usize,
    slot: u32,
    own: u32,
    weight: impl Fn(usize) -> L::Vector,
) -> bool {
    // Each lane counts down for its slots that weigh as much, and the slot's own lane starts at 1.
    let lane = lanes.equal(lanes.load(&LANE_NUMBERS), lanes.splat(slot % LANES as u32));
    let (mut count, less) = (lanes.and(lane, lanes.splat(1)), lanes.splat(own.wrapping_sub(1)));
    for block in 0..width {
        count = lanes.add_integers(count, lanes.greater(weight(block), less));
    }
    lanes.top_bits(count) == 0 && own >= LIGHTEST.to_bits()
}

/// The first slot of greatest weight in a row of `width` blocks.
#[inline(always)]
pub(super) fn greatest<L: Lanes>(
    lanes: L,
    width: usize,
    weight: impl Fn(usize) -> L::Vector,
) -> Option<usize> {
    // Slots count down from the top, so that the first of them is a maximum too.
    const TOP: u32 = i32::MAX as u32;
    let mut countdown = lanes.load(&Block(LANE_NUMBERS.0.map(|lane| TOP - lane)));
    let (mut greatest, mut at) = (weight(0), countdown);
    for block in 1..width {
        let weight = weight(block);
        countdown = lanes.add_integers(countdown, lanes.splat((LANES as u32).wrapping_neg()));
        at = lanes.select(lanes.greater(weight, greatest), countdown, at);
        greatest = lanes.max(greatest, weight);
    }
    let overall = lanes.max_across(greatest);
    let first = lanes.max_across(lanes.and(at, lanes.equal(greatest, overall)));
    (lanes.first(overall) >= LIGHTEST.to_bits()).then_some((TOP - lanes.first(first)) as usize)
}
