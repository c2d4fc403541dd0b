//! `compare` with another program's table.

use tifiss_repro::{ForeignTable, Run, Verdict};

use crate::study::{SMALL, Study};

/// The run's dofs, estimates and energies, with each row printed by `line`.
fn table(run: &Run, header: &str, line: impl Fn(usize, f64, f64, f64) -> String) -> String {
    let number = |row, column| run.iterations().number(row, column).unwrap();
    let lines = (0..6).map(|k| {
        line(
            k + 1,
            number(k, "dofs"),
            number(k, "estimate"),
            number(k, "energy"),
        ) + "\n"
    });
    format!("{header}\n{}", lines.collect::<String>())
}

fn verdict(run: &Run, text: &str) -> Verdict {
    ForeignTable::from_text("t.csv", text)
        .compare(run)
        .unwrap()
        .verdict()
}

#[test]
fn numbers_are_judged_to_their_digits_or_to_a_tolerance() {
    let (study, _) = Study::with_run(SMALL);
    let run = study.run("small");
    study.ok(&["export", "small", "-o", "own.csv"]);
    study.expect(
        &["compare", "small", "own.csv", "--strict"],
        0,
        &["identical"],
    );

    let energies = |digits: usize, shift: f64| {
        table(&run, "Energy,CPU time", |_, _, _, energy| {
            format!("{:.digits$},1", energy + shift)
        })
    };
    assert_eq!(verdict(&run, &energies(4, 0.0)), Verdict::Equivalent);
    assert_eq!(verdict(&run, &energies(4, 1e-4)), Verdict::Diverged);
    assert_eq!(verdict(&run, &energies(16, 2e-9)), Verdict::Equivalent);
    assert_eq!(verdict(&run, &energies(16, 2e-8)), Verdict::Diverged);
    let off_by_one = table(&run, "dofs", |_, dofs, _, _| format!("{}", dofs + 1.0));
    assert_eq!(verdict(&run, &off_by_one), Verdict::Diverged);

    let compare = |more: &[&str], status, phrases: &[&str]| {
        study.expect(
            &[&["compare", "small", "t.csv"], more].concat(),
            status,
            phrases,
        );
    };
    study.write("t.csv", energies(8, 1e-4));
    let left_out = [
        "left out of the table: CPU time",
        "left out of the run: iteration, elements",
    ];
    compare(
        &[],
        1,
        &["iteration 1, column energy, line 2", "and 1 more"],
    );
    compare(&["--tolerance", "1e-3"], 0, &left_out);
    compare(&["--tolerance", "1e-4"], 1, &["diverged"]);
    for wrong in ["-1", "nan", "5"] {
        compare(&["--tolerance", wrong], 2, &["at least 0 and below 1"]);
    }
    study.write("t.csv", energies(0, 0.0));
    compare(&[], 0, &["warning: 6 number(s) agree only since"]);
    study.expect(
        &["compare", "small", "small", "--partial"],
        2,
        &["for tables alone"],
    );
}

#[test]
fn tables_are_read_as_spreadsheets_and_matlab_save_them() {
    let (study, _) = Study::with_run(&SMALL.replace("l-shape", "{shape: l-shape, level: 6}"));
    let run = study.run("small");
    let grouped =
        |dofs: f64, mark: &str| format!("{}{mark}{:03}", (dofs / 1e3).floor(), dofs % 1e3);
    for factor in [1.0, 1.01] {
        let german = table(
            &run,
            "sep=;\nMaße, energy;;;\n\nIteration;DOFs;Estimate;",
            |k, n, e, _| {
                format!(
                    "{k};{};{};",
                    grouped(n, "."),
                    format!("{:.5E}", e * factor).replace('.', ",")
                )
            },
        ) + ";;;\nQuelle: eigene Rechnung;;;\n";
        let english = table(
            &run,
            "\u{feff}\"iteration\",\"dofs\",\"estimate\"",
            |k, n, e, _| format!("{k},\"{}\",{:.7}\r", grouped(n, ","), e * factor),
        );
        let displayed = table(
            &run,
            "   iteration   dofs   estimate\n   _____   ____   ____\n",
            |k, n, e, _| format!("  {k:4}  {n:8}  {:.4e}", e * factor),
        );
        let fortran = table(&run, "% Results\n% dofs estimate", |_, n, e, _| {
            format!("{n:.7e} {:.7e}", e * factor).replace('e', "D")
        });
        let tabs = table(&run, "iteration\tfinal dofs\testimate", |k, _, e, _| {
            format!("{k}\t\t{}", e * factor)
        });
        let utf16 = format!("\u{feff}{tabs}");
        let contents = [
            german.chars().map(|c| c as u8).collect(),
            english.into_bytes(),
            displayed.into_bytes(),
            fortran.into_bytes(),
            utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ];
        let (status, phrase) = if factor == 1.0 {
            (0, "the table has 6 row(s)")
        } else {
            (1, "column estimate")
        };
        for content in contents {
            study
                .write("t.txt", content)
                .expect(&["compare", "small", "t.txt"], status, &[phrase]);
        }
        let bare = table(&run, "", |k, n, e, _| {
            format!("{},{n},{:.5e}", k - 1, e * factor)
        });
        study
            .write("t.txt", bare)
            .expect(&["compare", "small", "t.txt"], 2, &["--columns"]);
        study.expect(
            &["compare", "small", "t.txt", "--columns", "-,dofs,estimate"],
            status,
            &[phrase],
        );
    }
}

#[test]
fn what_is_missing_or_unclear_never_passes() {
    let (study, _) = Study::with_run(SMALL);
    let whole = table(&study.run("small"), "iteration,dofs", |k, dofs, _, _| {
        format!("{k},{dofs}")
    });
    let cases: [(&str, _, _); 14] = [
        (
            &whole.replace("1,33\n", ""),
            1,
            "lacks 1 of the run's 6 rows, first iteration 1",
        ),
        (&whole.replace("1,33", "1,"), 1, "33 against an empty cell"),
        (&whole.replace("1,33", "1,NaN"), 1, "33 against NaN"),
        (&whole.replace("1,33", "1,Inf"), 1, "33 against Inf"),
        (&whole.replace("1,33", "0,33"), 1, "it counts from 1"),
        (
            &format!("{whole}7,99\n"),
            1,
            "line 8: the run has no iteration `7`",
        ),
        (
            &whole.replace("1,33", "\n\n1,#REF!"),
            2,
            "t.csv:4: `#REF!` under dofs is no number",
        ),
        (
            &whole.replace("1,33", "1,33,5"),
            2,
            "t.csv:2: the line has 3 cells for 2 names",
        ),
        (
            &whole.replace("dofs", "unknowns"),
            2,
            "nothing was compared",
        ),
        ("iteration,dofs\n", 2, "nothing was compared"),
        ("dofs,DOFs\n33,33", 2, "two columns stand for dofs"),
        ("dofs;energy\n33;1,234", 2, "decimals or thousands"),
        (
            "estimate;energy\n0.5;0,5",
            2,
            "write all numbers in one way",
        ),
        ("PK\x03\x04", 2, "save the sheet as CSV"),
    ];
    for (text, status, phrase) in cases {
        study
            .write("t.csv", text)
            .expect(&["compare", "small", "t.csv"], status, &[phrase]);
    }
    study.write("t.csv", "iteration,dofs\n3,\n1,33");
    study.expect(
        &["compare", "small", "t.csv", "--partial"],
        0,
        &["compared 1 number(s)", "1 empty cell(s)"],
    );
    study.expect(
        &["compare", "small", "t.csv", "--columns", "-,dof"],
        2,
        &["did you mean `dofs`?"],
    );
    study.expect(
        &["compare", "small", "lost.csv"],
        2,
        &["cannot read lost.csv"],
    );
}
