//! A sweep as one object, and the options of `plot` and `show`.

use std::fs;

use crate::study::Study;

const SWEEP: &str = "domain: unit-square\nproblem: {dirichlet: exp(x)*sin(y), exact: exp(x)*sin(y)}\nstop: {dofs: 800}\n\
    sweep: {method.element: [P1, P2], method.theta: [0.4, 0.80]}\n";

fn swept(more: &str) -> Study {
    let study = Study::new();
    study
        .write("own.yaml", format!("{SWEEP}{more}"))
        .ok(&["run", "own.yaml"]);
    study
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

fn labels(study: &Study) -> Vec<String> {
    study.archive().selection(&["own"]).unwrap().labels()
}

fn svg(study: &Study, options: &str) -> String {
    study.ok(&words(format!("plot own -o own.svg {options}").trim_end()));
    fs::read_to_string(study.path("own.svg")).unwrap()
}

/// The texts of a drawing, without its ticks.
fn texts(svg: &str) -> Vec<&str> {
    svg.lines()
        .filter(|line| line.starts_with(char::is_alphabetic))
        .collect()
}

fn size(svg: &str) -> [f64; 2] {
    [1, 3].map(|k| svg.split('"').nth(k).unwrap().parse().unwrap())
}

#[test]
fn a_name_means_the_members_of_the_sweep_as_it_was_last_run() {
    let study = swept("");
    let all = [
        "P1, theta = 0.4",
        "P1, theta = 0.80",
        "P2, theta = 0.4",
        "P2, theta = 0.80",
    ];
    assert_eq!(labels(&study), all);
    study
        .write("own.yaml", SWEEP.replace("0.4, 0.80", "0.6, 0.4"))
        .ok(&words("run own.yaml --set method.element=P2"));
    assert_eq!(labels(&study), ["theta = 0.6", "theta = 0.4"]);
    study.ok(&words(
        "run own.yaml --set method.element=P2 --set method.theta=0.4",
    ));
    assert_eq!(labels(&study), ["own"]);
    assert_eq!(
        study
            .ok(&words("show own --all --table outcomes"))
            .lines()
            .count(),
        6
    );

    study
        .write("own.yaml", SWEEP)
        .ok(&words("run own.yaml --only 2"));
    study.expect(&words("show own"), 0, &["of the sweep's 4 members"]);
    study.ok(&["run", "own.yaml"]);
    assert_eq!(labels(&study), all);
}

#[test]
fn members_are_selected_by_value() {
    let study = swept(
        "claims: [{source: A, quantity: error, rate: -1, margin: 0.2, where: element=P2}, {source: B, quantity: dofs, below: 1e5}]",
    );
    let table = study.ok(&words(
        "show own --table outcomes --where theta=.8 --rates error --format json",
    ));
    let rows: Vec<serde_json::Value> = serde_json::from_str(&table).unwrap();
    assert_eq!(rows.len(), 2);
    for (row, (element, rate)) in rows.iter().zip([("P1", -0.5), ("P2", -1.0)]) {
        assert!(
            row["element"] == element && (row["error_rate"].as_f64().unwrap() - rate).abs() < 0.15,
            "{row}"
        );
    }
    study.expect(
        &words("validate own.yaml"),
        0,
        &["6 claims: 6 hold", "own method.element=P2 method.theta=0.4"],
    );
    study.expect(
        &words("validate own.yaml --where element=p1"),
        0,
        &["2 claims"],
    );
    for (condition, message) in [
        ("theta=0.5", "choose from 0.4, 0.80"),
        ("thta=0.4", "does not vary"),
        ("theta", "KEY=VALUE"),
    ] {
        study.expect(
            &["show", "own", "--where", condition],
            2,
            &["--where", message],
        );
    }
    study.write(
        "own.yaml",
        format!("{SWEEP}claims: [{{source: A, quantity: dofs, below: 1, where: element=P3}}]"),
    );
    study.expect(
        &words("check own.yaml"),
        2,
        &["own.yaml:5", "no member has method.element=P3"],
    );
}

#[test]
fn a_table_has_times_and_observed_rates() {
    let study = swept("");
    let csv = study.ok(&words("show own --where element=P1 --where theta=0.4 --columns dofs,error,seconds --rates error --format csv"));
    let rows: Vec<Vec<f64>> = csv
        .lines()
        .skip(2)
        .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect();
    assert!(csv.starts_with("dofs,error,seconds,error_rate\n") && rows.len() > 3);
    for pair in rows.windows(2) {
        let slope = (pair[1][1] / pair[0][1]).ln() / (pair[1][0] / pair[0][0]).ln();
        assert!((pair[1][3] - slope).abs() < 1e-12 && pair[1][2] > pair[0][2]);
    }
}

#[test]
fn a_chart_takes_its_columns_labels_limits_and_size() {
    let study = swept("");
    let usual = svg(&study, "");
    assert!(
        ["P2, theta = 0.80", "true error", "slope −1/2", "slope −1"]
            .iter()
            .all(|text| texts(&usual).contains(text))
    );
    let own = svg(
        &study,
        "--where theta=0.4 --x seconds --y error --y-label wrong --title Race --label <A> --label B --slopes -1/3",
    );
    assert_eq!(texts(&own), ["Race", "seconds", "wrong", "B", "slope −1/3"]);
    assert!(own.contains("&lt;A&gt;"));

    let small = svg(&study, "--legend none --size 150,100 --slopes none");
    assert!(size(&small)[0] < 250.0 && size(&small)[1] < 170.0 && texts(&small).len() == 2);
    let markers = |svg: &str| svg.matches("<polygon").count();
    let cut = svg(&study, "--legend none --x-limits 200,400");
    assert!((4..markers(&small) / 2).contains(&markers(&cut)) && cut.contains("\n300\n"));
}

#[test]
fn panels_wrap_and_a_zoom_shows_its_window_alone() {
    let study = swept("");
    let [grid, row] =
        ["--kind mesh", "--kind mesh --columns 4"].map(|options| size(&svg(&study, options)));
    assert!(grid[1] > 1.9 * row[1] && grid[0] < 0.6 * row[0]);

    let one = |options: &str| {
        svg(
            &study,
            &format!("--where theta=0.4 --where element=P1 {options}"),
        )
    };
    let lines = |svg: &str| svg.matches("<polyline").count();
    assert!(20 * lines(&one("--kind mesh --zoom 0,0.1,0,0.1")) < lines(&one("--kind mesh")));
    // There the solution lies between 0.79 and 0.88, and so does the colour bar.
    let map = one("--kind solution --zoom 0.5,0.55,0.5,0.53");
    assert!(map.contains("\n0.84\n") && !map.contains("\n1.0\n"));
    assert_ne!(
        one("--kind solution --surface"),
        one("--kind solution --surface --zoom 0,0.5,0,0.5")
    );
}

#[test]
fn an_option_that_cannot_work_is_refused_by_name() {
    let study = swept("");
    for (options, phrases) in [
        ("--y eror", ["eror", "did you mean `error`"]),
        ("--x-limits 0,10", ["--x-limits", "positive"]),
        ("--y-limits 2,1", ["--y-limits", "no range"]),
        ("--size 5,5", ["--size", "from 60 to 1500"]),
        ("--zoom 0,1,0,1", ["--zoom", "no effect"]),
        (
            "--kind mesh --zoom 5,6,5,6",
            ["--zoom", "no part of the domain"],
        ),
        ("--kind mesh --zoom 0,1,0", ["--zoom", "give 4 numbers"]),
        ("--y energy --slopes -1", ["--slopes", "logarithmic"]),
        ("--label A", ["--label", "1 label(s) for 4 run(s)"]),
    ] {
        study.expect(&words(&format!("plot own {options}")), 2, &phrases);
    }
}
