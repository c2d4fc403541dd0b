//! A problem whose data depend on parameters.

use std::sync::Arc;

use super::boundary::Kind;
use super::{Equation, Field, Problem, Tensor};

impl Problem {
    /// The highest parameter that any datum [depends on](Field::parametric), or 0.
    pub fn parameters(&self) -> usize {
        let data = self.matrix_data().chain(self.load_data());
        let highest = data.chain(self.dirichlet_data()).map(Field::parameters);
        highest.max().unwrap_or(0)
    }

    /// The problem for these parameters. Those past the end of the slice are 0.
    pub fn with_parameters(&self, y: &[f64]) -> Self {
        let mut problem = self.clone();
        if let Equation::Elasticity(body) = &mut problem.equation {
            let body = Arc::make_mut(body);
            body.poisson = body.poisson.with_parameters(y);
            body.axes = body.axes.each_ref().map(|axis| axis.with_parameters(y));
        }
        let mut data = match &mut problem.diffusion.0 {
            Tensor::Scalar(a) => vec![a],
            Tensor::Full(entries) => entries.iter_mut().collect(),
        };
        data.extend([&mut problem.reaction, &mut problem.dirichlet]);
        data.push(&mut problem.load.source);
        data.extend(&mut problem.load.flux);
        for rule in &mut problem.rules {
            data.push(&mut rule.condition.datum);
            if let Kind::Robin(coefficient) = &mut rule.condition.kind {
                data.push(coefficient);
            }
        }
        for datum in data {
            *datum = datum.with_parameters(y);
        }
        problem
    }

    /// What the matrix is made of.
    pub(crate) fn matrix_data(&self) -> impl Iterator<Item = &Field> {
        let diffusion = match &self.diffusion.0 {
            Tensor::Scalar(a) => std::slice::from_ref(a),
            Tensor::Full(entries) => entries,
        };
        let robin = (self.rules.iter()).filter_map(|rule| rule.condition.kind.robin());
        let poisson = self.body().map(|body| &body.poisson);
        diffusion
            .iter()
            .chain([&self.reaction])
            .chain(robin)
            .chain(poisson)
    }

    /// What the load is made of.
    pub(crate) fn load_data(&self) -> impl Iterator<Item = &Field> {
        self.axes().iter().flat_map(|axis| {
            let inside = [&axis.load.source].into_iter().chain(&axis.load.flux);
            inside.chain(axis.boundary_data(false))
        })
    }

    pub(crate) fn dirichlet_data(&self) -> impl Iterator<Item = &Field> {
        (self.axes().iter()).flat_map(|axis| axis.boundary_data(true).chain([&axis.dirichlet]))
    }

    fn boundary_data(&self, is_dirichlet: bool) -> impl Iterator<Item = &Field> {
        (self.rules.iter())
            .filter(move |rule| matches!(rule.condition.kind, Kind::Dirichlet) == is_dirichlet)
            .map(|rule| &rule.condition.datum)
    }
}
