//! Tseng and Chen's biarc in space (2000, 2.3): a planar biarc in the osculating plane of each end,
//! joined on the line where the two planes meet.

use super::{Biarc, Family};
use crate::curve::{Chain, Side};
use crate::geometry::{Affine, Interval, Plane, Pose, Vector};

/// A curve that turns by less than this many radians over its own size has no osculating plane.
const STRAIGHT_TURN: f64 = 1e-7;

/// Planes within this many radians of each other are parallel.
const PARALLEL_ANGLE: f64 = 1e-7;

/// The ends of a part of a curve, with the unit normals of its osculating planes there.
#[derive(Clone, Copy, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Twist {
    pub ends: [Pose<3>; 2],
    pub normals: [Vector<3>; 2],
}

impl Twist {
    /// In the chain's coordinates. `None` if the curve is straight at either end.
    pub fn over(chain: &Chain<3>, range: Interval) -> Option<Self> {
        let normal = |at: f64, side: Side| {
            chain
                .jet(at, side)
                .bend()
                .try_normalize(STRAIGHT_TURN / chain.size)
        };
        Some(Self {
            ends: chain.end_poses(range),
            normals: [
                normal(range.from, Side::After)?,
                normal(range.to, Side::Before)?,
            ],
        })
    }

    /// The angle between the planes, from 0 to a quarter turn.
    pub fn angle(&self) -> f64 {
        let [first, last] = self.normals;
        first.cross(&last).norm().atan2(first.dot(&last).abs())
    }

    /// The paper's a and b, where each end's tangent meets the other's plane. `None` if the planes
    /// are parallel, or the two do not lie in order between the ends.
    pub fn hinge(&self) -> Option<[Vector<3>; 2]> {
        let [start, end] = self.ends;
        let [first, last] = self.normals;
        let chord = end.point - start.point;
        let legs = [
            last.dot(&chord) / last.dot(&start.tangent),
            first.dot(&chord) / first.dot(&end.tangent),
        ];
        let hinge = [
            start.point + start.tangent * legs[0],
            end.point - end.tangent * legs[1],
        ];
        let in_order = legs.iter().all(|leg| leg.is_normal() && *leg > 0.0)
            && (hinge[1] - hinge[0]).dot(&chord) > 0.0;
        (in_order && self.angle() > PARALLEL_ANGLE).then_some(hinge)
    }

    /// The two biarcs, joined halfway along the hinge. `pick` chooses each from its family, and is
    /// told how that lies in space.
    pub fn biarcs(
        &self,
        mut pick: impl FnMut(Family, &Affine<2, 3>) -> Option<Biarc>,
    ) -> Option<Biarc<3>> {
        let [a, b] = self.hinge()?;
        let joint = Pose::new((a + b) / 2.0, (b - a).try_normalize(0.0)?);
        let mut arcs = Biarc::new();
        for [from, to] in [[self.ends[0], joint], [joint, self.ends[1]]] {
            let plane = Plane::new(from.point, from.tangent, to.tangent);
            let down = plane.projection();
            let up = plane.lift();
            let flat = |pose: Pose<3>| Pose {
                point: down.linear * (pose.point - from.point),
                tangent: (down.linear * pose.tangent).normalize(),
            };
            arcs.extend(
                pick(Family::new([flat(from), flat(to)]), &up)?
                    .iter()
                    .map(|arc| arc.mapped(&up)),
            );
        }
        Some(arcs)
    }
}
