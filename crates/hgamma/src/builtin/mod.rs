//! Studies that the built-in solver runs.

use std::path::PathBuf;

use hgamma_rates::Results;

use crate::progress::Progress;
use crate::source::{Expectation, Level, Planned, Session, Solver, Source};
use crate::{Error, Result, Study};

#[derive(schemars::JsonSchema)]
pub(crate) struct Keys {}

pub(crate) enum Plan {}

impl Plan {
    pub(crate) fn new(_: &Study) -> Result<Self> {
        Err(Error::input("the study has no [command]"))
    }
}

impl Source for Plan {
    fn levels(&self) -> Vec<Planned> {
        match *self {}
    }
    fn metrics(&self) -> Option<Vec<Expectation>> {
        match *self {}
    }
    fn measure(&self, _: &Session, _: &mut Results) -> Result<()> {
        match *self {}
    }
}

impl Solver for Plan {
    fn inputs(&self) -> Vec<PathBuf> {
        match *self {}
    }
    fn solve_level(&self, _: u32, _: &Progress) -> Result<Level> {
        match *self {}
    }
}
