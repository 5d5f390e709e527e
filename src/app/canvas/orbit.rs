//! The direction from which space is seen. The projection is parallel, so lengths can be read off
//! it.

use nalgebra::Matrix3;

use crate::app::commands::Look;
use crate::geometry::{Bounds, heading};

#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Orbit {
    /// In degrees: round the z axis from the front, and up from the horizon.
    pub yaw: f64,
    pub pitch: f64,
    /// What is being looked at.
    pub subject: Bounds<3>,
}

impl Orbit {
    pub fn new(look: Look, subject: Bounds<3>) -> Self {
        let [yaw, pitch] = match look {
            Look::Top => [0.0, 90.0],
            Look::Front => [0.0, 0.0],
            Look::Side => [90.0, 0.0],
            Look::Oblique => [28.0, 32.0],
        };
        Self {
            yaw,
            pitch,
            subject,
        }
    }

    /// Its rows point right, up and at the viewer.
    pub fn axes(&self) -> Matrix3<f64> {
        let yaw = heading(self.yaw);
        let pitch = heading(self.pitch);
        [
            [yaw.x, -yaw.y * pitch.y, yaw.y * pitch.x],
            [yaw.y, yaw.x * pitch.y, -yaw.x * pitch.x],
            [0.0, pitch.x, pitch.y],
        ]
        .into()
    }

    pub fn is(&self, look: Look) -> bool {
        *self == Self::new(look, self.subject)
    }

    /// Whether right and up are two of the axes, so that the view's coordinates are the document's.
    pub fn is_square(&self) -> bool {
        [Look::Top, Look::Front, Look::Side]
            .into_iter()
            .any(|look| self.is(look))
    }
}
