//! The command verify.

use std::process::Command;

use tifiss_repro::{Archive, Builds, Entry, Result, Verdict, Verified, Verifier};

use crate::arguments::Verify;
use crate::output::{self, line, note, wrong};

impl Verify {
    fn witness(&self) -> Result<String> {
        let in_git = || {
            let done = Command::new("git").args(["config", "user.name"]).output();
            String::from_utf8(done.ok()?.stdout).ok()
        };
        let login = |name| std::env::var(name).ok();
        let names = match &self.by {
            Some(name) => vec![Some(name.clone())],
            None => vec![in_git(), login("USER"), login("USERNAME")],
        };
        let mut names = names.iter().flatten().map(|name| name.trim());
        let name = names.find(|name| !name.is_empty());
        name.map(String::from).ok_or_else(|| {
            wrong(
                "--record",
                "a confirmation needs a name; give yours with --by",
            )
        })
    }

    fn verifier(&self) -> Result<Verifier> {
        let mut verifier = Verifier::new().quick(self.quick);
        if self.as_built {
            let builds = self
                .repository
                .as_ref()
                .map_or_else(Builds::from_checkout, Builds::from_repository);
            verifier = verifier.as_built(match &self.cache {
                Some(folder) => builds.cache(folder),
                None => builds,
            });
        }
        if self.record {
            let witness = self.witness()?;
            note(format_args!("confirming as {witness}"));
            verifier = verifier.record(&witness);
        }
        Ok(verifier)
    }

    /// Returns whether all runs pass.
    pub fn execute(&self, archive: &Archive) -> Result<bool> {
        let entries = archive.select(&self.names)?;
        let mut verifier = self.verifier()?;
        let (mut verdicts, mut skipped, mut failure) = (Vec::new(), 0, None);
        let watch = |entry: &Entry| output::watch(&entry.to_string(), false);
        for outcome in verifier.verify(entries, watch) {
            match outcome {
                Ok(Verified::Skipped(entry)) => {
                    let remark = "(a long run; its hashes agree)";
                    line(format_args!("{:12}{entry} {remark}", "skipped"));
                    skipped += 1;
                }
                Ok(Verified::Judged(comparison)) => {
                    match comparison.verdict() {
                        Verdict::Identical => line(comparison.brief()),
                        _ => line(&comparison),
                    }
                    verdicts.push(comparison.verdict());
                }
                Err(error) => {
                    if let Some(earlier) = failure.replace(error) {
                        note(format_args!("error: {earlier}"));
                    }
                }
            }
        }
        let reruns = verifier.rerun_count();
        if (1..verdicts.len()).contains(&reruns) {
            note(format_args!(
                "{reruns} rerun(s) for {} runs",
                verdicts.len()
            ));
        }
        match skipped {
            _ if verdicts.is_empty() => {}
            0 => line(output::tally(&verdicts)),
            _ => line(format_args!(
                "{}, {skipped} skipped",
                output::tally(&verdicts)
            )),
        }
        match failure {
            Some(error) => Err(error),
            None if verdicts.is_empty() => Err(wrong(
                "--quick",
                "every run is long, so nothing was verified; leave out --quick",
            )),
            None => Ok(verdicts.iter().all(|verdict| verdict.passes(self.strict))),
        }
    }
}
