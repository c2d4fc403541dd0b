//! SIGINT and SIGTERM, which end the process once the run under way is archived.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tifiss_repro::{Archive, Attempt, Progress, Result, Run};

/// The attempt under way. A signal locks this for good, so that the command goes no further.
static CURRENT: Mutex<Option<Arc<Attempt>>> = Mutex::new(None);

fn current() -> MutexGuard<'static, Option<Arc<Attempt>>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Solves where a signal can reach the attempt.
pub fn solve(attempt: &Arc<Attempt>, progress: impl FnMut(&Progress)) -> Result<Run> {
    *current() = Some(attempt.clone());
    let outcome = attempt.solve(progress);
    *current() = None;
    outcome
}

/// Starts the thread that waits for a signal. Further signals are ignored, so that none cuts the storing short.
#[cfg(unix)]
pub fn listen(archive: &Archive) -> Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::{iterator::Signals, low_level};

    use crate::{archiving, output};

    let refusal = |error| output::wrong("the handler of signals", error);
    let mut signals = Signals::new([SIGINT, SIGTERM]).map_err(refusal)?;
    let archive = archive.clone();
    let wait = move || {
        let Some(signal) = signals.forever().next() else {
            return;
        };
        let name = low_level::signal_name(signal).unwrap_or("a signal");
        let current = current();
        let kept = current.as_ref().map(|attempt| attempt.interrupt(name));
        output::note(format_args!("\ninterrupted by {name}"));
        match kept {
            Some(Ok(Some(run))) => {
                output::note(archiving::whereabouts(&archive, &run));
                archiving::choose(&archive, &run);
            }
            Some(Err(error)) => output::note(format_args!("error: {error}")),
            Some(Ok(None)) | None => {}
        }
        // Dying of the signal also ends a shell's loop. The first process of a container cannot die so.
        if std::process::id() != 1 {
            drop(low_level::emulate_default_handler(signal));
        }
        std::process::exit(128 + signal);
    };
    std::thread::Builder::new().spawn(wait).map_err(refusal)?;
    Ok(())
}

#[cfg(not(unix))]
pub fn listen(_: &Archive) -> Result<()> {
    Ok(())
}
