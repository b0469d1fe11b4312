//! The kernels, each through the smallest run that it dominates: `cargo bench`.

use criterion::{Criterion, Throughput};
use serde_json::{Value, json};
use tourney_algorithms::{Budget, Problem, Random, Registry, lower_bound, solve};
use tourney_tsplib::{ReadOptions, load_named};

fn problem(name: &str) -> Problem {
    Problem::new(load_named(name, None, &ReadOptions::default()).unwrap().instance, None)
}

/// Reports the time for each evaluation.
fn search(
    criterion: &mut Criterion,
    name: &str,
    instance: &str,
    kind: &str,
    parameters: Value,
    iterations: u64,
) {
    let configured = Registry::standard().configure(kind, parameters.as_object().unwrap()).unwrap();
    let (problem, budget) = (problem(instance), Budget::iterations(iterations));
    let run = || solve(configured.algorithm(), &problem, &budget, 1);
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).throughput(Throughput::Elements(run().evaluations));
    group.bench_function(instance.replace(':', "-"), |bencher| bencher.iter(run));
}

fn main() {
    let criterion = &mut Criterion::default().configure_from_args();
    search(criterion, "roulette, all cities", "eil76", "aco", json!({}), 200);
    search(criterion, "greedy, one ant at a time", "eil76", "ffaco", json!({}), 200);
    search(criterion, "greedy, candidates", "eil76", "acs", json!({}), 200);
    for instance in ["uniform:100", "uniform:1000", "uniform:10000"] {
        search(criterion, "roulette, candidates", instance, "mmas", json!({}), 20);
    }
    search(criterion, "swap moves", "eil76", "sa", json!({}), 200);
    search(criterion, "order crossover", "eil76", "ga", json!({}), 200);
    search(criterion, "segment crossover", "eil76", "pso", json!({}), 200);
    search(criterion, "3-opt", "uniform:1000", "mmas", json!({ "local_search": "3-opt" }), 2);
    search(criterion, "kicks", "uniform:1000", "lk", json!({}), 20);

    let (small, large) = (problem("eil76"), problem("uniform:1000"));
    let tour = Random::new(1).tour(large.cities());
    criterion.bench_function("length, 1000 cities", |bencher| {
        bencher.iter(|| large.length(std::hint::black_box(&tour)))
    });
    criterion.bench_function("Held-Karp, eil76", |bencher| bencher.iter(|| lower_bound(&small)));
    criterion.final_summary();
}
