//! Moves and crossovers on tours of at least three cities. A move's change in length is worked out
//! apart from making it.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "vector kernel")]
mod avx512;

use crate::{City, Problem};

#[inline(always)]
fn around(tour: &[City], first: usize, last: usize) -> (City, City) {
    let before = if first == 0 { tour.len() - 1 } else { first - 1 };
    let after = if last + 1 == tour.len() { 0 } else { last + 1 };
    (tour[before], tour[after])
}

/// The change from swapping the cities at positions `i < j`, in O(1).
#[inline(always)]
pub(crate) fn swap_delta(problem: &Problem, tour: &[City], i: usize, j: usize) -> f64 {
    let d = |from, to| problem.distance(from, to);
    if j - i == 1 || j - i == tour.len() - 1 {
        let (first, second) = if j - i == 1 { (i, j) } else { (j, i) };
        let ((before, after), a, b) = (around(tour, first, second), tour[first], tour[second]);
        return (d(before, b) + d(b, a) + d(a, after)) - (d(before, a) + d(a, b) + d(b, after));
    }
    let ((before_a, after_a), a) = (around(tour, i, i), tour[i]);
    let ((before_b, after_b), b) = (around(tour, j, j), tour[j]);
    let [p, q, r, s] =
        problem.distances([(before_a, b), (b, after_a), (before_b, a), (a, after_b)]);
    let [t, u, v, w] =
        problem.distances([(before_a, a), (a, after_a), (before_b, b), (b, after_b)]);
    ((p + q) + (r + s)) - ((t + u) + (v + w))
}

/// The change from reversing positions `i..=j`: O(1) if the problem is symmetric.
#[inline(always)]
pub(crate) fn reversal_delta(problem: &Problem, tour: &[City], i: usize, j: usize) -> f64 {
    let d = |from, to| problem.distance(from, to);
    let (before, after) = around(tour, i, j);
    let ends = if j - i + 1 == tour.len() {
        d(tour[i], tour[j]) - d(tour[j], tour[i])
    } else {
        (d(before, tour[j]) + d(tour[i], after)) - (d(before, tour[i]) + d(tour[j], after))
    };
    if problem.is_symmetric() {
        return ends;
    }
    ends + tour[i..=j].windows(2).map(|edge| d(edge[1], edge[0]) - d(edge[0], edge[1])).sum::<f64>()
}

/// The change from moving positions `i..=j` to the end, in O(1).
#[inline(always)]
pub(crate) fn move_to_end_delta(problem: &Problem, tour: &[City], i: usize, j: usize) -> f64 {
    let d = |from: usize, to: usize| problem.distance(tour[from], tour[to]);
    let last = tour.len() - 1;
    if i == 0 || j == last {
        return 0.0;
    }
    (d(i - 1, j + 1) + d(last, i) + d(j, 0)) - (d(i - 1, i) + d(j, j + 1) + d(last, 0))
}

/// Scratch space for crossovers, so that they allocate nothing.
pub(crate) struct Crossover {
    /// 0 for the cities of the segment, 1 for the others.
    outside: Vec<u8>,
    /// Longer than a tour, since the filter writes up to sixteen cities before it decides.
    child: Vec<City>,
    #[cfg(target_arch = "x86_64")]
    filter: Option<avx512::Filter>,
}

impl Crossover {
    pub(crate) fn new(cities: usize) -> Self {
        Self {
            outside: vec![1; cities],
            child: vec![0; cities + 16],
            #[cfg(target_arch = "x86_64")]
            filter: avx512::Filter::detect(cities),
        }
    }

    /// The cities of `parts` that are not in `segment`, in order, and then `segment`.
    pub(crate) fn append_segment(&mut self, parts: [&[City]; 2], segment: &[City]) -> &mut [City] {
        let (outside, child) = (&mut self.outside[..], &mut self.child[..]);
        #[cfg(target_arch = "x86_64")]
        if let Some(filter) = self.filter {
            filter.append_segment(parts, segment, child);
            return &mut child[..outside.len()];
        }
        outside.fill(1);
        segment.iter().for_each(|&city| outside[city as usize] = 0);
        let mut kept = 0;
        for part in parts {
            for &city in part {
                child[kept] = city;
                kept += usize::from(outside[city as usize]);
            }
        }
        child[kept..kept + segment.len()].copy_from_slice(segment);
        &mut child[..outside.len()]
    }

    /// Order crossover, written from position `j + 1`: [`put_in_place`] gives the child proper.
    pub(crate) fn order(
        &mut self,
        first: &[City],
        second: &[City],
        i: usize,
        j: usize,
    ) -> &mut [City] {
        self.append_segment([&second[j + 1..], &second[..=j]], &first[i..=j])
    }
}

/// Copies a child of [`Crossover::order`] so that its segment ends at position `j` again.
pub(crate) fn put_in_place(child: &[City], j: usize, target: &mut [City]) {
    let (tail, head) = child.split_at(child.len() - 1 - j);
    target[..=j].copy_from_slice(head);
    target[j + 1..].copy_from_slice(tail);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{problems, seeded};

    #[test]
    fn order_crossover_gives_the_textbook_child() {
        let (first, second) = ([0, 1, 2, 3, 4, 5, 6, 7, 8], [3, 4, 1, 0, 7, 6, 5, 8, 2]);
        let mut child = [0; 9];
        put_in_place(Crossover::new(9).order(&first, &second, 3, 6), 6, &mut child);
        assert_eq!(child, [1, 0, 7, 3, 4, 5, 6, 8, 2]);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn every_delta_equals_the_recomputed_change((problem, mut random) in problems(3..9)) {
            let tour = random.tour(problem.cities());
            for (i, j) in (0..tour.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
                let change = |make: &dyn Fn(&mut [City])| {
                    let mut moved = tour.clone();
                    make(&mut moved);
                    problem.instance().tour_length(&moved) - problem.instance().tour_length(&tour)
                };
                prop_assert!((swap_delta(&problem, &tour, i, j) - change(&|t| t.swap(i, j))).abs() < 1e-12);
                prop_assert!((reversal_delta(&problem, &tour, i, j) - change(&|t| t[i..=j].reverse())).abs() < 1e-12);
                prop_assert!((move_to_end_delta(&problem, &tour, i, j) - change(&|t| t[i..].rotate_left(j + 1 - i))).abs() < 1e-12);
            }
        }

        #[test]
        fn crossovers_match_their_definitions((problem, mut random) in problems(3..160)) {
            let cities = problem.cities();
            let (first, second, (i, j)) = (random.tour(cities), random.tour(cities), random.ordered_pair(cities));
            let segment = &first[i..=j];
            let mut crossover = Crossover::new(cities);
            #[cfg(target_arch = "x86_64")]
            crossover.filter.take_if(|_| random.below(2) == 0);

            let appended: Vec<_> = second.iter().filter(|city| !segment.contains(city)).chain(segment).copied().collect();
            prop_assert_eq!(&*crossover.append_segment([&second, &[]], segment), &appended[..]);

            let mut expected = first.clone();
            let others = (1..=cities).map(|step| second[(j + step) % cities]).filter(|city| !segment.contains(city));
            others.enumerate().for_each(|(step, city)| expected[(j + 1 + step) % cities] = city);
            let mut child = vec![0; cities];
            put_in_place(crossover.order(&first, &second, i, j), j, &mut child);
            prop_assert_eq!(child, expected);
        }
    }
}
