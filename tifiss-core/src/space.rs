//! The discrete space, and a problem's data on it.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use crate::assemble::Assembler;
use crate::element::{Basis, Element, Nodes, Unknowns};
use crate::error::{Error, Result};
use crate::integrate::{Integrals, LoadIntegrand, Purpose};
use crate::mesh::Mesh;
use crate::problem::{Conditions, Field, Problem};
use crate::random::{Coupling, Distribution, IndexSet, MultiIndex, Random, couplings};

/// How the load is integrated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quadrature {
    /// By one rule on every triangle, as in the paper.
    #[default]
    Fixed,
    /// With as many points as its jumps, peaks and singularities need. The estimate also takes in what the Dirichlet
    /// data do between its nodes.
    Adaptive,
}

/// The space X ⊗ P that solutions live in. A deterministic problem has one index and no terms.
#[derive(Debug)]
pub(crate) struct Space {
    pub mesh: Arc<Mesh>,
    pub element: Element,
    pub quadrature: Quadrature,
    /// The last estimate over its energy, by which adaptive quadrature goes; 0 at first.
    pub relative_error: f64,
    pub random: Option<Random>,
    /// That of the parameters, if there are any. Collocation has them without a `random` coefficient.
    pub distribution: Option<Distribution>,
    /// Whether it serves collocation, whose norm has no coefficient in it.
    pub is_collocated: bool,
    /// For an interpolant, the unknowns of its points together.
    pub dofs_of_points: Option<usize>,
    pub indices: IndexSet,
    pub recurrence: Vec<f64>,
    /// The terms a₁ … a_M.
    pub active_terms: Vec<Field>,
    /// The entries of G₁ … G_M.
    pub couplings: Vec<Vec<Coupling>>,
}

impl Space {
    pub fn new(
        mesh: Arc<Mesh>,
        element: Element,
        random: Option<Random>,
        indices: IndexSet,
    ) -> Self {
        let recurrence = random
            .as_ref()
            .map_or(Vec::new(), |random| indices.recurrence(random.distribution));
        let couplings = couplings(indices.indices(), &indices, &recurrence);
        let active_terms = random
            .as_ref()
            .map_or(Vec::new(), |random| random.terms(indices.parameters()));
        Self {
            mesh,
            element,
            quadrature: Quadrature::default(),
            relative_error: 0.0,
            distribution: random.as_ref().map(|random| random.distribution),
            is_collocated: false,
            dofs_of_points: None,
            random,
            indices,
            recurrence,
            active_terms,
            couplings,
        }
    }

    /// The same kind of space on another mesh and index set.
    pub fn grown(&self, mesh: Arc<Mesh>, indices: IndexSet, relative_error: f64) -> Self {
        Self {
            quadrature: self.quadrature,
            is_collocated: self.is_collocated,
            relative_error,
            ..Self::new(mesh, self.element, self.random.clone(), indices)
        }
    }

    /// The same kind of space for the zero index alone, on another mesh.
    pub fn of_one_index(&self, mesh: &Arc<Mesh>) -> Self {
        Self {
            mesh: mesh.clone(),
            random: self.random.clone(),
            indices: IndexSet::constant(),
            recurrence: Vec::new(),
            active_terms: Vec::new(),
            couplings: Vec::new(),
            ..*self
        }
    }

    pub fn detail_set(&self) -> Vec<MultiIndex> {
        self.random
            .as_ref()
            .map_or(Vec::new(), |random| random.detail_set(&self.indices))
    }

    /// The same space of one index on another mesh.
    pub fn on(&self, mesh: Arc<Mesh>, relative_error: f64) -> Self {
        self.grown(mesh, IndexSet::constant(), relative_error)
    }

    /// The highest parameter of the detail set.
    pub fn reach(&self) -> usize {
        self.random
            .as_ref()
            .map_or(0, |random| random.reach(&self.indices))
    }

    /// The terms a₁ … a_count of a random coefficient.
    pub fn terms(&self, count: usize) -> Vec<Field> {
        self.random
            .as_ref()
            .map_or(Vec::new(), |random| random.terms(count))
    }

    pub fn assembler(&self) -> Assembler<'_> {
        Assembler::new(&self.mesh, self.element, self.random.is_some())
    }

    #[inline(always)]
    pub fn nodes(&self) -> Nodes<'_> {
        Nodes::new(&self.mesh, self.element)
    }

    pub fn unknowns(&self, problem: &Problem) -> Unknowns<'_> {
        Unknowns {
            nodes: self.nodes(),
            axes: problem.axes().len(),
        }
    }

    /// What some unknowns count for against the limits. Where bubbles lock, the estimator solves with two more degrees.
    pub fn burden(&self, problem: &Problem, unknowns: usize) -> usize {
        let degree = self.element.degree();
        if problem
            .body()
            .is_some_and(|body| body.locks_bubbles(&self.mesh))
        {
            unknowns * (degree + 2).pow(2) / degree.pow(2)
        } else {
            unknowns
        }
    }

    /// What the random terms add to the mean flux: each is a term times a factor times the flux of an index.
    pub fn in_mean_flux(&self) -> impl Iterator<Item = (&Field, f64, usize)> {
        let terms = self.active_terms.iter().zip(&self.couplings);
        terms.flat_map(|(term, entries)| {
            entries
                .iter()
                .filter(|entry| entry.row == 0)
                .map(move |entry| (term, entry.value, entry.column))
        })
    }

    /// Each axis of a problem, with its first unknown.
    fn axes<'a>(
        &self,
        problem: &'a Problem,
    ) -> impl Iterator<Item = (usize, &'a Problem)> + use<'a> {
        let count = self.nodes().count();
        (0..).map(move |axis| axis * count).zip(problem.axes())
    }

    pub fn width(&self) -> usize {
        self.indices.indices().len()
    }

    /// The unknowns that Dirichlet conditions fix.
    pub fn fixed_nodes(&self, problem: &Problem) -> Vec<usize> {
        let mut fixed = Vec::new();
        for (first, axis) in self.axes(problem) {
            for side in Conditions::new(axis, &self.mesh).dirichlet_sides() {
                fixed.extend(self.nodes().on_side(side.side).map(|node| first + node));
            }
        }
        fixed.sort_unstable();
        fixed.dedup();
        fixed
    }

    /// How many unknowns are not fixed.
    pub fn free_nodes(&self, problem: &Problem) -> usize {
        self.unknowns(problem).count() - self.fixed_nodes(problem).len()
    }

    /// The fixed unknowns with their values. Where two rules meet, the earlier one holds.
    pub fn dirichlet_values(&self, problem: &Problem) -> Result<BTreeMap<usize, f64>> {
        let (fractions, mut values) = (&self.element.side_nodes(), BTreeMap::new());
        for (first, axis) in self.axes(problem) {
            let conditions = Conditions::new(axis, &self.mesh);
            let mut sides: Vec<_> = conditions.dirichlet_sides().collect();
            sides.sort_by_key(|side| std::cmp::Reverse(side.rule));
            for side in sides {
                let unknowns = self.nodes().on_side(side.side).map(|node| first + node);
                values.extend(unknowns.zip(side.values(fractions)?));
            }
        }
        Ok(values)
    }

    /// F(φ_i) for each unknown.
    pub fn load(&self, problem: &Problem) -> Result<Vec<f64>> {
        let size = self.element.basis().len();
        let of_axis =
            |axis| match self.adaptive_moments(axis, self.element.basis(), Purpose::Use)? {
                Some(moments) => Ok(self.sum_at_nodes(|t, i| moments[t * size + i])),
                None => self.fixed_load(axis),
            };
        let mut load = of_axis(&problem.axes()[0])?;
        for axis in &problem.axes()[1..] {
            load.extend(of_axis(axis)?);
        }
        Ok(load)
    }

    /// F(ψ) for each triangle and each function of a basis, unless the fixed rules are to give that.
    pub fn adaptive_moments(
        &self,
        problem: &Problem,
        basis: Basis,
        purpose: Purpose,
    ) -> Result<Option<Vec<f64>>> {
        match self.quadrature {
            Quadrature::Fixed => Ok(None),
            Quadrature::Adaptive => Ok(self
                .integrate_load(problem, basis, purpose)?
                .map(|moments| moments.values)),
        }
    }

    /// The same by adaptive quadrature, unless the fixed rules are exact.
    pub fn integrate_load(
        &self,
        problem: &Problem,
        basis: Basis,
        purpose: Purpose,
    ) -> Result<Option<Integrals>> {
        let integrand = LoadIntegrand::new(
            &self.mesh,
            &problem.load,
            &Conditions::new(problem, &self.mesh),
            basis,
        );
        (!integrand.is_trivial())
            .then(|| {
                integrand
                    .for_error(self.relative_error)
                    .moments(self.element.basis().degree(), purpose)
            })
            .transpose()
    }

    /// F(φ_i) for each node, by the fixed rules.
    pub fn fixed_load(&self, problem: &Problem) -> Result<Vec<f64>> {
        let (mesh, basis) = (&*self.mesh, self.element.basis());
        let parts = self.assembler().load(&problem.load)?;
        let mut load = self.sum_at_nodes(|t, i| parts.get(t, i));
        for moment in Conditions::new(problem, mesh).neumann_moments(basis)? {
            load[self.nodes().of(moment.triangle, moment.function)] += moment.value;
        }
        Ok(load)
    }

    /// Adds up what each triangle gives each of its nodes.
    pub fn sum_at_nodes(&self, part: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        let nodes = self.nodes();
        let mut sums = vec![0.0; nodes.count()];
        for t in 0..self.mesh.triangle_count() {
            for i in 0..nodes.size() {
                sums[nodes.of(t, i)] += part(t, i);
            }
        }
        sums
    }

    /// Every rule must take an edge, and no piece of the domain may leave a constant free.
    pub fn check_rules(&self, problem: &Problem) -> Result<()> {
        if problem.parameters() > 0 || self.distribution.is_some_and(|own| !own.is_bounded()) {
            let message = "has Gaussian parameters, or data that depend on parameters; that needs collocation";
            return Err(Error::argument("the problem", message));
        }
        problem.check_whole("the method")?;
        if let Some(body) = problem.body() {
            return problem.check_body(body, &self.mesh);
        }
        let conditions = Conditions::new(problem, &self.mesh);
        conditions.check()?;
        let mut floating: Vec<_> = conditions
            .floating_sides()
            .map(|side| side.triangle())
            .collect();
        if !floating.is_empty() && problem.has_mass() {
            let (pieces, masses) = (self.mesh.pieces(), self.assembler().masses(problem)?);
            let held: HashSet<_> = pieces
                .iter()
                .zip(masses)
                .filter(|own| own.1 > 0.0)
                .map(|own| own.0)
                .collect();
            floating.retain(|triangle| !held.contains(&pieces[triangle.index()]));
        }
        floating.first().map_or(Ok(()), |&triangle| {
            Err(Error::NoDirichlet {
                at: self.mesh.centroid(triangle),
            })
        })
    }

    /// Samples all data where a solve would, and refuses what a solve would refuse of them.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        self.assembler().operator(
            problem,
            &self.terms(self.reach()),
            self.indices.parameters(),
        )?;
        self.load(problem)?;
        self.dirichlet_values(problem).map(drop)
    }
}
