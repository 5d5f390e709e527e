//! What a method does, step by step, as the real fitters report it. A fit with no listener builds
//! none of this.

use std::sync::{Mutex, PoisonError};

use crate::arc::{Segment, Twist};
use crate::geometry::{Interval, Vector};

/// Steps past this many are not kept.
pub(crate) const MAX_STEPS: usize = 20_000;

/// Which test a try was put to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Test {
    Polygon,
    Bound,
}

/// Where a try is farthest from the curve.
#[derive(Clone, Copy, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Miss<const D: usize = 2> {
    #[cfg_attr(
        not(feature = "gui"),
        expect(dead_code, reason = "only the lab reads steps")
    )]
    pub on_curve: Vector<D>,
    pub distance: f64,
}

/// One thing that a method did. Its points are in the chain's coordinates.
#[derive(Clone, Debug)]
#[cfg_attr(
    not(feature = "gui"),
    expect(dead_code, reason = "only the lab reads steps")
)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Step<const D: usize = 2> {
    /// A part of the curve is already lines or arcs.
    Exact {
        arcs: Vec<Segment<D>>,
    },
    /// A Bézier piece was too curved for one leg, and is halved.
    Split {
        controls: Vec<Vector<D>>,
    },
    /// A Bézier piece was flat enough, and gave a leg of the polygon.
    Leg {
        controls: Vec<Vector<D>>,
    },
    /// The finished polygon, and how far to each side of it a biarc may run.
    Fattened {
        vertices: Vec<Vector<D>>,
        radius: f64,
    },
    /// The osculating planes at the ends of the next try.
    Planes {
        twist: Twist,
    },
    Tried {
        arcs: Vec<Segment<D>>,
        test: Test,
        miss: Option<Miss<D>>,
    },
    Halved {
        at: f64,
    },
    /// One round of the search for the best ratio, with the biarcs at the ends of what is left.
    Narrowed {
        ratios: Interval,
        best: Vec<Segment<D>>,
        limits: Vec<Segment<D>>,
    },
    Dense {
        arcs: Vec<Segment<D>>,
    },
    Merged {
        triarc: Vec<Segment<D>>,
        biarc: Vec<Segment<D>>,
        active: f64,
    },
    Gates {
        gates: Vec<[Vector<D>; 2]>,
    },
    /// The arcs that one level of the search tried, and those it went on with.
    Level {
        candidates: Vec<Segment<D>>,
        chosen: Vec<Segment<D>>,
    },
    /// The bound refused an arc that the gates had let through.
    Refused {
        point: Vector<D>,
    },
    /// The whole path, once its parts are joined, straightened or mirrored.
    Finished {
        arcs: Vec<Segment<D>>,
    },
    /// These stand for `range` from now on, in place of any before.
    Kept {
        arcs: Vec<Segment<D>>,
        range: Interval,
    },
}

/// Collects steps.
#[derive(Default)]
pub(crate) struct Listener<const D: usize = 2>(Mutex<Vec<Step<D>>>);

impl<const D: usize> Listener<D> {
    #[cfg(feature = "gui")]
    pub fn into_steps(self) -> Vec<Step<D>> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn hear(&self, step: impl FnOnce() -> Step<D>) {
        let mut steps = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if steps.len() < MAX_STEPS {
            steps.push(step());
        }
    }
}
