//! Places, sizes and aligns the selection or the whole drawing. It measures the shapes and not
//! their control points, so a typed width is the width of the part.

use std::sync::Arc;

use strum::VariantArray;

use super::editor::Editor;
use super::error::EditError;
use super::motion::{Arms, Motion};
use super::selection::{Picked, Selection};
use super::symmetry::Symmetric;
use crate::curve::Curve;
use crate::geometry::{Bounds, Vector, unit};

/// Hermite curves and point data change their shape when stretched, so a size is found by
/// iteration. More tries come closer, and each evaluates the curves again.
const MOST_TRIES: usize = 12;
/// A size within this share of the one that was asked for is that size.
const SAME_SIZE: f64 = 1e-12;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Proportions {
    #[default]
    Locked,
    Free,
}

#[derive(Clone, Copy, Debug, PartialEq, VariantArray)]
pub(crate) enum Alignment {
    Left,
    Centre,
    Right,
    Top,
    Middle,
    Bottom,
}

/// What is arranged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scope {
    Selection,
    Drawing,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Arrangement {
    Resize {
        axis: usize,
        length: f64,
        proportions: Proportions,
    },
    /// Moves the centre. A coordinate that is `None` stays.
    CentreAt([Option<f64>; 3]),
    CentreOnAxis,
}

impl Picked {
    /// The box round the shape if all of it is selected and it can be evaluated, and otherwise
    /// round the selected points.
    fn extent(&self, tolerance: f64) -> Bounds<3> {
        let shape = if !self.is_whole() {
            None
        } else if self.body.is_flat() {
            let chains = self.body.chains::<2>(tolerance, &|| false).ok();
            chains.map(|chains| chains[0].extent().resized())
        } else {
            let chains = self.body.chains::<3>(tolerance, &|| false).ok();
            chains.map(|chains| Bounds::union(chains.iter().map(|chain| chain.extent())))
        };
        shape.unwrap_or_else(|| Bounds::of(self.places()))
    }
}

impl Editor {
    fn extents(&self, selection: &Selection) -> Vec<Bounds<3>> {
        selection
            .curves
            .iter()
            .map(|picked| picked.extent(self.document().tolerance_of(Some(picked.id))))
            .collect()
    }

    pub(super) fn extent(&self, selection: &Selection) -> Bounds<3> {
        Bounds::union(self.extents(selection))
    }

    fn scoped(&self, scope: Scope) -> Arc<Selection> {
        match scope {
            Scope::Selection => self.subject(),
            Scope::Drawing => Arc::new(Selection::new(
                self.document(),
                self.document()
                    .entries()
                    .flat_map(|entry| self.points_of(entry.id)),
            )),
        }
    }

    pub(super) fn arrange(
        &mut self,
        scope: Scope,
        arrangement: Arrangement,
    ) -> Result<(), EditError> {
        if scope == Scope::Drawing && self.document().shown().any(|entry| entry.is_locked()) {
            return Err(EditError::DrawingIsLocked);
        }
        let selection = self.scoped(scope);
        let extent = self.extent(&selection);
        if extent.is_empty() {
            return Ok(());
        }
        let centre = extent.centre();
        let motion = match arrangement {
            Arrangement::CentreAt(to) => Motion::carrying(
                centre,
                Vector::from_fn(|axis, _| to[axis].unwrap_or(centre[axis])),
            ),
            Arrangement::CentreOnAxis => Motion::carrying(
                centre,
                self.document().axis.ok_or(EditError::NoAxis)?.foot(centre),
            ),
            Arrangement::Resize { length, .. } if length <= 0.0 => {
                return Err(EditError::NotPositive("size"));
            }
            Arrangement::Resize { axis, .. }
                if extent.size()[axis] <= SAME_SIZE * extent.diagonal() =>
            {
                return Err(EditError::NoSize);
            }
            Arrangement::Resize {
                axis,
                length,
                proportions,
            } => self.stretch_to(&selection, extent, axis, length, proportions),
        };
        self.transform(&selection, &motion, Arms::Follow)?;
        match self.document().axis {
            Some(axis)
                if scope == Scope::Drawing && !matches!(arrangement, Arrangement::CentreOnAxis) =>
            {
                self.history.edit().axis = Some(axis.moved(&motion))
            }
            // A symmetric curve may be typed off the axis, though it cannot be dragged off.
            _ => {
                let moved: Vec<&Picked> = selection.curves.iter().collect();
                self.mirror_motion(&moved, Symmetric::MayLeave)?;
            }
        }
        Ok(())
    }

    /// The stretch that makes `selection`, which now fills `extent`, `length` long on `axis`.
    fn stretch_to(
        &self,
        selection: &Selection,
        extent: Bounds<3>,
        axis: usize,
        length: f64,
        proportions: Proportions,
    ) -> Motion {
        let stretch = |factor: f64| {
            let mut factors = Vector::repeat(match proportions {
                Proportions::Locked => factor,
                Proportions::Free => 1.0,
            });
            factors[axis] = factor;
            Motion::stretching(extent.centre(), factors)
        };
        let is_exact = |picked: &Picked| {
            let curve = picked.body.as_curve();
            picked.is_whole() && !matches!(curve, Some(Curve::Hermite(_) | Curve::Points(_)))
        };
        let mut factor = length / extent.size()[axis];
        for _ in (0..MOST_TRIES).take_while(|_| !selection.curves.iter().all(is_exact)) {
            let moved = |picked: &Picked| Picked {
                id: picked.id,
                body: Arc::new(picked.moved(&stretch(factor), Arms::Follow)),
                indices: picked.indices.clone(),
            };
            let tried = Selection {
                curves: selection.curves.iter().map(moved).collect(),
                bounds: extent,
            };
            let correction = length / self.extent(&tried).size()[axis];
            if (correction - 1.0).abs() <= SAME_SIZE || !correction.is_normal() {
                break;
            }
            factor *= correction;
        }
        stretch(factor)
    }

    /// Lines the selected curves up on the outermost edge, or on the centre of the largest.
    pub(super) fn align(&mut self, alignment: Alignment) -> Result<(), EditError> {
        let selection = self.selection();
        let extents = self.extents(&selection);
        let all = Bounds::union(extents.iter().copied());
        let Some(largest) = extents
            .iter()
            .max_by(|a, b| a.diagonal().total_cmp(&b.diagonal()))
        else {
            return Ok(());
        };
        for (picked, own) in selection.curves.iter().zip(&extents) {
            let (axis, from, to) = match alignment {
                Alignment::Left => (0, own.min, all.min),
                Alignment::Centre => (0, own.centre(), largest.centre()),
                Alignment::Right => (0, own.max, all.max),
                Alignment::Top => (1, own.max, all.max),
                Alignment::Middle => (1, own.centre(), largest.centre()),
                Alignment::Bottom => (1, own.min, all.min),
            };
            let motion = Motion::carrying(unit(axis) * from[axis], unit(axis) * to[axis]);
            self.replace(picked.id, picked.moved(&motion, Arms::Follow))?;
        }
        Ok(())
    }
}
