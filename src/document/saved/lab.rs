//! The saved scene of the Biarc lab.

use serde::{Deserialize, Serialize};

use super::curve::SavedCurve;
use crate::curve::{Body, Curve, CurveError, Hermite};
use crate::document::LabScene;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedLab {
    points: [[f64; 2]; 2],
    tangents: [[f64; 2]; 2],
    joint: Option<f64>,
    pub reference: Option<SavedCurve>,
}

impl SavedLab {
    pub fn of(scene: &LabScene) -> Self {
        let reference = scene.reference.clone();
        Self {
            points: [0, 1].map(|index| scene.data.points[index].into()),
            tangents: [0, 1].map(|index| scene.data.tangents[index].into()),
            joint: Some(scene.joint),
            reference: reference.map(|reference| SavedCurve::of(&Curve::from(reference))),
        }
    }

    pub fn into_scene(self) -> Result<LabScene, CurveError> {
        let data = Hermite::new(self.points, self.tangents);
        data.validate()?;
        let body = self.reference.map(SavedCurve::into_body).transpose()?;
        let in_plane = |body: Body| match body.as_curve().map(Curve::resized::<2>) {
            Some(Curve::Nurbs(nurbs)) if body.is_flat() => Ok(nurbs),
            _ => Err(CurveError::invalid(
                "reference",
                "must be a nurbs in the plane",
            )),
        };
        Ok(LabScene {
            data,
            joint: self.joint.unwrap_or(0.5),
            reference: body.map(in_plane).transpose()?,
        })
    }
}
