//! The distribution of a random run's results, against closed forms.

use std::f64::consts::{SQRT_2, TAU};

use tifiss_repro::{Archive, Sampled};

use crate::study::{SMALL, Study, edit, project, rehash};

/// With a constant coefficient a and the source 8, the probe is 1/a and the goal is 2/a. The second probe is fixed.
fn slab(data: &str, rest: &str) -> String {
    format!(
        "domain: {{shape: unit-square, level: 2}}\nprobes: [[0.5, 0.5], [0, 0.3]]\ngoal: {{weight: 3}}\n\
         problem: {{{data}, boundary: [{{where: y == 0 or y == 1, neumann: 0}}]}}\n{rest}\n"
    )
}

fn collocated(data: &str, random: &str) -> String {
    let rest = format!(
        "random: {{{random}}}\nmethod: {{stochastic: collocation, element: P2}}\nstop: {{tolerance: 1e-6}}"
    );
    slab(data, &rest)
}

fn lognormal() -> String {
    collocated(
        "source: 8, diffusion: exp(0.3*y1 + 0.4*y2)",
        "parameters: 2, distribution: gaussian",
    )
}

fn normal_below(z: f64) -> f64 {
    0.5 * libm::erfc(-z / SQRT_2)
}

#[track_caller]
fn assert_within(found: Sampled, known: f64, error: f64) {
    assert!(
        (found.value - known).abs() < 3.5 * error,
        "{found} for {known}"
    );
    assert!(
        (found.error / error - 1.0).abs() < 0.25,
        "{found} for the error {error}"
    );
}

#[test]
fn a_lognormal_result_has_its_quantiles_probabilities_and_density() {
    let (study, _) = Study::with_run(&lognormal());
    let surrogate = study.run("small").surrogate("probe_1").unwrap();
    assert!((surrogate.evaluate(&[1.0, -2.0]).unwrap() - 0.5_f64.exp()).abs() < 1e-5);
    let (sample, size) = (surrogate.sample(50_000).unwrap(), 5e4);
    let density = |u: f64| (-2.0 * u.ln().powi(2)).exp() / (0.5 * u * TAU.sqrt());
    for z in [-2.0, -0.5, 0.0, 1.0, 2.3] {
        let (value, below) = (f64::exp(0.5 * z), normal_below(z));
        let error = (below * (1.0 - below) / size).sqrt();
        assert_within(
            sample.quantile(below).unwrap(),
            value,
            error / density(value),
        );
        assert_within(sample.below(value), below, error);
        assert_within(sample.above(value), 1.0 - below, error);
    }
    let misses = sample.histogram().into_iter().map(|bin| {
        let [from, to] = bin.ends.map(|end| normal_below(2.0 * end.ln()));
        ((bin.density.value - (to - from) / (bin.ends[1] - bin.ends[0])) / bin.density.error)
            .powi(2)
    });
    let misses: Vec<_> = misses.collect();
    assert!((0.5..1.7).contains(&(misses.iter().sum::<f64>() / misses.len() as f64)));
    assert_eq!(sample.above(1e3).to_string(), "0.00000 ± 0.00002");
}

#[test]
fn bounded_parameters_are_drawn_by_their_own_law() {
    for sigma in [0.4, 1.5] {
        let random =
            format!("parameters: 1, distribution: {{kind: truncated-gaussian, sigma: {sigma}}}");
        let (study, _) = Study::with_run(&collocated("source: 8*y1^3", &random));
        let surrogate = study.run("small").surrogate("probe_1").unwrap();
        assert!(
            (surrogate.evaluate(&[0.7]).unwrap() - 0.343).abs() < 1e-10
                && surrogate.evaluate(&[1.1]).is_err()
        );
        let (sample, outside) = (
            surrogate.sample(50_000).unwrap(),
            normal_below(-1.0 / sigma),
        );
        for y in [-0.8, 0.2, 0.5] {
            let below = (normal_below(y / sigma) - outside) / (1.0 - 2.0 * outside);
            assert_within(
                sample.below(y * y * y),
                below,
                (below * (1.0 - below) / 5e4).sqrt(),
            );
        }
    }
}

#[test]
fn every_scheme_gives_the_distribution_of_a_reciprocal() {
    let terms = "expansion: {kind: terms, mean: 2, terms: [1]}";
    let galerkin = |method: &str| {
        slab(
            "source: 8",
            &format!(
                "random: {{{terms}}}\nmethod: {{element: P2, {method}}}\nstop: {{tolerance: 1e-10}}"
            ),
        )
    };
    for text in [
        galerkin("estimator: enriched"),
        galerkin("estimator: enriched, levels: multi"),
        collocated("source: 8", &format!("parameters: 1, {terms}")),
    ] {
        let (study, _) = Study::with_run(&text);
        let run = study.run("small");
        for (name, factor) in [("probe_1", 1.0), ("goal", 2.0)] {
            let (surrogate, mean) = (run.surrogate(name).unwrap(), 3.0_f64.ln() / 2.0);
            assert!((surrogate.mean() / factor - mean).abs() < 1e-7, "{text}");
            assert!(
                (surrogate.deviation() / factor - (1.0 / 3.0 - mean * mean).sqrt()).abs() < 1e-6
            );
            let quartile = surrogate.sample(10_000).unwrap().quantile(0.25).unwrap();
            assert!(
                (quartile.value - factor / 2.5).abs() < 3.5 * quartile.error
                    && quartile.error < 4e-3
            );
        }
        assert_eq!(run.surrogate("probe_2").unwrap().sensitivities(), []);
    }
}

#[test]
fn show_prints_what_claims_can_name() {
    let (study, _) = Study::with_run(&lognormal());
    let shown = study.ok(&[
        "show",
        "small",
        "--of",
        "goal",
        "--above",
        "-1,3",
        "--quantiles",
        "0.9",
        "--format",
        "csv",
    ]);
    let rows: Vec<Vec<_>> = shown
        .lines()
        .skip(1)
        .map(|line| line.split(',').collect())
        .collect();
    let names =
        "mean deviation quantile_0.9 above_-1 above_3 first_order_1 first_order_2 total_1 total_2";
    assert!(
        rows.iter()
            .map(|row| &row[0]["goal_".len()..])
            .eq(names.split(' ')),
        "{shown}"
    );
    assert!(
        rows.iter()
            .map(|row| row[2].is_empty())
            .eq([0, 0, 1, 1, 1, 0, 0, 0, 0].map(|own| own == 0))
    );
    let total = rows[7][1].parse::<f64>().unwrap();
    assert!((total - 1.0 + 0.16_f64.exp_m1() / 0.25_f64.exp_m1()).abs() < 1e-6);
    // The seed is fixed, so these digits hold for good.
    assert_eq!(rows[4][1], "0.2108");

    let claim = |quantity: &str, statement: &str| {
        format!("  - {{source: own, quantity: {quantity}, {statement}}}\n")
    };
    let validate = |claims: &str, status: i32, phrase: &str| {
        study.write(
            "experiments/small.yaml",
            format!("{}claims:\n{claims}", lognormal()),
        );
        study.expect(&["validate"], status, &[phrase]);
    };
    let sound = [
        claim(rows[4][0], &format!("value: '{}'", rows[4][1])),
        claim("goal_total_1", "value: '0.389'"),
        claim("probe_1_density_1", "between: [0.77, 0.83]"),
    ];
    validate(&sound.concat(), 0, "2 reproduced, 1 hold");
    validate(&claim("goal_deviation", "value: '1.3'"), 1, "1.2");
    validate(
        &claim("goal_mean", "value: '2.27', iteration: 1"),
        1,
        "none",
    );
    validate(&claim("goal_total_3", "below: 1"), 1, "none");
    validate(
        &claim("probe_3_above_1", "below: 1"),
        2,
        "no result `probe_3`",
    );
}

#[test]
fn the_figures_are_drawn_and_bad_questions_are_refused() {
    let (study, folder) = Study::with_run(&lognormal());
    for (options, words) in [
        ("--kind density", ["probability density", "goal"]),
        (
            "--kind sobol --y probe_1",
            ["first order", "variance of probe 1"],
        ),
        ("--kind grid --x y2 --iteration 1", ["1 point", "y1"]),
    ] {
        let arguments = format!("plot small -o own.svg {options}");
        study.ok(&Vec::from_iter(arguments.split(' ')));
        let figure = std::fs::read_to_string(study.path("own.svg")).unwrap();
        assert!(words.iter().all(|word| figure.contains(word)), "{options}");
    }
    study.write("plain.yaml", SMALL).ok(&["run", "plain.yaml"]);
    for (arguments, phrase) in [
        ("show small --quantiles 95", "write 0.95 for 95%"),
        (
            "show small --quantiles 0.001 --samples 1000",
            "it takes 10000",
        ),
        ("show small --samples 5", "--samples"),
        ("show small --above nan", "a finite number"),
        ("show small --of gaol", "did you mean `goal`"),
        (
            "show small --table density --above 1",
            "no effect on the table `density`",
        ),
        ("show small --table density --of probe_2", "do not vary"),
        ("show plain --table distribution", "it is not random"),
        ("plot small --kind sobol --y probe_2", "does not vary"),
        ("plot small --kind grid --x y3", "no parameter `y3`"),
        (
            "plot small --kind density --zoom 0,1,0,1",
            "no effect on the kind",
        ),
        ("plot plain --kind grid", "no sparse grid"),
    ] {
        study.expect(&Vec::from_iter(arguments.split(' ')), 2, &[phrase]);
    }
    let old = Archive::at(project("tests/format-1"))
        .run("random-goal")
        .unwrap();
    assert!(
        old.surrogate("goal")
            .unwrap_err()
            .to_string()
            .contains("format 1; run its experiment again")
    );

    edit(&folder.join("coefficients.csv"), |text| {
        text.replacen("\n1,", "\n99,", 1)
    });
    rehash(&folder);
    assert!(study.run("small").surrogate("goal").is_err());
    study.expect(&["verify"], 1, &["diverged", "coefficients.csv"]);
}

#[test]
fn the_frozen_sample_of_format_2_opens_and_verifies() {
    let sample = project("tests/format-2");
    Study::new().expect(
        &["verify", "--archive", &sample],
        0,
        &["lognormal/", "block/"],
    );
    let archive = Archive::at(sample);
    let (run, block) = (
        archive.run("lognormal").unwrap(),
        archive.run("block").unwrap(),
    );
    let snapshot = block.last_snapshot().unwrap();
    assert!(snapshot.value_in("von_mises", 0, [0.2, 0.3, 0.5]).unwrap() > 0.0);
    assert!(
        snapshot
            .of_index("1")
            .unwrap()
            .field("displacement_y")
            .is_ok()
    );
    assert_eq!(block.surrogate_names().unwrap(), ["probe_1_x", "probe_1_y"]);
    assert_eq!(
        (run.manifest().format, run.surrogate_names().unwrap()),
        (2, vec!["probe_1".into(), "goal".into()])
    );
    let deviation = run.surrogate("probe_1").unwrap().deviation();
    assert_eq!(Some(deviation), run.iterations().last("probe_1_deviation"));
}
