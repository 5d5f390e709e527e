//! Another program's path, from G-code, DXF, SVG or our own JSON, exactly as it is: nothing is
//! joined, turned round or repaired.

// A new format must not fall into a default arm unnoticed.
#![warn(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

use std::path::Path;

use super::gcode::{Move, Program};
use super::import::Source;
use super::sniff::{Kind, unpacked};
use super::{gcode, json};
use crate::arc::Segment;
use crate::curve::{Chain, Curve, CurveError};
use crate::document::{FileError, Units, decode, decode_or, read_bytes};
use crate::fit::{Cancel, FitError, FitOptions, Fittable, Method, fit_chain, map_in_parallel};
use crate::geometry::{Affine, Bounds, Plane, Vector, resized};
use crate::inspect::Stroke;

/// A curve in a toolpath that is neither line nor arc is followed to this share of its size.
const SPLINE_ACCURACY: f64 = 1e-7;

/// In millimetres. In two dimensions it is the path as seen from above.
#[derive(Clone, Debug, Default)]
pub(crate) struct Toolpath<const D: usize = 2> {
    pub strokes: Vec<Stroke<D>>,
    /// The moves between cuts.
    pub travel: Vec<[Vector<D>; 2]>,
    pub notices: Vec<String>,
}

impl<const D: usize> Toolpath<D>
where
    Chain<D>: Fittable<D>,
{
    pub fn open(path: &Path) -> Result<Self, FileError> {
        read_bytes(path)
            .and_then(|bytes| Self::read(&bytes, Some(path)))
            .map_err(|error| error.at(path.display()))
    }

    pub fn read(bytes: &[u8], path: Option<&Path>) -> Result<Self, FileError> {
        let bytes = &*unpacked(bytes)?;
        let toolpath = match Kind::of(bytes, path, Kind::Gcode)? {
            Kind::Gcode => {
                let program = gcode::read(&decode_or(bytes, encoding_rs::WINDOWS_1252))?;
                if D == 2 {
                    Self::plan_of(program)
                } else {
                    Self::of_program(program)?
                }
            }
            Kind::Json if json::holds_paths(&decode(bytes)?)? => Self {
                strokes: json::read(&decode(bytes)?)?,
                ..Self::default()
            },
            Kind::Table | Kind::Patches => return Err(no_toolpath()),
            Kind::Json | Kind::Svg | Kind::Dxf => match Source::read(bytes, path)? {
                Source::Document(document) => Self::of_curves(
                    document.curves_in_space()?.iter().map(|(_, curve)| curve),
                    document.units.in_millimetres(),
                )?,
                Source::Table(_) => return Err(no_toolpath()),
                Source::Drawing(drawing) => {
                    let (millimetres, reading) = drawing.scale.reading();
                    let notices = [reading].into_iter().chain(drawing.all_notices()).collect();
                    Self {
                        notices,
                        ..Self::of_curves(
                            drawing
                                .curves
                                .iter()
                                .filter(|named| named.attributes.is_shown())
                                .map(|named| &named.curve),
                            millimetres,
                        )?
                    }
                }
            },
        };
        if toolpath.strokes.is_empty() {
            Err(FileError::invalid("the toolpath has no cutting moves"))
        } else {
            Ok(toolpath)
        }
    }

    #[cfg(feature = "gui")]
    pub fn bounds(&self) -> Bounds<D> {
        Bounds::union(self.strokes.iter().map(|stroke| stroke.segment.bounds()))
    }

    /// The strokes in `units`, then moved by `shift`.
    pub fn placed(&self, units: Units, shift: Vector<D>) -> Vec<Stroke<D>> {
        let place = |stroke: &Stroke<D>| Stroke {
            segment: stroke
                .segment
                .scaled(units.in_millimetres().recip())
                .translated(shift),
            ..stroke.clone()
        };
        self.strokes.iter().map(place).collect()
    }

    fn add_cut<const E: usize>(
        &mut self,
        step: &Move,
        segments: impl IntoIterator<Item = Segment<E>>,
    ) {
        let mut objection = step.objection.clone();
        self.strokes
            .extend(segments.into_iter().map(|segment| Stroke {
                segment: segment.mapped(&Affine::identity()),
                line: Some(step.line),
                objection: objection.take(),
            }));
    }

    /// The program seen from above.
    fn plan_of(program: Program) -> Self {
        let sideways = |step: &&Move| step.from.xy() != step.to.xy() || !step.arc.is_empty();
        // Where some cuts are at or below Z0, a straight feed that stays above it is travel.
        let cuts_deep = program
            .moves
            .iter()
            .filter(sideways)
            .any(|step| step.cuts && step.from.z.max(step.to.z) <= 0.0);
        let mut toolpath = Self {
            notices: program.notices,
            ..Self::default()
        };
        for step in program.moves.iter().filter(sideways) {
            if step.cuts && !(cuts_deep && step.arc.is_empty() && step.from.z.min(step.to.z) > 0.0)
            {
                toolpath.add_cut(step, step.plan());
            } else {
                toolpath.travel.push([step.from, step.to].map(resized));
            }
        }
        toolpath
    }

    /// The program in space. A feed straight down from a rapid is a plunge, and no part of the cut.
    fn of_program(program: Program) -> Result<Self, FileError> {
        let mut toolpath = Self {
            notices: program.notices,
            ..Self::default()
        };
        let mut was_travelling = true;
        for step in &program.moves {
            let plunges = was_travelling && step.arc.is_empty() && step.from.xy() == step.to.xy();
            let axis = 3 - step.plane[0] - step.plane[1];
            was_travelling = !step.cuts;
            if !step.cuts || plunges {
                toolpath.travel.push([step.from, step.to].map(resized));
            } else if step.arc.is_empty() {
                toolpath.add_cut(step, Segment::line(step.from, step.to));
            } else if step.from[axis] == step.to[axis] {
                let lift = Plane::square_to(axis, step.from[axis]).lift();
                toolpath.add_cut(step, step.arc.iter().map(|arc| arc.mapped(&lift)));
            } else {
                return Err(FileError::unsupported(format!(
                    "line {}: a helical move cannot be measured against curves in space",
                    step.line
                )));
            }
        }
        Ok(toolpath)
    }

    fn of_curves<'a>(
        curves: impl Iterator<Item = &'a Curve<3>>,
        millimetres: f64,
    ) -> Result<Self, FileError> {
        let curves: Vec<Curve<D>> = curves.map(|curve| curve.resized()).collect();
        let follow = |curve: &Curve<D>| {
            let size = Bounds::of(curve.points().iter().copied()).diagonal();
            let at = |tolerance: f64| {
                let options = FitOptions {
                    method: Method::Bisection,
                    ..FitOptions::new(tolerance)
                };
                fit_chain(curve.chain(tolerance)?.into(), &options, &Cancel::default())
            };
            match at(SPLINE_ACCURACY * if size.is_normal() { size } else { 1.0 }) {
                Err(FitError::ToleranceTooSmall { smallest, .. }) => at(smallest),
                fitted => fitted,
            }
        };
        let mut strokes = Vec::new();
        for fitted in map_in_parallel(&curves, follow) {
            match fitted {
                Ok(fit) => strokes.extend(
                    fit.path()
                        .segments()
                        .iter()
                        .map(|segment| Stroke::from(segment.scaled(millimetres))),
                ),
                Err(FitError::Curve(CurveError::SinglePoint)) => {}
                Err(error) => return Err(FileError::from(error)),
            }
        }
        Ok(Self {
            strokes,
            ..Self::default()
        })
    }
}

fn no_toolpath() -> FileError {
    FileError::unsupported("points and patches are no toolpath; use G-code, DXF, SVG or JSON")
}
