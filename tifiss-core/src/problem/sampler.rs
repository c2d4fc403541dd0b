//! Samples a problem's data at the quadrature points of a batch, and checks what it finds.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{Diffusion, Field, Load, Tensor, spikes};
use crate::element::{Batch, Functional, Jet, Metric, Sampling};
use crate::error::{Datum, Error, Result};
use crate::lanes::{LANES, Lanes, first_bad};
use crate::mesh::Point;

/// The tables that integrate a [`Load`] against a set of test functions.
pub(crate) struct LoadTables {
    pub values: Functional,
    derivatives: [Functional; 2],
}

impl LoadTables {
    pub fn new(sampling: &Sampling, test: &[Vec<Jet>]) -> Self {
        let derivatives = [0, 1].map(|a| Functional::new(sampling, test, |jet| jet.gradient[a]));
        Self {
            values: Functional::new(sampling, test, |jet| jet.value),
            derivatives,
        }
    }

    /// Adds −∫ q ∂ψ/∂x_k to `out`, for each test function ψ.
    #[inline(always)]
    pub fn add_flux(&self, k: usize, flux: &[Lanes], batch: &Batch, out: &mut [Lanes]) {
        for (derivatives, gradient) in self.derivatives.iter().zip(&batch.gradients) {
            derivatives.add(flux, -batch.area * gradient[k], out);
        }
    }
}

/// One thread's buffers. A sampled datum is a slice with one constant, or with a value for each point.
pub(crate) struct Sampler<'a> {
    sampling: &'a Sampling,
    /// The first triangle of the batch that `coordinates` belong to.
    located: Option<usize>,
    coordinates: [Vec<Lanes>; 2],
    values: [Vec<Lanes>; 3],
    /// At each point, the smallest eigenvalue of a₀ less the sizes of the terms sampled since.
    margins: Vec<Lanes>,
    metrics: Vec<Metric>,
}

impl<'a> Sampler<'a> {
    pub fn new(sampling: &'a Sampling) -> Self {
        let (coordinates, values) = Default::default();
        Self {
            sampling,
            located: None,
            coordinates,
            values,
            margins: Vec::new(),
            metrics: Vec::new(),
        }
    }

    #[inline(always)]
    fn locate(&mut self, batch: &Batch) {
        if self.located.replace(batch.triangles[0]) == Some(batch.triangles[0]) {
            return;
        }
        let [s, t] = batch.spans;
        // A trace is taken a hair inside, far enough to clear rounding in the position of an interface.
        let inset = self.sampling.on_sides.then(|| {
            let height = batch.area / (s[0].abs() + s[1].abs() + t[0].abs() + t[1].abs());
            let relative = (batch.origin[0].abs() + batch.origin[1].abs()) * 1e-11 / height;
            Lanes::from_fn(|lane| relative.0[lane].clamp(1e-10, 1e-2))
        });
        for (k, coordinates) in self.coordinates.iter_mut().enumerate() {
            coordinates.resize(self.sampling.rule.points.len(), Lanes::ZERO);
            for (out, point) in coordinates.iter_mut().zip(&self.sampling.rule.points) {
                let mut offset = s[k] * point[1] + t[k] * point[2];
                if let Some(inset) = inset {
                    offset += ((s[k] + t[k]) * (1.0 / 3.0) - offset) * inset;
                }
                *out = batch.origin[k] + offset;
            }
        }
    }

    /// The position behind a place in a sampled datum.
    fn position(&mut self, batch: &Batch, place: usize) -> Point {
        self.locate(batch);
        self.coordinates
            .each_ref()
            .map(|coordinates| coordinates[place / LANES].0[place % LANES])
    }

    /// Puts a field's values in a slot of `values`.
    #[inline(always)]
    fn sample(&mut self, slot: usize, field: &Field, datum: Datum, batch: &Batch) -> Result<()> {
        if let Some(constant) = field
            .constant_in(&batch.regions)
            .filter(|constant| constant.is_finite())
        {
            self.values[slot].resize(1, Lanes::ZERO);
            self.values[slot][0] = Lanes::splat(constant);
            return Ok(());
        }
        self.locate(batch);
        let [x, y] = &self.coordinates;
        self.values[slot].resize(x.len(), Lanes::ZERO);
        field.sample(
            datum,
            cast_slice(x),
            cast_slice(y),
            &batch.regions,
            cast_slice_mut(&mut self.values[slot]),
        )
    }

    /// Puts a load's values in slot 0, without those of points that happen to lie on a singularity.
    #[inline(always)]
    fn sample_load(&mut self, field: &Field, datum: Datum, batch: &Batch) -> Result<()> {
        let sampled = self.sample(0, field, datum, batch);
        let values = &mut self.values[0];
        if self.sampling.on_sides || sampled.is_ok() && !spikes::is_uneven(values) {
            return sampled;
        }
        spikes::level(field, batch, &self.coordinates, values);
        match first_bad(cast_slice(values), f64::is_finite) {
            None => Ok(()),
            Some(place) => Err(Error::NotFinite {
                datum,
                at: self.position(batch, place),
            }),
        }
    }

    /// Adds ∫ f ψ − ∫ q·∇ψ to `out`, for each test function ψ. On the sides only q takes part.
    #[inline(always)]
    pub fn add_load(
        &mut self,
        load: &Load,
        tables: &LoadTables,
        batch: &Batch,
        out: &mut [Lanes],
    ) -> Result<()> {
        if !load.source.is_zero() && !self.sampling.on_sides {
            self.sample_load(&load.source, load.names[0], batch)?;
            tables.values.add(&self.values[0], batch.area, out);
        }
        for k in 0..2 {
            if !load.flux[k].is_zero() {
                self.sample_load(&load.flux[k], load.names[1], batch)?;
                tables.add_flux(k, &self.values[0], batch, out);
            }
        }
        Ok(())
    }

    /// The reaction coefficient, which must not be negative.
    #[inline(always)]
    pub fn reaction(&mut self, reaction: &Field, batch: &Batch) -> Result<&[Lanes]> {
        self.sample(0, reaction, Datum::Reaction, batch)?;
        match first_bad(cast_slice(&self.values[0]), |value| value >= 0.0) {
            None => Ok(&self.values[0]),
            Some(place) => Err(Error::Negative {
                datum: Datum::Reaction,
                value: cast_slice::<_, f64>(&self.values[0])[place],
                at: self.position(batch, place),
            }),
        }
    }

    /// A constant of a material, which must pass a test. The text says what that asks for.
    #[inline(always)]
    pub fn within(
        &mut self,
        field: &Field,
        datum: Datum,
        (test, range): (impl Fn(f64) -> bool, &'static str),
        batch: &Batch,
    ) -> Result<&[Lanes]> {
        self.sample(0, field, datum, batch)?;
        match first_bad(cast_slice(&self.values[0]), test) {
            None => Ok(&self.values[0]),
            Some(place) => Err(Error::OutOfRange {
                datum,
                value: cast_slice::<_, f64>(&self.values[0])[place],
                at: self.position(batch, place),
                range,
            }),
        }
    }

    /// Young's modulus, which terms may follow as they follow a [`diffusion`](Self::diffusion).
    #[inline(always)]
    pub fn young(&mut self, young: &Field, batch: &Batch) -> Result<&[Lanes]> {
        self.within(
            young,
            Datum::Young,
            (|value| value > 0.0, "positive"),
            batch,
        )?;
        self.margins.clone_from(&self.values[0]);
        Ok(&self.values[0])
    }

    /// Those of the scalar datum that was sampled last.
    #[inline(always)]
    pub fn last_values(&self) -> &[Lanes] {
        &self.values[0]
    }

    /// The metrics of the coefficient A, which must be positive definite.
    #[inline(always)]
    pub fn diffusion(&mut self, diffusion: &Diffusion, batch: &Batch) -> Result<&[Metric]> {
        self.margins.clear();
        match &diffusion.0 {
            Tensor::Scalar(field) => {
                self.sample(0, field, Datum::Diffusion, batch)?;
                self.margins.extend_from_slice(&self.values[0]);
                self.scalar_metrics(batch);
            }
            Tensor::Full(entries) => {
                for (slot, field) in entries.iter().enumerate() {
                    self.sample(slot, field, Datum::Diffusion, batch)?;
                }
                self.tensor_metrics(batch);
            }
        }
        match first_bad(cast_slice(&self.margins), |margin| margin > 0.0) {
            None => Ok(&self.metrics),
            Some(place) => {
                let eigenvalue = cast_slice::<_, f64>(&self.margins)[place];
                Err(Error::NotPositive {
                    at: self.position(batch, place),
                    eigenvalue,
                })
            }
        }
    }

    /// The smallest eigenvalue of the coefficient that [`diffusion`](Self::diffusion) has just sampled.
    pub fn margins(&self) -> &[Lanes] {
        &self.margins
    }

    /// The metrics of the term a_m. Call it after [`diffusion`](Self::diffusion), for m = 1, 2, … in turn.
    /// Once the last of the `active` terms is in, a₀ − Σ|a_m| must be positive.
    #[inline(always)]
    pub fn term(
        &mut self,
        m: usize,
        active: usize,
        term: &Field,
        batch: &Batch,
    ) -> Result<&[Metric]> {
        self.sample(0, term, Datum::Term(m), batch)?;
        self.scalar_metrics(batch);
        if m <= active {
            self.margins.resize(
                self.margins.len().max(self.values[0].len()),
                self.margins[0],
            );
            for (q, margin) in self.margins.iter_mut().enumerate() {
                *margin -= at(&self.values[0], q).abs();
            }
        }
        let margins: &[f64] = cast_slice(&self.margins);
        if m == active && first_bad(margins, |margin| margin > 0.0).is_some() {
            let place = (0..margins.len())
                .min_by(|&i, &j| margins[i].total_cmp(&margins[j]))
                .unwrap_or(0);
            let bound = margins[place];
            return Err(Error::RandomNotPositive {
                at: self.position(batch, place),
                bound,
                terms: active,
            });
        }
        Ok(&self.metrics)
    }

    /// How many metrics a datum with this many values gives.
    #[inline(always)]
    fn runs(&self, values: usize) -> usize {
        if values == 1 {
            1
        } else {
            values / self.sampling.run
        }
    }

    /// The weighted sum of a slot's values over one of `runs` runs of points.
    #[inline(always)]
    fn over_run(&self, slot: usize, run: usize, runs: usize) -> Lanes {
        let values = &self.values[slot];
        let points = run * self.sampling.run..(run + 1) * self.sampling.run;
        let weights = &self.sampling.rule.weights[points.clone()];
        if let [constant] = values[..] {
            return if runs == 1 {
                constant
            } else {
                constant * weights.iter().sum::<f64>()
            };
        }
        let mut sum = Lanes::ZERO;
        for (&value, &weight) in values[points].iter().zip(weights) {
            sum += value * weight;
        }
        sum
    }

    #[inline(always)]
    fn scalar_metrics(&mut self, batch: &Batch) {
        let [s, t] = batch.gradients;
        let unit = [
            s[0] * s[0] + s[1] * s[1],
            s[0] * t[0] + s[1] * t[1],
            t[0] * t[0] + t[1] * t[1],
        ];
        let runs = self.runs(self.values[0].len());
        self.metrics.resize(runs, Metric::default());
        for run in 0..runs {
            let a = self.over_run(0, run, runs) * batch.area;
            self.metrics[run] = [a * unit[0], a * unit[1], a * unit[2]];
        }
    }

    #[inline(always)]
    fn tensor_metrics(&mut self, batch: &Batch) {
        let [a11, a12, a22] = &self.values;
        let count = a11.len().max(a12.len()).max(a22.len());
        let is_diagonal = matches!(a12[..], [entry] if entry.0[0] == 0.0);
        for q in 0..count {
            let (a, b, c) = (at(a11, q), at(a12, q), at(a22, q));
            self.margins.push(if is_diagonal {
                Lanes::from_fn(|lane| {
                    if a.0[lane] < c.0[lane] {
                        a.0[lane]
                    } else {
                        c.0[lane]
                    }
                })
            } else {
                (a + c - ((a - c) * (a - c) + b * b * 4.0).sqrt()) * 0.5
            });
        }
        let runs = self.runs(count);
        self.metrics.resize(runs, Metric::default());
        for run in 0..runs {
            let a = self.over_run(0, run, runs) * batch.area;
            let b = self.over_run(1, run, runs) * batch.area;
            let c = self.over_run(2, run, runs) * batch.area;
            self.metrics[run] = batch.metric([a, b, c]);
        }
    }
}

/// A sampled datum at point `q`.
#[inline(always)]
fn at(values: &[Lanes], q: usize) -> Lanes {
    values[q.min(values.len() - 1)]
}
