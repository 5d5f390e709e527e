//! Applies Simplify, Fair, Match or Convert to arcs to the selection. The new shapes are worked out away from the
//! editor, so that this can be done in the background.

use std::sync::Arc;

use super::editor::Editor;
use super::error::EditError;
use super::selection::{Picked, Selection};
use super::stretch::{Stretch, node_at};
use crate::curve::{Body, Chain, Curve, Nurbs, Steered};
use crate::document::{CurveId, Document};
use crate::fit::{Cancel, FitOptions};
use crate::geometry::{Affine, Interval, Vector, map_in_parallel};
use crate::shape::{Continuity, Outline, Tip};

/// Of a whole curve, Match takes the joins that turn by less than this many radians. The others are meant as corners.
const GENTLE: f64 = std::f64::consts::FRAC_PI_6;
/// A piece is under the brush if one of the ends of so many steps along it is.
const BRUSH_STEPS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Shaping {
    Simplify,
    Fair,
    Match(Continuity),
    Arcs,
}

/// One touch of the brush.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Dab {
    pub centre: Vector,
    pub radius: f64,
}

/// What the user has asked of a shaping tool.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Order {
    pub shaping: Shaping,
    /// How far Simplify and Fair may move the shape.
    pub distance: f64,
    /// The places that Fair holds.
    pub held: Vec<(CurveId, Vector)>,
    /// If there are any, only the pieces under them change.
    pub dabs: Vec<Dab>,
}

#[derive(Default)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Shaped {
    curves: Vec<(CurveId, Nurbs<3>)>,
    /// The old shapes.
    pub ghosts: Vec<(CurveId, Chain)>,
    /// The new nodes.
    pub nodes: Vec<Vector>,
    pub old_nodes: usize,
    /// A bound on the distance between each old shape and its new one.
    pub moved: f64,
    /// Whether a formula took part, whose distance is only sampled.
    pub is_sampled: bool,
}

/// A selected curve, in its own level plane.
struct Level<'a> {
    picked: &'a Picked,
    curve: Curve,
    z: f64,
    chain: Chain,
    outline: Outline,
}

impl<'a> Level<'a> {
    fn new(document: &Document, picked: &'a Picked, order: &Order) -> Result<Self, EditError> {
        let z = picked.body.points().first().map_or(0.0, |point| point.z);
        let lowered = picked.body.as_curve().map(|curve| {
            if z == 0.0 {
                curve.clone()
            } else {
                curve.mapped(&Affine::translation(Vector::z() * -z))
            }
        });
        let lowered = lowered.filter(|curve| Body::Curve(curve.clone()).is_flat());
        let curve: Curve = lowered
            .ok_or_else(|| EditError::NotLevel(document.name_of(picked.id.pass(0)).to_string()))?
            .resized();
        let distance = match order.shaping {
            Shaping::Simplify | Shaping::Fair => order.distance,
            Shaping::Match(_) | Shaping::Arcs => document.tolerance_of(Some(picked.id)),
        };
        let (mut outline, chain) = Outline::within(&curve, distance)?;
        if let Some(stretch) = Stretch::of(picked, &chain) {
            outline
                .parts
                .iter_mut()
                .for_each(|part| part.is_chosen = false);
            stretch
                .pieces()
                .into_iter()
                .for_each(|piece| outline.parts[piece].is_chosen = true);
        }
        for part in outline.parts.iter_mut().filter(|_| !order.dabs.is_empty()) {
            let bounds = part.bezier.bounds();
            let touches = |dab: &Dab| {
                bounds.grown(dab.radius).contains(dab.centre)
                    && Interval::UNIT
                        .steps(BRUSH_STEPS)
                        .any(|t| (part.bezier.point(t) - dab.centre).norm() <= dab.radius)
            };
            part.is_chosen &= order.dabs.iter().any(touches);
        }
        Ok(Self {
            picked,
            curve,
            z,
            chain,
            outline,
        })
    }

    /// Its start if `end` is 0, and its end if that is 1.
    fn tip(&self, end: usize) -> Tip {
        Tip::of(
            &self.outline.parts[end * (self.outline.parts.len() - 1)].bezier,
            end,
        )
    }

    /// The inner nodes that are to be matched.
    fn joins(&self) -> Vec<usize> {
        let (outline, count) = (&self.outline, self.outline.nodes());
        if self.picked.is_whole() {
            return (0..count)
                .filter(|node| outline.turn(*node).is_some_and(|turn| turn < GENTLE))
                .collect();
        }
        let nodes = self
            .picked
            .parameters(&self.chain)
            .into_iter()
            .filter_map(node_at);
        nodes
            .map(|node| node % count)
            .filter(|node| outline.turn(*node).is_some())
            .collect()
    }

    /// The outline with its end nearest to one of `other` made to meet that.
    fn matched_to(
        &self,
        other: &Self,
        wanted: Continuity,
        cancel: &Cancel,
    ) -> Result<Outline, EditError> {
        let gap = |[own, theirs]: &[usize; 2]| {
            (self.tip(*own).pose.point - other.tip(*theirs).pose.point).norm()
        };
        let [own, theirs] = [[0, 0], [0, 1], [1, 0], [1, 1]]
            .into_iter()
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))
            .unwrap_or_default();
        let mut others = [None; 2];
        others[own] = Some(if own == theirs {
            other.tip(theirs).reversed()
        } else {
            other.tip(theirs)
        });
        self.outline
            .matched(&[own * self.outline.parts.len()], others, wanted, cancel)?
            .ok_or(EditError::CannotMatch)
    }

    /// `None` if there is nothing to do to it.
    fn shaped(
        &self,
        document: &Document,
        order: &Order,
        cancel: &Cancel,
    ) -> Result<Option<Outline>, EditError> {
        let (id, outline) = (self.picked.id, &self.outline);
        if !outline.parts.iter().any(|part| part.is_chosen) {
            return Ok(None);
        }
        Ok(Some(match order.shaping {
            Shaping::Simplify => outline.simplified(order.distance, cancel)?,
            Shaping::Fair => {
                let held: Vec<Vector> = order
                    .held
                    .iter()
                    .filter(|(own, _)| *own == id)
                    .map(|(_, point)| *point)
                    .collect();
                outline.faired(order.distance, &held, cancel)?
            }
            Shaping::Match(wanted) => match &self.joins()[..] {
                [] => return Ok(None),
                joins => outline
                    .matched(joins, [None; 2], wanted, cancel)?
                    .ok_or(EditError::CannotMatch)?,
            },
            Shaping::Arcs => {
                let Some(entry) = document.entry(id) else {
                    return Ok(None);
                };
                let steered = Steered {
                    body: Arc::new(self.curve.clone().into()),
                    ..document.steered(entry)
                };
                let options = FitOptions {
                    tolerance: document.tolerance_of(Some(id)),
                    ..document.options
                };
                outline.as_arcs(
                    &steered.chains(options.tolerance, &|| false)?[0],
                    &options,
                    cancel,
                )?
            }
        }))
    }

    /// How many nodes it has now. For point data those are its points.
    fn nodes(&self) -> usize {
        if let Curve::Points(data) = &self.curve {
            data.points.len()
        } else {
            self.outline.nodes()
        }
    }
}

impl Order {
    /// The new shapes of `selection`. Of two open curves that are matched, the `active` one gives way.
    pub fn carry_out(
        &self,
        document: &Document,
        selection: &Selection,
        active: Option<CurveId>,
        cancel: &Cancel,
    ) -> Result<Shaped, EditError> {
        FitOptions::new(self.distance).validate()?;
        let levels = selection
            .curves
            .iter()
            .map(|picked| Level::new(document, picked, self))
            .collect::<Result<Vec<_>, _>>()?;
        let outlines = match (self.shaping, &levels[..]) {
            (Shaping::Match(wanted), [one, other])
                if levels
                    .iter()
                    .all(|level| !level.outline.closure.is_closed() && level.z == one.z) =>
            {
                if Some(one.picked.id) == active {
                    vec![Some(one.matched_to(other, wanted, cancel)?), None]
                } else {
                    vec![None, Some(other.matched_to(one, wanted, cancel)?)]
                }
            }
            _ => map_in_parallel(&levels, |level| level.shaped(document, self, cancel))
                .into_iter()
                .collect::<Result<_, _>>()?,
        };
        if matches!(self.shaping, Shaping::Match(_)) && outlines.iter().all(Option::is_none) {
            return Err(EditError::NoJoinSelected);
        }
        let mut shaped = Shaped::default();
        for (level, outline) in levels.into_iter().zip(outlines) {
            let new = outline.as_ref().unwrap_or(&level.outline);
            shaped.old_nodes += level.nodes();
            shaped.nodes.extend(
                new.parts
                    .iter()
                    .map(|part| part.bezier.start())
                    .chain(new.parts.last().map(|part| part.bezier.end()))
                    .take(new.nodes()),
            );
            // A curve that has gained nothing keeps its definition.
            if outline.is_some() && new.differs_from(&level.outline) {
                let lift = Affine {
                    linear: nalgebra::Matrix3x2::identity(),
                    shift: Vector::z() * level.z,
                };
                shaped.curves.push((
                    level.picked.id,
                    Nurbs {
                        displacement: level.chain.displacement,
                        ..new.path()?.mapped(&lift)
                    },
                ));
                shaped.moved = shaped.moved.max(new.moved);
                shaped.is_sampled |= matches!(level.curve, Curve::Formula(_));
            }
            shaped.ghosts.push((level.picked.id, level.chain));
        }
        Ok(shaped)
    }
}

impl Editor {
    /// What a shaping tool acts on: the selection, or else every curve that can be edited.
    pub fn shaping_subject(&self) -> Arc<Selection> {
        if self.selected_entry().is_some() {
            return self.subject();
        }
        let curves = self
            .document()
            .entries()
            .filter(|entry| !entry.body.is_surface());
        Arc::new(Selection::new(
            self.document(),
            curves.flat_map(|entry| self.points_of(entry.id)),
        ))
    }

    pub(super) fn take_shapes(&mut self, shaped: &Shaped) -> Result<(), EditError> {
        // The indices of a stretch will stand for other points, so only whole curves keep theirs selected.
        let curves: Vec<CurveId> = self
            .selection()
            .curves
            .iter()
            .filter(|picked| picked.is_whole())
            .map(|picked| picked.id)
            .collect();
        let replace =
            |(id, path): &(CurveId, Nurbs<3>)| self.replace(*id, Body::Curve(path.clone().into()));
        let outcome = shaped.curves.iter().try_for_each(replace);
        self.select_curves(curves);
        outcome
    }
}
