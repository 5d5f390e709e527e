//! Writes the paths of a flat drawing: in which order, which way round, and in how many laps.

use super::rounding::Precision;
use super::write::{Writer, Written};
use crate::arc::Path;
use crate::document::{Direction, FileError, Machine, Preset};
use crate::geometry::Vector;
use crate::job::{Cut, CutPath};
use crate::toolpath::cutting_order;

/// The program for `cut`, which must leave room within `tolerance` for `precision`. The point
/// `origin` becomes X0 Y0.
pub(crate) fn write(
    cut: &Cut,
    machine: &Machine,
    origin: Vector,
    precision: Precision,
    tolerance: f64,
) -> Result<Written, FileError> {
    let paths: Vec<&Path> = cut.paths.iter().map(|contour| &contour.path).collect();
    let materials = (machine.direction != Direction::AsDrawn).then(|| cut.materials());
    let order = cutting_order(&paths, origin);
    let mut writer = Writer::new(
        machine.for_layer(&cut.paths[order[0]].label.layer.cutting),
        precision,
        cut.document.units,
        0.0,
    );
    writer.begin(tolerance, &[]);
    for index in order {
        let CutPath {
            label, fit, path, ..
        } = &cut.paths[index];
        let material = materials.as_ref().and_then(|materials| materials[index]);
        let reversed = machine
            .direction
            .reverses(material)
            .then(|| path.reversed());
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
            fit.room(tolerance / cut.document.options.tolerance),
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
