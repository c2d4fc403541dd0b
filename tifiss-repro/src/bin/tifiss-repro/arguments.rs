//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};

/// Runs adaptive finite element experiments, archives them as plain text, and checks them.
#[derive(Parser)]
#[command(
    version,
    after_help = "\
Examples:
  tifiss-repro init study && cd study
  tifiss-repro run experiments/example2.yaml
  tifiss-repro verify

Exit status: 0 all well, 1 a check failed, 2 bad input or any other error."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// The archive's folder
    #[arg(
        long,
        global = true,
        value_name = "DIR",
        default_value = "results",
        display_order = 100
    )]
    pub archive: PathBuf,
    /// How many threads solve; all cores by default. The results do not depend on it
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), display_order = 100)]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve experiments and archive the runs
    #[command(after_help = "\
Examples:
  tifiss-repro run experiments/example2.yaml
  tifiss-repro run plate.yaml --set method.theta=0.3 --set stop.tolerance=1e-4")]
    Run {
        #[command(flatten)]
        inputs: Inputs,
        /// Run only this combination of a sweep, counted from 1 as `plan` lists them
        #[arg(long, value_name = "K")]
        only: Option<usize>,
    },
    /// Check the hashes of archived runs, rerun them, and give each a verdict
    #[command(after_help = "\
Examples:
  tifiss-repro verify --quick
  tifiss-repro verify example2 --strict")]
    Verify {
        /// Experiments, or runs as NAME/ID; all by default
        names: Vec<String>,
        /// Fail unless every number has the same bits
        #[arg(long)]
        strict: bool,
        /// Check only the hashes of long runs, and say which
        #[arg(long)]
        quick: bool,
    },
    /// Show what differs between two runs, or between two archives
    #[command(after_help = "\
Examples:
  tifiss-repro compare example1-local example1-two-level
  tifiss-repro compare results other/results")]
    Compare {
        /// A run as NAME or NAME/ID, a run's folder, or an archive's folder
        a: String,
        /// Another of the same kind
        b: String,
        /// Fail unless every number has the same bits
        #[arg(long)]
        strict: bool,
    },
    /// Put each published number beside ours, with a verdict
    #[command(after_help = "\
Examples:
  tifiss-repro validate
  tifiss-repro validate example2 --format latex")]
    Validate {
        /// Experiments by name, or experiment files; by default all in the folder of experiments
        names: Vec<String>,
        /// The folder of experiment files
        #[arg(long, value_name = "DIR", default_value = "experiments")]
        experiments: PathBuf,
        #[command(flatten)]
        format: FormatOption,
    },
    /// Measure and archive the spread of the outcome over orders of tied indicators
    #[command(after_help = "\
The outcomes are archived as NAME-ties. The first seed that gives every claimed final value is archived as NAME-seed-K.

Example:
  tifiss-repro ties experiments/example1-two-level.yaml --seeds 200")]
    Ties {
        /// An experiment file
        file: PathBuf,
        /// How many seeds to try
        #[arg(long, value_name = "N", default_value_t = 100, value_parser = value_parser!(u64).range(1..=1_000_000))]
        seeds: u64,
        /// The first seed
        #[arg(long, value_name = "K", default_value_t = 1, value_parser = value_parser!(u64).range(..u64::MAX / 2))]
        first: u64,
        /// Change a key of the experiment
        #[arg(long, value_name = "KEY=VALUE")]
        set: Vec<String>,
    },
    /// List the archived runs
    #[command(after_help = "Example:\n  tifiss-repro list --format csv")]
    List {
        #[command(flatten)]
        format: FormatOption,
    },
    /// Print the iterations of a run
    #[command(after_help = "\
Examples:
  tifiss-repro show example2 --format latex
  tifiss-repro show example4-iv --table indices")]
    Show {
        /// NAME for the run that `run` last made or found, or NAME/ID
        name: String,
        /// Another table of the run: timings, indices, sobol, reference or summary
        #[arg(long, value_name = "NAME", default_value = "iterations")]
        table: String,
        #[command(flatten)]
        format: FormatOption,
    },
    /// Draw a figure as SVG or PNG
    #[command(after_help = "\
Examples:
  tifiss-repro plot example1-local example1-two-level -o convergence.svg
  tifiss-repro plot example4-iv --kind variance --surface -o variance.png
  tifiss-repro plot --paper 8")]
    Plot(Plot),
    /// Write one self-contained HTML page with figures, tables, claims and provenance
    #[command(after_help = "Example:\n  tifiss-repro report -o report.html")]
    Report {
        /// The file to write
        #[arg(short, long, value_name = "FILE", default_value = "report.html")]
        output: PathBuf,
        /// The folder of experiment files, whose claims are judged [default: experiments, if it exists]
        #[arg(long, value_name = "DIR")]
        experiments: Option<PathBuf>,
    },
    /// Write a run's fields as VTU, its mesh as Gmsh, or its iterations as CSV
    #[command(after_help = "\
Examples:
  tifiss-repro export example2 -o example2.vtu
  tifiss-repro export example3-r0.2 --iteration 1 -o coarse.msh")]
    Export {
        /// NAME for the run that `run` last made or found, or NAME/ID
        name: String,
        /// The file to write [default: NAME-ITERATION.vtu or .msh, or NAME.csv]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// The format [default: by the file's ending, or vtu]
        #[arg(long, ignore_case = true)]
        format: Option<ExportFormat>,
        /// The iteration whose snapshot is written [default: the latest that is kept]
        #[arg(long, value_name = "K")]
        iteration: Option<usize>,
    },
    /// Check experiment files without solving
    #[command(after_help = "Example:\n  tifiss-repro check experiments")]
    Check {
        #[command(flatten)]
        inputs: Inputs,
    },
    /// List the runs that experiment files expand to, with their folders
    #[command(
        after_help = "Example:\n  tifiss-repro plan experiments/gallery/theta-sweep.yaml --format json"
    )]
    Plan {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        format: FormatOption,
    },
    /// Start a study: write the built-in experiments and the Snakemake workflow into a folder
    #[command(after_help = "Example:\n  tifiss-repro init study")]
    Init {
        /// The study's folder
        dir: PathBuf,
    },
    /// Print the JSON Schema of experiment files, for editors
    #[command(after_help = "Example:\n  tifiss-repro schema > experiment.schema.json")]
    Schema,
    /// Print a script that completes this command in a shell
    #[command(after_help = "Example:\n  source <(tifiss-repro completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Inputs {
    /// Experiment files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Change a key of the experiments
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Use this name, and not the file's stem
    #[arg(long)]
    pub name: Option<String>,
}

#[derive(Args)]
pub struct FormatOption {
    /// csv and json have every digit; the others are rounded for reading
    #[arg(long, default_value = "table", ignore_case = true)]
    pub format: Format,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Json,
    Latex,
    Markdown,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ExportFormat {
    Vtu,
    #[value(alias = "gmsh")]
    Msh,
    Csv,
}

#[derive(Args)]
pub struct Plot {
    /// Runs, as NAME or NAME/ID
    #[arg(required_unless_present = "paper")]
    pub names: Vec<String>,
    /// What to draw [default: convergence, or the spread of an ensemble]
    #[arg(long, ignore_case = true)]
    pub kind: Option<Kind>,
    /// Draw a field as a surface, not as a colour map
    #[arg(long, requires = "kind")]
    pub surface: bool,
    /// The iteration whose snapshot is drawn [default: the latest that is kept]
    #[arg(long, value_name = "K", requires = "kind")]
    pub iteration: Option<usize>,
    /// A figure of the T-IFISS paper: 1 to 12, or `spread`
    #[arg(long, value_name = "FIGURE", conflicts_with_all = ["names", "kind"])]
    pub paper: Option<String>,
    /// The .svg or .png file to write [default: NAME-KIND.svg]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Kind {
    Convergence,
    Effectivity,
    Spread,
    Mesh,
    Solution,
    Mean,
    Variance,
    Dual,
    Weight,
    Indicators,
}
