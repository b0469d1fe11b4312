//! A move in the making: the tour with one edge removed, cut into a few reordered segments.
//!
//! The tour itself is not touched, so a move that fails costs nothing to undo.

use super::tour::{Piece, Tour};
use crate::City;

#[derive(Clone, Copy)]
struct Segment {
    piece: Piece,
    /// The least offset from the origin among its cities, and how many more follow.
    offset: u32,
    span: u32,
    /// The rank of its first city in the path.
    rank: u32,
}

/// Where a city stands in the path.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) city: City,
    /// 0 at the path's free end.
    pub(super) rank: u32,
    forward: bool,
    begins_segment: bool,
    ends_segment: bool,
}

impl Place {
    /// The city one nearer to the free end, with the edge's cost. An edge that this move added
    /// gives `None`: it may not be removed again.
    #[inline(always)]
    pub(super) fn before(&self, tour: &Tour) -> Option<(City, f64)> {
        (!self.begins_segment).then(|| tour.step(self.city, !self.forward))
    }

    /// As [`Self::before`], towards the fixed end.
    #[inline(always)]
    pub(super) fn after(&self, tour: &Tour) -> Option<(City, f64)> {
        (!self.ends_segment).then(|| tour.step(self.city, self.forward))
    }
}

#[derive(Default)]
pub(super) struct Path {
    segments: Vec<Segment>,
    /// The position after the edge that was removed first, so that no segment wraps around.
    origin: u32,
    forward: bool,
}

impl Path {
    /// Removes the edge between two neighbours. `forward` is the tour's direction from `fixed` to `free`.
    pub(super) fn open(&mut self, tour: &Tour, fixed: City, free: City, forward: bool) {
        (self.origin, self.forward) = (tour.position(if forward { free } else { fixed }), forward);
        self.segments.clear();
        self.segments.push(Segment {
            piece: Piece { first: free, last: fixed, forward },
            offset: 0,
            span: tour.cities() - 1,
            rank: 0,
        });
    }

    #[inline(always)]
    pub(super) fn place(&self, tour: &Tour, city: City) -> Place {
        let offset = tour.steps(self.origin, tour.position(city));
        // No early exit: which segment it is cannot be predicted.
        let mut index = 0;
        for (other, segment) in self.segments.iter().enumerate().skip(1) {
            index = std::hint::select_unpredictable(
                offset.wrapping_sub(segment.offset) <= segment.span,
                other,
                index,
            );
        }
        let Segment { piece, offset: lowest, span, rank } = self.segments[index];
        let depth =
            std::hint::select_unpredictable(piece.forward, offset - lowest, lowest + span - offset);
        Place {
            city,
            rank: rank + depth,
            forward: piece.forward,
            begins_segment: depth == 0,
            ends_segment: depth == span,
        }
    }

    /// Removes the edge between two neighbours, and gives the number of segments before the cut.
    fn cut(&mut self, rank_after: u32, [before, after]: [City; 2]) -> usize {
        let index =
            self.segments.iter().rposition(|segment| segment.rank < rank_after).unwrap_or(0);
        let Segment { piece, offset, span, rank } = self.segments[index];
        let (front, back) = (rank_after - rank, rank + span + 1 - rank_after);
        let offsets =
            if piece.forward { [offset, offset + front] } else { [offset + back, offset] };
        self.segments[index] = Segment {
            piece: Piece { last: before, ..piece },
            offset: offsets[0],
            span: front - 1,
            rank,
        };
        self.segments.insert(
            index + 1,
            Segment {
                piece: Piece { first: after, ..piece },
                offset: offsets[1],
                span: back - 1,
                rank: rank_after,
            },
        );
        index + 1
    }

    /// Cuts the path into X, Y and the rest, and puts X and Y back as `order` says.
    pub(super) fn reorder(&mut self, cuts: &[Cut], order: Order) {
        let mut ends = [0; 2];
        for (end, cut) in ends.iter_mut().zip(cuts) {
            *end = self.cut(cut.rank_after, cut.between);
        }
        let (x, y) = (ends[0], ends[cuts.len() - 1]);
        let turn = |segments: &mut [Segment]| {
            segments.reverse();
            segments.iter_mut().for_each(|segment| segment.piece = segment.piece.reversed());
        };
        let front = &mut self.segments[..y];
        if matches!(order, Order::TurnedBoth | Order::YThenTurnedX) {
            turn(&mut front[..x]);
        }
        if matches!(order, Order::TurnedBoth | Order::TurnedYThenX) {
            turn(&mut front[x..]);
        }
        if !matches!(order, Order::TurnedBoth) {
            front.rotate_left(x);
        }
        let mut rank = 0;
        for segment in front {
            (segment.rank, rank) = (rank, rank + segment.span + 1);
        }
    }

    /// The closed path as a move on the tour, in the tour's direction.
    pub(super) fn close(&self, pieces: &mut Vec<Piece>) {
        pieces.clear();
        if self.forward {
            pieces.extend(self.segments.iter().map(|segment| segment.piece));
        } else {
            pieces.extend(self.segments.iter().rev().map(|segment| segment.piece.reversed()));
        }
    }
}

/// An edge of the path, from the free end's side.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) rank_after: u32,
    pub(super) between: [City; 2],
}

/// The four ways of reconnecting that replace all three edges. With one cut, Y is empty.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    YThenX,
    YThenTurnedX,
    TurnedYThenX,
    TurnedBoth,
}
