//! Two runs: the verdict on their results, and what differs in their provenance.

use std::collections::BTreeSet;

use super::results::{compare_results, final_numbers};
use super::verdict::{Comparison, Verdict};
use crate::archive::Run;
use crate::text::{self, scientific};

/// Compares two runs' results, inputs, code and machines.
pub fn compare(first: &Run, second: &Run) -> Comparison {
    let (verdict, mut notes) = match compare_results(first, second) {
        Ok(None) => (Verdict::Identical, Vec::new()),
        Ok(Some(largest)) => {
            let note = format!(
                "the same meshes, with numbers that differ by at most {} relatively",
                scientific(largest, 1)
            );
            (Verdict::Equivalent, vec![note])
        }
        Err(note) => (Verdict::Diverged, vec![note, final_numbers(first, second)]),
    };
    let [cpu, other_cpu] = [first, second].map(|run| &run.manifest().machine.cpu);
    if verdict != Verdict::Identical && cpu != other_cpu {
        notes.push(format!("the CPU differs ({cpu} against {other_cpu}), and on a large mesh rounding can move a cut"));
    }
    let subject = if first.to_string() == second.to_string() {
        first.to_string()
    } else {
        format!("{first} against {second}")
    };
    let mut comparison = Comparison::new(subject, verdict, notes);
    let [first, second] = [first, second].map(|run| {
        let mut facts = text::flatten(run.experiment());
        facts.extend(text::flatten(
            &serde_json::json!({"code": run.manifest().code, "machine": run.manifest().machine}),
        ));
        let inputs = run
            .files()
            .iter()
            .filter(|file| file.0.starts_with("inputs/"));
        facts.extend(
            inputs.map(|(name, content)| (name.clone(), text::sha256(content)[..12].into())),
        );
        facts
    });
    for key in first.keys().chain(second.keys()).collect::<BTreeSet<_>>() {
        if first.get(key) != second.get(key) {
            comparison.differences.push(
                [Some(key), first.get(key), second.get(key)]
                    .map(|cell| cell.map_or("(none)", |cell| &**cell)),
            );
        }
    }
    comparison
}
