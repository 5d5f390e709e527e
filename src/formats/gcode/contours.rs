//! Writes the paths of a flat drawing: in which order, which way round, and in how many laps.

use super::rounding::Precision;
use super::write::{Writer, Written};
use crate::arc::Path;
use crate::curve::Hand;
use crate::document::{Direction, FileError, Machine, Preset};
use crate::geometry::Vector;
use crate::job::{Contour, Fitted};
use crate::toolpath::{KerfSide, are_holes, cutting_order};

/// Whether each contour must be turned round to be cut in `direction`.
fn reversals(contours: &[Contour], paths: &[&Path], direction: Direction) -> Vec<bool> {
    let wanted = match direction {
        Direction::AsDrawn => return vec![false; paths.len()],
        Direction::Climb => Hand::Right,
        Direction::Conventional => Hand::Left,
    };
    let is_reversed = |(contour, is_nested): (&Contour, bool)| {
        let is_hole = match contour.label.layer.kerf_side {
            KerfSide::Outside => false,
            KerfSide::Inside => true,
            KerfSide::Auto | KerfSide::OnLine => is_nested,
        };
        match contour.material {
            Some(hand) => hand != wanted,
            None => contour.path.is_closed() && (contour.path.inner_hand() == wanted) == is_hole,
        }
    };
    contours
        .iter()
        .zip(are_holes(paths))
        .map(is_reversed)
        .collect()
}

/// The program for `fitted`, which must leave room within `tolerance` for `precision`. The point
/// `origin` becomes X0 Y0.
pub(crate) fn write(
    fitted: &Fitted,
    machine: &Machine,
    origin: Vector,
    precision: Precision,
    tolerance: f64,
) -> Result<Written, FileError> {
    let paths: Vec<&Path> = fitted
        .contours
        .iter()
        .map(|contour| &*contour.path)
        .collect();
    let reversals = reversals(&fitted.contours, &paths, machine.direction);
    let order = cutting_order(&paths, origin);
    let mut writer = Writer::new(
        machine.for_layer(&fitted.contours[order[0]].label.layer.cutting),
        precision,
        fitted.units,
        0.0,
    );
    writer.begin(tolerance, &[]);
    for index in order {
        let Contour {
            label, fit, path, ..
        } = &fitted.contours[index];
        let reversed = reversals[index].then(|| path.reversed());
        let path = reversed.as_ref().unwrap_or(path);
        let own = machine.for_layer(&label.layer.cutting);
        let laps = own.laps();
        writer.change_to(own);
        let segments = path
            .segments()
            .iter()
            .map(|segment| segment.translated(-origin));
        let start = path.segments()[0].start - origin;
        let cuts = writer.rounded(
            segments,
            fit.room(tolerance / fitted.options.tolerance),
            laps.len(),
        )?;
        for (lap, &height) in laps.iter().enumerate() {
            let height = writer.converted(height);
            if lap == 0 || !path.is_closed() {
                writer.leave();
                writer.enter(&label.name, start, &height);
            } else if machine.preset == Preset::Mill {
                writer.plunge(&height);
            }
            writer.cut(start, &cuts, [0, 1]);
        }
        writer.leave();
    }
    writer.finish()
}
