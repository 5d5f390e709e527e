//! The saved scene of the Biarc lab.

use serde::{Deserialize, Serialize};

use super::curve::SavedCurve;
use crate::curve::{Curve, CurveError, Hermite};
use crate::document::LabScene;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedLab {
    points: [[f64; 2]; 2],
    tangents: [[f64; 2]; 2],
    joint: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference: Option<SavedCurve>,
}

impl SavedLab {
    pub fn of(scene: &LabScene) -> Self {
        Self {
            points: [0, 1].map(|index| scene.data.points[index].into()),
            tangents: [0, 1].map(|index| scene.data.tangents[index].into()),
            joint: Some(scene.joint),
            reference: scene
                .reference
                .clone()
                .map(|reference| SavedCurve::of(&Curve::from(reference))),
        }
    }

    pub fn into_scene(self) -> Result<LabScene, CurveError> {
        let data = Hermite::new(self.points, self.tangents);
        data.validate()?;
        let reference = match self
            .reference
            .map(SavedCurve::into_body)
            .transpose()?
            .map(|body| {
                body.as_curve()
                    .filter(|_| body.is_flat())
                    .map(Curve::resized::<2>)
            }) {
            Some(Some(Curve::Nurbs(nurbs))) => Some(nurbs),
            Some(_) => {
                return Err(CurveError::invalid(
                    "reference",
                    "must be a nurbs in the plane",
                ));
            }
            None => None,
        };
        Ok(LabScene {
            data,
            joint: self.joint.unwrap_or(0.5),
            reference,
        })
    }
}
