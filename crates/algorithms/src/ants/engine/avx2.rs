//! [`Lanes`] in AVX2, and with the wider permutation of AVX-512.

use std::arch::x86_64::*;

use super::lanes::{Block, LANES, Lanes, Words};

/// Exists only on a processor with AVX2, and if `WIDE`, with AVX-512 too.
#[derive(Clone, Copy)]
pub(super) struct Avx2<const WIDE: bool = false>(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2"))
        .then_some(Self(()))
    }

    /// VBMI2 is asked for only to leave out the first processors, which AVX-512 slows down.
    pub(super) fn widen(self) -> Option<Avx2<true>> {
        (is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi2"))
        .then_some(Avx2(()))
    }
}

/// Defines methods whose bodies use only register instructions of AVX2.
macro_rules! in_registers {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` proves that the processor has AVX2, and no memory is touched.
            unsafe { $body }
        }
    )*};
}

impl<const WIDE: bool> Lanes for Avx2<WIDE> {
    type Vector = __m256i;
    const WORDS: usize = if WIDE { 4 * LANES } else { LANES };

    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[inline(never)]
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        fn with_features<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        #[inline(never)]
        #[target_feature(enable = "avx2,bmi1,bmi2,avx512f,avx512vl")]
        fn with_wide_features<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `detect` and `widen` found these features.
        unsafe { if WIDE { with_wide_features(work) } else { with_features(work) } }
    }

    #[inline(always)]
    fn load(self, block: &Block) -> __m256i {
        bytemuck::must_cast(*block)
    }

    #[inline(always)]
    fn store(self, vector: __m256i) -> Block {
        bytemuck::must_cast(vector)
    }

    #[inline(always)]
    fn prefetch(self, block: &Block) {
        // SAFETY: every x86-64 processor has this instruction, and it cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(block).cast()) }
    }

    in_registers! {
        fn splat(bits: u32) -> __m256i { _mm256_set1_epi32(bits as i32) }
        fn and(a: __m256i, b: __m256i) -> __m256i { _mm256_and_si256(a, b) }
        fn add_floats(a: __m256i, b: __m256i) -> __m256i {
            _mm256_castps_si256(_mm256_add_ps(_mm256_castsi256_ps(a), _mm256_castsi256_ps(b)))
        }
        fn multiply_floats(a: __m256i, b: __m256i) -> __m256i {
            _mm256_castps_si256(_mm256_mul_ps(_mm256_castsi256_ps(a), _mm256_castsi256_ps(b)))
        }
        fn add_integers(a: __m256i, b: __m256i) -> __m256i { _mm256_add_epi32(a, b) }
        fn greater(a: __m256i, b: __m256i) -> __m256i { _mm256_cmpgt_epi32(a, b) }
        fn equal(a: __m256i, b: __m256i) -> __m256i { _mm256_cmpeq_epi32(a, b) }
        fn max(a: __m256i, b: __m256i) -> __m256i { _mm256_max_epi32(a, b) }
        fn max_across(a: __m256i) -> __m256i {
            let pairs = _mm256_max_epi32(a, _mm256_shuffle_epi32::<0b10_11_00_01>(a));
            let fours = _mm256_max_epi32(pairs, _mm256_shuffle_epi32::<0b01_00_11_10>(pairs));
            _mm256_max_epi32(fours, _mm256_permute2x128_si256::<1>(fours, fours))
        }
        fn running_sums(a: __m256i) -> __m256i {
            let add = |a, b| _mm256_castps_si256(_mm256_add_ps(_mm256_castsi256_ps(a), _mm256_castsi256_ps(b)));
            let pairs = add(a, _mm256_slli_epi64::<32>(a));
            let second_lanes = _mm256_set_epi64x(0x0706_0504_0706_0504, -1, 0x0706_0504_0706_0504, -1);
            let fours = add(pairs, _mm256_shuffle_epi8(pairs, second_lanes));
            let last_of_four = _mm256_shuffle_epi32::<0xff>(fours);
            add(fours, _mm256_permute2x128_si256::<0x08>(last_of_four, last_of_four))
        }
        fn spread_last(a: __m256i) -> __m256i { _mm256_permutevar8x32_epi32(a, _mm256_set1_epi32(7)) }
        fn select(mask: __m256i, a: __m256i, b: __m256i) -> __m256i { _mm256_blendv_epi8(b, a, mask) }
        fn xor(a: __m256i, b: __m256i) -> __m256i { _mm256_xor_si256(a, b) }
        fn shift_left(a: __m256i, counts: __m256i) -> __m256i {
            // Unless it sees that the counts are small, the compiler adds three instructions.
            _mm256_sllv_epi32(a, _mm256_and_si256(counts, _mm256_set1_epi32(31)))
        }
        fn shift_right(a: __m256i, counts: __m256i) -> __m256i { _mm256_srlv_epi32(a, counts) }
        fn first(a: __m256i) -> u32 { _mm256_cvtsi256_si32(a) as u32 }
        fn top_bits(a: __m256i) -> u32 { _mm256_movemask_ps(_mm256_castsi256_ps(a)) as u32 }
    }

    #[inline(always)]
    fn permute(self, words: &Words, indices: __m256i) -> __m256i {
        // SAFETY: `self` proves that the processor has these instructions, and any bits are a vector.
        unsafe {
            if !WIDE {
                return _mm256_permutevar8x32_epi32(self.load(&words[0]), indices);
            }
            let [low, high] = std::mem::transmute::<Words, [__m512i; 2]>(*words);
            _mm512_castsi512_si256(_mm512_permutex2var_epi32(
                low,
                _mm512_castsi256_si512(indices),
                high,
            ))
        }
    }

    /// Eight loads, since the gather instruction takes three times as long on many Intel processors.
    #[inline(always)]
    unsafe fn look_up(self, table: &[u32], indices: &Block) -> __m256i {
        let mut lanes = [0; 8];
        for (lane, &index) in lanes.iter_mut().zip(&indices.0) {
            // SAFETY: the caller keeps every index within the table.
            *lane = unsafe { *table.get_unchecked(index as usize) };
        }
        bytemuck::must_cast(lanes)
    }
}
