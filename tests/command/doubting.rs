//! A number that is less accurate than it looks comes with a warning, and a sound one without.

use tifiss_repro::Run;

use crate::study::warned;

#[test]
fn a_peak_that_the_fixed_rule_misses_is_named_and_adaptive_quadrature_finds_it() {
    // The goal's dual solution is x, which P1 holds. So the goal is the quadrature's value for the integral of the
    // source times x, and the peak has the mass 1 at x = 0.3.
    let experiment = |quadrature: &str| {
        format!(
            "domain: unit-square
problem:
  source: 1e4/pi*exp(-1e4*((x - 0.3)^2 + (y - 0.2)^2))
  boundary: [{{where: x == 0, dirichlet: 0}}, {{neumann: 0}}]
goal: {{flux: [-1, 0]}}
method: {{quadrature: {quadrature}}}
stop: {{iterations: 1}}"
        )
    };
    let gap = |run: Run| (run.iterations().last("goal").unwrap() - 0.3).abs();
    let (coarse, remedy) = (
        "ended on the coarse mesh",
        "set `method.quadrature: adaptive`",
    );
    assert!(gap(warned(&experiment("fixed"), &[coarse, remedy])) > 1e-2);
    assert!(gap(warned(&experiment("adaptive"), &[coarse])) < 1e-5);
}

#[test]
fn dirichlet_data_that_vanish_at_every_node_are_noticed() {
    let experiment = "domain: square\nproblem: {boundary: [{dirichlet: sin(8*pi*x)}]}\n\
                      stop: {tolerance: 1e-3, iterations: 6}\n";
    warned(experiment, &["does not resolve the Dirichlet data"]);
    let adaptive = warned(
        &format!("{experiment}method: {{quadrature: adaptive}}"),
        &[],
    );
    assert!(adaptive.iterations().last("energy").unwrap() > 1.0);
}

#[test]
fn an_exact_solution_that_does_not_fit_the_data_is_named() {
    let with = |problem: &str| {
        format!("domain: unit-square\nproblem: {{{problem}}}\nstop: {{iterations: 3}}")
    };
    let bubble = "exact: x*(1 - x)*y*(1 - y)";
    warned(
        &with("exact: x*x + y"),
        &["does not fit the Dirichlet data"],
    );
    warned(
        &with(&format!("source: 9, {bubble}")),
        &["is far above the estimate"],
    );
    warned(
        &with(&format!("source: 2*(x - x^2 + y - y^2), {bubble}")),
        &[],
    );
}

#[test]
fn a_true_error_that_cannot_be_integrated_comes_with_its_uncertainty() {
    warned(
        "domain: unit-square\nproblem: {dirichlet: x^0.501, exact: x^0.501}\nstop: {iterations: 1}",
        &["is far above the estimate", "is not resolved in 1 row(s)"],
    );
}

#[test]
fn a_tolerance_below_rounding_is_no_success() {
    let with = |tolerance: &str| {
        format!(
            "domain: square\nproblem: {{boundary: [{{dirichlet: x/3 + y}}]}}\nstop: {{tolerance: {tolerance}}}"
        )
    };
    let missed = warned(&with("1e-30"), &["no more than rounding"]);
    assert_eq!(missed.manifest().stopped, "rounding-limit");
    let met = warned(&with("1e-9"), &[]);
    assert_eq!(met.manifest().stopped, "zero-estimate");
}
