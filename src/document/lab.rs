//! The scene of the Biarc lab, which is saved with the document.

use crate::curve::{Hermite, Nurbs};
use crate::geometry::Affine;

#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct LabScene {
    /// Two points with their tangents.
    pub data: Hermite,
    /// The joint's share of the way along the circle of joints.
    pub joint: f64,
    /// The curve that deviation is measured from; without one, the blend of the same data.
    pub reference: Option<Nurbs>,
}

impl Default for LabScene {
    fn default() -> Self {
        Self {
            data: Hermite::new([[0.0, 0.0], [10.0, 0.0]], [[1.0, 2.0], [3.0, -2.0]]),
            joint: 0.5,
            reference: None,
        }
    }
}

impl LabScene {
    pub fn scale(&mut self, factor: f64) {
        for point in &mut self.data.points {
            *point *= factor;
        }
        self.reference = self
            .reference
            .as_ref()
            .map(|reference| reference.mapped(&Affine::scaling(factor)));
    }
}
