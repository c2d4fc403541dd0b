//! A value that is a number or an expression.

use serde::Deserialize;
use serde_json::Value;
use tifiss_core::{Expression, Field};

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
