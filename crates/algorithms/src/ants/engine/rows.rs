//! The weights as a walking ant reads them.

use super::lanes::{Block, LANES, Lanes, Words, flat, flat_mut};
use crate::City;

// How an ant learns which slots of a row are open. Constants, since an enum cannot be a generic argument.
pub(super) const ALL_CITIES: u8 = 0;
pub(super) const CANDIDATES_BY_BITS: u8 = 1;
pub(super) const CANDIDATES_BY_LOOKUP: u8 = 2;

/// With w = [`Lanes::WORDS`], city c is bit 31 − c / w of word c % w, so that one permutation and
/// one shift find it.
#[derive(Clone, Copy)]
pub(super) struct OpenBits(Words);

impl Default for OpenBits {
    fn default() -> Self {
        Self([Block([u32::MAX; LANES]); _])
    }
}

impl OpenBits {
    pub(super) const fn most_cities<L: Lanes>() -> usize {
        32 * L::WORDS
    }

    /// Gives whether the city was open.
    #[inline(always)]
    pub(super) fn close<L: Lanes>(&mut self, city: City) -> bool {
        let word = &mut flat_mut(&mut self.0)[city as usize % L::WORDS];
        let bit = (1u32 << 31).wrapping_shr(city / L::WORDS as u32);
        std::mem::replace(word, *word & !bit) & bit != 0
    }
}

#[derive(Clone, Copy)]
pub(super) struct Rows<'t> {
    /// Blocks in a row.
    pub(super) width: usize,
    pub(super) weights: &'t [Block],
    /// The city in each slot, each below `cities`; empty if slots are cities.
    pub(super) candidates: &'t [Block],
    pub(super) cities: usize,
}

impl Rows<'_> {
    /// Tells the compiler the width, unless `WIDTH` is 0.
    #[inline(always)]
    pub(super) fn of_width<const WIDTH: usize>(self) -> Self {
        Self { width: if WIDTH == 0 { self.width } else { WIDTH }, ..self }
    }

    /// Each block of a city's row, with 0 for the cities that are not open.
    #[inline(always)]
    pub(super) fn open_weights<L: Lanes, const MODE: u8>(
        &self,
        lanes: L,
        from: City,
        open: &[Block],
        open_bits: &OpenBits,
    ) -> impl Fn(usize) -> L::Vector {
        let row = from as usize * self.width..(from as usize + 1) * self.width;
        let weights = &self.weights[row];
        let candidates = self.candidates_of::<MODE>(from);
        let open = if MODE == ALL_CITIES { &open[..self.width] } else { open };
        assert!(MODE != CANDIDATES_BY_LOOKUP || flat(open).len() >= self.cities);
        #[inline(always)]
        move |block| {
            let mask = match MODE {
                ALL_CITIES => lanes.load(&open[block]),
                CANDIDATES_BY_BITS => {
                    let cities = lanes.load(&candidates[block]);
                    let words = lanes.permute(&open_bits.0, cities);
                    lanes.greater(
                        lanes.splat(0),
                        lanes.shift_left(
                            words,
                            lanes.shift_right(cities, lanes.splat(L::WORDS.ilog2())),
                        ),
                    )
                }
                #[allow(unsafe_code, reason = "vector kernel")]
                // SAFETY: candidates are below `cities`, and `open` is at least that long.
                _ => unsafe { lanes.look_up(flat(open), &candidates[block]) },
            };
            lanes.and(lanes.load(&weights[block]), mask)
        }
    }

    /// Asks for a city's row ahead of the next step. Large tables do not fit the cache.
    #[inline(always)]
    pub(super) fn prefetch<L: Lanes>(&self, lanes: L, city: City) {
        for table in [self.weights, self.candidates] {
            table[city as usize * self.width..][..self.width]
                .iter()
                .step_by(2)
                .for_each(|block| lanes.prefetch(block));
        }
    }

    /// A city's row of candidates; empty if slots are cities.
    #[inline(always)]
    pub(super) fn candidates_of<const MODE: u8>(&self, from: City) -> &[Block] {
        let row = from as usize * self.width..(from as usize + 1) * self.width;
        if MODE == ALL_CITIES { &[] } else { &self.candidates[row] }
    }

    /// The city in a slot.
    #[inline(always)]
    pub(super) fn city<const MODE: u8>(&self, from: City, slot: usize) -> City {
        if MODE == ALL_CITIES { slot as City } else { flat(self.candidates_of::<MODE>(from))[slot] }
    }
}
