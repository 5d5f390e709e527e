//! Reads and changes the ends of the biarc in the lab's scene.

use crate::arc::Family;
use crate::curve::{Chain, Curve, Hermite, Nurbs, Side};
use crate::document::{Document, LabScene};
use crate::fit::Fit;
use crate::geometry::{Affine, Interval, Pose, Vector};
use crate::measure::covering;

impl Document {
    /// The scene that was saved, or else the one that the lab starts with.
    pub(crate) fn lab_scene(&self) -> LabScene {
        self.lab.as_deref().cloned().unwrap_or_default()
    }
}

impl LabScene {
    /// Takes the biarc of `fit` at the chain parameter `at`, with its piece of the curve as the
    /// reference.
    pub fn take_biarc(&mut self, fit: &Fit, at: f64) {
        let [first, second] = biarc_around(fit, at);
        let [early, late] =
            [first, second].map(|index| fit.path().segments()[fit.path_index(index)]);
        let family = Family::new([early.start_pose(), late.end_pose()]);
        let range = Interval::new(fit.proved[first].range.from, fit.proved[second].range.to);
        let piece = Nurbs::from_pieces(fit.chain.parts(range).map(|part| part.bezier()).collect());
        let reference = piece.map(|piece| piece.mapped(&Affine::translation(fit.chain.origin)));
        self.set_family(family);
        self.joint = if first == second {
            0.5
        } else {
            family.share_nearest(early.end)
        };
        self.reference = reference.filter(|reference| reference.validate().is_ok());
    }

    pub fn family(&self) -> Family {
        let curve = Curve::Hermite(self.data.clone());
        Family::new([0, 1].map(|index| Pose {
            point: self.data.points[index],
            tangent: curve.tangent(index).unwrap_or(Vector::x()),
        }))
    }

    /// Moves the ends, which leaves any piece of curve behind.
    pub fn set_family(&mut self, Family { start, end }: Family) {
        let data = Hermite {
            points: vec![start.point, end.point],
            tangents: vec![start.tangent, end.tangent],
            ..self.data.clone()
        };
        if data.validate().is_ok() {
            self.data = data;
            self.reference = None;
        }
    }

    pub fn reference_chain(&self) -> Option<Chain> {
        self.reference
            .as_ref()
            .map_or_else(|| self.data.chain(), Nurbs::chain)
            .ok()
    }
}

/// The indices of two neighbouring segments, one of which covers `at`. Of the two such pairs, it is
/// the one whose ends are nearer to the curve and whose joint is smooth.
fn biarc_around(fit: &Fit, at: f64) -> [usize; 2] {
    let index = covering(&fit.proved, at);
    let apart = |[first, second]: [usize; 2]| {
        let [a, b] = [&fit.proved[first], &fit.proved[second]];
        let kink = if first == second {
            1.0
        } else {
            (a.segment.end_pose().tangent - b.segment.tangent)
                .norm()
                .round()
        };
        (fit.chain.point(a.range.from) - a.segment.start).norm()
            + (fit.chain.pose(b.range.to, Side::Before).point - b.segment.end).norm()
            + kink * fit.chain.size
    };
    let earlier = [index.saturating_sub(1), index];
    let later = [index, (index + 1).min(fit.proved.len() - 1)];
    if apart(earlier) <= apart(later) {
        earlier
    } else {
        later
    }
}
