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
