//! The `tifiss-repro` command.

mod archiving;
mod arguments;
mod checking;
mod comparing;
mod inputs;
mod keeping;
mod output;
mod planning;
mod plot_options;
mod presenting;
mod running;
mod showing;
mod signals;
mod verifying;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use tifiss_repro::{Archive, Error, Result};

use arguments::{Arguments, Command};

/// Each iteration frees and takes large arrays. This allocator keeps their pages, where the system's returns them.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    // A limit on file size then gives an error that can be cleaned up after, and does not end the process.
    #[cfg(unix)]
    drop(signal_hook::flag::register(
        signal_hook::consts::SIGXFSZ,
        Default::default(),
    ));

    let Arguments {
        command,
        archive,
        threads,
    } = Arguments::parse();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .stack_size(16 << 20)
        .build();
    let pool = pool.map_err(|error| output::wrong("--threads", format!("{error}; ask for fewer")));
    let outcome = pool.and_then(|pool| pool.install(|| execute(command, &Archive::at(archive))));
    match outcome.and_then(|passed| output::finish().map(|()| passed)) {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error @ Error::Corrupt { .. }) => {
            output::note(format_args!(
                "corrupt: {error}; restore the run's folder, or move it out of the archive or `remove` it, and run the experiment again"
            ));
            ExitCode::from(1)
        }
        Err(error) => {
            output::note(format_args!("error: {error}"));
            ExitCode::from(2)
        }
    }
}

/// Returns whether the command's check, if it is one, passed.
fn execute(command: Command, archive: &Archive) -> Result<bool> {
    match command {
        Command::Verify(verify) => return verify.execute(archive),
        Command::Compare(compare) => return compare.execute(archive),
        Command::Validate {
            names,
            conditions,
            experiments,
            format,
        } => {
            return checking::validate(archive, &experiments, &names, &conditions, format.format);
        }
        Command::Run { inputs, only } => running::run(archive, &inputs, only)?,
        Command::Ties {
            file,
            seeds,
            first,
            set,
        } => running::ties(archive, &file, &set, [first, seeds])?,
        Command::Check { inputs } => planning::check(&inputs)?,
        Command::Plan { inputs, format } => planning::plan(archive, &inputs, format.format)?,
        Command::List { format } => {
            let list = archive.list()?;
            output::table(&list, format.format);
            if list.rows().is_empty() {
                output::note(format_args!(
                    "there are no runs in {}",
                    archive.path().display()
                ));
            }
        }
        Command::History {
            names,
            output,
            format,
        } => keeping::history(archive, &names, format.format, output.as_deref())?,
        Command::Remove { run } => keeping::remove(archive, &run)?,
        Command::Show(show) => presenting::show(archive, show)?,
        Command::Plot(plot) => presenting::plot(archive, *plot)?,
        Command::Export {
            name,
            output,
            format,
            iteration,
            index,
        } => showing::export(archive, &name, output, format, iteration, index.as_deref())?,
        Command::Report {
            paper,
            output,
            experiments,
        } => presenting::report(archive, paper, experiments, &output)?,
        Command::Latex { paper, output } => return presenting::latex(archive, &paper, &output),
        Command::Init { dir, starter } => {
            let (paths, next) = if starter {
                (
                    tifiss_repro::init_starter(&dir)?,
                    "tifiss-repro run paper.yaml\n  tifiss-repro latex paper.yaml\n  pdflatex article",
                )
            } else {
                (
                    tifiss_repro::init(&dir)?,
                    "tifiss-repro run experiments/example2.yaml\n  tifiss-repro verify",
                )
            };
            paths.iter().for_each(|path| output::line(path.display()));
            output::note(format_args!("next, in {}:\n  {next}", dir.display()));
        }
        Command::Schema { paper: true } => output::print(tifiss_repro::paper_schema()),
        Command::Schema { paper: false } => output::print(tifiss_repro::json_schema()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(
                shell,
                &mut Arguments::command(),
                "tifiss-repro",
                &mut script,
            );
            output::print(String::from_utf8_lossy(&script));
        }
    }
    Ok(true)
}
