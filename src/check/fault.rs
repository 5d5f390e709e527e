//! The kinds of finding.

use serde::Serialize;

use crate::curve::Limit;

/// What is wrong with a path.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    clap::ValueEnum,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[macro_rules_derive(Portable!)]
pub enum Fault {
    /// A rapid move below the top of the stock.
    RapidInStock,
    /// A plunge or a drilled hole that is in no curve.
    StrayPlunge,
    /// A feed in the stock while the tool is stopped.
    ToolOff,
    /// A cut before any feed rate is given.
    NoFeed,
    /// A part of a curve is not cut.
    Uncut,
    /// A cut far from any curve.
    Stray,
    /// A segment is out of tolerance.
    Deviation,
    /// A segment is on the wrong side of a one-sided curve.
    WrongSide,
    /// A line that a controller would refuse or misread.
    Refused,
    /// A zone or a pin that the tolerance does not allow.
    UnmetWish,
    /// Two segments do not meet.
    Gap,
    /// The path has a corner where the curve has none.
    Kink,
    /// An arc is tighter than the limit.
    SmallRadius,
    /// An arc is flatter than the limit.
    LargeRadius,
    /// A segment is shorter than the limit.
    ShortSegment,
    /// The kerf does not fit a place of the drawing, so our own cut leaves it.
    Unreached,
    /// The beam is on in a rapid, or after the program's end.
    BeamOn,
    /// A move goes too far below the stock.
    TooDeep,
    /// A contour is not cut through the stock.
    NotThrough,
    /// An outline is cut before something that lies inside it.
    OutlineFirst,
    /// A tap goes deeper than any other tool has made room for it, or is also used to mill.
    TapWithoutHole,
}

impl Fault {
    /// Its place among the kinds, with the most serious first.
    pub(crate) fn rank(self) -> u8 {
        use Fault::*;
        const RANKED: [Fault; <Fault as strum::VariantArray>::VARIANTS.len()] = [
            RapidInStock,
            BeamOn,
            TooDeep,
            StrayPlunge,
            TapWithoutHole,
            ToolOff,
            NoFeed,
            Uncut,
            Stray,
            Unreached,
            Deviation,
            WrongSide,
            NotThrough,
            Refused,
            OutlineFirst,
            UnmetWish,
            Gap,
            Kink,
            SmallRadius,
            LargeRadius,
            ShortSegment,
        ];
        RANKED.iter().take_while(|own| **own != self).count() as u8
    }

    pub(crate) fn of_limit(limit: Limit) -> Self {
        match limit {
            Limit::SmallestRadius => Self::SmallRadius,
            Limit::LargestRadius => Self::LargeRadius,
            Limit::ShortestSegment => Self::ShortSegment,
        }
    }

    /// Whether it is about a limit that the user has set.
    pub(crate) fn breaks_a_limit(self) -> bool {
        matches!(
            self,
            Self::SmallRadius | Self::LargeRadius | Self::ShortSegment
        )
    }

    /// Whether it is about a path that leaves the band of the curves.
    pub(crate) fn is_miss(self) -> bool {
        matches!(
            self,
            Self::Uncut | Self::Stray | Self::Deviation | Self::WrongSide
        )
    }

    /// Whether it is about a program that spoils the part wherever its curves are.
    pub(crate) fn is_mishap(self) -> bool {
        matches!(
            self,
            Self::RapidInStock
                | Self::StrayPlunge
                | Self::ToolOff
                | Self::NoFeed
                | Self::BeamOn
                | Self::TooDeep
                | Self::NotThrough
                | Self::TapWithoutHole
        )
    }
}

/// A set of kinds of finding. Collect it from them, as in `[Fault::ToolOff].into_iter().collect()`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[macro_rules_derive(Portable!)]
pub struct Faults(u32);

impl Faults {
    /// Whether `fault` is in the set.
    pub fn contains(self, fault: Fault) -> bool {
        self.0 >> fault as u32 & 1 == 1
    }

    /// Its kinds.
    pub fn iter(self) -> impl Iterator<Item = Fault> {
        <Fault as strum::VariantArray>::VARIANTS
            .iter()
            .copied()
            .filter(move |fault| self.contains(*fault))
    }
}

impl FromIterator<Fault> for Faults {
    fn from_iter<I: IntoIterator<Item = Fault>>(faults: I) -> Self {
        Self(
            faults
                .into_iter()
                .fold(0, |set, fault| set | 1 << fault as u32),
        )
    }
}
