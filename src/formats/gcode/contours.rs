//! Writes the cut of a flat drawing as G-code: each path in its turn, in as many laps as its depth
//! takes.

use super::rounding::Precision;
use super::write::{Writer, Written};
use crate::arc::Path;
use crate::document::{FileError, Machine, Preset};
use crate::geometry::Vector;
use crate::job::{Cut, CutPath};

/// The program for the paths of `cut` in this `order`, which must leave room within `tolerance` for `precision`. The point
/// `origin` becomes X0 Y0.
pub(crate) fn write(
    cut: &Cut,
    order: Vec<(&CutPath, Path)>,
    machine: &Machine,
    origin: Vector,
    precision: Precision,
    tolerance: f64,
) -> Result<Written, FileError> {
    let mut writer = Writer::new(
        machine.for_layer(&order[0].0.label.layer.cutting),
        precision,
        cut.job.document.units,
        0.0,
    );
    writer.begin(tolerance, &[]);
    for (CutPath { label, fit, .. }, path) in order {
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
            fit.room(tolerance / cut.job.document.options.tolerance),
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
