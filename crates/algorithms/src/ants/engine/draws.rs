//! The ants' random numbers, eight at a time.

use super::lanes::{Block, LANES, Lanes, flat};
use crate::Random;

/// Blocks made at once.
const BATCH: usize = 64;

/// Eight xoshiro128+ generators (Blackman and Vigna, 2021), seeded from the run's stream.
pub(super) struct Draws {
    state: [Block; 4],
    ready: Vec<Block>,
    used: usize,
}

impl Draws {
    pub(super) fn new(random: &mut Random) -> Self {
        Self {
            state: [(); 4].map(|()| Block([(); LANES].map(|()| (random.bits() >> 32) as u32))),
            ready: Vec::new(),
            used: 0,
        }
    }

    /// The bits of `count` uniform `f32`s in `[0, 1)`, in steps of 2⁻²³.
    #[inline(always)]
    pub(super) fn take<L: Lanes>(&mut self, lanes: L, count: usize) -> &[u32] {
        if self.used + count > self.ready.len() * LANES {
            self.ready.resize(count.div_ceil(LANES).next_multiple_of(BATCH), Block::default());
            self.refill(lanes);
        }
        self.used += count;
        &flat(&self.ready)[self.used - count..self.used]
    }

    #[inline(always)]
    fn refill<L: Lanes>(&mut self, lanes: L) {
        let [a, b, c, d] = &self.state;
        let [mut a, mut b, mut c, mut d] =
            [lanes.load(a), lanes.load(b), lanes.load(c), lanes.load(d)];
        for block in &mut self.ready {
            let fraction = lanes.shift_right(lanes.add_integers(a, d), lanes.splat(9));
            let one_to_two = lanes.xor(fraction, lanes.splat(1f32.to_bits()));
            *block = lanes.store(lanes.add_floats(one_to_two, lanes.splat((-1f32).to_bits())));
            let shifted = lanes.shift_left(b, lanes.splat(9));
            (c, d) = (lanes.xor(c, a), lanes.xor(d, b));
            (b, a) = (lanes.xor(b, c), lanes.xor(a, d));
            c = lanes.xor(c, shifted);
            d = lanes
                .xor(lanes.shift_left(d, lanes.splat(11)), lanes.shift_right(d, lanes.splat(21)));
        }
        self.state = [lanes.store(a), lanes.store(b), lanes.store(c), lanes.store(d)];
        self.used = 0;
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::super::lanes::Portable;
    use super::*;

    #[test]
    fn each_lane_is_the_reference_generator() {
        let mut draws = Draws::new(&mut Random::new(1));
        let seed = draws.state.map(|block| block.0[3].to_le_bytes());
        let mut reference = rand_xoshiro::Xoshiro128Plus::from_seed(bytemuck::must_cast(seed));
        for _ in 0..200 {
            assert_eq!(
                f32::from_bits(draws.take(Portable, LANES)[3]),
                (reference.next_u32() >> 9) as f32 / (1 << 23) as f32
            );
        }
    }
}
