//! Chooses the edges that a search tries, by α-nearness (Helsgaun, 2000).

use crate::construct::greedy_tour;
use crate::improve::Costs;
use crate::neighbours::{Neighbour, Neighbours};
use crate::one_tree::{Ascent, Pace};
use crate::{City, Problem, Run};

/// The share of a time budget that the ascent may take.
const ASCENT_SHARE: f64 = 0.12;
const PACE: Pace = Pace { steps: (0.3, 0.001), momentum: 0.9 };
/// An ascent that must be much shorter ends far from where it should.
const FEWEST_STEPS: f64 = 40.0;
/// Without α-nearness to pick them, twice the candidates are needed.
const PLAIN_WIDENING: usize = 2;

/// Gives the costs to search on, the candidates, and a tour to start from. `offer` gets a first
/// tour as soon as there is one. Gives `None` if the run's time ends before that.
pub(crate) fn prepare<'a>(
    problem: &'a Problem,
    width: usize,
    steps: usize,
    run: &mut Run,
    offer: impl FnOnce(&[City], &mut Run),
) -> Option<(Costs<'a>, Neighbours, Vec<City>)> {
    let called = run.progress();
    let near = Neighbours::in_time(problem, PLAIN_WIDENING * width, width.div_ceil(3), run)?;
    let tour = greedy_tour(problem, &near);
    run.count(1);
    offer(&tour, run);
    if steps == 0
        || !problem.is_symmetric()
        || near.width() <= width
        || run.progress() - called > ASCENT_SHARE
    {
        return Some((Costs::plain(problem), near, tour));
    }

    let mut ascent = Ascent::new(problem, &near, &tour);
    let began = run.progress();
    for step in 0..steps {
        let stage = (step as f64 / steps as f64).max((run.progress() - began) / ASCENT_SHARE);
        if stage >= 1.0 || run.is_out_of_time() {
            break;
        }
        ascent.step(PACE, stage);
        if step == 0 && (run.progress() - began) * FEWEST_STEPS > ASCENT_SHARE {
            return Some((Costs::plain(problem), near, tour));
        }
    }
    let costs = Costs { problem, penalties: ascent.penalties().to_vec() };
    let mut ranked: Vec<_> = ascent
        .alpha_nearness()
        .flat_map(|(a, b, alpha)| [(a, alpha as f32, b), (b, alpha as f32, a)])
        .collect();
    ranked.sort_unstable_by(|x, y| x.0.cmp(&y.0).then(x.1.total_cmp(&y.1)).then(x.2.cmp(&y.2)));
    let mut lists = ranked.chunk_by(|x, y| x.0 == y.0);
    // α is known only on the sparse graph, and alone it leaves clusters too few ways out.
    let quadrants = Neighbours::spread(problem, 4, 1);
    let candidates = Neighbours::from_lists(problem.cities(), width + 4, |from, list| {
        let by_alpha = lists.next().into_iter().flatten().take(width).map(|&(.., city)| city);
        for city in by_alpha.chain(quadrants.of(from).iter().map(|neighbour| neighbour.city)) {
            if list.iter().all(|listed| listed.city != city) {
                list.push(Neighbour { city, distance: costs.of(from, city) });
            }
        }
        // Repeats that no gain can afford fill the list up.
        let repeats =
            list.iter().cycle().map(|listed| Neighbour { distance: f64::INFINITY, ..*listed });
        *list = list.iter().copied().chain(repeats).take(width + 4).collect();
    });
    let tour = greedy_tour(problem, &candidates);
    Some((costs, candidates, tour))
}
