//! The commands, flags and keys of each release are still there, and its experiments keep their hashes.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;

use crate::study::{Study, project, sha256};

fn releases() -> Vec<PathBuf> {
    let entries = fs::read_dir(project("tests/released"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let releases: Vec<_> = entries.filter(|path| path.is_dir()).collect();
    assert!(!releases.is_empty());
    releases
}

/// The lines of one list, over all releases.
fn frozen(list: &str) -> Vec<String> {
    let text: String = releases()
        .iter()
        .map(|release| fs::read_to_string(release.join(list)).unwrap())
        .collect();
    text.lines().map(String::from).collect()
}

#[test]
fn the_frozen_files_are_unchanged() {
    for release in releases() {
        for line in fs::read_to_string(release.join("SHA256SUMS"))
            .unwrap()
            .lines()
        {
            let (hash, name) = line.split_once("  ").unwrap();
            assert_eq!(sha256(&release.join(name)), hash, "{name} was edited");
        }
    }
}

#[test]
fn every_command_and_flag_is_still_offered() {
    let study = Study::new();
    for line in frozen("commands.txt") {
        let words: Vec<_> = line.split(' ').collect();
        let help = study.ok(&[words[0], "--help"]);
        let usage = help.split("\nExample").next().unwrap();
        let offered: Vec<_> = usage
            .split(|c: char| !c.is_alphanumeric() && c != '-')
            .collect();
        for word in words {
            assert!(offered.contains(&word), "`{word}` of `{line}` is gone");
        }
    }
}

/// The schema itself, its alternatives, and those of its items.
fn forms(schema: &Value) -> Vec<&Value> {
    let inner = schema["anyOf"]
        .as_array()
        .into_iter()
        .flatten()
        .chain(schema.get("items"));
    inner.flat_map(forms).chain([schema]).collect()
}

#[test]
fn every_key_and_word_is_still_in_the_schema() {
    let schema: Value = serde_json::from_str(&Study::new().ok(&["schema"])).unwrap();
    for line in frozen("keys.txt") {
        let mut words = line.split(' ');
        let mut found = forms(&schema);
        for key in words.next().unwrap().split('.') {
            found = found
                .iter()
                .filter_map(|form| form["properties"].get(key))
                .flat_map(forms)
                .collect();
        }
        assert!(!found.is_empty(), "the key of `{line}` is gone");
        let known: Vec<_> = found
            .iter()
            .filter_map(|form| form["enum"].as_array())
            .flatten()
            .collect();
        for word in words {
            assert!(
                known.iter().any(|known| *known == word),
                "`{word}` of `{line}` is gone"
            );
        }
    }
}

#[test]
fn every_experiment_keeps_its_input_hash() {
    let study = Study::new();
    study.ok(&["init", "."]);
    for line in frozen("experiments.txt") {
        let (hash, experiment) = line.split_once(' ').unwrap();
        let checked = study
            .write("own.yaml", experiment)
            .ok(&["check", "own.yaml"]);
        assert!(
            checked.contains(hash),
            "the hash of {experiment} has changed"
        );
    }
}
