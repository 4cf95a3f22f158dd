//! What a part of the domain is made of.

use std::sync::Arc;

use crate::error::{SolveError, require};
use crate::field::{Field, SharedField};
use crate::physics::Acoustics;

/// A fluid or a tissue, for [`Problem::medium`](crate::Problem::medium).
#[derive(Clone)]
pub struct Medium {
    pub(crate) acoustics: Acoustics,
    pub(crate) k: f64,
    pub(crate) density: f64,
    pub(crate) source: Option<SharedField<1>>,
}

impl Medium {
    /// The coefficients of Westervelt's equation, with the problem's own density and source.
    pub fn new(c: f64, b: f64, k: f64) -> Self {
        Self {
            acoustics: Acoustics { c, b },
            k,
            density: 1.0,
            source: None,
        }
    }

    /// Sets the density, as a multiple of that of the problem's own medium.
    #[must_use]
    pub fn density(self, ratio: f64) -> Self {
        Self {
            density: ratio,
            ..self
        }
    }

    /// Sets f in this medium.
    #[must_use]
    pub fn source(mut self, f: impl Field<1> + 'static) -> Self {
        self.source = Some(Arc::new(f));
        self
    }

    pub(crate) fn check(&self) -> Result<(), SolveError> {
        let Acoustics { c, b } = self.acoustics;
        require("c", c, c > 0.0, "positive")?;
        require("b", b, b >= 0.0, "at least 0")?;
        require("k", self.k, true, "a number")?;
        require("the density", self.density, self.density > 0.0, "positive")
    }
}
