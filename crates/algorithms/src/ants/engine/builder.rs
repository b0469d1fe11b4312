//! Walks a group of ants through all cities, one step of each in turn.

use super::Trails;
use super::choose::{greatest, roulette};
use super::lanes::{Block, LANES, Lanes, Portable, flat, flat_mut};
use crate::kdtree::Exhausted;
use crate::nn::NearestNeighbour;
use crate::{City, Problem, Random};

/// τ ← `keep` × τ + `add` on each edge, as soon as an ant has crossed it.
#[derive(Clone, Copy)]
pub(crate) struct StepUpdate {
    pub(crate) keep: f64,
    pub(crate) add: f64,
}

pub(crate) struct Builder<'a> {
    cities: usize,
    /// q0 × 2^53
    greedy_below: u64,
    #[cfg(target_arch = "x86_64")]
    avx2: Option<super::avx2::Avx2>,
    /// For each ant and city, all ones until the ant has been there.
    open: Vec<Block>,
    scratch: Vec<Block>,
    fallback: Fallback<'a>,
}

/// Chooses when the vector code cannot: all candidates are visited, or their weights underflow.
struct Fallback<'a> {
    nearest: NearestNeighbour<'a>,
    walks: Vec<Exhausted>,
    logs: Vec<f64>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(problem: &'a Problem, q0: f64) -> Self {
        Self {
            cities: problem.cities(),
            greedy_below: (q0 * (1u64 << 53) as f64) as u64,
            #[cfg(target_arch = "x86_64")]
            avx2: super::avx2::Avx2::detect(),
            open: Vec::new(),
            scratch: vec![Block::default(); problem.cities().div_ceil(LANES)],
            fallback: Fallback {
                nearest: NearestNeighbour::new(problem),
                walks: Vec::new(),
                logs: Vec::new(),
            },
        }
    }

    pub(crate) fn nearest(&self) -> &NearestNeighbour<'a> {
        &self.fallback.nearest
    }

    /// Fills `tours`, which has room for a whole number of them.
    pub(crate) fn build(
        &mut self,
        trails: &mut Trails,
        tours: &mut [City],
        after_step: Option<StepUpdate>,
        random: &mut Random,
    ) {
        self.place_ants(tours, random);
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.avx2 {
            // A row of known width stays in registers.
            macro_rules! by_width {
                ($($candidates:literal: $($width:literal)*;)*) => {
                    match (!trails.rows().2.is_empty(), trails.rows().0) {
                        $($(($candidates, $width) => avx2.run(#[inline(always)] || self.walk::<_, $candidates, $width>(avx2, trails, tours, after_step, random)),)*
                        ($candidates, _) => avx2.run(#[inline(always)] || self.walk::<_, $candidates, 0>(avx2, trails, tours, after_step, random)),)*
                    }
                };
            }
            return by_width!(true: 1 2 3 4; false: 2 3 4 5 6 7 8 9 10 11 12 13;);
        }
        if trails.rows().2.is_empty() {
            self.walk::<_, false, 0>(Portable, trails, tours, after_step, random);
        } else {
            self.walk::<_, true, 0>(Portable, trails, tours, after_step, random);
        }
    }

    fn place_ants(&mut self, tours: &mut [City], random: &mut Random) {
        let (ants, blocks) = (tours.len() / self.cities, self.cities.div_ceil(LANES));
        let Fallback { nearest, walks, .. } = &mut self.fallback;
        if walks.len() < ants {
            walks.resize(ants, nearest.new_walk());
        }
        self.open.clear();
        self.open.resize(ants * blocks, Block([u32::MAX; LANES]));
        for ((tour, open), walk) in
            tours.chunks_mut(self.cities).zip(self.open.chunks_mut(blocks)).zip(walks)
        {
            tour[0] = random.below(self.cities) as City;
            flat_mut(open)[tour[0] as usize] = 0;
            walk.reset();
        }
    }

    /// `WIDTH` is the number of blocks in a row, or 0 if it is known only at run time.
    #[inline(always)]
    fn walk<L: Lanes, const CANDIDATES: bool, const WIDTH: usize>(
        &mut self,
        lanes: L,
        trails: &mut Trails,
        tours: &mut [City],
        after_step: Option<StepUpdate>,
        shared_random: &mut Random,
    ) {
        let (cities, greedy_below) = (self.cities, self.greedy_below);
        let width = if WIDTH == 0 { trails.rows().0 } else { WIDTH };
        let blocks = if CANDIDATES { cities.div_ceil(LANES) } else { width };
        let ants = tours.len() / cities;
        let mut registers = [Block::default(); WIDTH];
        let scratch = if WIDTH == 0 { &mut self.scratch[..width] } else { &mut registers[..] };
        let all_open = &mut self.open[..ants * blocks];
        let mut random = shared_random.clone();
        for step in 1..cities {
            for ant in 0..ants {
                let (at, open) = (ant * cities + step, &mut all_open[ant * blocks..][..blocks]);
                let from = tours[at - 1];
                let (_, weights, candidates) = trails.rows();
                let weights = &weights[from as usize * width..][..width];
                let candidates =
                    if CANDIDATES { &candidates[from as usize * width..][..width] } else { &[] };
                let weight = {
                    let open = &*open;
                    #[inline(always)]
                    move |block: usize| {
                        let mask = if CANDIDATES {
                            lanes.gather(flat(open), &candidates[block].0)
                        } else {
                            lanes.load(&open[block])
                        };
                        lanes.and(lanes.load(&weights[block]), mask)
                    }
                };
                let draw = (greedy_below == 0 || random.bits() >> 11 >= greedy_below)
                    .then(|| random.bits());
                let slot = match draw {
                    Some(bits) => roulette(lanes, scratch, bits, weight),
                    None => greatest(lanes, scratch, weight),
                };
                let to = match slot {
                    Some(slot) if CANDIDATES => flat(candidates)[slot],
                    Some(slot) => slot as City,
                    None => self.fallback.choose(trails, ant, from, flat(open), draw),
                };
                tours[at] = to;
                flat_mut(open)[to as usize] = 0;
                if let Some(update) = after_step {
                    update.apply(trails, from, to);
                }
            }
        }
        *shared_random = random;
        if let Some(update) = after_step {
            tours.chunks(cities).for_each(|tour| update.apply(trails, tour[cities - 1], tour[0]));
        }
    }
}

impl StepUpdate {
    #[inline(never)]
    fn apply(self, trails: &mut Trails, from: City, to: City) {
        trails.update_edges(std::iter::once((from, to)), |_, tau| self.keep * tau + self.add);
    }
}

impl Fallback<'_> {
    /// `draw` is `None` for a greedy choice.
    #[cold]
    #[inline(never)]
    fn choose(
        &mut self,
        trails: &Trails,
        ant: usize,
        from: City,
        open: &[u32],
        draw: Option<u64>,
    ) -> City {
        let is_open = |city: City| open[city as usize] != 0;
        let open_slots = || (0..trails.choices()).filter(|&slot| is_open(trails.city(from, slot)));
        let Some(first) = open_slots().next() else {
            // Other edges hold no pheromone, so the nearest city has the greatest weight.
            return self
                .nearest
                .nearest(from, &mut self.walks[ant], is_open)
                .expect("an unfinished tour has an open city");
        };
        trails.log_weights(from, &mut self.logs);
        let logs = &self.logs;
        let heaviest = open_slots()
            .fold(first, |best, slot| if logs[slot] > logs[best] { slot } else { best });
        let weight = |slot: usize| libm::exp(logs[slot] - logs[heaviest]);
        let drawn = draw.and_then(|bits| {
            let mut left =
                open_slots().map(weight).sum::<f64>() * (bits >> 11) as f64 / (1u64 << 53) as f64;
            open_slots().find(|&slot| {
                left -= weight(slot);
                left < 0.0
            })
        });
        trails.city(from, drawn.unwrap_or(heaviest))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use tourney_tsplib::{Metric, check_tour};

    use super::*;
    use crate::testing::{assert_fits, plane, problems, scattered, seeded};

    /// Holds the step from `path[0]` to the weights of the definition, among ants that walked `path`.
    fn assert_next_step(
        problem: &Problem,
        trails: &mut Trails,
        q0: f64,
        path: &[City],
        weight: impl Fn(City) -> f64,
    ) {
        let cities = problem.cities();
        let (mut builder, mut random) = (Builder::new(problem, q0), Random::new(2));
        let (mut tours, mut counts) = (vec![0; 16 * cities], vec![0; cities]);
        for _ in 0..30_000 {
            builder.build(trails, &mut tours, None, &mut random);
            tours
                .chunks(cities)
                .filter(|tour| tour.starts_with(path))
                .for_each(|tour| counts[tour[path.len()] as usize] += 1);
        }
        let mut chances: Vec<_> = (0..cities as City)
            .map(|city| if path.contains(&city) { 0.0 } else { weight(city) })
            .collect();
        let (total, greatest) =
            (chances.iter().sum::<f64>(), chances.iter().copied().fold(0.0, f64::max));
        chances.iter_mut().for_each(|chance| {
            *chance = (1.0 - q0) * *chance / total + if *chance == greatest { q0 } else { 0.0 }
        });
        assert!(counts.iter().sum::<u32>() > 500);
        assert_fits(&counts, &chances);
    }

    #[test]
    fn the_roulette_keeps_to_its_probabilities() {
        let mut random = Random::new(1);
        let problem = scattered(21, Metric::Euclidean, 1.0, &mut random);
        for (alpha, beta, q0, candidates) in
            [(1.0, 2.0, 0.0, 0), (1.5, 0.5, 0.5, 0), (1.0, 1.0, 0.0, 11)]
        {
            let mut trails = Trails::new(&problem, alpha, beta, candidates, 1.0);
            let tour = random.tour(21);
            trails.multiply_all(0.5);
            trails.deposit(&tour, 1.5);
            let on_tour =
                |to| crate::problem::edges(&tour).any(|edge| edge == (0, to) || edge == (to, 0));
            let rank = |to| {
                (1..21)
                    .filter(|&other| problem.distance(0, other) < problem.distance(0, to))
                    .count()
            };
            let weight = |to| {
                let tau: f64 = if on_tour(to) { 2.0 } else { 0.5 };
                f64::from(candidates == 0 || rank(to) < candidates) * tau.powf(alpha)
                    / problem.distance(0, to).powf(beta)
            };
            assert_next_step(&problem, &mut trails, q0, &[0], weight);
        }
    }

    #[test]
    fn weights_beyond_f32_keep_their_probabilities_too() {
        let problem = plane(&[[0.0, 0.0], [1e-9, 0.0], [1.0, 0.0], [0.0, 1.05], [-1.1, 0.0]], None);
        let mut trails = Trails::new(&problem, 1.0, 10.0, 0, 1.0);
        assert_next_step(&problem, &mut trails, 0.0, &[0, 1], |to| {
            problem.distance(1, to).powi(-10)
        });
    }

    #[test]
    fn a_greedy_ant_breaks_ties_by_the_lowest_index() {
        let problem = plane(&[[5.0, 5.0]; 150], None);
        let mut tour = vec![0; 150];
        Builder::new(&problem, 1.0).build(
            &mut Trails::new(&problem, 1.0, 2.0, 0, 1.0),
            &mut tour,
            None,
            &mut Random::new(1),
        );
        assert!(tour[1..].is_sorted());
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn vector_and_portable_code_build_the_same_valid_tours(
            (problem, random) in problems(3..150),
            candidates in prop_oneof![Just(0), 1..45usize],
            q0 in prop_oneof![Just(0.0), 0.0..1.0],
            beta in prop_oneof![Just(2.0), 0.0..60.0],
            after_step in proptest::option::of(Just(0.9)),
        ) {
            let tours_of = |mut builder: Builder| {
                let (mut trails, mut random) = (Trails::new(&problem, 1.0, beta, candidates, 1.0), random.clone());
                let mut tours = vec![0; 3 * problem.cities()];
                for _ in 0..5 {
                    builder.build(&mut trails, &mut tours, after_step.map(|keep| StepUpdate { keep, add: 0.01 }), &mut random);
                    trails.deposit(&tours[..problem.cities()], 7.0);
                }
                tours
            };
            let portable = Builder {
                #[cfg(target_arch = "x86_64")]
                avx2: None,
                ..Builder::new(&problem, q0)
            };
            let tours = tours_of(portable);
            prop_assert!(tours.chunks(problem.cities()).all(|tour| check_tour(tour, problem.cities()).is_ok()));
            prop_assert_eq!(tours, tours_of(Builder::new(&problem, q0)));
        }
    }
}
