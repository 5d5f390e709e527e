//! What a program does on purpose besides following the curves. A verdict lists these as
//! recognised, and they do not fail it.

use crate::motion::Levels;

#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Feature {
    Lead,
    /// An outer corner that the tool passes in the waste, and not on an arc round it.
    WideCorner,
    Ramp,
    Tab,
    /// A plunge at the centre of a circle.
    DrilledCircle,
    /// A plunge within the waste of a hole.
    Pilot,
}

#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Note {
    Counted(Feature, usize),
    /// The heights of its laps in millimetres, from the top down.
    Depths(Vec<f64>),
}

impl Note {
    /// A note for each of `counts` that is not zero, and for the ramps and depths of `levels`.
    pub fn list(counts: &[(Feature, usize)], levels: &Levels) -> Vec<Self> {
        let counts = counts
            .iter()
            .copied()
            .chain([(Feature::Ramp, levels.ramps)]);
        counts
            .filter(|(_, count)| *count > 0)
            .map(|(feature, count)| Self::Counted(feature, count))
            .chain((levels.depths.len() > 1).then(|| Self::Depths(levels.depths.clone())))
            .collect()
    }
}
