//! Reads fitted paths back from their JSON.

use serde::Deserialize;

use crate::arc::Segment;
use crate::curve::MAX_COORDINATE;
use crate::document::{FileError, Units, parse_json};
use crate::geometry::{Pose, Vector, across, resized};
use crate::motion::Stroke;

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
pub(crate) struct SegmentRecord {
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
    pub fn segment<const D: usize>(&self) -> Result<Option<Segment<D>>, &'static str> {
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

/// Whether `text` holds fitted paths, and not a document.
pub(crate) fn holds_paths(text: &str) -> Result<bool, FileError> {
    Ok(parse_json::<Sketch>(text)?.paths.is_some())
}

/// The segments, in millimetres.
pub(crate) fn read<const D: usize>(text: &str) -> Result<Vec<Stroke<D>>, FileError> {
    let output: Output = parse_json(text)?;
    let mut strokes = Vec::new();
    for (index, path) in output.paths.iter().enumerate() {
        for (number, record) in path.segments.iter().enumerate() {
            let fault = |cause: &str| {
                FileError::invalid(format!("paths[{index}].segments[{number}]: {cause}"))
            };
            let segment = record.segment::<D>().map_err(fault)?;
            strokes.extend(
                segment.map(|segment| Stroke::from(segment.scaled(output.units.in_millimetres()))),
            );
        }
    }
    Ok(strokes)
}
