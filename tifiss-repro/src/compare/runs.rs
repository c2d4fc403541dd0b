//! Two runs: the verdict on their results, and what differs in their provenance.

use std::collections::BTreeSet;

use super::results::{compare_results, final_numbers};
use super::verdict::{Comparison, Verdict};
use crate::archive::{Code, Run};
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
    let [a, b] = [first, second].map(Run::manifest);
    if verdict == Verdict::Diverged && a.input_hash == b.input_hash {
        notes.extend(hint_at_versions(&a.code, &b.code));
    }
    // Where one run records no dependencies, a row for each would say nothing.
    let both_record = !a.code.dependencies.is_empty() && !b.code.dependencies.is_empty();
    let subject = if first.to_string() == second.to_string() {
        first.to_string()
    } else {
        format!("{first} against {second}")
    };
    let mut comparison = Comparison::new(subject, verdict, notes);
    let [first, second] = [first, second].map(|run| {
        let mut facts = run.input_facts();
        facts.extend(text::flatten(
            &serde_json::json!({"code": run.manifest().code, "machine": run.manifest().machine}),
        ));
        facts.retain(|key, _| both_record || !key.starts_with("code.dependencies."));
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

/// What to do about runs of one input that diverge, if their code differs.
pub(crate) fn hint_at_versions(first: &Code, second: &Code) -> Option<String> {
    (first.identity() != second.identity()).then(|| {
        format!(
            "the code differs ({} against {}); `verify --as-built` reruns a run with the code that made it",
            first.label(),
            second.label()
        )
    })
}
