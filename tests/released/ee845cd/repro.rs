//! Every public item of tifiss-repro, as a user's program names it.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};

use tifiss_repro::{
    Archive, Chart, Code, Comparison, Entry, Error, Experiment, ExperimentFile, Figure, Finding,
    Judgement, Machine, Manifest, Paper, Progress, Result, Run, Snapshot, Table, Validation,
    Verdict, compare, compare_archives, engine, gmsh, init, is_long, json_schema, report, validate,
    verify, vtu, write_file,
};

const SMALL: &str = "\
description: Small
domain: l-shape
problem: {source: 1}
stop: {iterations: 4}
reference: {element: P2}
claims: [{source: Table 1, quantity: dofs, iteration: 1, value: 33}, {source: Table 1, quantity: iterations, value: 4}]
";

fn small() -> Result<Experiment> {
    ExperimentFile::parse("small", SMALL)?.experiment()
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

#[test]
fn types_keep_their_traits() {
    fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
    fn sent<T: Debug + Send + Sync + 'static>() {}
    fn ordered<T: Ord>() {}
    fn copied<T: Copy>() {}
    fn equal<T: PartialEq>() {}
    fn shown<T: Display>() {}
    fn table<T: Default + Eq>() {}
    fn failure<T: std::error::Error + From<engine::Error> + Send + Sync + 'static>() {}
    macro_rules! all {
        ($check:ident: $($name:ty),*) => { $($check::<$name>();)* };
    }
    all!(shared: Archive, Entry, Run, Snapshot, Manifest, Code, Machine, Comparison, Verdict, Table);
    all!(shared: Chart, Figure, Experiment, ExperimentFile, Finding, Judgement, Validation);
    all!(sent: Paper, Progress);
    all!(ordered: Entry, Verdict, Finding);
    all!(copied: Verdict, Finding);
    all!(equal: Manifest, Code, Machine);
    all!(shown: Entry, Run, Comparison, Verdict, Table, Finding, Validation);
    all!(table: Table);
    all!(failure: Error);

    let errors = [
        Error::Input {
            place: "here".into(),
            message: "text".into(),
        },
        Error::Corrupt {
            run: "here".into(),
            file: "file".into(),
            message: "text".into(),
        },
        Error::Io {
            action: "read",
            path: "here".into(),
            source: std::io::Error::other("text"),
        },
        Error::Engine(engine::Error::Mesh("text".into())),
    ];
    assert!(
        errors
            .iter()
            .all(|error| error.to_string().contains("text"))
    );
}

#[test]
fn tables() -> Result<()> {
    let mut table = Table::new(["dofs", "estimate"]);
    table.push([10.0, 0.123456]);
    table.push_named([("dofs", "20".to_owned()), ("note", "text".to_owned())]);
    assert_eq!(table.columns(), ["dofs", "estimate", "note"]);
    let rows: &[Vec<String>] = table.rows();
    assert!(rows.len() == 2 && table.has("note"));
    assert_eq!(
        (
            table.cell(1, "note"),
            table.number(0, "dofs"),
            table.last("dofs")
        ),
        (Some("text"), Some(10.0), Some(20.0))
    );
    assert_eq!(table.numbers("estimate")?, [Some(0.123456), None]);
    assert_eq!(table.pairs("dofs", "estimate")?, [[10.0, 0.123456]]);
    assert_eq!(table.rounded().cell(0, "estimate"), Some("1.235e-01"));
    for text in [
        table.to_csv(),
        table.to_json(),
        table.to_latex(),
        table.to_html(),
        table.to_markdown(),
        table.to_string(),
    ] {
        assert!(text.contains("0.123456"));
    }
    table.evcxr_display();
    Ok(())
}

#[test]
fn experiments() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let written: Vec<PathBuf> = init(folder.path())?;
    let path = folder.path().join("experiments/gallery/two-materials.yaml");
    assert!(written.contains(&path) && ExperimentFile::find(folder.path())?.contains(&path));
    assert!(
        ExperimentFile::read(&path)?
            .experiment()?
            .mesh_file()
            .is_some_and(Path::exists)
    );
    assert!(json_schema().contains("tolerance"));

    let file = ExperimentFile::parse("small", SMALL)?
        .named("other")
        .set("sweep.method.theta=[0.3, 0.7]")?;
    assert!(file.is_sweep() && file.name() == "other");
    let members: Vec<Experiment> = file.experiments()?;
    let changes: &BTreeMap<String, String> = members[1].changes();
    assert_eq!((members.len(), &*changes["method.theta"]), (2, "0.7"));

    let experiment = small()?;
    experiment.check()?;
    let notes: &[String] = experiment.notes();
    assert!(notes.is_empty() && experiment.name() == "small");
    assert_eq!(
        (experiment.input_hash().len(), experiment.run_id().len()),
        (64, 12)
    );
    assert_eq!(
        ExperimentFile::parse("again", &experiment.to_yaml())?
            .experiment()?
            .input_hash(),
        experiment.input_hash()
    );
    let (adaptive, stop): (engine::Adaptive, engine::Stop) = experiment.adaptive()?;
    assert_eq!(adaptive.run(stop)?.number(), 4);

    let ensemble = ExperimentFile::parse("small", SMALL)?
        .ensemble(5, 2)?
        .experiment()?
        .run(|_| {})?;
    assert!(ensemble.is_ensemble() && ensemble.spread()?.rows().len() == 3);
    assert_eq!(experiment.reproducing_seeds(&ensemble), Some(vec![5, 6]));
    assert!(
        Chart::spread(&ensemble)?
            .figure()
            .to_svg()
            .contains("2 tie orders")
    );
    Ok(())
}

#[test]
fn archives() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let (archive, other) = (
        Archive::at(folder.path().join("first")),
        Archive::at(folder.path().join("second")),
    );
    let experiment = small()?;
    assert!(archive.find(&experiment)?.is_none());
    let mut seen: Vec<(Table, f64)> = Vec::new();
    let run: Run = archive.add(&experiment, |progress: &Progress| {
        seen.push((progress.row.clone(), progress.fraction))
    })?;
    assert_eq!(
        (seen.len(), seen[3].0.last("iteration"), seen[3].1),
        (4, Some(4.0), 1.0)
    );
    assert_eq!(other.store(&run)?.id(), run.id());

    let entry: Entry = archive.entry_for(&experiment);
    assert_eq!((entry.name(), entry.id()), (run.name(), run.id()));
    assert!(entry.path().starts_with(archive.path()));
    assert_eq!(archive.entries()?, archive.select(&["small"])?);
    assert_eq!(
        (archive.runs()?.len(), archive.list()?.rows().len()),
        (1, 1)
    );
    assert_eq!(
        Entry::at(entry.path()).open()?.iterations(),
        archive.run("small")?.iterations()
    );
    assert_eq!(
        Experiment::of_run(&run)?.input_hash(),
        experiment.input_hash()
    );

    let Manifest {
        format,
        input_hash,
        settings,
        code,
        machine,
        date,
        seconds,
        solver,
        stopped,
        ..
    } = run.manifest().clone();
    assert!(format >= 1_u32 && input_hash == experiment.input_hash() && settings.is_empty());
    assert!(
        date.starts_with("20") && seconds >= 0.0 && solver == "cholesky" && stopped == "iterations"
    );
    assert_eq!((&code, &machine), (&Code::current(), &Machine::current()));
    let Code {
        version,
        commit,
        dirty,
        source_digest,
        ..
    } = code;
    assert!(
        !version.is_empty() && commit.is_some() == dirty.is_some() && source_digest.len() == 64
    );
    let Machine {
        compiler,
        target,
        cpu,
        threads,
        ..
    } = machine;
    assert!(
        compiler.contains("rustc") && !target.is_empty() && !cpu.is_empty() && threads >= 1_usize
    );

    assert_eq!(
        (run.description(), run.setting("method.theta").as_deref()),
        ("Small", Some("0.5"))
    );
    assert_eq!(
        (
            run.timings().rows().len(),
            run.table("reference.csv")?.rows().len()
        ),
        (4, 1)
    );
    let warnings: Vec<String> = run.warnings();
    assert!(warnings.is_empty() && !is_long(&run) && run.best_rate() == -0.5);
    assert!(run.summary().to_string().contains("4 iterations"));

    let comparison: Comparison = verify(&entry, |_| {})?;
    assert_eq!(comparison.verdict(), Verdict::Identical);
    assert!(comparison.notes().is_empty() && comparison.differences().rows().is_empty());
    assert!(
        comparison.brief().starts_with("identical") && compare(&run, &run).verdict().passes(true)
    );
    assert_eq!(
        compare_archives(&archive, &other)?[0].verdict(),
        Verdict::Identical
    );
    assert_eq!(
        [Verdict::Equivalent, Verdict::Diverged, Verdict::Corrupt]
            .map(|verdict| verdict.passes(false)),
        [true, false, false]
    );

    let experiments = [experiment];
    let validation: Validation = validate(&archive, &experiments)?;
    let Judgement {
        experiment,
        source,
        quantity,
        published,
        ours,
        finding,
        spread,
        ..
    } = validation.judgements()[0].clone();
    assert_eq!(
        [experiment, source, quantity, published, ours],
        ["small", "Table 1", "dofs at iteration 1", "33", "33"]
    );
    assert!(finding == Finding::Reproduced && spread.is_none() && validation.passes());
    assert!(validation.table().rows().len() == 2 && validation.tally().contains("2 reproduced"));
    for other in [
        Finding::ReproducedUnderSeed(1),
        Finding::WithinSpread,
        Finding::NotReproduced,
        Finding::Holds,
        Finding::DoesNotHold,
        Finding::NotJudged,
    ] {
        assert!(finding < other);
    }
    assert!(report(&archive, &experiments)?.contains("Table 1"));

    archive.evcxr_display();
    run.evcxr_display();
    comparison.evcxr_display();
    validation.evcxr_display();
    Ok(())
}

#[test]
fn snapshots_and_figures() -> Result<()> {
    let run = small()?.run(|_| {})?;
    assert_eq!(run.snapshot_iterations(), [4]);
    let snapshot: Snapshot = run.snapshot(run.last_snapshot()?.iteration())?;
    let (points, triangles): (&[[f64; 2]], &[[usize; 3]]) =
        (snapshot.points(), snapshot.triangles());
    let (regions, indicators): (&[u32], &[f64]) = (snapshot.regions(), snapshot.indicators());
    assert!(regions.len() == triangles.len() && indicators.len() == triangles.len());
    assert_eq!(snapshot.field_names().collect::<Vec<&str>>(), ["solution"]);
    assert_eq!(snapshot.field("solution")?.len(), points.len());
    assert!(
        vtu(&snapshot).contains("UnstructuredGrid") && gmsh(&snapshot)?.starts_with("$MeshFormat")
    );

    let own = Chart::new("x", "y", [true, false])
        .line("line", [[1.0, 2.0], [10.0, 3.0]])
        .point("point", [2.0, 2.0])
        .y_range(0.0, 5.0);
    let charts = [
        own,
        Chart::convergence()
            .curve("estimate", &run, "estimate")?
            .rate(-0.5),
        Chart::of_run(&run)?,
        Chart::estimates(&run)?,
        Chart::effectivity(&run)?,
    ];
    let pictures = [
        Figure::mesh(&snapshot),
        Figure::map(&snapshot, "indicators")?,
        Figure::surface(&snapshot, "solution")?,
    ];
    let figure = Figure::column([
        Figure::row(charts.iter().map(Chart::figure)),
        Figure::row(pictures),
    ])
    .title("Everything");
    assert!(figure.to_svg().contains("Everything"));
    let patterns = Figure::bisection_patterns()?;
    assert!(patterns.to_png().starts_with(b"\x89PNG"));

    let folder = tempfile::tempdir().unwrap();
    patterns.save(folder.path().join("figure.svg"))?;
    write_file(folder.path().join("notes/text.txt"), "text")?;
    assert!(
        folder.path().join("figure.svg").exists() && folder.path().join("notes/text.txt").exists()
    );

    charts[0].evcxr_display();
    patterns.evcxr_display();
    snapshot.evcxr_display();
    Ok(())
}

#[test]
fn the_paper() -> Result<()> {
    let paper = Paper::open(&Archive::at(in_project("results")))?;
    assert_eq!((Paper::FIGURES, Paper::TABLES), (12_usize, 3_usize));
    let captions: [&'static str; 2] = [Paper::figure_caption(3)?, Paper::table_caption(1)?];
    assert!(captions.iter().all(|caption| caption.contains("Example 1")));
    assert_eq!(
        paper.run("example2")?.iterations().last("dofs"),
        Some(253_231.0)
    );
    assert!(paper.claims(2)?.passes() && !paper.table(3)?.rows().is_empty());
    assert!(
        paper.figure(3)?.to_svg().contains("EES3")
            && paper.spread()?.to_svg().contains("published")
    );
    Ok(())
}
