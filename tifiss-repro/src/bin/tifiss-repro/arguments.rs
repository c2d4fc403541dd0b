//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};

use crate::plot_options::PlotOptions;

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
  tifiss-repro verify example2 --strict
  tifiss-repro verify example2 --as-built --record")]
    Verify(Verify),
    /// Show what differs between two runs, two archives, or a run and another program's table
    #[command(after_help = "\
Examples:
  tifiss-repro compare example1-local example1-two-level
  tifiss-repro compare results other/results
  tifiss-repro compare example2 matlab.csv --tolerance 1e-6")]
    Compare(Compare),
    /// Put each published number beside ours, with a verdict
    #[command(after_help = "\
Examples:
  tifiss-repro validate
  tifiss-repro validate example2 --format latex")]
    Validate {
        /// Experiments by name, experiment files or paper files; by default all in the folder of experiments
        names: Vec<String>,
        /// Only the members of a sweep that have this value
        #[arg(long = "where", value_name = "KEY=VALUE")]
        conditions: Vec<String>,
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
    /// Show how results and time changed with each version of the code
    #[command(after_help = "\
Examples:
  tifiss-repro history --format csv
  tifiss-repro history example2 -o history.svg")]
    History {
        /// Experiments, or runs as NAME/ID; all by default
        names: Vec<String>,
        /// Also draw the history in this file
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        #[command(flatten)]
        format: FormatOption,
    },
    /// Remove one run, with its confirmations
    #[command(after_help = "Example:\n  tifiss-repro remove plate/378f089540a1")]
    Remove {
        /// The run; the start of its id will do
        #[arg(value_name = "NAME/ID")]
        run: String,
    },
    /// Print the iterations of a run or a sweep
    #[command(after_help = "\
Examples:
  tifiss-repro show example2 --format latex
  tifiss-repro show example2 --columns dofs,estimate,seconds --rates estimate
  tifiss-repro show theta-sweep --table outcomes --where theta=0.5
  tifiss-repro show groundwater --of probe_1 --above 0.2")]
    Show(Show),
    /// Draw a figure as SVG, PDF or PNG
    #[command(after_help = "\
Examples:
  tifiss-repro plot example1-local example1-two-level -o convergence.svg
  tifiss-repro plot example4-iv --kind variance --surface -o variance.png
  tifiss-repro plot theta-sweep --where estimator=two-level --x seconds -o time.pdf
  tifiss-repro plot example2 --kind mesh --zoom -0.01,0.01,-0.01,0.01
  tifiss-repro plot --paper 8")]
    Plot(Box<Plotting>),
    /// Write one self-contained HTML page with figures, tables, claims and provenance
    #[command(
        after_help = "Examples:\n  tifiss-repro report -o report.html\n  tifiss-repro report paper.yaml"
    )]
    Report {
        /// A paper file [default: the whole archive, with what it has of the T-IFISS paper]
        #[arg(conflicts_with = "experiments")]
        paper: Option<PathBuf>,
        /// The file to write
        #[arg(short, long, value_name = "FILE", default_value = "report.html")]
        output: PathBuf,
        /// The folder of experiment files, whose claims are judged [default: experiments, if it exists]
        #[arg(long, value_name = "DIR")]
        experiments: Option<PathBuf>,
    },
    /// Write a paper's figures, tables and claimed numbers into a folder for LaTeX
    #[command(after_help = "\
Put \\input{DIR/results} in your preamble; that file lists the macros. DIR/overview.tex shows everything.

Example:
  tifiss-repro latex paper.yaml -o latex")]
    Latex {
        /// A paper file
        paper: PathBuf,
        /// The folder to write
        #[arg(short, long, value_name = "DIR", default_value = "latex")]
        output: PathBuf,
    },
    /// Write a run's fields as VTU, its mesh as Gmsh, its iterations as CSV, or its system as Matrix Market
    #[command(after_help = "\
Examples:
  tifiss-repro export example2 -o example2.vtu
  tifiss-repro export example3-r0.2 --iteration 1 -o coarse.msh
  tifiss-repro export example2 --format mtx -o system")]
    Export {
        /// NAME for the run that `run` last made or found, or NAME/ID
        name: String,
        /// The file to write, or for mtx the folder [default: NAME-ITERATION.vtu, .msh or -mtx, or NAME.csv]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// The format [default: by the file's ending, or vtu]
        #[arg(long, ignore_case = true)]
        format: Option<ExportFormat>,
        /// The iteration whose snapshot is written [default: the latest that is kept]
        #[arg(long, value_name = "K")]
        iteration: Option<usize>,
        /// Write the own mesh and function of this index of a multilevel run, such as 1,0,2
        #[arg(long, value_name = "DEGREES")]
        index: Option<String>,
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
    #[command(
        after_help = "Examples:\n  tifiss-repro init study\n  tifiss-repro init my-paper --starter"
    )]
    Init {
        /// The study's folder
        dir: PathBuf,
        /// Write a small paper to make your own, in place of the built-in experiments
        #[arg(long)]
        starter: bool,
    },
    /// Print the JSON Schema of experiment files, for editors
    #[command(after_help = "Example:\n  tifiss-repro schema > experiment.schema.json")]
    Schema {
        /// That of paper files
        #[arg(long)]
        paper: bool,
    },
    /// Print a script that completes this command in a shell
    #[command(after_help = "Example:\n  source <(tifiss-repro completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Inputs {
    /// Experiment files, folders of them, or paper files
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
pub struct Verify {
    /// Experiments, or runs as NAME/ID; all by default
    pub names: Vec<String>,
    /// Fail unless every number has the same bits
    #[arg(long)]
    pub strict: bool,
    /// Check only the hashes of long runs, and say which
    #[arg(long)]
    pub quick: bool,
    /// Leave a confirmation beside each run that is identical or equivalent
    #[arg(long)]
    pub record: bool,
    /// Who confirms [default: git's user.name, or the login name]
    #[arg(long, value_name = "NAME", requires = "record")]
    pub by: Option<String>,
    /// Rerun with the code that made each run, built from git
    #[arg(long)]
    pub as_built: bool,
    /// A repository of this project that you trust, by folder or URL [default: the checkout that built this command]
    #[arg(long, value_name = "REPOSITORY", requires = "as_built")]
    pub repository: Option<OsString>,
    /// Where builds are kept [default: ~/.cache/tifiss/builds]
    #[arg(long, value_name = "DIR", requires = "as_built")]
    pub cache: Option<PathBuf>,
}

#[derive(Args)]
pub struct Compare {
    /// A run as NAME or NAME/ID, a run's folder, or an archive's folder
    pub a: String,
    /// Another of the same kind, or a file with another program's table
    pub b: String,
    /// Fail unless every number has the same bits
    #[arg(long)]
    pub strict: bool,
    /// For a table: the relative tolerance [default: the digits given, and no closer than 1e-8]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub tolerance: Option<f64>,
    /// For a table: the run's name for each of its columns in order, or - to leave one out [default: its header]
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub columns: Option<Vec<String>>,
    /// For a table: let it lack rows of the run, and have empty cells
    #[arg(long)]
    pub partial: bool,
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
    Mtx,
}

#[derive(Args)]
pub struct Members {
    /// Only the members of a sweep that have this value. Several for one key are alternatives
    #[arg(long = "where", value_name = "KEY=VALUE")]
    pub conditions: Vec<String>,
    /// Take every input that is archived under a name, and not only what was last asked for
    #[arg(long)]
    pub all: bool,
}

#[derive(Args)]
pub struct Show {
    /// NAME for the run or the sweep that `run` last made or found, or NAME/ID
    pub name: String,
    /// Another table: outcomes, timings, summary, reference; of a random run also distribution, density, sobol,
    /// indices, coefficients and recurrence; levels of a multilevel Galerkin run, and points of collocation
    #[arg(long, value_name = "NAME", default_value = "iterations")]
    pub table: String,
    /// Only these columns. `seconds` and the times of the stages may be among them
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub columns: Vec<String>,
    /// Add the observed rates of these columns against dofs
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub rates: Vec<String>,
    #[command(flatten)]
    pub members: Members,
    #[command(flatten)]
    pub format: FormatOption,
    #[command(flatten)]
    pub asking: Asking,
}

/// Any of these chooses the table `distribution`.
#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The distribution of a random run")]
pub struct Asking {
    /// Only these results, such as probe_1,goal
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub of: Vec<String>,
    /// The probabilities of the quantiles [default: 0.05,0.5,0.95]
    #[arg(
        long,
        value_name = "P,Q",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    pub quantiles: Vec<f64>,
    /// Add the probability of a value above each of these
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub above: Vec<f64>,
    /// Add the probability of a value below each of these
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub below: Vec<f64>,
    /// How many values of the surrogate to draw [default: 100000]
    #[arg(long, value_name = "N")]
    pub samples: Option<usize>,
}

#[derive(Args)]
pub struct Plotting {
    /// Runs or sweeps, as NAME or NAME/ID; with --paper, a paper file in place of the T-IFISS paper
    #[arg(required_unless_present = "paper")]
    pub names: Vec<String>,
    /// A figure of a paper, by its number or name. The T-IFISS paper has 1 to 12, and `spread`
    #[arg(long, value_name = "FIGURE", conflicts_with_all = ["PlotOptions", "Members"])]
    pub paper: Option<String>,
    /// The .svg, .pdf or .png file to write [default: NAME-KIND.svg]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub members: Members,
    #[command(flatten)]
    pub options: PlotOptions,
}
