//! What must hold for every kind of algorithm, with and without its options.

mod budgets;
mod memory;
mod parameters;
mod pins;

use serde_json::{Value, json};
use tourney_algorithms::{Budget, Configured, Outcome, Problem, Random, Registry, Values, solve};
use tourney_tsplib::{Instance, Metric, ReadOptions, check_tour, load_named};

fn configure(kind: &str, parameters: &Value) -> Configured {
    Registry::standard().configure(kind, parameters.as_object().unwrap()).unwrap()
}

/// Each kind with its defaults, with each word and flag that it offers, and with some extremes.
fn variants() -> Vec<(&'static str, Value)> {
    let mut variants = vec![
        (
            "sa",
            json!({ "neighbourhood": "2-opt", "temperature_unit": "mean-edge", "schedule": "budget" }),
        ),
        ("aco", json!({ "rho": 1, "alpha": 7.5, "beta": 50, "candidates": 3 })),
        ("aco", json!({ "alpha": 0, "beta": 0, "ants": 1 })),
        ("ffaco", json!({ "global_update": "all-edges", "candidates": 2, "rho": 1, "q": 1e50 })),
        ("acs", json!({ "xi": 1, "rho": 1, "q0": 1 })),
        ("mmas", json!({ "rho": 1, "p_best": 1, "restart_after": 1 })),
        ("mmas", json!({ "rho": 0.7, "best_every": 2, "restart_after": 3 })),
        (
            "ga",
            json!({ "start": "random", "local_search": "2-opt", "population": 10, "matings": 10 }),
        ),
        ("lk", json!({ "ascent": 0 })),
        ("eax", json!({ "population": 2, "generations": 1, "temperature": 0 })),
    ];
    for kind in Registry::standard().kinds() {
        variants.push((kind.name, json!({})));
        for parameter in &kind.parameters {
            let options = match parameter.values {
                Values::Choice(words) => words.iter().map(|word| json!(word)).collect(),
                Values::Flag => vec![json!(false), json!(true)],
                _ => Vec::new(),
            };
            let others = options.iter().filter(|value| **value != kind.defaults[&parameter.name]);
            variants.extend(others.map(|value| (kind.name, json!({ &parameter.name: value }))));
        }
    }
    variants
}

fn awkward_instances() -> Vec<Instance> {
    let mut random = Random::new(1);
    let mut instances = Vec::new();
    for cities in [1, 2, 3, 4, 5, 9, 40] {
        let mut points = |name, place: &dyn Fn(f64) -> f64, metric| {
            let points =
                (0..cities).map(|_| [place(random.unit()), place(random.unit()), 0.0]).collect();
            instances.push(Instance::from_points(name, points, metric).unwrap());
        };
        points("tiny", &|unit| unit * 1e-9, Metric::Euclidean);
        points("huge", &|unit| unit * 1e9, Metric::Euc2d);
        points("far away", &|unit| unit + 1e9, Metric::Euclidean);
        points("duplicates", &|unit| (unit * 3.0).floor(), Metric::Euclidean);
        points("one point", &|_| 7.0, Metric::Geo);
        let mut matrix = |name, weight: &dyn Fn(f64) -> f64| {
            instances.push(
                Instance::from_matrix(
                    name,
                    cities,
                    (0..cities * cities).map(|_| weight(random.unit())).collect(),
                )
                .unwrap(),
            );
        };
        matrix("asymmetric", &|unit| unit);
        matrix("all equal", &|_| 0.1);
        matrix("all zero", &|_| 0.0);
        matrix("mostly zero", &|unit| (unit * 1.5).floor());
        matrix("forbidden edges", &|unit| if unit < 0.5 { 1e100 } else { unit });
    }
    instances
}

fn asymmetric_problem(cities: usize) -> Problem {
    let mut random = Random::new(1);
    let weights = (0..cities * cities).map(|_| random.below(1000) as f64).collect();
    Problem::new(Instance::from_matrix("asymmetric", cities, weights).unwrap(), None)
}

fn generated_problem(name: &str) -> Problem {
    Problem::new(load_named(name, None, &ReadOptions::default()).unwrap().instance, None)
}

fn evaluations(limit: u64) -> Budget {
    let mut budget = Budget::default();
    budget.evaluations = Some(limit);
    budget
}

fn paper_problem(name: &str) -> Problem {
    let mut options = ReadOptions::default();
    options.metric = Some(Metric::Euclidean);
    Problem::new(load_named(name, None, &options).unwrap().instance, None)
}

#[test]
fn awkward_instances_give_valid_tours_and_honest_traces() {
    for instance in awkward_instances() {
        let problem = Problem::new(instance, None);
        for (kind, parameters) in variants() {
            let what = format!(
                "{kind} {parameters} on {} cities, {}",
                problem.cities(),
                problem.instance().name()
            );
            let outcome = solve(
                configure(kind, &parameters).algorithm(),
                &problem,
                &Budget::iterations(4),
                1,
            );
            assert!(check_tour(&outcome.tour, problem.cities()).is_ok(), "{what}");
            assert_eq!(outcome.length, problem.instance().tour_length(&outcome.tour), "{what}");
            assert_eq!(outcome.trace.last().unwrap().length, outcome.length, "{what}");
            assert!(
                outcome.trace.is_sorted_by(|a, b| a.length > b.length && a.iteration < b.iteration),
                "{what}"
            );
        }
    }
}

#[test]
fn equal_seeds_give_equal_trajectories() {
    let problem = paper_problem("st70");
    for (kind, parameters) in variants() {
        let trajectory = |seed| {
            let Outcome { tour, trace, evaluations, .. } = solve(
                configure(kind, &parameters).algorithm(),
                &problem,
                &Budget::iterations(5),
                seed,
            );
            (tour, evaluations, trace.iter().map(|point| point.length).collect::<Vec<_>>())
        };
        assert_eq!(trajectory(1), trajectory(1), "{kind} {parameters}");
        let is_random = (2..6).any(|seed| trajectory(seed) != trajectory(1));
        assert_eq!(is_random, !["greedy", "savings"].contains(&kind), "{kind} {parameters}");
    }
}

#[test]
fn the_papers_iterations_buy_the_documented_work() {
    let evaluations = |kind| {
        solve(
            configure(kind, &json!({})).algorithm(),
            &paper_problem("chn31"),
            &Budget::iterations(200),
            1,
        )
        .evaluations
    };
    assert_eq!(["aco", "ffaco", "sa", "pso"].map(evaluations), [2000, 2000, 40_001, 60_100]);
    assert!(evaluations("ga").abs_diff(32_100) < 400);
}

#[test]
fn lin_kernighan_finds_the_proven_optima_of_the_papers_instances() {
    for (name, optimum) in
        [("chn31", "15377.711"), ("att48", "33523.709"), ("st70", "677.110"), ("eil76", "544.369")]
    {
        let problem = paper_problem(name);
        let mut budget = Budget::iterations(100);
        budget.target_length =
            problem.instance().optimum().map(|entry| entry.length * (1.0 + 1e-12));
        for seed in 1..=30 {
            assert_eq!(
                format!(
                    "{:.3}",
                    solve(configure("lk", &json!({})).algorithm(), &problem, &budget, seed).length
                ),
                optimum
            );
        }
    }
}

#[test]
fn plain_2_opt_leaves_no_reversal_that_gains() {
    // With eleven cities, the ten neighbours are all of them.
    for (kind, seed) in ["nn", "greedy", "savings", "insertion"]
        .into_iter()
        .flat_map(|kind| (1..50).map(move |seed| (kind, seed)))
    {
        let problem = generated_problem(&format!("uniform:11:{seed}"));
        let two_opt = configure(kind, &json!({ "local_search": "2-opt" }));
        let Outcome { tour, length, .. } =
            solve(two_opt.algorithm(), &problem, &Budget::default(), 1);
        for (i, j) in (0..11).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let mut other = tour.clone();
            other[i..=j].reverse();
            assert!(problem.length(&other) >= length, "{kind} {seed}");
        }
    }
}

#[test]
fn copies_of_every_city_do_not_blind_lin_kernighan() {
    let points = paper_problem("st70").instance().points().unwrap().repeat(20);
    let problem =
        Problem::new(Instance::from_points("copies", points, Metric::Euclidean).unwrap(), None);
    let outcome =
        solve(configure("lk", &json!({})).algorithm(), &problem, &Budget::iterations(20), 1);
    assert_eq!(
        (outcome.tour.len(), format!("{:.3}", outcome.length)),
        (1400, "677.110".to_owned())
    );
}

#[test]
fn crossing_finds_the_optimum_that_its_founders_lack() {
    let problem = generated_problem("clustered:400:1");
    let length = |kind, parameters, iterations| {
        solve(
            configure(kind, &parameters).algorithm(),
            &problem,
            &Budget::iterations(iterations),
            1,
        )
        .length
    };
    let [founders, bred] =
        [1, 60].map(|iterations| length("eax", json!({ "population": 60 }), iterations));
    // A long search by another method stands in for a proof.
    assert!(founders > bred && bred <= length("lk", json!({}), 50), "{founders}, then {bred}");
}

#[test]
fn crossing_orders_tight_clusters_as_the_proven_tour_of_their_centres() {
    let centres = generated_problem("uniform:80:1");
    let cluster = |&[x, y, z]: &[f64; 3]| {
        (0..25).map(move |city| [x + f64::from(city % 5), y + f64::from(city / 5), z])
    };
    let points = centres.instance().points().unwrap().iter().flat_map(cluster).collect();
    let problem = Problem::new(Instance::from_points("", points, Metric::Euc2d).unwrap(), None);
    let eax = configure("eax", &json!({ "population": 20, "generations": 10 }));
    // No tour within a cluster needs more than 30, nor its way out 12 more than from the centre.
    let most = tourney_algorithms::prove(&centres, None, 1, |_| {}).length + 80.0 * 42.0;
    for seed in 1..=3 {
        let length = solve(eax.algorithm(), &problem, &Budget::iterations(12), seed).length;
        assert!(length <= most, "{length} against {most}");
    }
}

#[test]
fn a_limit_on_work_does_not_weaken_lin_kernighan_on_a_matrix() {
    // Every tour has at least ten long edges, between groups of 15 cities.
    let mut random = Random::new(1);
    let toll = |pair: usize| if pair / 150 / 15 == pair % 150 / 15 { 0 } else { 1_000_000 };
    let weights = (0..150 * 150).map(|pair| (random.below(1000) + toll(pair)) as f64).collect();
    let problem = Problem::new(Instance::from_matrix("groups", 150, weights).unwrap(), None);
    let lk = configure("lk", &json!({}));
    let mut limited = Budget::iterations(5);
    limited.evaluations = Some(u64::MAX);
    let [free, limited] =
        [Budget::iterations(5), limited].map(|budget| solve(lk.algorithm(), &problem, &budget, 1));
    assert_eq!(free.tour, limited.tour);
}
