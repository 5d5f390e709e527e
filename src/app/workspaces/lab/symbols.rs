//! The symbols of the lab's formulas, and the place of each in the figure.

use egui::Stroke;
use strum::VariantArray;

use super::ends::wedge;
use crate::app::canvas::Pen;
use crate::arc::{Family, Segment};
use crate::curve::blend;
use crate::geometry::{Vector, left_of, rotated, signed_angle};
use crate::measure::BiarcAnalysis;

#[derive(Clone, Copy, Debug, PartialEq, VariantArray)]
pub(crate) enum Symbol {
    Alpha,
    Beta,
    Theta,
    Gamma,
    Phi,
    Chord,
    CircleRadius,
    FirstRadius,
    LastRadius,
    FirstLeg,
    LastLeg,
    Deviation,
    FirstWeight,
    LastWeight,
}

impl Symbol {
    /// How it is written in the figure, and in the source of a formula.
    pub fn letter(self) -> &'static str {
        self.wording()[0]
    }

    pub fn latex(self) -> &'static str {
        self.wording()[1]
    }

    pub fn meaning(self) -> &'static str {
        self.wording()[2]
    }

    fn wording(self) -> [&'static str; 3] {
        match self {
            Self::Alpha => [
                "α",
                r"\alpha",
                "α, the turn from the first tangent to the chord",
            ],
            Self::Beta => [
                "β",
                r"\beta",
                "β, the turn from the chord to the last tangent",
            ],
            Self::Theta => ["θ", r"\theta", "θ, the sweep of the first arc"],
            Self::Gamma => ["γ", r"\gamma", "γ, the sweep of the last arc"],
            Self::Phi => [
                "φ",
                r"\varphi",
                "φ, the angle at the joint between the lines to the two ends",
            ],
            Self::Chord => ["d", "d", "d, the length of the chord"],
            Self::CircleRadius => ["R", "R", "R, the radius of the circle of joints"],
            Self::FirstRadius => ["r₁", "r_1", "r₁, the radius of the first arc"],
            Self::LastRadius => ["r₂", "r_2", "r₂, the radius of the last arc"],
            Self::FirstLeg => ["a₁", "a_1", "a₁, the control leg of the first arc"],
            Self::LastLeg => ["a₂", "a_2", "a₂, the control leg of the last arc"],
            Self::Deviation => [
                "δ",
                r"\delta",
                "δ, the greatest distance to the biarc from the reference curve",
            ],
            Self::FirstWeight => [
                "w₁",
                "w_1",
                "w₁, the weight of the first inner control point",
            ],
            Self::LastWeight => [
                "w₂",
                "w_2",
                "w₂, the weight of the last inner control point",
            ],
        }
    }

    /// Draws what it stands for, if the figure has that.
    pub(super) fn mark(self, pen: &mut Pen, analysis: &BiarcAnalysis, share: f64) -> Option<()> {
        let Family { start, end } = analysis.family;
        let [alpha, beta] = analysis.family.angles();
        let chord = end.point - start.point;
        let arc = |index: usize| Some(analysis.biarc(share)?[index]);
        let centre = |arc: &Segment| arc.center().map(Vector::from);
        let index = usize::from(matches!(
            self,
            Self::Gamma | Self::LastRadius | Self::LastLeg | Self::LastWeight
        ));
        match self {
            Self::Alpha => self.angle(pen, start.point, start.tangent, alpha),
            Self::Beta => self.angle(pen, end.point, chord, beta),
            Self::Theta | Self::Gamma => {
                let arc = arc(index)?;
                pen.segment(&arc, stroke(pen));
                let centre = centre(&arc)?;
                pen.polyline(
                    [arc.start, centre, arc.end],
                    Stroke::new(1.2, pen.palette.baseline),
                );
                self.angle(pen, centre, arc.start - centre, arc.sweep());
            }
            Self::Phi => {
                let joint = analysis.joint(share)?;
                let [back, on] = [start.point - joint, end.point - joint];
                pen.polyline(
                    [start.point, joint, end.point],
                    Stroke::new(1.2, pen.palette.baseline),
                );
                self.angle(pen, joint, back, signed_angle(back, on));
            }
            Self::Chord => self.length(pen, start.point, end.point),
            Self::CircleRadius => {
                let circle = analysis.joint_arcs(analysis.family.shares());
                pen.segments(&circle, Stroke::new(1.2, pen.palette.baseline));
                self.length(pen, analysis.joint(share)?, centre(circle.first()?)?);
            }
            Self::FirstRadius | Self::LastRadius => {
                let arc = arc(index)?;
                self.length(pen, arc.mid_pose().point, centre(&arc)?);
            }
            Self::FirstLeg | Self::LastLeg => {
                analysis
                    .figures_at(share)
                    .filter(|figures| figures.legs[index].is_finite())?;
                self.length(pen, [start.point, end.point][index], arc(index)?.apex());
            }
            Self::Deviation => {
                let arcs = analysis.biarc(share)?;
                let (point, distance) = analysis.reference.as_ref()?.farthest(&arcs)?;
                let reach = (distance / pen.view.pixel) as f32;
                // The circle round the farthest point just touches the biarc.
                pen.ring(point, reach.max(SMALLEST_RING), stroke(pen));
                pen.name(point, Vector::y(), self.letter(), pen.palette.baseline);
            }
            Self::FirstWeight | Self::LastWeight => {
                let point = blend(start, end)?.controls[1 + index].point();
                pen.ring(point, SMALLEST_RING, stroke(pen));
                pen.name(point, Vector::y(), self.letter(), pen.palette.baseline);
            }
        }
        Some(())
    }

    fn angle(self, pen: &mut Pen, corner: Vector, from: Vector, turn: f64) {
        const RADIUS: f64 = 56.0;
        let reach = from.try_normalize(0.0).unwrap_or_default() * (RADIUS * pen.view.pixel);
        let sides = [reach, rotated(reach, turn)].map(|side| [corner, corner + side]);
        pen.legs(sides, Stroke::new(1.2, pen.palette.baseline));
        wedge(pen, corner, from, turn, RADIUS, self.letter(), stroke(pen));
    }

    /// The name goes near `from`, since the other end may be far out of view.
    fn length(self, pen: &mut Pen, from: Vector, to: Vector) {
        const FARTHEST_NAME: f64 = 110.0;
        pen.legs([[from, to]], stroke(pen));
        let place = from + ((to - from) / 2.0).cap_magnitude(FARTHEST_NAME * pen.view.pixel);
        pen.name(
            place,
            left_of(to - from),
            self.letter(),
            pen.palette.baseline,
        );
    }
}

/// In screen points.
const SMALLEST_RING: f32 = 11.0;

fn stroke(pen: &Pen) -> Stroke {
    Stroke::new(4.0, pen.palette.baseline)
}
