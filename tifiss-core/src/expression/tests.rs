use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn value(text: &str, at: [f64; 2]) -> f64 {
    Field::from(text.parse::<Expression>().unwrap()).at(at, 0)
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-x^2", -9.0),
        ("1/2", 0.5),
        ("x – 1 − 1", 1.0),
        ("2^3^2", 512.0),
        ("2^-y", 0.25),
        ("x - y - 1", 0.0),
        ("12/x/y", 2.0),
        ("(-y)^3", -8.0),
        ("if(x < y or not y == 2, 1, min(x, 7))", 3.0),
        ("x > y and y > 1", 1.0),
        ("atan2(0, -1)/pi", 1.0),
        ("if(x > 0, 1, sqrt(-x))", 1.0),
    ];
    for (text, expected) in cases {
        assert_eq!(value(text, [3.0, 2.0]), expected, "{text}");
    }
}

#[test]
fn nan_is_never_hidden() {
    for text in [
        "max(sqrt(-x), 1)",
        "if(log(-x) > 0, 1, 2)",
        "0 * sqrt(-x)",
        "sign(log(-x))",
    ] {
        assert!(value(text, [1.0, 0.0]).is_nan(), "{text}");
    }
}

#[test]
fn faults_name_their_place_and_limits_hold() {
    let fault = |text: &str| text.parse::<Expression>().unwrap_err().to_string();
    assert!(fault("1 + sni(x)").contains("`sin`") && fault("1 + sni(x)").contains("character 5"));
    for text in [
        "",
        "2x",
        "(1",
        "1 +",
        "m",
        "sin(1, 2)",
        "1e999",
        &"(".repeat(100_000),
        &"-".repeat(100_000),
        &["x"; 5000].join("+"),
    ] {
        assert!(text.parse::<Expression>().is_err(), "{text:.20}");
    }
}

#[test]
fn gradients_agree_with_differences() {
    let is_binary = |name: &str| Binary::from_word(name).is_some();
    let call = |name: &str| {
        if is_binary(name) {
            format!("{name}(x*x, y + 0.1)")
        } else {
            format!("{name}(x*y)")
        }
    };
    for text in Expression::functions()
        .filter(|&name| name != "if")
        .map(call)
        .chain(["x^y / (1 + y^3) - if(x < y, x, y^2)".into()])
    {
        let gradient = text
            .parse::<Expression>()
            .unwrap()
            .gradient()
            .map(|field| field.at([0.7, 0.4], 0));
        for (k, step) in [[1e-6, 0.0], [0.0, 1e-6]].into_iter().enumerate() {
            let difference = (value(&text, [0.7 + step[0], 0.4 + step[1]])
                - value(&text, [0.7 - step[0], 0.4 - step[1]]))
                / 2e-6;
            assert!((gradient[k] - difference).abs() < 1e-8, "{text}");
        }
    }
}

fn holds(text: &str, at: [f64; 2], uncertainty: f64) -> bool {
    let value = text
        .parse::<Expression>()
        .unwrap()
        .tolerant(uncertainty)
        .at(at, 0);
    assert!(value == 0.0 || value == 1.0, "{text}");
    value == 1.0
}

#[test]
fn all_six_comparisons_agree_on_what_is_equal_but_for_rounding() {
    let diagonal = std::f64::consts::FRAC_1_SQRT_2;
    let cases = [
        ("x + y", "0.3", [0.1, 0.2], 1.0),
        ("x + y - 0.3", "0", [0.1, 0.2], 1.0),
        ("x", "0.5", [0.5 - 1.3e-12, 0.0], 1.0),
        ("y", "0.5*x", [2e-13, -1e-13], 1.0),
        ("1e9*x", "0.5*1e9", [0.5 + 2e-12, 0.0], 1.0),
        ("x + y", "0.707106781187", [diagonal, 0.0], 1.0),
        ("atan2(y, x)", "pi/4", [0.3, 0.1 + 0.2], 1.0),
        (
            "x^2 + y^2",
            "1e6^2",
            [1e6 * diagonal, 1e6 * diagonal + 1e-7],
            1e6,
        ),
        ("x + y", "3e-13", [1e-13, 2.0000000000001e-13], 1e-12),
    ];
    for (left, right, [x, y], size) in cases {
        let verdicts = |at| {
            ["<", "<=", "==", "!=", ">=", ">"]
                .map(|op| holds(&format!("{left} {op} {right}"), at, 1e-10 * size))
        };
        assert_eq!(
            verdicts([x, y]),
            [false, true, true, false, true, false],
            "{left}"
        );
        let [less, at_most, equal, unequal, at_least, greater] = verdicts([x + 1e-8 * size, y]);
        assert!(
            unequal && !equal && less != greater && less == at_most && greater == at_least,
            "{left}"
        );
    }
}

#[test]
fn an_inequality_with_a_margin_of_its_own_is_taken_as_written() {
    let texts = [
        "x < 1e-9",
        "abs(x) < 1e-12",
        "abs(x) <= 10^-14",
        "x > 1 - 1e-9",
        "x > 0.999999999999",
        "pi*x > pi*(1 - 1e-12)",
        "x - 1e-12 < 0",
        "hypot(x, y) < 1e-12",
        "(x - 1)^2 < 1e-24",
    ];
    for text in texts {
        for x in [0.0, 1e-13, 2e-12, 2e-9, 1.0 - 2e-9, 1.0 - 2e-12, 1.0] {
            for uncertainty in [1e-10, 1e-6] {
                assert_eq!(
                    holds(text, [x, 0.0], uncertainty),
                    value(text, [x, 0.0]) == 1.0,
                    "{text} at {x}"
                );
            }
        }
    }
}

#[test]
fn a_jump_or_a_pole_makes_no_different_terms_equal() {
    for text in [
        "floor(x) == -2",
        "sign(y) == 1",
        "atan2(y, x) <= 0",
        "mod(x, 1) == 0.5",
        "1/y == 5",
        "(y == 0) == 0",
    ] {
        assert!(!holds(text, [-1.0, 0.0], 1e-10), "{text}");
    }
}

fn formula() -> impl Strategy<Value = String> {
    let operators =
        prop::sample::select(&["+", "-", "*", "/", "^", "<", "==", " and ", " or "][..]);
    prop::sample::select(&["x", "y", "2", "0.5", "1e-3", "pi"][..])
        .prop_map(String::from)
        .prop_recursive(5, 40, 2, move |inner| {
            prop_oneof![
                (inner.clone(), operators.clone(), inner.clone())
                    .prop_map(|(a, op, b)| format!("({a}){op}({b})")),
                (prop::sample::select(&["-", "not", "sin", "abs"][..]), inner)
                    .prop_map(|(name, a)| format!("{name}({a})")),
            ]
        })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn printing_keeps_the_value(text in formula()) {
        let printed = text.parse::<Expression>().unwrap().to_string();
        prop_assert_eq!(&printed.parse::<Expression>().unwrap().to_string(), &printed);
        let (a, b) = (value(&text, [0.3, -1.7]), value(&printed, [0.3, -1.7]));
        prop_assert!(a == b || a.is_nan() && b.is_nan());
    }

    #[test]
    fn any_text_is_parsed_or_refused_at_a_place_within_it(text in "([-+*/^(),<=> .e0-9xy]|sin|if|min|not|π|\\PC){0,14}") {
        match text.parse::<Expression>() {
            Ok(expression) => prop_assert!(expression.to_string().parse::<Expression>().is_ok()),
            Err(error) => prop_assert!(matches!(error, Error::Expression { column, .. } if column <= text.chars().count() + 1), "{}", error),
        }
    }
}
