//! A probe or the goal as a polynomial in the parameters.

use std::fmt;

use super::draws::{Draws, Law};
use super::sample::Sample;
use crate::archive::{COEFFICIENTS, RECURRENCE, Run};
use crate::error::{Error, Result, suggest};

/// No run comes near this degree or this many parameters.
const LARGEST: usize = 10_000;

/// One result of a random run's last iteration, as Σ_ν c_ν P_ν(y) with orthonormal polynomials P_ν.
///
/// ```no_run
/// let head = tifiss_repro::Archive::at("results").run("groundwater")?.surrogate("probe_1")?;
/// let risk = head.sample(100_000)?.above(0.5);
/// println!("mean {}, above 0.5 with the probability {risk}", head.mean());
/// # Ok::<(), tifiss_repro::Error>(())
/// ```
#[derive(Clone)]
pub struct Surrogate {
    name: String,
    law: Law,
    parameters: usize,
    /// The numbers b_n in y p_n = b_n p_{n+1} + b_{n−1} p_{n−1}.
    recurrence: Vec<f64>,
    mean: f64,
    /// All but the constant one.
    terms: Vec<Term>,
}

#[derive(Clone)]
struct Term {
    coefficient: f64,
    /// The parameters in which its degree is not 0, counted from 0 and each with that degree.
    degrees: Vec<(usize, usize)>,
}

/// The Sobol indices of one parameter.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sensitivity {
    /// The share of the variance that is due to it alone.
    pub first_order: f64,
    /// The share of the variance that it has any part in.
    pub total: f64,
}

impl Run {
    /// The results that have a [surrogate](Self::surrogate): `probe_1`, `probe_2`, … and `goal`.
    pub fn surrogate_names(&self) -> Result<Vec<String>> {
        Ok(self.coefficients()?.columns()[1..].to_vec())
    }

    fn coefficients(&self) -> Result<crate::Table> {
        let iterations = self.iterations();
        let reason = if self.files().contains_key(COEFFICIENTS) {
            return self.table(COEFFICIENTS);
        } else if !iterations.has("indices") {
            "it is not random"
        } else if self.is_ensemble() {
            "an ensemble keeps none; run one tie order"
        } else if iterations.has("probe_1") || iterations.has("goal") {
            "it is of format 1; run its experiment again"
        } else {
            "it has no result to give one of; add `probes` or a `goal`"
        };
        Err(Error::input(
            self,
            format!("the run has no distribution, as {reason}"),
        ))
    }

    /// A probe or the goal as a function of the parameters.
    pub fn surrogate(&self, name: &str) -> Result<Surrogate> {
        let table = self.coefficients()?;
        let names = table.columns()[1..].iter().map(String::as_str);
        if !names.clone().any(|own| own == name) {
            let message = format!("the run has no result `{name}`; {}", suggest(name, names));
            return Err(Error::input(self, message));
        }
        let recurrence = self.table(RECURRENCE)?.values("recurrence")?;
        let term = |row: usize| {
            let degrees = table
                .cell(row, "index")?
                .split(' ')
                .map(|own| own.parse().ok());
            let degrees = degrees.collect::<Option<Vec<usize>>>()?;
            let is_known =
                degrees.len() <= LARGEST && degrees.iter().all(|&own| own <= recurrence.len());
            let degrees: Vec<_> = degrees
                .into_iter()
                .enumerate()
                .filter(|own| own.1 > 0)
                .collect();
            (is_known && degrees.is_empty() == (row == 0)).then_some(Term {
                coefficient: table.number(row, name)?,
                degrees,
            })
        };
        let terms: Option<Vec<_>> = (0..table.rows().len()).map(term).collect();
        let is_sound = recurrence.len() <= LARGEST && recurrence.iter().all(|&b| b > 0.0);
        let (Some([constant, terms @ ..]), Some(law), true) =
            (terms.as_deref(), self.law(), is_sound)
        else {
            let fault = format!("does not fit {RECURRENCE} and the experiment's distribution");
            return Err(self.entry().corrupt(COEFFICIENTS, fault));
        };
        let active = terms
            .iter()
            .flat_map(|term| &term.degrees)
            .map(|own| own.0 + 1);
        let declared = self.experiment()["random"]["parameters"]
            .as_u64()
            .unwrap_or(0);
        Ok(Surrogate {
            name: name.into(),
            law,
            parameters: active.fold((declared as usize).min(LARGEST), usize::max),
            recurrence,
            mean: constant.coefficient,
            terms: terms.to_vec(),
        })
    }

    fn law(&self) -> Option<Law> {
        let distribution = &self.experiment()["random"]["distribution"];
        match distribution["kind"].as_str()? {
            "uniform" => Some(Law::Uniform),
            "gaussian" => Some(Law::Gaussian),
            "truncated-gaussian" => (distribution["sigma"].as_f64())
                .filter(|&sigma| sigma > 0.0)
                .map(Law::TruncatedGaussian),
            _ => None,
        }
    }
}

impl Surrogate {
    /// What it stands for, such as `probe_1`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The standard deviation.
    pub fn deviation(&self) -> f64 {
        self.variance().sqrt()
    }

    fn variance(&self) -> f64 {
        (self.terms.iter()).fold(0.0, |sum, term| sum + term.coefficient * term.coefficient)
    }

    /// The Sobol indices of y₁, y₂, …. There are none without a variance.
    pub fn sensitivities(&self) -> Vec<Sensitivity> {
        let variance = self.variance();
        if variance == 0.0 {
            return Vec::new();
        }
        let mut shares = vec![Sensitivity::default(); self.parameters];
        for term in &self.terms {
            let share = term.coefficient * term.coefficient / variance;
            for &(m, _) in &term.degrees {
                shares[m].total += share;
                if term.degrees.len() == 1 {
                    shares[m].first_order += share;
                }
            }
        }
        shares
    }

    /// The value for these parameters, which lie in [−1, 1] unless they are Gaussian. Those past the end of the slice
    /// are 0.
    pub fn evaluate(&self, parameters: &[f64]) -> Result<f64> {
        let reach = if self.law == Law::Gaussian {
            f64::MAX
        } else {
            1.0
        };
        if let Some(outside) = parameters.iter().find(|y| !(-reach..=reach).contains(*y)) {
            let message =
                format!("a parameter is {outside}, which its distribution does not allow");
            return Err(Error::input(&self.name, message));
        }
        let at = |m: usize| parameters.get(m).copied().unwrap_or(0.0);
        Ok(self.value(at, &mut self.room()))
    }

    /// Its values for this many pseudorandom parameters, which are the same every time.
    pub fn sample(&self, count: usize) -> Result<Sample> {
        if !(Sample::FEWEST..=Sample::MOST).contains(&count) {
            let message = format!("{count} is not from {} to {}", Sample::FEWEST, Sample::MOST);
            return Err(Error::input("samples", message));
        }
        let mut draws: Vec<_> = (0..self.parameters)
            .map(|m| Draws::new(self.law, m))
            .collect();
        let mut room = self.room();
        let values = (0..count).map(|_| self.value(|m| draws[m].draw(), &mut room));
        Ok(Sample::new(values.collect()))
    }

    /// For each parameter, a place for each of its polynomials that is used.
    fn room(&self) -> Vec<Vec<f64>> {
        let mut room = vec![vec![1.0]; self.parameters];
        for &(m, degree) in self.terms.iter().flat_map(|term| &term.degrees) {
            if room[m].len() <= degree {
                room[m].resize(degree + 1, 1.0);
            }
        }
        room
    }

    fn value(&self, mut parameter: impl FnMut(usize) -> f64, polynomials: &mut [Vec<f64>]) -> f64 {
        for (m, values) in polynomials
            .iter_mut()
            .enumerate()
            .filter(|own| own.1.len() > 1)
        {
            let (y, mut last, mut below) = (parameter(m), 1.0, 0.0);
            for (value, b) in values[1..].iter_mut().zip(&self.recurrence) {
                *value = (y * last - below) / b;
                (last, below) = (*value, b * last);
            }
        }
        let mut sum = 0.0;
        for term in &self.terms {
            let mut product = term.coefficient;
            for &(m, degree) in &term.degrees {
                product *= polynomials[m][degree];
            }
            sum += product;
        }
        self.mean + sum
    }
}

impl fmt::Debug for Surrogate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, terms, parameters) = (&self.name, self.terms.len() + 1, self.parameters);
        write!(f, "{name} as {terms} term(s) in {parameters} parameter(s)")
    }
}
