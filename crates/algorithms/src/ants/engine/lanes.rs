//! The few eight-lane operations that the choice of a city is written in.
//!
//! Every implementation does the same IEEE operations in the same order, and so gives the same bits.

use std::array::from_fn;

pub(super) const LANES: usize = 8;

/// Eight lanes in memory: the bits of `f32`s that are not negative, or masks, or cities.
#[derive(Clone, Copy, Default, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(32))]
pub(super) struct Block(pub(super) [u32; LANES]);

/// A table that fits in registers.
pub(super) type Words = [Block; 4];

/// Blocks as one run of lanes.
#[inline(always)]
pub(super) fn flat(blocks: &[Block]) -> &[u32] {
    bytemuck::must_cast_slice(blocks)
}

#[inline(always)]
pub(super) fn flat_mut(blocks: &mut [Block]) -> &mut [u32] {
    bytemuck::must_cast_slice_mut(blocks)
}

/// A value of this type proves that the processor has its instructions.
pub(super) trait Lanes: Copy {
    type Vector: Copy;
    /// How many of [`Words`] one permutation reaches.
    const WORDS: usize = LANES;

    /// Runs `work`, which must be `#[inline(always)]` throughout, in a function of its own that is
    /// compiled for these instructions.
    #[inline(never)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    fn load(self, block: &Block) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> Block;
    /// A hint that the block will be loaded soon.
    #[inline(always)]
    fn prefetch(self, _block: &Block) {}
    fn splat(self, bits: u32) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn add_floats(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn multiply_floats(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add_integers(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// All ones where `a > b` as signed integers, which orders floats that are not negative too.
    fn greater(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn equal(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// As signed integers.
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The largest lane, in every lane.
    fn max_across(self, a: Self::Vector) -> Self::Vector;
    /// Lane i holds the float sum of lanes 0 to i.
    fn running_sums(self, a: Self::Vector) -> Self::Vector;
    /// The last lane, in every lane.
    fn spread_last(self, a: Self::Vector) -> Self::Vector;
    /// For each lane of `indices`, that one of `words`, modulo [`Self::WORDS`].
    fn permute(self, words: &Words, indices: Self::Vector) -> Self::Vector;
    /// `a` where `mask` is all ones, and `b` where it is 0.
    fn select(self, mask: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Each count is below 32.
    fn shift_left(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;
    fn shift_right(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;
    fn first(self, a: Self::Vector) -> u32;
    /// Bit i is the top bit of lane i.
    fn top_bits(self, a: Self::Vector) -> u32;
    /// `table[index]` for each lane.
    ///
    /// # Safety
    /// Every index is within `table`.
    unsafe fn look_up(self, table: &[u32], indices: &Block) -> Self::Vector;
}

/// Plain arrays, which the compiler turns into SSE2 or NEON where it can.
#[derive(Clone, Copy)]
pub(super) struct Portable;

type Array = [u32; LANES];

#[inline(always)]
fn each(a: Array, b: Array, operation: impl Fn(u32, u32) -> u32) -> Array {
    from_fn(|lane| operation(a[lane], b[lane]))
}

impl Lanes for Portable {
    type Vector = Array;

    #[inline(always)]
    fn load(self, block: &Block) -> Array {
        block.0
    }
    #[inline(always)]
    fn store(self, vector: Array) -> Block {
        Block(vector)
    }
    #[inline(always)]
    fn splat(self, bits: u32) -> Array {
        [bits; LANES]
    }
    #[inline(always)]
    fn and(self, a: Array, b: Array) -> Array {
        each(a, b, |a, b| a & b)
    }

    #[inline(always)]
    fn add_floats(self, a: Array, b: Array) -> Array {
        each(a, b, |a, b| (f32::from_bits(a) + f32::from_bits(b)).to_bits())
    }
    #[inline(always)]
    fn multiply_floats(self, a: Array, b: Array) -> Array {
        each(a, b, |a, b| (f32::from_bits(a) * f32::from_bits(b)).to_bits())
    }
    #[inline(always)]
    fn add_integers(self, a: Array, b: Array) -> Array {
        each(a, b, u32::wrapping_add)
    }
    #[inline(always)]
    fn greater(self, a: Array, b: Array) -> Array {
        each(a, b, |a, b| u32::from(a as i32 > b as i32).wrapping_neg())
    }
    #[inline(always)]
    fn equal(self, a: Array, b: Array) -> Array {
        each(a, b, |a, b| u32::from(a == b).wrapping_neg())
    }
    #[inline(always)]
    fn max(self, a: Array, b: Array) -> Array {
        each(a, b, |a, b| (a as i32).max(b as i32) as u32)
    }
    #[inline(always)]
    fn max_across(self, a: Array) -> Array {
        self.splat(a.into_iter().fold(i32::MIN, |max, lane| max.max(lane as i32)) as u32)
    }
    #[inline(always)]
    fn running_sums(self, a: Array) -> Array {
        let pairs = self.add_floats(a, [0, a[0], 0, a[2], 0, a[4], 0, a[6]]);
        let fours = self.add_floats(pairs, [0, 0, pairs[1], pairs[1], 0, 0, pairs[5], pairs[5]]);
        self.add_floats(fours, [0, 0, 0, 0, fours[3], fours[3], fours[3], fours[3]])
    }
    #[inline(always)]
    fn spread_last(self, a: Array) -> Array {
        self.splat(a[LANES - 1])
    }
    #[inline(always)]
    fn permute(self, words: &Words, indices: Array) -> Array {
        indices.map(|index| words[0].0[index as usize % LANES])
    }
    #[inline(always)]
    fn select(self, mask: Array, a: Array, b: Array) -> Array {
        from_fn(|lane| a[lane] & mask[lane] | b[lane] & !mask[lane])
    }
    #[inline(always)]
    fn xor(self, a: Array, b: Array) -> Array {
        each(a, b, |a, b| a ^ b)
    }
    #[inline(always)]
    fn shift_left(self, a: Array, counts: Array) -> Array {
        each(a, counts, u32::wrapping_shl)
    }
    #[inline(always)]
    fn shift_right(self, a: Array, counts: Array) -> Array {
        each(a, counts, u32::wrapping_shr)
    }
    #[inline(always)]
    fn first(self, a: Array) -> u32 {
        a[0]
    }
    #[inline(always)]
    fn top_bits(self, a: Array) -> u32 {
        (0..LANES).map(|lane| (a[lane] >> 31) << lane).sum()
    }
    #[inline(always)]
    unsafe fn look_up(self, table: &[u32], indices: &Block) -> Array {
        indices.0.map(|index| table[index as usize])
    }
}
