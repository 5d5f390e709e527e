//! Loads the toolpath that is to be judged, from G-code, DXF, SVG or our own JSON, exactly as it is: nothing is
//! joined, turned round or repaired.

// A new format must not fall into a default arm unnoticed.
#![warn(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

use std::path::Path;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use crate::arc::{Frame, Segment};
use crate::curve::{Bezier, Chain, Curve, CurveError};
use crate::document::{FileError, decode, decode_or, read_bytes};
use crate::fit::{Cancel, FitError, FitOptions, Fittable, Method, fit_chain};

use crate::formats::import::Source;
use crate::formats::json;
use crate::formats::sniff::{Kind, unpacked};
use crate::geometry::{Bounds, Pose, map_in_parallel};
use crate::job::{Notice, NoticeKind};
use crate::motion::Stroke;
use crate::text::counted;

/// A curve in a toolpath that is neither line nor arc is followed to this share of its size.
const SPLINE_ACCURACY: f64 = 1e-7;
/// Lines and arcs are followed to this share, so that none is merged with its neighbour.
const ARC_ACCURACY: f64 = 1e-10;

/// A file that a report is about.
#[derive(Clone, Debug, Default)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Identified {
    pub name: String,
    /// Its SHA-256, in hexadecimal.
    pub checksum: String,
}

impl Identified {
    pub fn new(name: String, bytes: &[u8]) -> Self {
        let checksum = Sha256::digest(bytes)
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect();
        Self { name, checksum }
    }

    pub fn of_file(path: &Path, bytes: &[u8]) -> Self {
        Self::new(
            path.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            bytes,
        )
    }
}

/// In millimetres. In two dimensions it is the path as seen from above.
#[derive(Clone, Debug, Default)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Toolpath<const D: usize = 2> {
    pub file: Identified,
    pub strokes: Vec<Stroke<D>>,
    pub notices: Vec<Notice>,
    /// The text, if it is G-code. Its strokes then depend on the controller and the job, and are left empty.
    pub code: Option<Arc<str>>,
}

impl<const D: usize> Toolpath<D>
where
    Chain<D>: Fittable<D>,
{
    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::of_file(
            path,
            &read_bytes(path).map_err(|error| error.at(path.display()))?,
        )
    }

    /// The toolpath in `bytes`, which are the content of `path`. An error names that file.
    pub fn of_file(path: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        let toolpath = Self::read(bytes, Some(path)).map_err(|error| error.at(path.display()))?;
        Ok(Self {
            file: Identified::of_file(path, bytes),
            ..toolpath
        })
    }

    pub fn read(bytes: &[u8], path: Option<&Path>) -> Result<Self, FileError> {
        let bytes = &*unpacked(bytes)?;
        let toolpath = match Kind::of(bytes, path, Kind::Gcode)? {
            Kind::Gcode => Self {
                // Controllers differ on a byte-order mark, so the reader must see it.
                code: Some(
                    (encoding_rs::Encoding::for_bom(bytes)
                        .map_or("", |_| "\u{feff}")
                        .to_owned()
                        + &decode_or(bytes, encoding_rs::WINDOWS_1252))
                        .into(),
                ),
                ..Self::default()
            },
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
                    let curves = drawing
                        .curves
                        .iter()
                        .filter(|named| named.attributes.is_shown());
                    let mut toolpath =
                        Self::of_curves(curves.map(|named| &named.curve), millimetres)?;
                    let notices = [reading].into_iter().chain(drawing.all_notices());
                    toolpath
                        .notices
                        .splice(..0, notices.map(|text| NoticeKind::Reading.says(text)));
                    toolpath
                }
            },
        };
        if toolpath.strokes.is_empty() && toolpath.code.is_none() {
            Err(FileError::invalid("the toolpath has no cutting moves"))
        } else {
            Ok(toolpath)
        }
    }

    /// Its cuts and its travel, for a picture.
    #[cfg(feature = "gui")]
    pub fn cuts(
        &self,
        stock: &crate::motion::Stock,
        controller: crate::document::Controller,
    ) -> Result<crate::motion::SpatialCuts, FileError> {
        use crate::geometry::{Affine, resized};
        use crate::motion::SpatialCuts;
        let Some(code) = &self.code else {
            let lifted =
                |stroke: &Stroke<D>| Stroke::from(stroke.segment.mapped(&Affine::identity()));
            return Ok(SpatialCuts {
                strokes: self.strokes.iter().map(lifted).collect(),
                travel: Vec::new(),
            });
        };
        let program = crate::formats::gcode::read(code, controller)?;
        if D == 3 {
            return Ok(SpatialCuts::of(stock, &program.moves)?);
        }
        let plan = stock.plan(&program.moves)?;
        Ok(SpatialCuts {
            strokes: plan.strokes.iter().map(Stroke::lifted).collect(),
            travel: plan.travel.iter().map(|leg| leg.map(resized)).collect(),
        })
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
            let share = if is_made_of_arcs(curve) {
                ARC_ACCURACY
            } else {
                SPLINE_ACCURACY
            };
            match at(share * if size.is_normal() { size } else { 1.0 }) {
                Err(FitError::ToleranceTooSmall { smallest, .. }) => at(smallest),
                fitted => fitted,
            }
        };
        let mut strokes = Vec::new();
        let mut points = 0;
        for fitted in map_in_parallel(&curves, follow) {
            match fitted {
                Ok(fit) => strokes.extend(
                    fit.path()
                        .segments()
                        .iter()
                        .map(|segment| Stroke::from(segment.scaled(millimetres))),
                ),
                Err(FitError::Curve(CurveError::SinglePoint)) => points += 1,
                Err(error) => return Err(FileError::from(error)),
            }
        }
        let skipped = (points > 0).then(|| {
            NoticeKind::LeftOut.says(format!(
                "{} of no length left out",
                counted(points, "curve")
            ))
        });
        Ok(Self {
            strokes,
            notices: skipped.into_iter().collect(),
            ..Self::default()
        })
    }
}

fn is_made_of_arcs<const D: usize>(curve: &Curve<D>) -> bool {
    let Curve::Nurbs(nurbs) = curve else {
        return false;
    };
    let allowed = ARC_ACCURACY * Bounds::of(curve.points().iter().copied()).diagonal();
    let is_arc = |piece: &Bezier<D>| {
        let start = Pose::new(piece.start(), piece.jet(0.0).velocity.normalize());
        Segment::through(start, piece.end())
            .is_some_and(|arc| Frame::nearest(&[Frame::new(&arc)], piece.point(0.5)) <= allowed)
    };
    nurbs.degree <= 2 && nurbs.pieces().iter().all(is_arc)
}

fn no_toolpath() -> FileError {
    FileError::unsupported("points and patches are no toolpath; use G-code, DXF, SVG or JSON")
}
