//! `[study]`: which levels are solved, and what is measured on them.

use std::collections::BTreeSet;

use westervelt::{ExactErrors, Space};

use super::keys::{ErrorNorm, Keys, Refine, StudyKeys};
use super::metrics::{Measure, Quantity};
use super::setup::Setup;
use super::stage::Stage;
use crate::host::doubt::{Doubt, Warning};
use crate::host::error::Place;
use crate::host::memory::require_memory;
use crate::study::text::{Located, Text};
use crate::{Error, Result, Study};

/// A study for the built-in solver, with every key checked.
pub(crate) struct Plan {
    pub(super) setup: Setup,
    /// At least one, coarse to fine.
    pub(super) stages: Vec<Stage>,
    pub(super) reference: Option<Stage>,
    pub(super) measures: Vec<Measure>,
    pub(super) regularity: f64,
    pub(super) warnings: Vec<Warning>,
    /// Where the finest level of all is named.
    finest_place: Place,
}

impl Plan {
    pub(crate) fn new(study: &Study) -> Result<Self> {
        let (text, keys) = (study.text(), study.keys::<Keys>()?);
        let setup = Setup::new(text, &keys)?;
        let cure = "give three or more under [study], as in `levels = [1, 2, 3, 4]`";
        let Some(keys) = &keys.study else {
            let error = Error::input("there is no [study] table, so no levels to run");
            let cure = format!("{cure}; `hgamma solve` runs one level without");
            return Err(error.context(text.path().display()).help(cure));
        };
        let span = keys.levels.as_ref().map_or(keys.span(), Located::span);
        let numbers: Vec<u32> = match &keys.levels {
            Some(levels) => levels.iter().map(|level| level.0).collect(),
            None => (1..=setup.geometry.listed_levels().unwrap_or(0)).collect(),
        };
        if numbers.is_empty() {
            return Err(text.error(span, "the study has no `levels`").help(cure));
        }
        let stages = stages(numbers, &setup).map_err(|error| error.at(text.place(span.clone())))?;
        let reference = reference(text, keys, &setup, stages[stages.len() - 1])?;
        let measures = measures(text, keys, &setup)?;
        let mut warnings = setup.warnings.clone();
        let judged = BTreeSet::from_iter(quantities(&measures).filter_map(Quantity::probe));
        for probe in judged.into_iter().filter(|_| setup.refine != Refine::Time) {
            warnings.extend(setup.probes.doubt(probe, text, &setup.geometry));
        }
        let regularity = regularity(
            text,
            keys,
            setup.geometry.degree(),
            &measures,
            &mut warnings,
        )?;
        let finest_span = keys.reference.as_ref().map_or(span, Located::span);
        Ok(Self {
            setup,
            stages,
            reference,
            measures,
            regularity,
            warnings,
            finest_place: text.place(finest_span),
        })
    }

    /// The finest level that is judged.
    pub(super) fn finest(&self) -> Stage {
        self.stages[self.stages.len() - 1]
    }

    pub(super) fn quantities(&self) -> impl Iterator<Item = &Quantity> {
        quantities(&self.measures)
    }

    pub(super) fn highest_harmonic(&self) -> usize {
        self.quantities()
            .filter_map(Quantity::harmonic)
            .fold(1, usize::max)
    }

    /// The exact solution, if errors are measured against it.
    pub(super) fn exact_errors(&self, space: &Space) -> Option<ExactErrors> {
        self.has_errors().then(|| self.setup.model.errors(space))?
    }

    pub(super) fn has_errors(&self) -> bool {
        let mut measures = self.measures.iter();
        measures.any(|measure| matches!(measure, Measure::Error(_)))
    }

    /// The bytes that the reference and the levels take, as they are all held at once.
    pub(super) fn ladder_memory(&self, reference: Stage) -> f64 {
        reference.memory + self.stages.iter().map(|stage| stage.memory).sum::<f64>()
    }

    pub(super) fn require_memory(&self) -> Result<()> {
        let (what, bytes) = match self.reference {
            Some(reference) => (
                format!("level {}, with the levels beside it,", reference.number),
                self.ladder_memory(reference),
            ),
            None => (
                format!("level {}", self.finest().number),
                self.finest().memory,
            ),
        };
        require_memory(what, bytes).map_err(|error| error.at(self.finest_place.clone()))
    }
}

fn quantities(measures: &[Measure]) -> impl Iterator<Item = &Quantity> {
    measures.iter().filter_map(|measure| match measure {
        Measure::Quantity(quantity) => Some(quantity),
        Measure::Error(_) => None,
    })
}

fn stages(mut numbers: Vec<u32>, setup: &Setup) -> Result<Vec<Stage>> {
    numbers.sort_unstable();
    if let Some(twice) = numbers.windows(2).find(|pair| pair[0] == pair[1]) {
        let message = format!("level {} is listed twice", twice[0]);
        return Err(Error::input(message).help("list each level once"));
    }
    numbers
        .into_iter()
        .map(|number| setup.stage(number))
        .collect()
}

pub(super) fn reference(
    text: &Text,
    keys: &StudyKeys,
    setup: &Setup,
    finest: Stage,
) -> Result<Option<Stage>> {
    let Some(key) = &keys.reference else {
        return Ok(None);
    };
    if keys.exact.is_some() {
        let error = text.error(key.span(), "the study has both a `reference` and `exact`");
        return Err(error.help("errors are measured against one; remove the other"));
    }
    if setup.geometry.listed_levels().is_some() {
        let error = text.error(
            key.span(),
            "meshes from `files` are not nested, so none can be the `reference`",
        );
        return Err(error.help("judge them by `exact` or by `quantities`, or refine one `file`"));
    }
    if key.0 <= finest.number {
        let message = format!("the reference is not finer than level {}", finest.number);
        let cure = format!("use {} or more", finest.number + 2);
        return Err(text.error(key.span(), message).help(cure));
    }
    let stage = setup.stage(key.0).map(Some);
    stage.map_err(|error| error.at(text.place(key.span())))
}

fn measures(text: &Text, keys: &Located<StudyKeys>, setup: &Setup) -> Result<Vec<Measure>> {
    let has_solution = keys.exact.is_some() || keys.reference.is_some();
    let errors: &[ErrorNorm] = match &keys.errors {
        Some(errors) if !has_solution && !errors.is_empty() => {
            let error = text.error(errors.span(), "there is nothing to measure errors against");
            return Err(error.help("give `exact`, or a `reference` level"));
        }
        Some(errors) => errors,
        None if has_solution => &ErrorNorm::ALL,
        None => &[],
    };
    let errors = errors.iter().map(|&norm| Ok(Measure::Error(norm)));
    let quantity = |name| Quantity::new(text, name, setup).map(Measure::Quantity);
    let mut measures = Vec::new();
    for measure in errors.chain(keys.quantities.iter().map(quantity)) {
        let measure = measure?;
        if !measures.contains(&measure) {
            measures.push(measure);
        }
    }
    if measures.is_empty() {
        let span = keys.errors.as_ref().map_or(keys.span(), Located::span);
        let cure = "give `exact` or a `reference` level for errors, or `quantities = [\"q\"]`";
        return Err(text.error(span, "the study measures nothing").help(cure));
    }
    Ok(measures)
}

fn regularity(
    text: &Text,
    keys: &StudyKeys,
    degree: usize,
    measures: &[Measure],
    warnings: &mut Vec<Warning>,
) -> Result<f64> {
    // The elements converge no faster, however smooth the solution.
    let best = degree as f64 + 1.0;
    let Some(key) = &keys.regularity else {
        return Ok(best);
    };
    if key.0 <= 1.0 && measures.iter().any(Measure::is_gradient) {
        let message = "with a regularity of 1 or less, gradients do not converge";
        let cure = "give one above 1, or leave the gradients out of `errors`";
        return Err(text.error(key.span(), message).help(cure));
    }
    if key.0 > best {
        let remark = text.error(
            key.span(),
            format!("elements of degree {degree} reach order {best} at most"),
        );
        let cure = "leave `regularity` out for a smooth solution";
        warnings.push(Doubt::Regularity.warning(remark.help(cure)));
    }
    Ok(key.0)
}
