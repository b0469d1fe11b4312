//! The filter of a crossover, sixteen cities at a time.

use std::arch::x86_64::*;

use crate::City;

const LANES: usize = 16;

/// Exists only on a processor with AVX-512.
#[derive(Clone, Copy)]
pub(super) struct Filter(());

impl Filter {
    /// The segment's cities must fit four words of bits. VBMI2 is asked for only to leave out the first
    /// processors, which AVX-512 slows down.
    pub(super) fn detect(cities: usize) -> Option<Self> {
        (cities <= 4 * 32
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("popcnt"))
        .then_some(Self(()))
    }

    /// As [`super::Crossover::append_segment`]. `child` has [`LANES`] more places than cities.
    pub(super) fn append_segment(self, parts: [&[City]; 2], segment: &[City], child: &mut [City]) {
        // SAFETY: `detect` found these features.
        unsafe { append_segment(parts, segment, child) }
    }
}

#[target_feature(enable = "avx512f,popcnt")]
fn append_segment(parts: [&[City]; 2], segment: &[City], child: &mut [City]) {
    let load = |cities: &[City]| {
        let mask = ((1u32 << cities.len()) - 1) as u16;
        // SAFETY: the mask keeps the load within `cities`.
        (unsafe { _mm512_maskz_loadu_epi32(mask, cities.as_ptr().cast()) }, mask)
    };
    let mut kept = 0;
    let mut append = |cities: __m512i, mask: u16| {
        let (target, cities) =
            (&mut child[kept..][..LANES], _mm512_maskz_compress_epi32(mask, cities));
        // SAFETY: `target` has room for all lanes.
        unsafe { _mm512_storeu_si512(target.as_mut_ptr().cast(), cities) };
        kept += mask.count_ones() as usize;
    };
    // City c is bit c % 32 of word c / 32.
    let bit_and_word =
        |cities| (_mm512_rolv_epi32(_mm512_set1_epi32(1), cities), _mm512_srli_epi32::<5>(cities));
    let mut inside = [_mm512_setzero_si512(); 4];
    for (cities, mask) in segment.chunks(LANES).map(load) {
        let (bit, word) = bit_and_word(cities);
        for (number, bits) in (0..).zip(&mut inside) {
            let here = _mm512_mask_cmpeq_epi32_mask(mask, word, _mm512_set1_epi32(number));
            *bits = _mm512_mask_or_epi32(*bits, here, *bits, bit);
        }
    }
    let [a, b, c, d] = inside;
    let inside = _mm512_zextsi128_si512(_mm_setr_epi32(
        _mm512_reduce_or_epi32(a),
        _mm512_reduce_or_epi32(b),
        _mm512_reduce_or_epi32(c),
        _mm512_reduce_or_epi32(d),
    ));
    for part in parts {
        for (cities, mask) in part.chunks(LANES).map(load) {
            let (bit, word) = bit_and_word(cities);
            append(
                cities,
                _mm512_mask_testn_epi32_mask(mask, _mm512_permutexvar_epi32(word, inside), bit),
            );
        }
    }
    for (cities, mask) in segment.chunks(LANES).map(load) {
        append(cities, mask);
    }
}
