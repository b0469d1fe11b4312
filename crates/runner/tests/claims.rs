//! Verdicts follow the data.

mod common;

use common::{Sandbox, number};

const CONFIG: &str = r#"runs = 6
claims = "claims.toml"
focus = "A"
[budget]
iterations = 5
[report]
lower_bound = true
target_deviation_pct = 0
[[instance]]
name = "chn31"
metric = "euclidean"
bks = 15377
[[instance]]
name = "uniform:30"
[[algorithm]]
name = "A"
kind = "lk"
[[algorithm]]
name = "B"
kind = "sa"
"#;

/// The optimum of chn31, 15377.711, deviates 0.00463%.
const CLAIMS: [&str; 8] = [
    "kind = 'reaches'\ninstances = 'chn31'\nstatistic = 'best_dev_pct'\nvalue = 0.005\nruns = 3",
    "kind = 'reaches'\ninstances = 'chn31'\nstatistic = 'mean_dev_pct'\nvalue = 0.00",
    "kind = 'reaches'\ninstances = 'chn31'\nstatistic = 'mean_dev_pct'\nvalue = 0.000",
    "kind = 'reaches'\ninstances = 'uniform:30'\nstatistic = 'best'\nvalue = 1000",
    "kind = 'beats'\nstatistic = 'worst'",
    "kind = 'beats'\nstatistic = 'median'\niteration = 0",
    "kind = 'wins'\nstatistics = ['mean', 'best']\nat_least = 4",
    "kind = 'beats'\nstatistic = 'time_s'",
];

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with(CONFIG);
    let claim = |(id, test)| {
        format!("[[claim]]\nid = '{id}'\nstatement = 'so it says'\nalgorithms = ['A']\n{test}\n")
    };
    sandbox.write("claims.toml", CLAIMS.iter().enumerate().map(claim).collect::<String>());
    sandbox
}

fn verdicts(sandbox: &Sandbox) -> String {
    sandbox.run("c.toml --out out").exits(0);
    let mark = |row: &common::Row| match row["verdict"].as_str() {
        "reproduced" => '+',
        "not reproduced" => '-',
        "impossible" => '!',
        other => panic!("{other}"),
    };
    // The last claim depends on time.
    sandbox.rows("out/claims.csv")[..7].iter().map(mark).collect()
}

#[test]
fn verdicts_flip_with_the_data() {
    let sandbox = sandbox();
    assert_eq!(verdicts(&sandbox), "++!!+++");
    let claims = sandbox.rows("out/claims.csv");
    assert!(
        claims[0]["note"]
            .contains("6 of A's 6 runs on chn31 reach it, so 3 runs have a 100% chance"),
        "{:?}",
        claims[0]
    );
    assert!(claims[3]["note"].contains("Held-Karp lower bound"));
    assert_eq!([&claims[6]["depends_on_time"], &claims[7]["depends_on_time"]], ["false", "true"]);

    sandbox.edit("c.toml", "\"sa\"", "\"lk\"");
    let level = verdicts(&sandbox);
    assert_eq!(
        (&level[..5], &level[6..]),
        ("++!!-", "+"),
        "a tie beats nobody, but wins a contest"
    );
    sandbox.edit("c.toml", "\"A\"\nkind = \"lk\"", "\"A\"\nkind = \"sa\"");
    assert_eq!(verdicts(&sandbox), "--!!---");
}

#[test]
fn a_deviation_from_the_best_length_found_proves_nothing() {
    let sandbox = sandbox();
    sandbox.edit("claims.toml", "'best'\nvalue = 1000", "'best_dev_pct'\nvalue = 1");
    sandbox.edit("claims.toml", "['A']", "['C']");
    sandbox.run("c.toml --out out").exits(0);
    let claim = &sandbox.rows("out/claims.csv")[3];
    assert!(claim["verdict"] == "not reproduced" && claim["note"].contains("no BKS"), "{claim:?}");
    assert!(sandbox.read("out/report.html").contains("Left out of the verdicts: claim 7"));
}

#[test]
fn what_undermines_a_verdict_is_said_beside_it() {
    let sandbox = sandbox();
    sandbox.edit("claims.toml", "value = 1000", "value = 1000000000");
    sandbox.edit("claims.toml", "at_least = 4", "at_least = 5");
    sandbox
        .run("c.toml --out out --runs 2")
        .exits(0)
        .says("The claim is of 3 runs, and this experiment has 2.")
        .says("Check that the paper uses metric euc_2d.")
        .says("claim 6 is left out, since it needs 5 wins, and the experiment has 4 contests");
    // For two samples that do not overlap, SciPy gives p = 0.030 with 4 runs and 0.012 with 5.
    assert!(sandbox.read("out/report.html").contains("significant difference. Use at least 5."));
    let claim = &sandbox.rows("out/claims.csv")[1];
    assert_eq!([&claim["claimed"], &claim["measured"]], ["mean deviation 0.00%", "0.005%"]);

    sandbox.edit("c.toml", "kind = \"lk\"", "kind = \"lk\"\nsweep.depth = [2, 3]");
    sandbox.edit("c.toml", "focus = \"A\"", "");
    sandbox.run("c.toml --dry-run").exits(0).says("variants are named like \"A depth=2\"");
}

#[test]
fn statistics_agree_with_the_runs() {
    let sandbox = sandbox();
    sandbox.run("c.toml --out out").exits(0);
    // Six equal values below six distinct ones: SciPy gives 0.002778430.
    let comparison = &sandbox.rows("out/comparisons.csv")[0];
    assert!(
        (number(comparison, "p_value") - 0.002778430).abs() < 1e-9
            && (number(comparison, "p_holm") - 0.00555686).abs() < 1e-8,
        "{comparison:?}"
    );
    assert_eq!([&comparison["a12"], &comparison["better"]], ["1", "A"]);

    let (statistics, runs) = (sandbox.rows("out/statistics.csv"), sandbox.rows("out/runs.csv"));
    assert_eq!(
        [&statistics[2]["success_rate"], &statistics[3]["success_rate"], &statistics[3]["ert_s"]],
        ["1", "0", ""]
    );
    let mean_time_to_best =
        runs[12..18].iter().map(|run| number(run, "time_to_best_s")).sum::<f64>() / 6.0;
    assert!((number(&statistics[2], "ert_s") / mean_time_to_best - 1.0).abs() < 1e-9);
    assert_eq!(
        sandbox
            .rows("out/ranks.csv")
            .iter()
            .map(|row| number(row, "mean_rank"))
            .collect::<Vec<_>>(),
        [1.0, 2.0]
    );
}

#[test]
fn a_claims_file_cannot_hold_verdicts_or_typos() {
    let sandbox = sandbox();
    sandbox.edit("claims.toml", "['A']", "['C']");
    sandbox
        .run("c.toml --dry-run")
        .exits(0)
        .says("claim 7 is left out, since the experiment has no \"C\"");
    sandbox.edit("claims.toml", "'time_s'", "'tme_s'");
    sandbox.run("c.toml").exits(2).says("claims.toml:").says("did you mean `time_s`?");
    sandbox.edit("claims.toml", "'tme_s'", "'time_s'\nverdict = 'reproduced'");
    sandbox.run("c.toml").exits(2).says("unknown key `verdict`");
}
