//! The equation with its data, apart from any mesh.

use std::sync::Arc;

use hgamma_fem::{Mesh, Point};

use crate::boundary::{Boundary, Condition};
use crate::error::{SolveError, require};
use crate::field::{Field, SharedField, Zero};
use crate::medium::Medium;

/// An initial boundary value problem. All data are zero, and all sides Dirichlet, until set.
#[derive(Clone)]
pub struct Problem {
    /// It fills the cells that none of the `media` has.
    pub(crate) own: Medium,
    media: Vec<(String, Medium)>,
    pub(crate) interface_slope: SharedField<2>,
    /// α and β, if the equation is the linear one.
    pub(crate) coefficients: Option<[SharedField<1>; 2]>,
    /// u and u_t.
    pub(crate) initial: [SharedField<4>; 2],
    pub(crate) boundaries: Vec<(String, Boundary)>,
    pub(crate) default_boundary: Boundary,
}

/// A medium's name, unless it is the problem's own; the medium; and the positions of its cells.
type Filling<'a> = (Option<&'a str>, &'a Medium, Vec<u32>);

impl Problem {
    /// (1 − 2k u) u_tt − c² Δu − b Δu_t = 2k u_t² + f
    pub fn westervelt(c: f64, b: f64, k: f64) -> Self {
        Self {
            own: Medium::new(c, b, k),
            media: Vec::new(),
            interface_slope: Arc::new(Zero),
            coefficients: None,
            initial: [Arc::new(Zero), Arc::new(Zero)],
            boundaries: Vec::new(),
            default_boundary: Boundary::dirichlet(Zero),
        }
    }

    /// α u_tt − c² Δu − b Δu_t + β u_t = f, where α and β enter through their nodal interpolants.
    pub fn linear(
        c: f64,
        b: f64,
        alpha: impl Field<1> + 'static,
        beta: impl Field<1> + 'static,
    ) -> Self {
        Self {
            coefficients: Some([Arc::new(alpha), Arc::new(beta)]),
            ..Self::westervelt(c, b, 0.0)
        }
    }

    /// Fills the mesh's [region](Mesh::region) of this name with another medium. With s = 1/(ρc²),
    /// Westervelt's equation is then
    ///
    /// s ((1 − 2k u) u_tt − 2k u_t² − f) − div(s c² ∇u) − div(s b ∇u_t) = 0
    #[must_use]
    pub fn medium(mut self, region: impl Into<String>, medium: Medium) -> Self {
        let region = region.into();
        self.media.retain(|(other, _)| *other != region);
        self.media.push((region, medium));
        self
    }

    /// Loads the interfaces of media with the jump in flux that a manufactured solution has. The field
    /// gives its ∂u/∂n and ∂u_t/∂n, on that side of the interface which the site's normal points out of.
    #[must_use]
    #[doc(hidden)]
    pub fn interface_slope(mut self, slope: impl Field<2> + 'static) -> Self {
        self.interface_slope = Arc::new(slope);
        self
    }

    /// Sets f.
    #[must_use]
    pub fn source(mut self, f: impl Field<1> + 'static) -> Self {
        self.own = self.own.source(f);
        self
    }

    /// Sets u at t = 0: its value, then its gradient, which the Ritz projection needs.
    #[must_use]
    pub fn initial_u(mut self, u: impl Field<4> + 'static) -> Self {
        self.initial[0] = Arc::new(u);
        self
    }

    /// Sets u_t at t = 0: its value, then its gradient.
    #[must_use]
    pub fn initial_ut(mut self, ut: impl Field<4> + 'static) -> Self {
        self.initial[1] = Arc::new(ut);
        self
    }

    /// Sets the condition on a named part of the boundary. Dirichlet wins where parts
    /// meet or overlap. Otherwise, parts that overlap must have clones of one condition.
    #[must_use]
    pub fn boundary(mut self, name: impl Into<String>, condition: Boundary) -> Self {
        let name = name.into();
        self.boundaries.retain(|(other, _)| *other != name);
        self.boundaries.push((name, condition));
        self
    }

    /// Sets the condition on every boundary facet that has none of its own.
    #[must_use]
    pub fn default_boundary(mut self, condition: Boundary) -> Self {
        self.default_boundary = condition;
        self
    }

    /// Finds what is wrong with the coefficients, or with the boundaries and media on `mesh`, without
    /// solving.
    pub fn check(&self, mesh: &Mesh) -> Result<(), SolveError> {
        for (condition, _) in self.facets_by_condition(mesh)? {
            if let Some(thickness) = condition.sponge() {
                require(
                    "a sponge's thickness",
                    thickness,
                    thickness > 0.0,
                    "positive",
                )?;
            }
        }
        self.own.check()?;
        self.media
            .iter()
            .try_for_each(|(_, medium)| medium.check())?;
        if self.coefficients.is_some() && !self.media.is_empty() {
            let text = "the linear equation has one medium; use Westervelt's with k = 0";
            return Err(SolveError::Invalid(text.to_owned()));
        }
        match self.media.is_empty() {
            true => Ok(()),
            false => self.cells_by_medium(mesh).map(drop),
        }
    }

    /// For each point, whether it lies in a [sponge](Boundary::sponge).
    #[doc(hidden)]
    pub fn in_sponge(&self, mesh: &Mesh, points: &[Point]) -> Result<Vec<bool>, SolveError> {
        let mut inside = vec![false; points.len()];
        for (condition, facets) in self.facets_by_condition(mesh)? {
            let Some(thickness) = condition.sponge() else {
                continue;
            };
            for (inside, distance) in inside
                .iter_mut()
                .zip(mesh.distances(&facets, points, thickness))
            {
                *inside |= distance < (1.0 - 1e-9) * thickness;
            }
        }
        Ok(inside)
    }

    /// The problem's own medium, unless it is left with no cell, and then the named ones.
    pub(crate) fn cells_by_medium(&self, mesh: &Mesh) -> Result<Vec<Filling<'_>>, SolveError> {
        let mut owners: Vec<Option<&str>> = vec![None; mesh.cell_count()];
        let mut fillings = Vec::new();
        for (name, medium) in &self.media {
            let Some(cells) = mesh.region(name).filter(|cells| !cells.is_empty()) else {
                let known = mesh.region_names();
                let text = format!("the mesh has no cell in `{name}`; its regions are {known:?}");
                return Err(SolveError::Invalid(text));
            };
            for &cell in cells {
                if let Some(other) = owners[cell as usize].replace(name) {
                    return Err(SolveError::Invalid(format!(
                        "the media `{other}` and `{name}` share a cell; make their regions disjoint"
                    )));
                }
            }
            fillings.push((Some(name.as_str()), medium, cells.to_vec()));
        }
        let rest = (0..).zip(owners).filter(|(_, owner)| owner.is_none());
        fillings.insert(0, (None, &self.own, rest.map(|(cell, _)| cell).collect()));
        fillings.retain(|(.., cells)| !cells.is_empty());
        Ok(fillings)
    }

    /// The default condition, and then the named ones, each with the facets that it holds on. The axis
    /// of a body of revolution takes none.
    pub(crate) fn facets_by_condition(
        &self,
        mesh: &Mesh,
    ) -> Result<Vec<(&Condition, Vec<u32>)>, SolveError> {
        let named = &self.boundaries;
        let is_dirichlet = |i: usize| matches!(*named[i].1.0, Condition::Dirichlet(_));
        let (mut groups, on_axis) = (Vec::new(), mesh.facets_on_axis());
        let is_off_axis = |facet: &&u32| !on_axis[**facet as usize];
        let mut owners: Vec<Option<usize>> = vec![None; mesh.boundary_count()];
        for (index, (name, boundary)) in named.iter().enumerate() {
            let Some(group) = mesh.side(name) else {
                let known = mesh.boundary_names();
                let text = format!("the mesh has no boundary `{name}`; its names are {known:?}");
                return Err(SolveError::Invalid(text));
            };
            if !group.is_empty() && !group.iter().any(|facet| is_off_axis(&facet)) {
                return Err(SolveError::Invalid(format!(
                    "`{name}` is the axis of symmetry, which takes no condition; remove this one"
                )));
            }
            groups.push(group);
            for &facet in group.iter().filter(is_off_axis) {
                let owner = &mut owners[facet as usize];
                match *owner {
                    Some(other) if named[other].1.is(boundary) => {}
                    Some(other) if is_dirichlet(other) == is_dirichlet(index) => {
                        return Err(SolveError::Invalid(format!(
                            "the boundaries `{}` and `{name}` share a facet, and set different conditions \
                         on it; keep one of the two, or make the groups disjoint",
                            named[other].0
                        )));
                    }
                    Some(other) if is_dirichlet(other) => {}
                    _ => *owner = Some(index),
                }
            }
        }
        for ((name, boundary), group) in named.iter().zip(groups) {
            let holds = |&facet: &u32| {
                owners[facet as usize].is_some_and(|owner| named[owner].1.is(boundary))
            };
            if !group.is_empty() && !group.iter().any(holds) {
                return Err(SolveError::Invalid(format!(
                    "the condition on `{name}` has no effect, as a Dirichlet side covers all of it; \
                 make that side the default, or remove one of the two"
                )));
            }
        }
        let conditions = [&self.default_boundary]
            .into_iter()
            .chain(named.iter().map(|(_, b)| b));
        let mut lists: Vec<_> = conditions
            .map(|boundary| (&*boundary.0, Vec::new()))
            .collect();
        for (facet, owner) in (0..).zip(owners).filter(|(facet, _)| is_off_axis(&facet)) {
            lists[owner.map_or(0, |index| index + 1)].1.push(facet);
        }
        Ok(lists)
    }
}
