//! Another program's path, from G-code, DXF, SVG or our own JSON, exactly as it is: nothing is
//! joined, turned round or repaired.

// A new format must not fall into a default arm unnoticed.
#![warn(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

use std::path::Path;

use serde::Deserialize;

use super::gcode;
use super::gcode::{Move, Program};
use super::import::Source;
use super::sniff::Kind;
use crate::arc::Segment;
use crate::curve::{Chain, Curve, CurveError, MAX_COORDINATE};
use crate::document::{FileError, Units, decode, decode_or, parse_json, read_bytes};
use crate::fit::{Cancel, FitError, FitOptions, Fittable, Method, fit_chain, map_in_parallel};
use crate::geometry::{Affine, Bounds, Plane, Pose, Vector, across, resized};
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
        let toolpath = match Kind::of(bytes, path, Kind::Gcode)? {
            Kind::Gcode => {
                let program = gcode::read(&decode_or(bytes, encoding_rs::WINDOWS_1252))?;
                if D == 2 {
                    Self::plan_of(program)
                } else {
                    Self::of_program(program)?
                }
            }
            Kind::Json if parse_json::<Sketch>(&decode(bytes)?)?.paths.is_some() => {
                Self::of_json(&decode(bytes)?)?
            }
            Kind::Table | Kind::Patches => {
                return Err(FileError::unsupported(
                    "points and patches are no toolpath; use G-code, DXF, SVG or JSON",
                ));
            }
            Kind::Json | Kind::Svg | Kind::Dxf => match Source::read(bytes, path)? {
                Source::Document(document) => Self::of_curves(
                    document.curves_in_space()?.iter().map(|(_, curve)| curve),
                    document.units.in_millimetres(),
                )?,
                Source::Drawing(drawing) => {
                    let (millimetres, reading) = drawing.scale.reading();
                    let notices = [reading].into_iter().chain(drawing.all_notices()).collect();
                    Self {
                        notices,
                        ..Self::of_curves(
                            drawing.curves.iter().map(|named| &named.curve),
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

    fn of_json(text: &str) -> Result<Self, FileError> {
        let output: Output = parse_json(text)?;
        let mut strokes = Vec::new();
        for (index, path) in output.paths.iter().enumerate() {
            for (number, record) in path.segments.iter().enumerate() {
                let fault = |cause: &str| {
                    FileError::invalid(format!("paths[{index}].segments[{number}]: {cause}"))
                };
                let segment = record.segment::<D>().map_err(fault)?;
                strokes
                    .extend(segment.map(|segment| {
                        Stroke::from(segment.scaled(output.units.in_millimetres()))
                    }));
            }
        }
        Ok(Self {
            strokes,
            ..Self::default()
        })
    }
}

/// Tells the output of `fit` from a document.
#[derive(Deserialize)]
struct Sketch {
    paths: Option<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
struct Output {
    #[serde(default)]
    units: Units,
    paths: Vec<PathRecord>,
}

#[derive(Deserialize)]
struct PathRecord {
    segments: Vec<SegmentRecord>,
}

#[derive(Deserialize)]
struct SegmentRecord {
    kind: String,
    start: Vec<f64>,
    mid: Option<Vec<f64>>,
    end: Vec<f64>,
    sweep: Option<f64>,
}

fn point<const D: usize>(coordinates: &[f64]) -> Result<Vector<D>, &'static str> {
    match *coordinates {
        _ if coordinates.iter().any(|value| value.abs() > MAX_COORDINATE) => {
            Err("its coordinates are too large")
        }
        [x, y] | [x, y, 0.0] => Ok(resized(Vector::from([x, y]))),
        [x, y, z] if D == 3 => Ok(resized(Vector::from([x, y, z]))),
        [_, _, _] => Err("it has a z, and the curves lie in the plane"),
        _ => Err("a point needs two or three coordinates"),
    }
}

impl SegmentRecord {
    /// `None` for a line of no length.
    fn segment<const D: usize>(&self) -> Result<Option<Segment<D>>, &'static str> {
        const INCOMPLETE: &str =
            "an arc needs two different ends, and a mid or, in the plane, a sweep";
        let (start, end) = (point::<D>(&self.start)?, point::<D>(&self.end)?);
        match self.kind.as_str() {
            "line" => return Ok(Segment::line(start, end)),
            "arc" => {}
            _ => return Err("the kind must be line or arc"),
        }
        let heading = (end - start).try_normalize(0.0).ok_or(INCOMPLETE)?;
        let inward = self
            .mid
            .as_deref()
            .map(point::<D>)
            .transpose()?
            .map(|mid| start - mid);
        let normal = across(heading, inward.unwrap_or(heading));
        let by_mid =
            inward.map(|inward| 2.0 * (2.0 * inward.dot(&normal) / (end - start).norm()).atan());
        let (sin, cos) = by_mid
            .or(self.sweep.filter(|_| D == 2).map(|sweep| sweep / 2.0))
            .ok_or(INCOMPLETE)?
            .sin_cos();
        Segment::through(
            Pose {
                point: start,
                tangent: heading * cos - normal * sin,
            },
            end,
        )
        .map(Some)
        .ok_or("the arc is too near a full turn to be fixed by its ends")
    }
}
