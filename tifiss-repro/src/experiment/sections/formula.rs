//! Values that are numbers or expressions.

use serde::Deserialize;
use serde_json::Value;
use tifiss_core::{Expression, Field};

use crate::document::keys::{Kind, pair};

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(crate) struct Formula(pub Expression);

impl Formula {
    pub fn field(&self) -> Field {
        self.0.clone().into()
    }

    pub fn is_zero(&self) -> bool {
        self.field().constant() == Some(0.0)
    }
}

impl TryFrom<Value> for Formula {
    type Error = tifiss_core::Error;

    fn try_from(value: Value) -> tifiss_core::Result<Self> {
        let text = value
            .as_str()
            .map_or_else(|| value.to_string(), String::from);
        Expression::parse_term(&text).map(Self)
    }
}

/// A formula for a scalar problem, and a pair for an elastic one.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
pub(crate) enum OnAxes {
    Pair([Formula; 2]),
    Scalar(Formula),
}

impl OnAxes {
    pub fn kind() -> Kind {
        Kind::Either(vec![Kind::Field, pair(Kind::Field)])
    }

    pub fn formulas(&self) -> &[Formula] {
        match self {
            Self::Pair(pair) => pair,
            Self::Scalar(only) => std::slice::from_ref(only),
        }
    }

    pub fn field(&self, axis: usize) -> Field {
        self.formulas()[axis].field()
    }
}
