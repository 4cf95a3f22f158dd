//! What is doubtful about sponges. Their error is the same on every level, so no band shows it.

use hgamma_rates::number::significant;

use super::geometry::Geometry;
use super::harmonics::Harmonics;
use super::keys::Keys;
use super::model::Model;
use super::probes::Probes;
use super::resolution::speeds;
use crate::Result;
use crate::host::doubt::{Doubt, Warning};
use crate::study::text::Text;

/// A thinner sponge, in wavelengths, returns over 1% of a wave at 30°.
const THINNEST: f64 = 1.5;

pub(super) fn doubts(
    text: &Text,
    keys: &Keys,
    geometry: &Geometry,
    model: &Model,
    probes: &Probes,
    harmonics: Option<&Harmonics>,
) -> Result<Vec<Warning>> {
    let (space, mut remarks) = (&geometry.given[0], Vec::new());
    if keys.boundary.iter().all(|(_, side)| side.sponge.is_none()) {
        return Ok(Vec::new());
    }
    let (mesh, cure) = (
        space.mesh(),
        "widen the domain, so that the sponge lies beyond it",
    );
    for (span, is_damped) in probes
        .spans
        .iter()
        .zip(model.in_sponge(mesh, &probes.points)?)
    {
        let remark = || {
            text.error(
                span.clone(),
                "this probe lies in a sponge, which damps the wave",
            )
        };
        remarks.extend(is_damped.then(|| remark().help(cure)));
    }
    let (speeds, cells) = (speeds(mesh, &model.media), mesh.cells_at_boundary());
    for (name, side) in keys.boundary.iter() {
        let facets = mesh.side(name);
        if let Some((facets, value)) =
            facets.zip(side.value.as_ref().filter(|value| value.as_str() != "0"))
        {
            let nodes = facets.iter().flat_map(|&facet| space.facet_nodes(facet));
            let points = Vec::from_iter(nodes.map(|&node| space.points()[node as usize]));
            let damped = model
                .in_sponge(mesh, &points)?
                .into_iter()
                .filter(|&is| is)
                .count();
            let remark = || {
                text.error(
                    value.span(),
                    "most of this side lies in a sponge, which damps its drive",
                )
            };
            remarks.extend((2 * damped > points.len()).then(|| remark().help(cure)));
        }
        if let Some((sponge, harmonics)) = side.sponge.as_ref().zip(harmonics) {
            let is_own = |facet: &u32| facets.is_none_or(|own| own.binary_search(facet).is_ok());
            let own = (0..cells.len() as u32).filter(is_own);
            let fastest = own
                .map(|facet| speeds[cells[facet as usize] as usize])
                .fold(0.0, f64::max);
            let wavelength = fastest / harmonics.window.frequency;
            let [share, wanted] =
                [sponge.0 / wavelength, 2.0 * wavelength].map(|x| significant(x, 2));
            let message =
                format!("this sponge is {share} wavelengths thick, and so reflects some per cent");
            let remark = || {
                text.error(sponge.span(), message)
                    .help(format!("make it {wanted} or more"))
            };
            remarks.extend((sponge.0 < THINNEST * wavelength).then(remark));
        }
    }
    Ok(remarks
        .into_iter()
        .map(|remark| Doubt::Sponge.warning(remark))
        .collect())
}
