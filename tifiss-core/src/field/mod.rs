//! Functions of position.

mod parametric;
mod products;
mod terms;

use std::fmt;
use std::sync::Arc;

use crate::error::{Datum, Error, Result};
use crate::geometry::Point;
use crate::lanes::first_bad;
use crate::line::{Line, OnLines};

type Batched = dyn Fn(&[f64], &[f64], &mut [f64]) + Send + Sync;
type Parametric = dyn Fn(&[f64]) -> Field + Send + Sync;

/// A scalar function on the domain. Numbers and closures `|x, y| …` convert into it.
///
/// Constants take a fast path, so prefer `1.0` to `|_, _| 1.0`.
#[derive(Clone)]
pub struct Field(Kind);

#[derive(Clone)]
enum Kind {
    Constant(f64),
    /// A formula also knows its lines.
    Batched(Arc<Batched>, Option<Arc<OnLines>>),
    ByRegion(Arc<[(u32, Field)]>, Arc<Field>),
    /// With the number of parameters that it takes.
    Parametric(usize, Arc<Parametric>),
}

impl Field {
    /// A function that fills its third argument with the values at many points (x, y) at once.
    pub fn batched(values: impl Fn(&[f64], &[f64], &mut [f64]) + Send + Sync + 'static) -> Self {
        Self(Kind::Batched(Arc::new(values), None))
    }

    pub(crate) fn formula(
        values: impl Fn(&[f64], &[f64], &mut [f64]) + Send + Sync + 'static,
        on_lines: OnLines,
    ) -> Self {
        Self(Kind::Batched(Arc::new(values), Some(Arc::new(on_lines))))
    }

    /// The formula in a region, as a function of its lines.
    pub(crate) fn on_lines(&self, region: u32) -> Option<&OnLines> {
        match &self.in_regions(&[region]).0 {
            Kind::Batched(_, on_lines) => on_lines.as_deref(),
            _ => None,
        }
    }

    /// The first field listed for a triangle's [region](crate::mesh::Mesh::region), or else `elsewhere`.
    pub fn by_region(
        fields: impl IntoIterator<Item = (u32, Self)>,
        elsewhere: impl Into<Self>,
    ) -> Self {
        let fields: Arc<[_]> = fields.into_iter().collect();
        if fields.is_empty() {
            elsewhere.into()
        } else {
            Self(Kind::ByRegion(fields, Arc::new(elsewhere.into())))
        }
    }

    /// The value at a point of a region.
    pub fn at(&self, [x, y]: Point, region: u32) -> f64 {
        let mut value = [0.0];
        self.evaluate(&[x], &[y], &[region], &mut value);
        value[0]
    }

    /// The value, if it is known to be the same everywhere.
    pub fn constant(&self) -> Option<f64> {
        if let Kind::Constant(value) = self.0 {
            Some(value)
        } else {
            None
        }
    }

    /// Where it may jump or be singular in a region, as far as that is known.
    pub(crate) fn lines(&self, region: u32) -> impl Iterator<Item = Line> {
        self.on_lines(region)
            .into_iter()
            .flat_map(|formula| formula.lines.iter().copied())
    }

    pub(crate) fn is_piecewise_constant(&self) -> bool {
        match &self.0 {
            Kind::Constant(_) => true,
            Kind::Batched(..) | Kind::Parametric(..) => false,
            Kind::ByRegion(fields, elsewhere) => {
                elsewhere.is_piecewise_constant()
                    && fields.iter().all(|own| own.1.is_piecewise_constant())
            }
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.constant() == Some(0.0)
    }

    /// The value, if it is known to be the same in all these regions.
    #[inline]
    pub(crate) fn constant_in(&self, regions: &[u32]) -> Option<f64> {
        self.in_regions(regions).constant()
    }

    /// The simplest field that equals this one in these regions.
    #[inline]
    fn in_regions(&self, regions: &[u32]) -> &Self {
        match &self.0 {
            Kind::ByRegion(fields, elsewhere)
                if !regions.is_empty() && regions.iter().all(|&r| r == regions[0]) =>
            {
                fields
                    .iter()
                    .find(|entry| entry.0 == regions[0])
                    .map_or(&**elsewhere, |entry| &entry.1)
                    .in_regions(regions)
            }
            _ => self,
        }
    }

    /// The values at many points, whose regions repeat `regions` over and over.
    pub(crate) fn evaluate(&self, x: &[f64], y: &[f64], regions: &[u32], out: &mut [f64]) {
        match &self.in_regions(regions).0 {
            Kind::Constant(value) => out.fill(*value),
            Kind::Batched(values, _) => values(x, y, out),
            Kind::Parametric(..) => out.fill(f64::NAN),
            Kind::ByRegion(..) => {
                for (k, (out, &region)) in out.iter_mut().zip(regions.iter().cycle()).enumerate() {
                    *out = self.at([x[k], y[k]], region);
                }
            }
        }
    }

    /// As `evaluate`, but refuses a value that is not finite.
    #[inline(always)]
    pub(crate) fn sample(
        &self,
        datum: Datum,
        x: &[f64],
        y: &[f64],
        regions: &[u32],
        out: &mut [f64],
    ) -> Result<()> {
        self.evaluate(x, y, regions, out);
        first_bad(out, f64::is_finite).map_or(Ok(()), |k| {
            Err(Error::NotFinite {
                datum,
                at: [x[k], y[k]],
            })
        })
    }

    /// The finite values at some points of one region.
    pub(crate) fn sample_points(
        &self,
        datum: Datum,
        points: &[Point],
        region: u32,
    ) -> Result<Vec<f64>> {
        let (x, y): (Vec<_>, Vec<_>) = points.iter().map(|&[x, y]| (x, y)).unzip();
        let mut values = vec![0.0; points.len()];
        self.sample(datum, &x, &y, &[region], &mut values)
            .map(|()| values)
    }
}

impl From<f64> for Field {
    fn from(value: f64) -> Self {
        Self(Kind::Constant(value))
    }
}

impl<F: Fn(f64, f64) -> f64 + Send + Sync + 'static> From<F> for Field {
    fn from(function: F) -> Self {
        Self::batched(move |x, y, out| {
            out.iter_mut()
                .zip(x)
                .zip(y)
                .for_each(|((out, &x), &y)| *out = function(x, y))
        })
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.constant() {
            Some(value) => value.fmt(f),
            None => f.write_str("a function of x and y"),
        }
    }
}
