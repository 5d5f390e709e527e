//! NURBS surfaces, and the passes that a tool takes over them. A surface is never fitted itself. It
//! gives one NURBS curve for each pass, and those are fitted like any other.

#[cfg(feature = "gui")]
mod facets;
mod grid;
mod scallop;
mod section;
mod sheet;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use strum::VariantArray;

#[cfg(feature = "gui")]
pub(crate) use self::facets::Facets;
pub(crate) use self::sheet::Sheet;
use super::error::require;
use super::{CurveError, MAX_COORDINATE, Nurbs};
use crate::geometry::{Interval, Vector};

/// The most passes, or planes, on one surface.
pub(crate) const MAX_PASSES: usize = 10_000;

/// The lines of the control net that isoparametric passes follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
#[macro_rules_derive(Portable!)]
pub(crate) enum Along {
    /// From the first row to the last.
    #[default]
    Columns,
    Rows,
}

/// How passes are placed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "by", rename_all = "lowercase", deny_unknown_fields)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Passes {
    /// Evenly spaced in the parameter, edges included.
    Isocurves {
        count: usize,
        #[serde(default)]
        along: Along,
    },
    /// Isocurves between which a ball of `radius` leaves ridges of at most `height`.
    Scallop {
        height: f64,
        radius: f64,
        #[serde(default)]
        along: Along,
    },
    /// By planes at whole multiples of `spacing` from the origin.
    Sections { normal: [f64; 3], spacing: f64 },
}

impl Default for Passes {
    fn default() -> Self {
        Self::Isocurves {
            count: 11,
            along: Along::default(),
        }
    }
}

impl Passes {
    pub fn validate(&self) -> Result<(), CurveError> {
        let length = |value: f64, field: &str| {
            let is_usable = value > 0.0 && value <= MAX_COORDINATE;
            require(is_usable, field, "must be a positive number")
        };
        match *self {
            Self::Isocurves { count, .. } => {
                let cause = format_args!("must be from 2 to {MAX_PASSES}, found {count}");
                require((2..=MAX_PASSES).contains(&count), "passes.count", cause)
            }
            Self::Scallop { height, radius, .. } => {
                length(height, "passes.height")?;
                length(radius, "passes.radius")?;
                let cause = "must be less than the ball's radius";
                require(height < radius, "passes.height", cause)
            }
            Self::Sections { normal, spacing } => {
                let is_usable = Vector::from(normal).norm().is_normal();
                require(is_usable, "passes.normal", "must be finite and not zero")?;
                length(spacing, "passes.spacing")
            }
        }
    }
}

/// The first parameter runs from row to row, and the second from column to column.
#[derive(Clone, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Surface {
    pub degree: [usize; 2],
    /// The points in a row.
    pub columns: usize,
    /// Row after row, as are the weights.
    pub points: Vec<Vector<3>>,
    pub weights: Vec<f64>,
    /// `None` is clamped and uniform.
    pub knots: [Option<Vec<f64>>; 2],
    pub passes: Passes,
}

impl Surface {
    /// With weights of 1 and uniform knots. The points must fill their rows.
    pub fn new(degree: [usize; 2], columns: usize, points: Vec<Vector<3>>) -> Self {
        Self {
            degree,
            columns,
            weights: vec![1.0; points.len()],
            points,
            knots: [None, None],
            passes: Passes::default(),
        }
    }

    /// How many control points there are along each parameter.
    pub fn counts(&self) -> [usize; 2] {
        [self.points.len() / self.columns, self.columns]
    }

    /// The index of the control point `step` along the net's `line` that follows `parameter`.
    pub fn index(&self, parameter: usize, line: usize, step: usize) -> usize {
        if parameter == 0 {
            step * self.columns + line
        } else {
            line * self.columns + step
        }
    }

    /// A column or a row of the net, as a curve.
    fn net_line(&self, parameter: usize, line: usize) -> Nurbs<3> {
        let indices = (0..self.counts()[parameter]).map(|step| self.index(parameter, line, step));
        let (points, weights) = indices
            .map(|index| (self.points[index], self.weights[index]))
            .unzip();
        Nurbs {
            weights,
            knots: self.knots[parameter].clone(),
            ..Nurbs::uniform(self.degree[parameter], points)
        }
    }

    pub fn validate(&self) -> Result<(), CurveError> {
        for (parameter, name) in [(1, "row"), (0, "column")] {
            let fault =
                |line: usize, cause: String| CurveError::invalid(format!("{name} {line}"), cause);
            for line in 0..self.counts()[1 - parameter] {
                self.net_line(parameter, line)
                    .validate()
                    .map_err(|error| fault(line, error.to_string()))?;
            }
            let knots = self.net_line(parameter, 0).knot_vector();
            let degree = self.degree[parameter];
            let inner = |knot: f64| knots[degree] < knot && knot < knots[knots.len() - degree - 1];
            if let Some(run) = knots
                .chunk_by(|a, b| a == b)
                .find(|run| run.len() > degree && inner(run[0]))
            {
                let cause = format!(
                    "{} is repeated more often than the degree, which tears the surface",
                    run[0]
                );
                return Err(CurveError::invalid(format!("knots[{parameter}]"), cause));
            }
        }
        self.passes.validate()
    }

    /// Sections are followed far more closely than `tolerance`, and carry their error as
    /// displacement.
    pub fn passes(
        &self,
        tolerance: f64,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<Nurbs<3>>, CurveError> {
        self.validate()?;
        let sheet = &Sheet::new(self);
        let (along, places) = match self.passes {
            Passes::Isocurves { count, along } => {
                (along, Interval::UNIT.steps(count - 1).collect())
            }
            Passes::Scallop {
                height,
                radius,
                along,
            } => {
                let ball = scallop::Ball {
                    sheet,
                    along,
                    radius,
                };
                (along, ball.places(height, is_cancelled)?)
            }
            Passes::Sections { normal, spacing } => {
                let normal = Vector::from(normal).normalize();
                return section::all(sheet, normal, spacing, tolerance, is_cancelled);
            }
        };
        Ok(places
            .into_iter()
            .map(|place| sheet.isocurve(along, place))
            .collect())
    }

    /// How many passes it has, as far as that is known without placing them.
    pub fn expected_passes(&self) -> usize {
        match self.passes {
            Passes::Isocurves { count, .. } => count,
            Passes::Scallop { .. } | Passes::Sections { .. } => 1,
        }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        let mut scaled = self.clone();
        for point in &mut scaled.points {
            *point *= factor;
        }
        match &mut scaled.passes {
            Passes::Scallop { height, radius, .. } => {
                *height *= factor;
                *radius *= factor;
            }
            Passes::Sections { spacing, .. } => *spacing *= factor,
            Passes::Isocurves { .. } => {}
        }
        scaled
    }
}
