//! Finds the mirror image of a curve among those of a document, and pairs their points. No link
//! between the two is saved, so this works on imported drawings too.

use super::motion::Motion;
use crate::curve::Curve;
use crate::document::{CurveId, Document, MirrorAxis};
use crate::geometry::{Bounds, Vector, heading, left_of};

/// Points mirror each other if they do so within both these shares, of the tolerance and of their
/// curve's size. Less misses images whose numbers were rounded, and more pairs unrelated curves.
const SHARE_OF_TOLERANCE: f64 = 0.1;
const SHARE_OF_SIZE: f64 = 1e-3;

impl MirrorAxis {
    pub fn direction(&self) -> Vector<3> {
        heading(self.degrees).push(0.0)
    }

    pub fn normal(&self) -> Vector<3> {
        left_of(heading(self.degrees)).push(0.0)
    }

    pub fn origin(&self) -> Vector<3> {
        Vector::from(self.point).push(0.0)
    }

    pub fn mirroring(&self) -> Motion {
        Motion::mirroring(self.origin(), self.normal())
    }

    pub fn reflect(&self, point: Vector<3>) -> Vector<3> {
        self.mirroring().apply(point)
    }

    pub(super) fn moved(self, motion: &Motion) -> Self {
        let direction = motion.affine().linear * self.direction();
        let is_turned = direction.cross(&self.direction()).norm() > 0.0;
        Self {
            point: motion.apply(self.origin()).xy().into(),
            degrees: if is_turned {
                direction.y.atan2(direction.x).to_degrees()
            } else {
                self.degrees
            },
            ..self
        }
    }

    /// The nearest point of the axis, at the same z.
    pub fn foot(&self, point: Vector<3>) -> Vector<3> {
        let along =
            self.origin() + self.direction() * self.direction().dot(&(point - self.origin()));
        along.xy().push(point.z)
    }
}

/// The mirror image of a curve, which may be that curve itself.
pub(super) struct Twin {
    pub id: CurveId,
    pub curve: Curve<3>,
    /// For each point of the original, the index of its image.
    pub images: Vec<usize>,
    /// Whether it runs the other way.
    pub is_reversed: bool,
}

/// The curves of a document, ready to be searched for mirror images.
pub(super) struct Twins<'a> {
    axis: MirrorAxis,
    tolerance: f64,
    /// In order of how far they reach along the axis, which a mirror image shares.
    curves: Vec<(f64, CurveId, &'a Curve<3>)>,
}

fn reach_along(axis: &MirrorAxis, curve: &Curve<3>) -> f64 {
    let direction = axis.direction();
    // Raising the degree of a path moves its control points, but not its nodes.
    let step = if let Curve::Nurbs(nurbs) = curve
        && curve.nodes().is_some()
    {
        nurbs.degree
    } else {
        1
    };
    curve
        .points()
        .iter()
        .step_by(step)
        .map(|point| point.dot(&direction))
        .fold(f64::MIN, f64::max)
}

impl<'a> Twins<'a> {
    pub fn new(document: &'a Document, axis: MirrorAxis) -> Self {
        let mut curves: Vec<_> = document
            .entries()
            .filter(|entry| entry.is_editable())
            .filter_map(|entry| {
                let curve = entry.body.as_curve()?;
                Some((reach_along(&axis, curve), entry.id, curve))
            })
            .collect();
        curves.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self {
            axis,
            tolerance: document.options.tolerance,
            curves,
        }
    }

    pub fn of(&self, curve: &Curve<3>) -> Option<Twin> {
        let size = Bounds::of(curve.points().iter().copied()).diagonal();
        let near = (SHARE_OF_TOLERANCE * self.tolerance).min(SHARE_OF_SIZE * size);
        let reflected: Vec<Vector<3>> = curve
            .points()
            .iter()
            .map(|point| self.axis.reflect(*point))
            .collect();
        let reach = reach_along(&self.axis, curve);
        let first = self.curves.partition_point(|other| other.0 < reach - near);
        let mut candidates = self.curves[first..]
            .iter()
            .take_while(|other| other.0 <= reach + near);
        candidates.find_map(|&(_, id, other)| {
            let other = match (curve, other) {
                (Curve::Nurbs(own), Curve::Nurbs(lower)) if other.nodes().is_some() => {
                    lower.raised_to(own.degree).into()
                }
                _ => other.clone(),
            };
            let is_alike = std::mem::discriminant(&other) == std::mem::discriminant(curve);
            let (images, is_reversed) = matching(&reflected, &other, near).filter(|_| is_alike)?;
            Some(Twin {
                id,
                curve: other,
                images,
                is_reversed,
            })
        })
    }
}

/// The indices at which `curve` has the `wanted` points, and whether it has them in reverse.
fn matching(wanted: &[Vector<3>], curve: &Curve<3>, near: f64) -> Option<(Vec<usize>, bool)> {
    let points = curve.points();
    let count = Some(points.len()).filter(|count| *count == wanted.len() && *count > 0)?;
    let is_closed = curve.closure().is_closed();
    let has_repeated_seam = is_closed && points[0] == points[count - 1];
    // A closed curve may start anywhere.
    let starts = (0..count).filter(|start| is_closed || *start == 0 || *start == count - 1);
    let periods = [count]
        .into_iter()
        .chain(has_repeated_seam.then_some(count - 1));
    let mut orders = periods.flat_map(|period| {
        starts
            .clone()
            .flat_map(move |start| [true, false].map(|is_reversed| (period, start, is_reversed)))
    });
    orders.find_map(|(period, start, is_reversed)| {
        let image = |index: usize| {
            (if is_reversed {
                start + 2 * period - index
            } else {
                start + index
            }) % period
        };
        (0..count)
            .all(|index| (points[image(index)] - wanted[index]).norm() <= near)
            .then(|| ((0..count).map(image).collect(), is_reversed))
    })
}
