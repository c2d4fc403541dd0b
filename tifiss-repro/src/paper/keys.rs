//! The keys of a paper file, and the types that it is read into.

use serde::Deserialize;
use serde_json::json;

use crate::document::keys::Kind::{Either, Flag, Map, Text, Whole, Word};
use crate::document::keys::{
    ANY, Key, Kind, POSITIVE, at_least, list, one_or_more, optional, pair, required,
};
use crate::document::{self, schema};
use crate::figure::Plot;

#[derive(Clone, Debug, Deserialize)]
pub(super) struct Written {
    pub title: String,
    #[serde(default)]
    pub citation: String,
    pub experiments: Vec<Group>,
    #[serde(default)]
    pub figures: Vec<WrittenFigure>,
    #[serde(default)]
    pub tables: Vec<WrittenTable>,
}

/// The paths of one example's experiments.
#[derive(Clone, Debug, Deserialize)]
pub(super) struct Group(#[serde(deserialize_with = "document::one_or_more")] pub Vec<String>);

#[derive(Clone, Debug, Deserialize)]
pub(super) struct WrittenFigure {
    pub name: Option<String>,
    pub heading: Option<String>,
    pub caption: String,
    pub columns: Option<usize>,
    /// One, if the figure has a panel's keys itself.
    pub panels: Vec<Panel>,
}

#[derive(Clone, Debug, Deserialize)]
pub(super) struct Panel {
    /// It is the sketch of the bisections, which takes no run.
    #[serde(default)]
    pub is_sketch: bool,
    #[serde(flatten)]
    pub choice: Choice,
    #[serde(flatten)]
    pub plot: Plot,
}

/// Some runs of the paper.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Choice {
    #[serde(deserialize_with = "document::one_or_more")]
    pub runs: Vec<String>,
    #[serde(rename = "where", deserialize_with = "document::one_or_more")]
    pub conditions: Vec<String>,
    #[serde(deserialize_with = "document::one_or_more")]
    pub labels: Vec<String>,
}

#[derive(Clone, Debug, Deserialize)]
pub(super) struct WrittenTable {
    pub name: Option<String>,
    pub heading: Option<String>,
    pub caption: String,
    pub kind: Option<TableKind>,
    #[serde(flatten)]
    pub choice: Choice,
    pub source: Option<String>,
    #[serde(default)]
    pub columns: Vec<String>,
    #[serde(default)]
    pub headings: Vec<String>,
    #[serde(default, deserialize_with = "document::one_or_more")]
    pub rates: Vec<String>,
    pub last: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum TableKind {
    Iterations,
    Outcomes,
    Claims,
    Comparison,
}

pub(super) const SKETCH: &str = "bisection";

pub(super) fn keys() -> Kind {
    let columns = optional("columns", Whole(1, 36), "How many panels stand in a row.");
    let panels = optional(
        "panels",
        at_least(1, Map(panel())),
        "Several parts, in place of the keys of one.",
    );
    Map(vec![
        required("title", Text, "The paper's title."),
        optional("citation", Text, "Its authors, and where it is published."),
        required(
            "experiments",
            at_least(1, one_or_more()),
            "Files or folders, relative to this file. A list within it is one example.",
        ),
        optional(
            "figures",
            list(Map(item()
                .into_iter()
                .chain([columns, panels])
                .chain(panel())
                .collect())),
            "The figures.",
        ),
        optional(
            "tables",
            list(Map(item()
                .into_iter()
                .chain(choice())
                .chain(table())
                .collect())),
            "The tables.",
        ),
    ])
}

fn item() -> [Key; 3] {
    [
        optional(
            "name",
            Text,
            "The name of its file and of its label in LaTeX; by default figure-N or table-N.",
        ),
        optional(
            "heading",
            Text,
            "What the report calls it; by default Figure N or Table N.",
        ),
        required("caption", Text, "What it shows, as plain text."),
    ]
}

fn choice() -> [Key; 3] {
    [
        optional(
            "runs",
            one_or_more(),
            "Experiments, by their files' stems. A sweep stands for its members.",
        ),
        optional(
            "where",
            one_or_more(),
            "Only the members that have KEY=VALUE.",
        ),
        optional("labels", one_or_more(), "A label for each run."),
    ]
}

pub(super) fn panel() -> Vec<Key> {
    let kinds = Word(&[
        &["convergence"],
        &["effectivity"],
        &["spread"],
        &["density"],
        &["sobol"],
        &["grid"],
        &["mesh"],
        &["solution"],
        &["mean"],
        &["variance"],
        &["dual"],
        &["weight"],
        &["indicators"],
        &["levels"],
        &["deformed"],
        &["displacement-x"],
        &["displacement-y"],
        &["von-mises"],
        &["stress-xx"],
        &["stress-yy"],
        &["stress-xy"],
        &["stress-zz"],
        &[SKETCH],
    ]);
    let scale = || Word(&[&["log", "logarithmic"], &["linear"]]);
    let legend = Word(&[
        &["auto"],
        &["top-left"],
        &["top-right"],
        &["bottom-left"],
        &["bottom-right"],
        &["outside"],
        &["none"],
    ]);
    let own = [
        optional("kind", kinds, "What to draw; the convergence by default."),
        optional(
            "title",
            Text,
            "The title of each panel, in which {label}, {iteration} and {triangles} are filled in.",
        ),
        optional(
            "size",
            pair(POSITIVE),
            "The width and the height of each panel's frame, in points.",
        ),
        optional(
            "x",
            Text,
            "The column along the horizontal axis; dofs by default.",
        ),
        optional(
            "y",
            one_or_more(),
            "The columns along the vertical axis; estimates and true errors by default.",
        ),
        optional("x_label", Text, "The label of the horizontal axis."),
        optional("y_label", Text, "The label of the vertical axis."),
        optional("x_scale", scale(), "The scale of the horizontal axis."),
        optional("y_scale", scale(), "The scale of the vertical axis."),
        optional("x_limits", pair(ANY), "The ends of the horizontal axis."),
        optional("y_limits", pair(ANY), "The ends of the vertical axis."),
        optional(
            "slopes",
            Either(vec![ANY, list(ANY)]),
            "The slopes of the guides; the best rates by default.",
        ),
        optional("legend", legend, "Where the legend stands."),
        optional(
            "iteration",
            Whole(1, u64::MAX),
            "The iteration of a snapshot; by default the latest that is kept.",
        ),
        optional(
            "index",
            Text,
            "The index of a multilevel run whose own mesh and function are drawn, as in 1 0 2.",
        ),
        optional(
            "surface",
            Flag,
            "Whether a field is a surface, and not a colour map.",
        ),
        optional(
            "zoom",
            pair(pair(ANY)),
            "The range of x and the range of y that a mesh or a field is cut to.",
        ),
        optional(
            "magnify",
            POSITIVE,
            "The factor by which a deformed body's displacements are drawn.",
        ),
    ];
    choice().into_iter().chain(own).collect()
}

fn table() -> [Key; 6] {
    [
        optional(
            "kind",
            Word(&[&["iterations"], &["outcomes"], &["claims"], &["comparison"]]),
            "A row for each iteration, run or claim, or published rows above ours.",
        ),
        optional("source", Text, "Only the claims that have this source."),
        optional(
            "columns",
            at_least(1, Text),
            "The columns to keep, in order.",
        ),
        optional(
            "headings",
            at_least(1, Text),
            "Headings for the first columns.",
        ),
        optional(
            "rates",
            one_or_more(),
            "The columns whose observed rate against dofs is added, as COLUMN_rate.",
        ),
        optional(
            "last",
            Whole(1, u64::MAX),
            "Only so many last iterations of each run.",
        ),
    ]
}

/// A JSON Schema for paper files. It knows the plain spellings; reading a file accepts more.
pub fn paper_schema() -> String {
    let mut all = json!({"$schema": "http://json-schema.org/draft-07/schema#", "title": "tifiss-repro paper"});
    all["allOf"] = json!([schema::of(&keys(), schema::Extent::Whole)]);
    all["definitions"] = json!({"constant": schema::constant()});
    format!("{all:#}\n")
}
