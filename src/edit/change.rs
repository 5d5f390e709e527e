//! Every change that can be asked of the document or of the selection in it. They are plain values,
//! so that a view can ask for one without being able to change anything itself.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::arrange::{Alignment, Arrangement, Scope};
use super::motion::{Arms, Motion};
use super::nodes::NodeKind;
use super::passes::PassId;
use super::selection::{PointRef, Selection};
use super::shaping::Shaped;
use super::sizes::Sizes;
use super::{AppliedKerf, LayerEdit};
use crate::curve::{
    BandSide, Between, Body, Curve, CurveError, Formula, Limits, Mark, Passes, Steering,
};
use crate::document::Role;
use crate::document::{CurveId, LabScene, Machine, MirrorAxis, Units};
use crate::fit::FitOptions;
use crate::geometry::Vector;
use crate::job::{FlawKind, Job, Parts};

pub(crate) enum Edit {
    Undo,
    Redo,
    /// Takes back the gesture that is under way.
    AbandonGesture,
    Select(Select),
    /// Moves points from where they were when `selection` was gathered.
    Transform {
        selection: Arc<Selection>,
        motion: Motion,
        arms: Arms,
    },
    /// Adds a curve or a surface, named after `stem`.
    Add {
        stem: String,
        body: Body,
    },
    /// Adds a curve from a drawing tool, which live symmetry repeats.
    Draw {
        stem: String,
        curve: Curve<3>,
    },
    Arrange(Scope, Arrangement),
    Align(Alignment),
    SetAxis(Option<MirrorAxis>),
    MirrorInAxis,
    MirrorCopy,
    /// Adds a node at the place of a curve that is nearest to `point`.
    AddNode {
        curve: CurveId,
        point: Vector<3>,
        kind: NodeKind,
    },
    /// Rounds the selected corners with this radius.
    RoundCorners(f64),
    /// Puts the new shapes in place of the curves that they were made from.
    Reshape(Arc<Shaped>),
    /// Makes one straight edge of the selected stretch of a curve, or else of its piece that is nearest to the point.
    Straighten(CurveId, Option<Vector<3>>),
    SetSizes(CurveId, Sizes),
    /// Adds copies of the chosen curves, moved by this much.
    Duplicate(Vector<3>),
    DeletePoints,
    DeleteCurves,
    Define(CurveId, Definition),
    Rename(CurveId, String),
    Join,
    Reverse,
    ToggleClosed,
    RaiseDegree,
    SetNodes(NodeKind),
    /// Chooses what the point data and polylines of the subject do between their points.
    SetBetween(Between),
    Flatten,
    ToggleHidden,
    ToggleLocked,
    ShowAndUnlockAll,
    Layers(LayerEdit),
    SetPassesOfAll(Passes),
    SetOptions(FitOptions),
    /// An offset and a kerf each take the other's place.
    SetOffset(f64),
    SetKerf(f64),
    /// It must be that of the document as it is.
    ApplyKerf(Box<AppliedKerf>),
    SetGap(f64),
    /// `None` leaves the role of these curves to the drawing.
    SetRole(Arc<[CurveId]>, Option<Role>),
    /// Mends a flaw of this job, which must be that of the document as it is.
    Mend(Arc<Job>, Arc<Parts>, FlawKind),
    SetMachine(Box<Machine>),
    SetLimits(Limits),
    SetSide(BandSide),
    Steer(CurveId, Steering),
    SetUnits(Units),
    SetLab(LabScene),
}

impl Edit {
    /// Whether it may give the places of a curve other parameters.
    pub(super) fn changes_parameters(&self) -> bool {
        matches!(
            self,
            Self::DeletePoints
                | Self::Reverse
                | Self::ToggleClosed
                | Self::RaiseDegree
                | Self::SetNodes(_)
                | Self::AddNode { .. }
                | Self::RoundCorners(_)
                | Self::MirrorCopy
                | Self::Reshape(_)
                | Self::Straighten(..)
                | Self::SetSizes(..)
                | Self::SetBetween(_)
                | Self::Define(_, Definition::Degree(_) | Definition::Knots(_))
        )
    }
}

/// A change of what is selected or active. It is no step of undo.
pub(crate) enum Select {
    Points(Arc<BTreeSet<PointRef>>),
    /// Selects the points, or deselects them if they are all selected.
    Toggle(Vec<PointRef>),
    /// Selects one point, and makes its curve active.
    Only(PointRef),
    Curves(Vec<CurveId>),
    ActiveCurve,
    All,
    /// Selects every point of each selected curve.
    WholeCurves,
    /// Leaves the active curve selected, with none of its points.
    NoPoints,
    Nothing,
    Activate(CurveId),
    ActivatePass(PassId),
}

impl Select {
    pub fn points(points: impl IntoIterator<Item = PointRef>) -> Self {
        Self::Points(Arc::new(points.into_iter().collect()))
    }
}

/// A new value for one part of a curve's or a surface's definition.
pub(crate) enum Definition {
    Weight {
        index: usize,
        weight: f64,
    },
    Tangent {
        index: usize,
        tangent: Vector<3>,
    },
    Tension {
        index: usize,
        tension: f64,
    },
    Mark {
        index: usize,
        mark: Mark<3>,
    },
    /// The choice for the leg of point data that starts at `index`.
    Leg {
        index: usize,
        between: Between,
    },
    Degree(usize),
    /// `None` stands for uniform knots.
    Knots(Option<Vec<f64>>),
    Formula(Formula<3>),
    Passes(Passes),
}

impl Definition {
    /// The index of the point that it is about, if it is about one.
    pub(super) fn point(&self) -> Option<usize> {
        match self {
            Self::Weight { index, .. }
            | Self::Tangent { index, .. }
            | Self::Tension { index, .. }
            | Self::Mark { index, .. } => Some(*index),
            Self::Leg { .. }
            | Self::Degree(_)
            | Self::Knots(_)
            | Self::Formula(_)
            | Self::Passes(_) => None,
        }
    }

    /// Changes `body`. A part that this kind of body does not have is ignored.
    pub(super) fn apply(self, body: &mut Body) -> Result<(), CurveError> {
        match (self, body) {
            (Self::Weight { index, weight }, _) if weight <= 0.0 => {
                let cause = format!("a weight must be a positive number, found {weight}");
                return Err(CurveError::invalid(format!("weights[{index}]"), cause));
            }
            (Self::Weight { index, weight }, body) => body.set_weight(index, weight),
            (Self::Tangent { index, tangent }, Body::Curve(curve)) => {
                curve.set_tangent(index, tangent)
            }
            (Self::Tension { index, tension }, Body::Curve(curve)) => {
                curve.set_tension(index, tension)
            }
            (Self::Mark { index, mark }, Body::Curve(curve)) => curve.set_mark(index, mark),
            (Self::Leg { index, between }, Body::Curve(Curve::Points(data))) => {
                data.legs[index] = between
            }
            (Self::Degree(degree), Body::Curve(Curve::Nurbs(nurbs))) => nurbs.set_degree(degree),
            (Self::Knots(knots), Body::Curve(Curve::Nurbs(nurbs))) => nurbs.set_knots(knots)?,
            (Self::Formula(formula), Body::Curve(Curve::Formula(own))) => {
                formula.validate()?;
                *own = formula;
            }
            (Self::Passes(passes), Body::Surface(surface)) => {
                passes.validate()?;
                surface.passes = passes;
            }
            (
                Self::Tangent { .. }
                | Self::Tension { .. }
                | Self::Mark { .. }
                | Self::Leg { .. }
                | Self::Degree(_)
                | Self::Knots(_)
                | Self::Formula(_)
                | Self::Passes(_),
                _,
            ) => {}
        }
        Ok(())
    }
}
