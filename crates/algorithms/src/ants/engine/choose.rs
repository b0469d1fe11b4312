//! One ant's choice among the slots of one row, without a branch that depends on the data.
//!
//! `weight(block)` gives a block of the row, with 0 for visited cities. Both functions give `None`
//! if what is left weighs too little for `f32`.

use super::lanes::{Block, LANES, Lanes};

/// Weights this far above the smallest `f32` have lost nothing to underflow.
const LIGHTEST: f32 = 1e-22;

/// Draws a slot with probability proportional to its weight: first a lane by its total, then a
/// block within the lane. `sums` is scratch space of the row's length.
#[inline(always)]
pub(super) fn roulette<L: Lanes>(
    lanes: L,
    sums: &mut [Block],
    random_bits: u64,
    weight: impl Fn(usize) -> L::Vector,
) -> Option<usize> {
    let unit =
        |bits: u64| lanes.splat(((bits & 0xff_ffff) as i32 as f32 / (1 << 24) as f32).to_bits());
    let mut lane_totals = weight(0);
    for block in 1..sums.len() {
        sums[block] = lanes.store(lane_totals);
        lane_totals = lanes.add_floats(lane_totals, weight(block));
    }
    let running = lanes.running_sums(lane_totals);
    let total = lanes.spread(running, LANES as u32 - 1);
    // Rounding can lift the running sum at an empty lane above the one before it.
    let past_draw = lanes.greater(running, lanes.multiply_floats(total, unit(random_bits >> 40)));
    let eligible = lanes.top_bits(
        lanes.and(past_draw, lanes.greater(lane_totals, lanes.splat(LIGHTEST_LANE.to_bits()))),
    );
    let lane = eligible.trailing_zeros();

    // Counts down from the last block, once for each partial sum that exceeds the second draw.
    let draws = lanes.multiply_floats(lane_totals, unit(random_bits));
    let mut blocks = lanes.splat(sums.len() as u32 - 1);
    for sum in &sums[1..] {
        blocks = lanes.add_integers(blocks, lanes.greater(lanes.load(sum), draws));
    }
    let block = lanes.first(lanes.spread(blocks, lane));
    (eligible != 0 && lanes.first(total) >= LIGHTEST.to_bits())
        .then_some(block as usize * LANES + lane as usize)
}

/// A lane this light has no chance beside [`LIGHTEST`], and a draw within it could underflow.
const LIGHTEST_LANE: f32 = 1e-30;

/// The first slot of greatest weight. `weights` is scratch space of the row's length.
#[inline(always)]
pub(super) fn greatest<L: Lanes>(
    lanes: L,
    weights: &mut [Block],
    weight: impl Fn(usize) -> L::Vector,
) -> Option<usize> {
    let mut greatest = lanes.splat(0);
    for (block, kept) in weights.iter_mut().enumerate() {
        let weight = weight(block);
        *kept = lanes.store(weight);
        greatest = lanes.max(greatest, weight);
    }
    let greatest = lanes.max_across(greatest);
    if lanes.first(greatest) < LIGHTEST.to_bits() {
        return None;
    }
    for (group, blocks) in weights.chunks(16).enumerate() {
        let mut ties = [0u64; 2];
        for (index, block) in blocks.iter().enumerate() {
            ties[index / 8] |= u64::from(lanes.top_bits(lanes.equal(lanes.load(block), greatest)))
                << (index % 8 * LANES);
        }
        let ties = u128::from(ties[0]) | u128::from(ties[1]) << 64;
        if ties != 0 {
            return Some(group * 128 + ties.trailing_zeros() as usize);
        }
    }
    None
}
