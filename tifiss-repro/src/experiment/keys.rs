//! Every key of an experiment file, with its kind, its default and its meaning.
//!
//! Reading a file and the JSON Schema both follow this one table. Input hashes cover the defaults, so a key that is
//! added later must be optional and have no default here.

use tifiss_core::Limits;
use tifiss_core::mesh::Shape;
use tifiss_core::random::{IndexSet, Random};

/// A word as it is stored, followed by its other spellings.
pub(super) type Word = &'static [&'static str];

pub(super) enum Kind {
    Text,
    /// A number in a range, with the range in words.
    Number(fn(f64) -> bool, &'static str),
    Whole(u64, u64),
    /// A number or an expression in x and y.
    Field,
    /// A field that may also use m.
    Term,
    Word(&'static [Word]),
    Pair(Box<Kind>),
    List(Box<Kind>),
    Map(Vec<Key>),
    /// A map whose further keys depend on the word under one key. The word alone will do for the map.
    Variants(&'static str, Vec<(Word, Vec<Key>)>),
    /// The first that has the right shape: a single value, a list or a map.
    Either(Vec<Kind>),
    /// One of these words, or a whole number.
    WordOrSeed(&'static [Word]),
}

pub(super) enum Presence {
    Required,
    Optional,
    /// The default, as YAML.
    Default(&'static str),
}

pub(super) struct Key {
    pub name: &'static str,
    pub kind: Kind,
    pub presence: Presence,
    pub about: &'static str,
}

use Kind::{Either, Field, Map, Term, Text, Variants, Whole};

const ANY: Kind = Kind::Number(|_| true, "a number");
const POSITIVE: Kind = Kind::Number(|value| value > 0.0, "a number above 0");
const NON_NEGATIVE: Kind = Kind::Number(|value| value >= 0.0, "a number that is at least 0");
const FRACTION: Kind = Kind::Number(
    |value| (0.0..=1.0).contains(&value),
    "a number between 0 and 1, such as 0.5",
);
const COUNT: Kind = Whole(1, 1_000_000_000_000);
pub(super) const MOST_SEEDS: u64 = 1_000_000;

fn required(name: &'static str, kind: Kind, about: &'static str) -> Key {
    Key {
        name,
        kind,
        presence: Presence::Required,
        about,
    }
}

fn optional(name: &'static str, kind: Kind, about: &'static str) -> Key {
    Key {
        name,
        kind,
        presence: Presence::Optional,
        about,
    }
}

fn default(name: &'static str, kind: Kind, value: &'static str, about: &'static str) -> Key {
    Key {
        name,
        kind,
        presence: Presence::Default(value),
        about,
    }
}

fn pair(kind: Kind) -> Kind {
    Kind::Pair(Box::new(kind))
}

fn list(kind: Kind) -> Kind {
    Kind::List(Box::new(kind))
}

fn points() -> Kind {
    list(pair(ANY))
}

fn diffusion() -> Kind {
    Either(vec![Field, pair(Either(vec![Field, pair(Field)]))])
}

fn element() -> Kind {
    Kind::Word(&[&["P1"], &["P2"]])
}

/// The whole file, but for `sweep`, which is expanded before this applies.
pub(super) fn experiment() -> Kind {
    Map(vec![
        optional("description", Text, "What the experiment is about."),
        required("domain", domain(), "The domain and its coarse mesh."),
        default(
            "problem",
            problem(),
            "{}",
            "The coefficient, the loads and the boundary conditions.",
        ),
        optional("goal", goal(), "A functional whose error the loop reduces."),
        optional("random", random(), "A random coefficient."),
        default(
            "method",
            method(),
            "{}",
            "The element, the estimator, and how to mark and refine.",
        ),
        required(
            "stop",
            stop(),
            "When to stop: the first condition that is met holds.",
        ),
        default(
            "limits",
            limits(),
            "{}",
            "Sizes that the run never goes beyond.",
        ),
        default(
            "probes",
            points(),
            "[]",
            "Points at which the solution is recorded.",
        ),
        optional(
            "reference",
            reference(),
            "A better solution, which gives the columns error and effectivity.",
        ),
        default(
            "snapshots",
            snapshots(),
            "[{elements: 100000}]",
            "The iterations whose mesh and fields are kept.",
        ),
        optional(
            "ensemble",
            ensemble(),
            "Runs once for each tie seed, and records the last iterations.",
        ),
        optional(
            "claims",
            list(claim()),
            "Published numbers, for `validate`.",
        ),
    ])
}

fn domain() -> Kind {
    let levels = || Whole(*Shape::LEVELS.start() as u64, *Shape::LEVELS.end() as u64);
    let level = || {
        vec![default(
            "level",
            levels(),
            "3",
            "Each level bisects every edge of the one before.",
        )]
    };
    let polygon = vec![
        required(
            "vertices",
            points(),
            "The corners of the outline, in either direction.",
        ),
        default("holes", list(points()), "[]", "The corners of each hole."),
        default("slits", list(points()), "[]", "The points along each slit."),
        optional(
            "size",
            POSITIVE,
            "The longest edge of the coarse mesh; by default an eighth of the domain's extent.",
        ),
    ];
    let file = vec![required("path", Text, "A Gmsh file, relative to this one.")];
    Variants(
        "shape",
        vec![
            (&["square"], level()),
            (&["unit-square"], level()),
            (&["l-shape", "l-shaped"], level()),
            (&["slit"], level()),
            (&["polygon"], polygon),
            (&["file"], file),
        ],
    )
}

fn problem() -> Kind {
    let rule = Map(vec![
        optional(
            "where",
            Field,
            "A condition on the midpoint of a coarse edge.",
        ),
        optional(
            "group",
            Text,
            "A physical group of the mesh file, or a part of the polygon.",
        ),
        optional("dirichlet", Field, "The value of u there."),
        optional("neumann", Field, "The outward flux (A grad u + q).n there."),
    ]);
    let region = Map(vec![
        required("group", Text, "A physical surface of the mesh file."),
        optional("diffusion", diffusion(), "The coefficient there."),
        optional("source", Field, "The source there."),
        optional("flux", pair(Field), "The flux load there."),
    ]);
    Map(vec![
        optional(
            "diffusion",
            diffusion(),
            "The coefficient: a, [a11, a22] or [[a11, a12], [a12, a22]]; 1 by default.",
        ),
        default("source", Field, "0", "The source f."),
        default("flux", pair(Field), "[0, 0]", "The flux load q."),
        default(
            "dirichlet",
            Field,
            "0",
            "The value of u on all the boundary that no rule takes.",
        ),
        default(
            "boundary",
            list(rule),
            "[]",
            "Rules; each coarse edge takes the first that holds.",
        ),
        default(
            "regions",
            list(region),
            "[]",
            "Data that differ in parts of a mesh file.",
        ),
        optional(
            "exact",
            Field,
            "The exact solution, which gives the columns error and effectivity.",
        ),
    ])
}

fn goal() -> Kind {
    let mollifier = Map(vec![
        required("centre", pair(ANY), "Its centre."),
        required("radius", POSITIVE, "Its radius."),
    ]);
    Map(vec![
        optional("weight", Field, "The weight w; 0 by default."),
        optional("flux", pair(Field), "The flux p; [0, 0] by default."),
        optional(
            "mollifier",
            mollifier,
            "A bump of unit mass for the weight, which stands for a point value.",
        ),
    ])
}

fn random() -> Kind {
    let mean = || default("mean", Field, "1", "The mean a0 of the coefficient.");
    let exponential = vec![
        mean(),
        required(
            "deviation",
            POSITIVE,
            "The standard deviation of the field.",
        ),
        required(
            "correlation",
            Either(vec![POSITIVE, pair(POSITIVE)]),
            "The correlation lengths along x and y.",
        ),
    ];
    let fourier = vec![
        mean(),
        default(
            "decay",
            POSITIVE,
            "2",
            "Term m has size amplitude * m^-decay.",
        ),
        optional(
            "amplitude",
            POSITIVE,
            "The size of the first term; 0.9/zeta(decay) by default.",
        ),
    ];
    let cosine = vec![
        mean(),
        required("correlation", POSITIVE, "The correlation length."),
        default("scale", POSITIVE, "1/sqrt(3)", "The factor of every term."),
    ];
    let terms = vec![
        mean(),
        required(
            "terms",
            Either(vec![Term, list(Field)]),
            "A list of terms, or one expression in x, y and m.",
        ),
    ];
    let expansion = Variants(
        "kind",
        vec![
            (&["exponential", "ce1"], exponential),
            (&["fourier", "ce2"], fourier),
            (&["cosine", "ce3"], cosine),
            (&["terms"], terms),
        ],
    );
    let gaussian = vec![default(
        "sigma",
        POSITIVE,
        "1",
        "The deviation of the Gaussian before it is cut to [-1, 1].",
    )];
    let distribution = Variants(
        "kind",
        vec![
            (&["uniform", "rv1"], vec![]),
            (&["truncated-gaussian", "rv2"], gaussian),
        ],
    );
    let start = Map(vec![
        default(
            "parameters",
            Whole(0, IndexSet::MAX_COMPLETE as u64),
            "1",
            "The number of parameters.",
        ),
        default(
            "degree",
            Whole(0, IndexSet::MAX_DEGREE as u64),
            "1",
            "The total degree.",
        ),
    ]);
    Map(vec![
        required("expansion", expansion, "The terms a_m."),
        default(
            "distribution",
            distribution,
            "uniform",
            "The distribution of each parameter.",
        ),
        default(
            "start",
            start,
            "{}",
            "The complete polynomials of the first index set.",
        ),
        default(
            "lookahead",
            Whole(0, Random::MAX_LOOKAHEAD as u64),
            "1",
            "How many further parameters the detail set reaches.",
        ),
    ])
}

fn method() -> Kind {
    let word = Kind::Word;
    let estimators: &[Word] = &[
        &["two-level", "ees3"],
        &["hierarchical", "ees2"],
        &["local", "ees1"],
        &["local-quadratic"],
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
        default("element", element(), "P1", "The finite element."),
        optional(
            "estimator",
            word(estimators),
            "The spatial estimator; two-level by default, and local for P2.",
        ),
        optional(
            "mark",
            word(&[&["edges", "edge"], &["elements", "element"]]),
            "What is marked; edges for two-level, else elements.",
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
        default("theta", FRACTION, "0.5", "The marking parameter in space."),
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
            word(&[&["reduction", "version2"], &["estimate", "version1"]]),
            "reduction",
            "What decides between mesh and indices.",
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
    ])
}

fn stop() -> Kind {
    Map(vec![
        optional(
            "tolerance",
            NON_NEGATIVE,
            "Stop once the estimate is at most this.",
        ),
        optional("iterations", COUNT, "Stop after this many iterations."),
        optional(
            "dofs",
            COUNT,
            "Stop at the first iteration with at least this many unknowns.",
        ),
    ])
}

fn limits() -> Kind {
    Map(vec![
        optional("iterations", COUNT, "The most iterations."),
        optional(
            "spatial_dofs",
            Whole(1, Limits::MAX_SPATIAL_DOFS as u64),
            "The most unknowns of one index.",
        ),
        optional(
            "dofs",
            Whole(1, u64::MAX),
            "The most unknowns of all indices.",
        ),
    ])
}

fn reference() -> Kind {
    let indices = Kind::Word(&[&["same"], &["marked"], &["detail"]]);
    Map(vec![
        optional("element", element(), "Its element; by default the run's."),
        optional(
            "tolerance",
            POSITIVE,
            "Run the adaptive loop to this tolerance. Without it, solve on the last mesh.",
        ),
        default(
            "refinements",
            Whole(0, 6),
            "0",
            "Uniform refinements of the last mesh.",
        ),
        default(
            "indices",
            indices,
            "same",
            "Add the marked indices, or the whole detail set, to the last index set.",
        ),
    ])
}

fn snapshots() -> Kind {
    let at = Map(vec![
        optional("iteration", COUNT, "This iteration."),
        optional(
            "tolerance",
            POSITIVE,
            "The first iteration whose estimate is at most this.",
        ),
        optional(
            "elements",
            COUNT,
            "The last iteration with at most this many triangles.",
        ),
    ]);
    list(Either(vec![Kind::Word(&[&["first"], &["last"]]), at]))
}

fn ensemble() -> Kind {
    Map(vec![
        required("seeds", Whole(1, MOST_SEEDS), "How many seeds."),
        default("first", Whole(0, u64::MAX / 2), "1", "The first seed."),
    ])
}

fn claim() -> Kind {
    Map(vec![
        required("source", Text, "Where it is published, such as Table 1."),
        required(
            "quantity",
            Text,
            "A column of iterations.csv or timings.csv, or a derived quantity.",
        ),
        optional(
            "iteration",
            Whole(0, u64::MAX),
            "The iteration that a value belongs to; by default the last.",
        ),
        optional("value", Text, "The value, with its printed digits."),
        optional("rate", ANY, "The power of dofs that the quantity follows."),
        optional(
            "margin",
            POSITIVE,
            "How far the fitted rate may be off; 0.05 by default.",
        ),
        optional(
            "between",
            pair(ANY),
            "Bounds that hold at every iteration, or at the given one.",
        ),
        optional(
            "below",
            ANY,
            "A strict upper bound that holds at every iteration, or at the given one.",
        ),
        optional(
            "trend",
            Kind::Word(&[&["decreasing"]]),
            "The quantity falls at every iteration.",
        ),
        optional(
            "seconds",
            POSITIVE,
            "A published timing, which is shown and not judged.",
        ),
    ])
}
