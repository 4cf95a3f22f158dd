//! The kinds of warning. Their names are a promise, as studies and scripts allow them by name.

use std::fmt;
use std::path::Path;

use clap::ValueEnum;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::Error;

/// Something that is allowed, but casts doubt on the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Doubt {
    /// Every gated error is largest at t = 0.
    InitialData,
    /// An order is twice the expected one, or an error is named like a square.
    Squared,
    /// A count that is named like one side's is taken for a whole mesh's.
    OneSide,
    /// The sizes look like counts.
    CountAsSize,
    /// The table's own rates are not those that its columns give.
    PrintedRates,
    /// The table has sizes that do not fall by `--ratio`.
    Ratio,
    /// An ungated error grows.
    Growth,
    /// One bound on the order serves columns that expect different orders.
    SharedBound,
    /// Nothing is gated.
    NoGate,
    /// A value is refined in space alone.
    StepUnchecked,
    /// The band of a value is refined in time alone.
    MeshUnchecked,
    /// A band rests on a high order that only three values show.
    HighOrder,
    /// The finest error is far over the trend of a least-squares fit.
    Outlier,
    /// Numbers that may belong to a level were left out.
    LeftOut,
    /// The program prints another ladder of h than the study gives.
    PrintedH,
    /// A metric is printed again, on a line that is not read.
    PrintedAgain,
    /// The histories of the levels end at different times.
    EndTime,
    /// The study has fewer than three levels.
    FewLevels,
    /// Every level runs the same command.
    SameCommand,
    /// An input changed while a level ran.
    InputChanged,
    /// A flag has no effect on this study.
    UnusedFlag,
    /// The encoding of the study file was guessed.
    Encoding,
    /// A mesh file has something odd in it.
    Mesh,
    /// A probe whose values are judged is not on a node.
    ProbeOffNode,
    /// The signal is not yet periodic in the window of the harmonics.
    NotPeriodic,
    /// A wavelength has too few points, or a period too few steps.
    Resolution,
    /// A sponge is too thin, or damps what is driven or measured.
    Sponge,
    /// The scheme is stable for small steps only.
    Stability,
    /// The regularity is more than the elements can use.
    Regularity,
    /// The errors of neighbouring levels have opposite signs.
    SignChange,
    /// A field's points have no cells or weights.
    Scattered,
    /// Differences are taken between levels that are not refined by one ratio.
    UnevenLadder,
    /// A field's mesh is refined less along one axis than along the others.
    UnevenAxes,
    /// One level of a field ends about a cell off where all the others do.
    OddEnd,
    /// A term of an equation is all but zero for the manufactured solution.
    WeakSolution,
    /// A comparison with other figures lets far too much pass.
    WeakComparison,
    /// A report had been edited, and was moved aside.
    EditedReport,
}

impl Doubt {
    /// A warning of this kind, whose message and cure are those of `remark`.
    pub(crate) fn warning(self, remark: Error) -> Warning {
        Warning {
            doubt: self,
            remark,
        }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().expect("none is hidden").get_name())
    }
}

/// One case of a doubt.
#[derive(Clone, Debug)]
pub(crate) struct Warning {
    pub(crate) doubt: Doubt,
    pub(crate) remark: Error,
}

impl Warning {
    /// Names the file, for a call with several.
    pub(crate) fn about(self, file: &Path) -> Self {
        self.doubt.warning(self.remark.context(file.display()))
    }
}
