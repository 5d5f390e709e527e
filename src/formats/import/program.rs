//! A program as a drawing, so that its cuts can be fitted again.

use crate::arc::Segment;
use crate::curve::{Bezier, Nurbs};
use crate::document::FileError;
use crate::formats::drawing::{Attributes, Drawing, Linking, Scale, SourceUnit};
use crate::formats::gcode::read;
use crate::motion::{Move, Pace, SpatialCuts, Stock, Stroke};

/// A program is taken in space if more than this share of its cuts slope.
const SLOPING_SHARE: f64 = 0.5;

fn pieces(segment: &Segment<3>) -> Vec<Bezier<3>> {
    if segment.is_line() {
        vec![Bezier::polynomial([segment.start, segment.end])]
    } else {
        segment
            .quarter_parts()
            .iter()
            .map(Segment::bezier)
            .collect()
    }
}

pub(super) fn read_drawing(text: &str) -> Result<Drawing, FileError> {
    let mut program = read(text)?;
    let mut drawing = Drawing {
        scale: Scale::Unit(SourceUnit::Mm),
        notices: std::mem::take(&mut program.notices),
        ..Drawing::default()
    };
    if program.moves.iter().any(|step| step.compensation.is_some()) {
        drawing.notices.push(
            "G41 and G42 were passed over, so the curves are the edges of the part".to_owned(),
        );
        program
            .moves
            .iter_mut()
            .for_each(|step| step.compensation = None);
    }
    let cuts = || {
        program
            .moves
            .iter()
            .filter(|step| step.pace == Pace::Feed && step.is_sideways())
    };
    let slopes =
        |step: &&Move| step.from.z != step.to.z && (step.arc.is_empty() || step.plane != [0, 1]);
    let strokes: Vec<Stroke<3>> =
        if cuts().filter(slopes).count() as f64 > SLOPING_SHARE * cuts().count() as f64 {
            SpatialCuts::of(&program.moves)?.strokes
        } else {
            let plan = Stock::default().plan(&program.moves)?;
            drawing.notices.push(
                "the cuts were taken as seen from above, without their feeds, depths and plunges"
                    .to_owned(),
            );
            drawing.counted.extend(
                (plan.above.count > 0)
                    .then(|| ("feed above Z 0 was left out".to_owned(), plan.above.count)),
            );
            plan.strokes.iter().map(Stroke::lifted).collect()
        };
    for run in strokes.chunk_by(|a, b| a.segment.end == b.segment.start) {
        // Each lap of a contour is a piece of its own, so that the repeats can be dropped.
        for lap in run.split_inclusive(|stroke| stroke.segment.end == run[0].segment.start) {
            if let Some(curve) = Nurbs::from_pieces(
                lap.iter()
                    .flat_map(|stroke| pieces(&stroke.segment))
                    .collect(),
            ) {
                drawing.add_or_skip(Attributes::default(), curve.into(), Linking::Loose, || {
                    format!("line {}", lap[0].line.unwrap_or(1))
                })?;
            }
        }
    }
    Ok(drawing)
}
