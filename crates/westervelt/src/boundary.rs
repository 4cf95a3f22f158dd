//! The conditions on the sides of the domain.

use std::sync::Arc;

use crate::field::{Field, SharedField, Zero};

/// A boundary condition.
#[derive(Clone)]
pub struct Boundary(pub(crate) Arc<Condition>);

#[derive(Clone)]
pub(crate) enum Condition {
    Dirichlet(SharedField<3>),
    Flux(Flux),
}

#[derive(Clone)]
pub(crate) struct Flux {
    g: SharedField<2>,
    /// What takes the place of g on the cells of some media.
    in_media: Vec<(String, SharedField<2>)>,
    pub(crate) absorbing: bool,
    /// The thickness of the layer that damps waves on their way to the side.
    pub(crate) sponge: Option<f64>,
}

impl Boundary {
    /// u = g. The field gives g, g_t and g_tt.
    pub fn dirichlet(g: impl Field<3> + 'static) -> Self {
        Self(Arc::new(Condition::Dirichlet(Arc::new(g))))
    }

    /// ∂u/∂n = g. The field gives g and g_t.
    pub fn neumann(g: impl Field<2> + 'static) -> Self {
        Self::flux(Arc::new(g), false, None)
    }

    /// ∂u/∂n + u_t/c = g, with the c of the cell at the side. The field gives g and g_t.
    pub fn absorbing(g: impl Field<2> + 'static) -> Self {
        Self::flux(Arc::new(g), true, None)
    }

    /// An absorbing side, and a layer of the domain along it that damps waves. If that is two
    /// wavelengths thick, under 0.3% of a wave comes back at up to 45°, where the side alone
    /// returns 17%. The solution within the layer has no meaning.
    pub fn sponge(thickness: f64) -> Self {
        Self::flux(Arc::new(Zero), true, Some(thickness))
    }

    /// Gives a Neumann or an absorbing side another g where it bounds the medium of this name.
    /// A Dirichlet side stays as it is.
    #[must_use]
    pub fn in_medium(mut self, name: impl Into<String>, g: impl Field<2> + 'static) -> Self {
        if let Condition::Flux(flux) = Arc::make_mut(&mut self.0) {
            flux.in_media.push((name.into(), Arc::new(g)));
        }
        self
    }

    fn flux(g: SharedField<2>, absorbing: bool, sponge: Option<f64>) -> Self {
        let in_media = Vec::new();
        Self(Arc::new(Condition::Flux(Flux {
            g,
            in_media,
            absorbing,
            sponge,
        })))
    }

    /// Whether one is a clone of the other.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Condition {
    pub(crate) fn sponge(&self) -> Option<f64> {
        match self {
            Self::Dirichlet(_) => None,
            Self::Flux(flux) => flux.sponge,
        }
    }
}

impl Flux {
    /// g, on the cells of the medium of this name.
    pub(crate) fn value(&self, medium: Option<&str>) -> &SharedField<2> {
        let own = self
            .in_media
            .iter()
            .rfind(|(name, _)| Some(name.as_str()) == medium);
        own.map_or(&self.g, |(_, g)| g)
    }
}
