//! What a program does on purpose besides following the curves, and what was not measured.

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Note {
    Leads {
        count: usize,
    },
    /// Outer corners that the tool passes in the waste, and not on an arc round them.
    WideCorners {
        count: usize,
    },
    Ramps {
        count: usize,
    },
    Tabs {
        count: usize,
    },
    /// The heights of its laps in millimetres, from the top down.
    Depths(Vec<f64>),
    /// Plunges at the centres of circles, which are taken for drilled.
    Drilled {
        count: usize,
    },
    /// Plunges within the waste of a hole.
    Pilots {
        count: usize,
    },
}

/// Feeds that were not counted as cuts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Uncounted {
    pub count: usize,
    /// In millimetres.
    pub length: f64,
}

/// A line that a controller would refuse or misread.
#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub line: usize,
    pub text: String,
}
