//! The section `method`.

use serde::{Deserialize, Deserializer};
use serde_json::Value;
use tifiss_core::mark::{GoalMarking, Ties};
use tifiss_core::mesh::Refinement;
use tifiss_core::random::Nodes;
use tifiss_core::{Choice, Element, Levels, Quadrature, Subdivision};

use super::draft::{omit_default, set_default, typed};
use crate::document::keys::Kind::{Map, Whole};
use crate::document::keys::{FRACTION, Kind, Word, default, optional};
use crate::document::places::Places;
use crate::error::Result;

/// A key that has no effect on the experiment holds its default.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Method {
    #[serde(with = "ElementWord")]
    pub element: Element,
    pub estimator: Estimator,
    pub mark: Mark,
    pub strategy: Strategy,
    pub theta: f64,
    #[serde(deserialize_with = "ties")]
    pub ties: Ties,
    #[serde(with = "SubdivisionWord")]
    pub subdivision: Subdivision,
    #[serde(with = "RefinementWord")]
    pub refinement: Refinement,
    #[serde(with = "GoalMarkingWord")]
    pub goal_marking: GoalMarking,
    pub theta_parametric: f64,
    #[serde(with = "ChoiceWord")]
    pub choose: Choice,
    pub solver: IterativeSolver,
    pub solver_steps: usize,
    #[serde(default, with = "QuadratureWord")]
    pub quadrature: Quadrature,
    #[serde(default, with = "LevelsWord")]
    pub levels: Levels,
    #[serde(default)]
    pub stochastic: Stochastic,
    #[serde(default, with = "NodesWord")]
    pub nodes: Nodes,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Stochastic {
    #[default]
    Galerkin,
    Collocation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Estimator {
    TwoLevel,
    Hierarchical,
    Local,
    LocalQuadratic,
    Enriched,
    Equilibrated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Mark {
    Edges,
    Elements,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Strategy {
    Doerfler,
    Maximum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum IterativeSolver {
    Cg,
    Minres,
}

// The words for the engine's own enums.

#[derive(Deserialize)]
#[serde(remote = "Element")]
pub(super) enum ElementWord {
    P1,
    P2,
    P3,
    P4,
    P5,
    P6,
    P7,
    P8,
}

#[derive(Deserialize)]
#[serde(remote = "Subdivision", rename_all = "kebab-case")]
enum SubdivisionWord {
    Bisec3,
    Red,
}

#[derive(Deserialize)]
#[serde(remote = "Refinement", rename_all = "kebab-case")]
enum RefinementWord {
    NewestVertex,
    LongestEdge,
}

#[derive(Deserialize)]
#[serde(remote = "GoalMarking", rename_all = "kebab-case")]
enum GoalMarkingWord {
    Union,
    Smaller,
    Combined,
    Balanced,
    Primal,
    Dual,
}

#[derive(Deserialize)]
#[serde(remote = "Choice", rename_all = "kebab-case")]
enum ChoiceWord {
    Reduction,
    Estimate,
    Both,
}

#[derive(Deserialize)]
#[serde(remote = "Levels", rename_all = "kebab-case")]
enum LevelsWord {
    Single,
    Multi,
}

#[derive(Deserialize)]
#[serde(remote = "Quadrature", rename_all = "kebab-case")]
enum QuadratureWord {
    Fixed,
    Adaptive,
}

#[derive(Deserialize)]
#[serde(remote = "Nodes", rename_all = "kebab-case")]
enum NodesWord {
    ClenshawCurtis,
    Leja,
}

fn ties<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Ties, D::Error> {
    #[derive(Deserialize)]
    #[serde(rename_all = "kebab-case")]
    enum Order {
        Geometric,
        All,
        #[serde(untagged)]
        Seed(u64),
    }
    Ok(match Order::deserialize(deserializer)? {
        Order::Geometric => Ties::Geometric,
        Order::All => Ties::All,
        Order::Seed(seed) => Ties::Seed(seed),
    })
}

pub(super) fn element() -> Kind {
    Kind::Word(&[
        &["P1"],
        &["P2"],
        &["P3"],
        &["P4"],
        &["P5"],
        &["P6"],
        &["P7"],
        &["P8"],
    ])
}

pub(super) fn keys() -> Kind {
    let word = Kind::Word;
    let estimators: &[Word] = &[
        &["two-level", "ees3"],
        &["hierarchical", "ees2"],
        &["local", "ees1"],
        &["local-quadratic"],
        &["enriched"],
        &["equilibrated"],
    ];
    let markings: &[Word] = &[
        &["union", "go-mark1"],
        &["smaller", "go-mark2"],
        &["combined", "go-mark3"],
        &["balanced", "go-mark4"],
        &["primal"],
        &["dual"],
    ];
    Map(vec![
        default(
            "element",
            element(),
            "P1",
            "The finite element. For elasticity the default is P4.",
        ),
        optional(
            "estimator",
            word(estimators),
            "The spatial estimator; by default two-level for P1, local for P2, and enriched above that. With equilibrated it is a guaranteed bound.",
        ),
        optional(
            "mark",
            word(&[&["edges", "edge"], &["elements", "element"]]),
            "What is marked; edges for two-level and enriched, else elements.",
        ),
        default(
            "strategy",
            word(&[
                &["doerfler", "dörfler", "dorfler", "do\u{308}rfler"],
                &["maximum"],
            ]),
            "doerfler",
            "The marking strategy.",
        ),
        default(
            "theta",
            FRACTION,
            "0.5",
            "The marking parameter in space. From P3 on, Dörfler's default is larger.",
        ),
        default(
            "ties",
            Kind::WordOrSeed(&[&["geometric"], &["all"]]),
            "geometric",
            "The order of equal indicators.",
        ),
        default(
            "subdivision",
            word(&[&["bisec3"], &["red"]]),
            "bisec3",
            "The subdivision for piecewise linear bubbles.",
        ),
        default(
            "refinement",
            word(&[&["newest-vertex", "nvb"], &["longest-edge", "leb"]]),
            "newest-vertex",
            "The bisection rule.",
        ),
        default(
            "goal_marking",
            word(markings),
            "balanced",
            "How primal and dual marking combine.",
        ),
        default(
            "theta_parametric",
            FRACTION,
            "0.9",
            "The marking parameter for indices.",
        ),
        default(
            "choose",
            word(&[
                &["reduction", "version2"],
                &["estimate", "version1"],
                &["both"],
            ]),
            "reduction",
            "What decides between mesh and indices. With `levels: multi` the default is both, which marks them in one list.",
        ),
        default(
            "solver",
            word(&[&["cg", "conjugate-gradients"], &["minres"]]),
            "cg",
            "The iterative solver of a random problem.",
        ),
        default(
            "solver_steps",
            Whole(1, 1_000_000),
            "1000",
            "The most steps that it may take.",
        ),
        optional(
            "quadrature",
            word(&[&["fixed"], &["adaptive"]]),
            "How the load is integrated; fixed by default, and adaptive for peaks and singularities.",
        ),
        optional(
            "stochastic",
            word(&[&["galerkin"], &["collocation"]]),
            "How the parameters are treated; galerkin by default. With collocation any datum may depend on them.",
        ),
        optional(
            "nodes",
            word(&[&["clenshaw-curtis", "cc"], &["leja"]]),
            "The nodes of collocation; clenshaw-curtis by default, and leja for Gaussian parameters.",
        ),
        optional(
            "levels",
            word(&[&["single"], &["multi"]]),
            "Whether the indices of a random problem, or the points of collocation, share a single mesh, as by default, or each have their own.",
        ),
    ])
}

/// The element of a section `method`.
pub(super) fn element_of(method: &Value) -> Result<Element> {
    #[derive(Deserialize)]
    struct Word(#[serde(with = "ElementWord")] Element);
    typed(&method["element"]).map(|Word(element)| element)
}

pub(super) fn complete(method: &mut Value, places: &Places, is_manufactured: bool) -> Result<()> {
    let element = element_of(method)?;
    let estimator = match element.degree() {
        1 => "two-level",
        // The local estimator samples the flux load on the edges, where it may be singular.
        2 if !is_manufactured => "local",
        _ => "enriched",
    };
    set_default(method, "estimator", estimator);
    if typed::<Strategy>(&method["strategy"])? == Strategy::Doerfler
        && !places.is_given("method.theta")
    {
        method["theta"] = element.default_theta().into();
    }
    let mark = match typed(&method["estimator"])? {
        Estimator::TwoLevel | Estimator::Enriched => "edges",
        Estimator::Hierarchical
        | Estimator::Local
        | Estimator::LocalQuadratic
        | Estimator::Equilibrated => "elements",
    };
    set_default(method, "mark", mark);
    omit_default(method, "levels", "single");
    let is_galerkin = method.get("stochastic").is_none_or(|own| own == "galerkin");
    if method.get("levels").is_some() && is_galerkin && !places.is_given("method.choose") {
        method["choose"] = "both".into();
    }
    if is_manufactured {
        set_default(method, "quadrature", "adaptive");
    } else {
        omit_default(method, "quadrature", "fixed");
    }
    Ok(())
}

impl Method {
    pub(super) fn check(&self, places: &Places) -> Result<()> {
        let (name, has_edge_indicators, needs) = match self.estimator {
            Estimator::TwoLevel => ("two-level", true, Some((1, "P1"))),
            Estimator::Hierarchical => ("hierarchical", true, Some((1, "P1"))),
            Estimator::Local => ("local", false, Some((2, "P1 or P2"))),
            Estimator::LocalQuadratic => ("local-quadratic", false, Some((1, "P1"))),
            Estimator::Enriched => ("enriched", true, None),
            Estimator::Equilibrated => ("equilibrated", false, None),
        };
        let degree = self.element.degree();
        if let Some((highest, elements)) = needs
            && degree > highest
        {
            let remedy = match degree {
                2 => "`estimator: local` or `enriched`",
                _ => "`estimator: enriched`",
            };
            let message =
                format!("the {name} estimator needs {elements}; for P{degree} write {remedy}");
            return Err(places.error("method.estimator", message));
        }
        if self.mark == Mark::Edges && !has_edge_indicators {
            let message =
                format!("the {name} estimator has no edge indicators; write `mark: elements`");
            return Err(places.error("method.mark", message));
        }
        self.check_levels(places)
    }

    fn check_levels(&self, places: &Places) -> Result<()> {
        let (key, message) = match self.levels {
            Levels::Single
                if self.choose == Choice::Both && self.stochastic == Stochastic::Galerkin =>
            {
                (
                    "method.choose",
                    "`choose: both` needs a mesh for each index; write `levels: multi`, or choose by reduction or estimate",
                )
            }
            Levels::Multi if self.refinement != Refinement::NewestVertex => (
                "method.refinement",
                "`levels: multi` needs nested meshes, which only newest vertex bisection gives; remove `refinement`",
            ),
            Levels::Multi
                if self.subdivision != Subdivision::Bisec3
                    && self.stochastic == Stochastic::Galerkin =>
            {
                (
                    "method.subdivision",
                    "`levels: multi` needs `subdivision: bisec3`, since red triangles are not nested with the other meshes",
                )
            }
            _ => return Ok(()),
        };
        Err(places.error(key, message))
    }

    pub(super) fn has_linear_bubbles(&self) -> bool {
        match self.estimator {
            Estimator::TwoLevel | Estimator::Hierarchical | Estimator::Local => {
                self.element == Element::P1
            }
            Estimator::LocalQuadratic | Estimator::Enriched | Estimator::Equilibrated => false,
        }
    }
}
