//! Fields that also depend on the parameters y₁, y₂, ….

use std::sync::Arc;

use super::{Field, Kind};

impl Field {
    /// A field for each value of the first `parameters` parameters, which only
    /// [collocation](crate::random::Collocation) can solve with. The function gets exactly that many.
    ///
    /// ```
    /// use tifiss_core::Field;
    ///
    /// let source = Field::parametric(1, |y| {
    ///     let centre = y[0];
    ///     Field::from(move |x: f64, _| (x - centre).powi(2))
    /// });
    /// assert_eq!(source.with_parameters(&[0.5]).at([2.0, 0.0], 0), 2.25);
    /// ```
    pub fn parametric(
        parameters: usize,
        field: impl Fn(&[f64]) -> Self + Send + Sync + 'static,
    ) -> Self {
        match parameters {
            0 => field(&[]),
            _ => Self(Kind::Parametric(parameters, Arc::new(field))),
        }
    }

    /// The highest parameter that it depends on, or 0. Until they are given, such a field is NaN.
    pub fn parameters(&self) -> usize {
        match &self.0 {
            Kind::Constant(_) | Kind::Batched(..) => 0,
            Kind::Parametric(parameters, _) => *parameters,
            Kind::ByRegion(fields, elsewhere) => fields
                .iter()
                .map(|own| own.1.parameters())
                .fold(elsewhere.parameters(), usize::max),
        }
    }

    /// The field for these parameters. Those past the end of the slice are 0.
    pub fn with_parameters(&self, y: &[f64]) -> Self {
        match &self.0 {
            Kind::Constant(_) | Kind::Batched(..) => self.clone(),
            Kind::Parametric(parameters, field) => {
                let mut own = y.to_vec();
                own.resize(*parameters, 0.0);
                field(&own).with_parameters(y)
            }
            Kind::ByRegion(fields, elsewhere) => Self::by_region(
                fields
                    .iter()
                    .map(|(region, own)| (*region, own.with_parameters(y))),
                elsewhere.with_parameters(y),
            ),
        }
    }
}
