//! Places where the band is narrowed on one side, so that paths which run close together do not
//! cross.

use crate::curve::Hand;
use crate::geometry::{Bounds, Vector};

/// A disc in which the band reaches only `limit` to one side at the centre. Towards the rim it
/// widens to its usual size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Neck {
    /// In the chain's coordinates.
    pub centre: Vector,
    pub radius: f64,
    pub hand: Hand,
    pub limit: f64,
}

impl Neck {
    /// What `necks` leave of the tolerance `usual` on one side of the curve at `point`.
    pub fn room(necks: &[Self], usual: f64, point: Vector, hand: Hand) -> f64 {
        let narrowed = necks.iter().filter(|neck| neck.hand == hand).map(|neck| {
            let share = (point - neck.centre).norm_squared() / (neck.radius * neck.radius);
            neck.limit + (usual - neck.limit) * (share * share).min(1.0)
        });
        narrowed.fold(usual, f64::min)
    }

    pub fn reaches(&self, bounds: &Bounds) -> bool {
        bounds.grown(self.radius).contains(self.centre)
    }
}
