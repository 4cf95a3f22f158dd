//! `[model]` and `[medium.NAME]`: the coefficients of each medium.

use std::f64::consts::{LN_10, TAU};
use std::ops::Range;

use hgamma_rates::number::figure;

use super::keys::{Attenuation, Equation, Keys, ModelKeys};
use super::numbers::{Finite, NotNegative};
use crate::Result;
use crate::study::text::{Located, Text};

/// Each costs a pass over the nodes in every iteration.
const MOST_MEDIA: usize = 100;

pub(super) struct Media {
    /// The model's own, and then the named ones.
    pub(super) all: Vec<Medium>,
}

#[derive(Clone)]
pub(super) struct Medium {
    /// None for the model's own.
    pub(super) name: Option<String>,
    pub(super) c: f64,
    pub(super) b: f64,
    /// None for the linear equation.
    pub(super) k: Option<f64>,
    pub(super) rho: Option<f64>,
    /// What b was made from, if it was not given.
    attenuation: Option<Attenuation>,
}

/// A coefficient is given by itself, or by what it is made from.
type Either<'a, A, B> = (Option<&'a Located<A>>, Option<&'a Located<B>>);

/// One table's keys, or those that it inherits.
#[derive(Clone, Copy)]
struct Given<'a> {
    c: f64,
    rho: Option<f64>,
    loss: Either<'a, NotNegative, Attenuation>,
    nonlinearity: Either<'a, Finite, Finite>,
}

impl Media {
    pub(super) fn new(text: &Text, keys: &Keys) -> Result<Self> {
        let model = &keys.model;
        refuse_other_equation(text, model)?;
        let losses = keys.medium.iter().map(|(_, table)| &table.attenuation);
        let is_other = |unit: &str, own| !unit.is_empty() && unit != own;
        if let Some(loss) = losses.chain([&model.attenuation]).flatten().next()
            && keys
                .units
                .iter()
                .any(|units| is_other(&units.length, "m") || is_other(&units.time, "s"))
        {
            let error = text.error(
                loss.span(),
                "`attenuation` needs metres and seconds, but [units] has others",
            );
            return Err(error.help("give `b` = 2αc³/ω² in your units, with the loss α in nepers"));
        }
        let own = Given {
            c: model.c.0,
            rho: model.rho.as_ref().map(|rho| rho.0),
            loss: (model.b.as_ref(), model.attenuation.as_ref()),
            nonlinearity: (model.k.as_ref(), model.beta_a.as_ref()),
        };
        let mut all = vec![own.medium(text, None, model.span(), model.equation)?];
        for (name, table) in keys.medium.iter() {
            if model.equation == Equation::Linear {
                let error = text.error(name.span(), "the linear equation has one medium");
                return Err(
                    error.help("use Westervelt's equation, with `k = 0` for linear acoustics")
                );
            }
            if all.len() > MOST_MEDIA {
                let error = text.error(name.span(), format!("there are over {MOST_MEDIA} media"));
                return Err(error.help("merge those that are alike"));
            }
            if let Some(rho) = table.rho.as_ref().filter(|_| own.rho.is_none()) {
                let error = text.error(
                    rho.span(),
                    "this medium has a density, but [model] has none",
                );
                return Err(
                    error.help("give `rho` in [model] too, as an interface depends on their ratio")
                );
            }
            let given = Given {
                c: table.c.map_or(own.c, |c| c.0),
                rho: table.rho.as_ref().map(|rho| rho.0).or(own.rho),
                loss: or((table.b.as_ref(), table.attenuation.as_ref()), own.loss),
                nonlinearity: or((table.k.as_ref(), table.beta_a.as_ref()), own.nonlinearity),
            };
            all.push(given.medium(text, Some(name), table.span(), model.equation)?);
        }
        Ok(Self { all })
    }

    pub(super) fn own(&self) -> &Medium {
        &self.all[0]
    }

    pub(super) fn named(&self, name: Option<&str>) -> &Medium {
        let found = self
            .all
            .iter()
            .find(|medium| medium.name.as_deref() == name);
        found.unwrap_or(self.own())
    }

    /// The names that formulas know.
    pub(super) fn coefficients(&self) -> Vec<(&'static str, f64)> {
        let &Medium { c, b, k, .. } = self.own();
        [("c", c), ("b", b)]
            .into_iter()
            .chain(k.map(|k| ("k", k)))
            .collect()
    }

    /// Sentences on the coefficients that the study does not state itself.
    pub(super) fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        for &Medium {
            ref name,
            c,
            b,
            k,
            rho,
            attenuation,
        } in &self.all
        {
            if let Some(name) = name {
                let values = [("c", Some(c)), ("b", Some(b)), ("k", k), ("rho", rho)].into_iter();
                let values =
                    values.filter_map(|(key, value)| Some(format!("{key} = {}", figure(value?))));
                remarks.push(format!(
                    "The medium `{name}` has {}.",
                    Vec::from_iter(values).join(", ")
                ));
            }
            if let Some(Attenuation { db_per_m, at }) = attenuation.filter(|_| b > 0.0) {
                let within = name
                    .as_ref()
                    .map(|name| format!(" in `{name}`"))
                    .unwrap_or_default();
                let [loss, twice, at, b] = [db_per_m.0, 4.0 * db_per_m.0, at.0, b].map(figure);
                remarks.push(format!(
                    "{loss} dB/m at {at} Hz{within} is b = {b}. This model's loss grows with the square of the \
                     frequency, so the second harmonic loses {twice} dB/m; in tissue it grows more slowly."
                ));
            }
        }
        remarks
    }
}

fn or<'a, A, B>(own: Either<'a, A, B>, inherited: Either<'a, A, B>) -> Either<'a, A, B> {
    if matches!(own, (None, None)) {
        inherited
    } else {
        own
    }
}

impl Given<'_> {
    fn medium(
        self,
        text: &Text,
        name: Option<&str>,
        table: Range<usize>,
        equation: Equation,
    ) -> Result<Medium> {
        Ok(Medium {
            name: name.map(String::from),
            c: self.c,
            b: self.diffusivity(text, table.clone())?,
            k: (equation == Equation::Westervelt)
                .then(|| self.k(text, table))
                .transpose()?,
            rho: self.rho,
            attenuation: self.loss.1.map(|key| **key),
        })
    }

    fn diffusivity(self, text: &Text, table: Range<usize>) -> Result<f64> {
        let (span, message) = match self.loss {
            (Some(b), None) => return Ok(b.0),
            (None, Some(loss)) => {
                // A weakly damped wave loses bω²/(2c³) nepers over a unit of length.
                let (nepers, omega) = (loss.db_per_m.0 * LN_10 / 20.0, TAU * loss.at.0);
                match 2.0 * nepers * self.c.powi(3) / (omega * omega) {
                    b if nepers * self.c / omega < 0.1 && b.is_finite() => return Ok(b),
                    _ => {
                        let message =
                            "this is a loss of over 5 dB a wavelength, which no `b` stands for";
                        let cure = "give `at` in hertz and `c` in metres a second; or give `b`";
                        return Err(text.error(loss.span(), message).help(cure));
                    }
                }
            }
            (Some(_), Some(loss)) => (loss.span(), "`attenuation` is given, and so is `b`"),
            (None, None) => (table, "[model] lacks `b`, the sound diffusivity"),
        };
        let cure =
            "give either `b` (0 for no loss), or `attenuation = { db_per_m = 100, at = 500e3 }`";
        Err(text.error(span, message).help(cure))
    }

    fn k(self, text: &Text, table: Range<usize>) -> Result<f64> {
        let (span, message) = match (self.nonlinearity, self.rho) {
            ((Some(k), None), _) => return Ok(k.0),
            ((None, Some(beta_a)), Some(rho)) => match beta_a.0 / (rho * self.c * self.c) {
                k if k.is_finite() => return Ok(k),
                _ => (beta_a.span(), "k = beta_a / (rho c²) is not finite"),
            },
            ((Some(k), Some(_)), _) => (k.span(), "`k` is given, and so is `beta_a`"),
            ((None, Some(beta_a)), None) => (beta_a.span(), "`beta_a` is given without `rho`"),
            ((None, None), _) => (table, "[model] has no coefficient of nonlinearity"),
        };
        let cure = "give either `k` (0 for none), or both `rho` and `beta_a`";
        Err(text.error(span, message).help(cure))
    }
}

fn refuse_other_equation(text: &Text, keys: &ModelKeys) -> Result<()> {
    let nonlinear = [&keys.k, &keys.beta_a]
        .into_iter()
        .flatten()
        .map(Located::span);
    let mut nonlinear = nonlinear.chain(keys.rho.as_ref().map(Located::span));
    let linear = [&keys.alpha, &keys.beta, &keys.alpha_error, &keys.beta_error];
    let (span, message, cure) = match keys.equation {
        Equation::Linear => (
            nonlinear.next(),
            "the linear equation has no `k`, `rho` or `beta_a`",
            "remove this key, or the line `equation = \"linear\"`",
        ),
        Equation::Westervelt => (
            linear.into_iter().flatten().map(Located::span).next(),
            "Westervelt's equation has no `alpha` or `beta`",
            "add `equation = \"linear\"` to [model]; Newmark's `beta` goes in [time]",
        ),
    };
    span.map_or(Ok(()), |span| Err(text.error(span, message).help(cure)))
}
