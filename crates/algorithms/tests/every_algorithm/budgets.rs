//! Each limit of a budget, from both sides.

use serde_json::json;
use tourney_algorithms::{
    Algorithm, Budget, Outcome, Problem, Random, Registry, Run, Search, Status, Stop, solve,
};
use tourney_tsplib::{Instance, Metric};

use crate::{
    asymmetric_problem, configure, evaluations, generated_problem, paper_problem, variants,
};

fn on_chn31(kind: &str, budget: &Budget) -> Outcome {
    solve(configure(kind, &json!({})).algorithm(), &paper_problem("chn31"), budget, 1)
}

fn seconds(limit: f64) -> Budget {
    let mut budget = Budget::default();
    budget.seconds = Some(limit);
    budget
}

#[test]
fn a_search_does_its_iterations_unless_it_finishes_first() {
    let problem = paper_problem("eil76");
    for (kind, parameters) in variants() {
        let Outcome { iterations, stop, .. } =
            solve(configure(kind, &parameters).algorithm(), &problem, &Budget::iterations(3), 1);
        let expected = if iterations == 3 { Stop::Iterations } else { Stop::Finished };
        assert!(iterations <= 3 && stop == expected, "{kind} {parameters}");
    }
}

#[test]
fn annealing_finishes_by_itself_only_if_the_iterations_allow() {
    // 120 × 0.99^477 is the first temperature below 1.
    let end = |limit| {
        let outcome = on_chn31("sa", &Budget::iterations(limit));
        (outcome.iterations, outcome.stop)
    };
    assert_eq!([end(476), end(478)], [(476, Stop::Iterations), (477, Stop::Finished)]);
}

#[test]
fn evaluations_end_a_run_only_once_they_are_spent() {
    let end = |limit| {
        let mut budget = evaluations(limit);
        budget.iterations = Some(5);
        let outcome = on_chn31("aco", &budget);
        (outcome.evaluations, outcome.stop)
    };
    assert_eq!([end(50), end(51)], [(50, Stop::Evaluations), (50, Stop::Iterations)]);
}

#[test]
fn every_kind_spends_exactly_its_evaluations_unless_it_finishes_first() {
    for problem in [paper_problem("eil76"), asymmetric_problem(30)] {
        for (kind, parameters) in variants() {
            let configured = configure(kind, &parameters);
            for limit in [1, 2, 3, 17, 101, 102, 103, 1234] {
                let outcome = solve(configured.algorithm(), &problem, &evaluations(limit), 1);
                let expected =
                    if outcome.evaluations == limit { Stop::Evaluations } else { Stop::Finished };
                assert!(
                    outcome.evaluations <= limit && outcome.stop == expected,
                    "{kind} {parameters} spent {} of {limit}",
                    outcome.evaluations
                );
            }
        }
    }
}

/// Evaluates ten random tours in an iteration, whatever the budget.
struct Heedless<'a>(Option<&'a Problem>);

impl Algorithm for Heedless<'_> {
    fn start<'a>(&'a self, problem: &'a Problem, _: &mut Run) -> Box<dyn Search + 'a> {
        Box::new(Heedless(Some(problem)))
    }
}

impl Search for Heedless<'_> {
    fn iterate(&mut self, run: &mut Run) -> Status {
        let problem = self.0.unwrap();
        for _ in 0..10 {
            let tour = run.random.tour(problem.cities());
            run.evaluate(&tour, problem.length(&tour));
        }
        Status::Searching
    }
}

#[test]
fn evaluations_past_the_limit_are_reported_and_buy_nothing() {
    let [one, ten] = [1, 10]
        .map(|limit| solve(&Heedless(None), &paper_problem("chn31"), &evaluations(limit), 1));
    assert_eq!((one.evaluations, one.trace[0].evaluations), (10, 10));
    assert!(one.length > ten.length);
}

#[test]
fn one_evaluation_buys_the_unimproved_tour() {
    let problem = paper_problem("st70");
    for kind in
        Registry::standard().kinds().iter().filter(|kind| kind.parameter("local_search").is_ok())
    {
        let tour = |moves| {
            let configured = configure(kind.name, &json!({ "local_search": moves }));
            solve(configured.algorithm(), &problem, &evaluations(1), 1).tour
        };
        assert_eq!(tour("3-opt"), tour("none"), "{}", kind.name);
    }
}

#[test]
fn an_unfinished_descent_keeps_what_it_has_gained() {
    let problem = generated_problem("uniform:2000:1");
    let three_opt = json!({ "local_search": "3-opt" });
    for (kind, parameters) in [("lk", &json!({})), ("ga", &three_opt), ("mmas", &three_opt)] {
        let configured = configure(kind, parameters);
        let lengths = [1, 300, 1000, 3000]
            .map(|limit| solve(configured.algorithm(), &problem, &evaluations(limit), 1).length);
        assert!(lengths.is_sorted_by(|a, b| a > b), "{kind}: {lengths:?}");
    }
}

#[test]
fn no_local_search_begins_once_the_time_is_spent() {
    // With and without a reading of the clock while the neighbours are listed.
    for problem in ["uniform:500:1", "uniform:2000:1"].map(generated_problem) {
        let three_opt = json!({ "local_search": "3-opt" });
        for (kind, parameters) in [("lk", &json!({})), ("ga", &three_opt), ("mmas", &three_opt)] {
            let outcome =
                solve(configure(kind, parameters).algorithm(), &problem, &seconds(1e-9), 1);
            // Ants that walk side by side are all measured.
            assert!(outcome.evaluations <= if kind == "mmas" { 25 } else { 1 }, "{kind}");
            assert!(tourney_tsplib::check_tour(&outcome.tour, problem.cities()).is_ok(), "{kind}");
        }
    }
}

#[test]
fn the_first_releases_runs_are_outdated_only_where_a_local_search_could_overrun() {
    let two_opt = json!({ "local_search": "2-opt" });
    for kind in ["ga", "aco", "ffaco", "eas", "ras", "mmas", "acs"] {
        let outdated = |parameters| {
            [Budget::iterations(5), evaluations(5), seconds(5.0)]
                .map(|budget| !configure(kind, parameters).changes(&budget).is_empty())
        };
        assert_eq!(
            [&json!({}), &two_opt].map(outdated),
            [[false; 3], [false, true, true]],
            "{kind}"
        );
    }
}

#[test]
fn time_ends_a_run_only_once_it_is_spent() {
    let outcome = on_chn31("aco", &seconds(0.02));
    assert!(outcome.seconds >= 0.02 && outcome.stop == Stop::Seconds);
    let mut ample = seconds(1e6);
    ample.iterations = Some(5);
    assert_eq!(on_chn31("aco", &ample).stop, Stop::Iterations);
}

#[test]
fn a_moment_of_time_still_gives_a_tour() {
    // Large enough for the clock to be read during a construction.
    let problem = generated_problem("uniform:600:1");
    for (kind, parameters) in variants() {
        let outcome = solve(configure(kind, &parameters).algorithm(), &problem, &seconds(1e-9), 1);
        assert!(tourney_tsplib::check_tour(&outcome.tour, 600).is_ok(), "{kind} {parameters}");
        assert!(outcome.iterations <= 1, "{kind} {parameters}");
    }
}

#[test]
fn a_target_ends_a_run_only_once_it_is_reached() {
    let best = *on_chn31("aco", &Budget::iterations(50)).trace.last().unwrap();
    let end = |target| {
        let mut budget = Budget::iterations(50);
        budget.target_length = Some(target);
        let outcome = on_chn31("aco", &budget);
        (outcome.iterations, outcome.stop)
    };
    assert_eq!(end(best.length), (best.iteration, Stop::Target));
    assert_eq!(end(best.length - 1e-6), (50, Stop::Iterations));
}

#[test]
fn every_kind_heeds_a_target() {
    let (problem, mut budget) = (paper_problem("eil76"), Budget::default());
    budget.target_length = Some(1e9);
    for (kind, parameters) in variants() {
        let outcome = solve(configure(kind, &parameters).algorithm(), &problem, &budget, 1);
        assert!(outcome.iterations <= 1 && outcome.stop == Stop::Target, "{kind} {parameters}");
    }
}

#[test]
fn every_kind_ends_without_a_budget() {
    for kind in Registry::standard().kinds() {
        assert!(on_chn31(kind.name, &Budget::default()).iterations < 1000, "{}", kind.name);
    }
}

#[test]
fn without_a_budget_annealing_ends_as_its_schedule_says() {
    for (parameters, iterations) in [
        (json!({ "cooling": 0.999, "moves": 1 }), 4786),
        (json!({ "cooling": 1 }), 200),
        (json!({ "schedule": "budget" }), 200),
    ] {
        let sa = configure("sa", &parameters);
        let outcome = solve(sa.algorithm(), &paper_problem("chn31"), &Budget::default(), 1);
        assert_eq!(outcome.iterations, iterations, "{parameters}");
    }
}

#[test]
fn a_budget_with_any_limit_gets_no_other() {
    assert_eq!(on_chn31("aco", &Budget::default()).iterations, 200);
    assert_eq!(on_chn31("aco", &evaluations(2010)).iterations, 201);
}

#[test]
fn stops_go_by_their_names() {
    let stops = [Stop::Iterations, Stop::Evaluations, Stop::Seconds, Stop::Target, Stop::Finished];
    let names = ["iterations", "evaluations", "seconds", "target", "finished"];
    assert_eq!((stops.map(Stop::name), names.map(Stop::from_name)), (names, stops.map(Some)));
}

#[test]
fn no_run_pays_for_the_table_of_distinct_points_that_all_share() {
    let mut random = Random::new(1);
    let mut points: Vec<_> =
        (0..1500).map(|_| [60.0 * random.unit(), 60.0 * random.unit(), 0.0]).collect();
    points.push(points[0]);
    let instance = Instance::from_points("repeat", points, Metric::Haversine).unwrap();
    let began = cpu_time::ThreadTime::now();
    let problem = Problem::new(instance, None);
    let table = began.elapsed().as_secs_f64();
    let first = solve(configure("lk", &json!({})).algorithm(), &problem, &evaluations(1), 1);
    assert!(first.seconds < table / 2.0, "{} s, and {table} s for a table", first.seconds);
}
