//! Reads and changes the ends of the biarc in the lab's scene.

use crate::arc::Family;
use crate::curve::{Chain, Curve, Hermite, Nurbs};
use crate::document::LabScene;
use crate::geometry::{Pose, Vector};

impl LabScene {
    pub fn family(&self) -> Family {
        let curve = Curve::Hermite(self.data.clone());
        Family::new(
            [0, 1].map(|index| Pose {
                point: self.data.points[index],
                tangent: curve.tangent(index).unwrap_or(Vector::x()),
            }),
        )
    }

    /// Moves the ends, which leaves any piece of curve behind.
    pub fn set_family(&mut self, Family { start, end }: Family) {
        let data = Hermite {
            points: vec![start.point, end.point],
            tangents: vec![start.tangent, end.tangent],
            ..self.data.clone()
        };
        if data.validate().is_ok() {
            (self.data, self.reference) = (data, None);
        }
    }

    pub fn reference_chain(&self) -> Option<Chain> {
        self.reference.as_ref().map_or_else(|| self.data.chain(), Nurbs::chain).ok()
    }
}
