//! What the commands say and do once a run is archived.

use tifiss_repro::{Archive, Membership, Run};

use crate::output::note;

/// Where a run was just stored, and how it ended.
pub fn whereabouts(archive: &Archive, run: &Run) -> String {
    let (folder, manifest) = (
        archive.path().join(run.name()).join(run.id()),
        run.manifest(),
    );
    let part = if run.is_finished() {
        String::new()
    } else {
        format!("{} sound row(s) ", run.iterations().rows().len())
    };
    format!(
        "{part}archived in {} ({:.2} s, stopped: {})",
        folder.display(),
        manifest.seconds,
        manifest.stopped
    )
}

/// Lets the run's name mean this run, or says that it does not.
pub fn choose(archive: &Archive, run: &Run) {
    choose_as(archive, run, None);
}

/// The same, or the sweep that the run is a member of.
pub fn choose_as(archive: &Archive, run: &Run, membership: Option<&Membership>) {
    if let Err(error) = archive.choose_as(run, membership) {
        note(format_args!(
            "warning: `{}` still means another run, so call this one {run}: {error}",
            run.name()
        ));
    }
}
