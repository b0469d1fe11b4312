//! An ant under way.

use super::choose::Finalists;
use super::lanes::{LANES, Lanes};
use super::rows::{CANDIDATES_BY_BITS, OpenBits};
use crate::City;

#[derive(Clone, Copy, Default)]
pub(super) struct Ant {
    pub(super) finalists: Finalists,
    pub(super) open_bits: OpenBits,
    pub(super) at: City,
    pub(super) next: City,
}

/// Takes each ant to its next city, up to the first one whose city is not open. `tours` begins at
/// this step. As a function of its own it keeps its pointers in registers.
#[inline(never)]
pub(super) fn move_on<L: Lanes, const MODE: u8>(
    ants: &mut [Ant],
    open: &mut [u32],
    tours: &mut [City],
    cities: usize,
) -> Option<usize> {
    let stride = cities.next_multiple_of(LANES);
    for (index, ant) in ants.iter_mut().enumerate() {
        let next = ant.next;
        let was_open = std::mem::take(&mut open[index * stride + next as usize]) != 0;
        // The bits are the likelier to be in the cache.
        if !(if MODE == CANDIDATES_BY_BITS { ant.open_bits.close::<L>(next) } else { was_open }) {
            return Some(index);
        }
        (ant.at, tours[index * cities]) = (next, next);
    }
    None
}
