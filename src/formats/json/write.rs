//! Writes fitted paths as JSON, at full precision.

use serde::Serialize;

use crate::arc::Segment;
use crate::document::Units;
use crate::fit::Method;
use crate::job::Cut;

#[derive(Serialize)]
struct Output<'a> {
    units: Units,
    tolerance: f64,
    method: Method,
    offset: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    kerf: Option<f64>,
    paths: Vec<PathRecord<'a>>,
}

#[derive(Serialize)]
struct PathRecord<'a> {
    name: &'a str,
    closed: bool,
    error_bound: f64,
    sampled: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    between: Option<ExcursionRecord>,
    segments: Vec<SegmentRecord>,
}

#[derive(Serialize)]
struct ExcursionRecord {
    distance: f64,
    at: Coordinates,
    points: [usize; 2],
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum SegmentRecord {
    Line {
        start: Coordinates,
        end: Coordinates,
    },
    Arc {
        start: Coordinates,
        mid: Coordinates,
        end: Coordinates,
        center: Coordinates,
        radius: f64,
        sweep: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        normal: Option<[f64; 3]>,
    },
}

type Coordinates = smallvec::SmallVec<[f64; 3]>;

impl SegmentRecord {
    pub fn of<const D: usize>(segment: &Segment<D>) -> Self {
        let list = |point: [f64; D]| Coordinates::from_slice(&point);
        let (start, end) = (list(segment.start()), list(segment.end()));
        match segment.center().map(list).zip(segment.radius()) {
            Some((center, radius)) => {
                let normal = (D == 3).then(|| segment.axis().into());
                Self::Arc {
                    start,
                    mid: list(segment.mid()),
                    end,
                    center,
                    radius,
                    sweep: segment.sweep(),
                    normal,
                }
            }
            None => Self::Line { start, end },
        }
    }
}

pub(crate) fn write<const D: usize>(cut: &Cut<D>) -> String {
    let paths = cut.paths.iter().map(|contour| PathRecord {
        name: &contour.label.name,
        closed: contour.path.is_closed(),
        error_bound: contour.fit.error_bound(),
        sampled: contour.fit.is_sampled(),
        between: contour.fit.excursion().map(|found| ExcursionRecord {
            distance: found.distance,
            at: Coordinates::from_slice(&found.at),
            points: found.between,
        }),
        segments: contour
            .path
            .segments()
            .iter()
            .map(SegmentRecord::of)
            .collect(),
    });
    let output = Output {
        units: cut.job.document.units,
        tolerance: cut.job.document.options.tolerance,
        method: cut.job.document.options.method,
        offset: cut.job.document.offset,
        kerf: Some(cut.job.document.kerf).filter(|kerf| *kerf > 0.0),
        paths: paths.collect(),
    };
    // Only maps with keys that are not text fail to serialise, and there are none.
    serde_json::to_string(&output).unwrap_or_default() + "\n"
}
