//! The list of an archive's runs, with what tells those of one name apart.

use std::collections::{BTreeMap, BTreeSet};

use super::entry::Entry;
use super::folder::Archive;
use super::manifest::Manifest;
use super::run::Run;
use crate::error::{Error, Result};
use crate::table::Table;
use crate::text;

const COLUMNS: [&str; 11] = [
    "experiment",
    "run",
    "date",
    "iterations",
    "dofs",
    "estimate",
    "stopped",
    "settings",
    "differs",
    "confirmed",
    "description",
];
/// A longer value is cut short, and ends in its hash.
const LONGEST_VALUE: usize = 40;

type Facts = BTreeMap<String, String>;

/// What the list needs of a run, which may be far larger.
struct Card {
    manifest: Manifest,
    /// The last iteration, with its dofs and its estimate.
    outcome: [String; 3],
    /// The inputs, and the code's label.
    facts: Facts,
    confirmed_by: BTreeSet<String>,
    description: String,
}

impl Card {
    fn new(run: Run) -> Self {
        let mut facts = run.input_facts();
        facts.remove("description");
        facts.insert("code".into(), run.manifest().code.label());
        Self {
            manifest: run.manifest().clone(),
            outcome: ["iteration", "dofs", "estimate"].map(|column| run.last_cell(column)),
            facts,
            confirmed_by: run.confirmations().into_iter().map(|own| own.by).collect(),
            description: run.current_description(),
        }
    }
}

/// The runs of one name.
struct Namesakes<'a> {
    varying_facts: BTreeSet<&'a String>,
    varying_dependencies: BTreeSet<&'a String>,
    /// For each input hash, the description of its newest run.
    descriptions: BTreeMap<&'a String, &'a String>,
}

impl<'a> Namesakes<'a> {
    fn new(mut cards: Vec<&'a Card>) -> Self {
        cards.sort_by_key(|card| &card.manifest.date);
        let dependencies = cards.iter().map(|card| &card.manifest.code.dependencies);
        Self {
            varying_facts: varying(cards.iter().map(|card| &card.facts)),
            varying_dependencies: varying(dependencies.filter(|known| !known.is_empty())),
            descriptions: cards
                .iter()
                .map(|card| (&card.manifest.input_hash, &card.description))
                .collect(),
        }
    }

    /// What sets a run apart, beyond what its settings say.
    fn differences(&self, card: &Card) -> String {
        let manifest = &card.manifest;
        let inputs = self
            .varying_facts
            .iter()
            .filter(|&&key| !manifest.settings.contains_key(key))
            .map(|&key| (key, card.facts.get(key).map_or("(none)", |value| value)));
        let dependencies = self
            .varying_dependencies
            .iter()
            .filter_map(|&key| Some((key, &**manifest.code.dependencies.get(key)?)));
        let pairs = inputs.chain(dependencies);
        Vec::from_iter(pairs.map(|(key, value)| format!("{key}={}", shortened(value)))).join(" ")
    }

    fn cells(&self, card: &Card) -> Vec<String> {
        let manifest = &card.manifest;
        let mut cells = vec![manifest.minute()];
        cells.extend(card.outcome.clone());
        cells.extend([
            manifest.stopped.clone(),
            manifest.assignments(),
            self.differences(card),
            Vec::from_iter(card.confirmed_by.iter().cloned()).join(", "),
            self.descriptions[&manifest.input_hash].trim().into(),
        ]);
        cells
    }
}

/// The keys that do not have one value in all.
fn varying<'a>(all: impl Iterator<Item = &'a Facts> + Clone) -> BTreeSet<&'a String> {
    let mut keys: BTreeSet<_> = all.clone().flat_map(Facts::keys).collect();
    keys.retain(|&key| BTreeSet::from_iter(all.clone().map(|facts| facts.get(key))).len() > 1);
    keys
}

fn shortened(value: &str) -> String {
    if value.chars().count() <= LONGEST_VALUE {
        return value.into();
    }
    let start: String = value.chars().take(LONGEST_VALUE - 8).collect();
    format!("{start}…#{}", &text::sha256(value)[..6])
}

fn cells_of_failure(error: &Error) -> Vec<String> {
    let (state, reason) = match error {
        Error::Corrupt { file, message, .. } => ("corrupt", format!("{file} {message}")),
        other => ("unreadable", other.to_string()),
    };
    ["", "", "", "", state, &reason].map(String::from).into()
}

impl Archive {
    /// A row for each run, with what tells it from the others of its name, who confirmed it, and its current
    /// description. A run that does not open says why.
    pub fn list(&self) -> Result<Table> {
        let mut table = Table::new(COLUMNS);
        for entries in self.entries()?.chunk_by(|a, b| a.name() == b.name()) {
            let card = |entry: &Entry| entry.open().map(Card::new);
            let cards: Vec<_> = entries.iter().map(card).collect();
            let namesakes = Namesakes::new(cards.iter().flatten().collect());
            for (entry, card) in entries.iter().zip(&cards) {
                let mut row = vec![entry.name().to_owned(), entry.id().to_owned()];
                row.extend(match card {
                    Ok(card) => namesakes.cells(card),
                    Err(error) => cells_of_failure(error),
                });
                table.push(row);
            }
        }
        Ok(table)
    }

    /// Shows the list of runs in a notebook.
    pub fn evcxr_display(&self) {
        self.list().map_or_else(
            |error| eprintln!("{error}"),
            |table| table.rounded().evcxr_display(),
        );
    }
}
