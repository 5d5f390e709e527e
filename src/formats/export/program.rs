//! Fits a document for G-code, which needs room in the tolerance for rounding and for flat arcs.

use std::borrow::{Borrow, BorrowMut};

use super::fitting::DocumentFits;
use super::{ExportNotice, Exported};
use crate::document::{Centres, Document, FileError, Machine, Motion};
use crate::fit::{Cancel, Fit, FitOptions, Method, fit_chain};
use crate::formats::fitted::Fitted;
use crate::formats::gcode;
use crate::formats::gcode::{Precision, Written};

/// When an arc too flat for the machine would become more lines than this, the fit is made again
/// at this share of its tolerance, to give those lines room.
const FEW_LINES: usize = 4;
const ROOM_FOR_LINES: f64 = 0.85;

/// The outcome of fitting at one tolerance.
struct Attempt {
    /// The program, or why these paths cannot be written.
    written: Result<Written, FileError>,
    notices: Vec<ExportNotice>,
}

/// A fit in space, and the axis that stays still along it if it can be cut with arcs.
struct Pass {
    fit: Fit<3>,
    axis: Option<usize>,
}

impl Borrow<Fit<3>> for Pass {
    fn borrow(&self) -> &Fit<3> {
        &self.fit
    }
}

impl BorrowMut<Fit<3>> for Pass {
    fn borrow_mut(&mut self) -> &mut Fit<3> {
        &mut self.fit
    }
}

pub(super) fn write(
    document: &Document,
    machine: &Machine,
    cancel: &Cancel,
) -> Result<Exported, FileError> {
    machine.validate()?;
    let tolerance = document.options.tolerance;
    let finest = document.as_exported().finest_tolerance();
    let precision = Precision::for_tolerance(machine.decimals, finest)?;
    let mut fitted = document.clone();
    if !precision.is_free(finest) {
        fitted.scale_tolerances(1.0 - precision.error() / finest);
    }
    // An offset or a one-sided path has arcs whatever is asked, so they become lines afterwards.
    let mut machine = machine.clone();
    if machine.motion == Motion::LinesOnly {
        machine.largest_radius = 0.0;
        if document.offset == 0.0 && !document.is_one_sided() {
            fitted.options.method = Method::Lines;
        }
    }
    let attempt = if document.is_in_space() {
        in_space
    } else {
        in_plane
    };
    let mut outcome = attempt(&fitted, tolerance, &machine, precision, cancel)?;
    if outcome
        .written
        .as_ref()
        .map_or(true, |written| written.most_lines > FEW_LINES)
    {
        fitted.scale_tolerances(if machine.motion == Motion::LinesOnly {
            1.0 - ROOM_FOR_LINES
        } else {
            ROOM_FOR_LINES
        });
        outcome = attempt(&fitted, tolerance, &machine, precision, cancel)?;
    }
    let Attempt {
        written,
        mut notices,
    } = outcome;
    if fitted.options.tolerance < tolerance {
        notices.push(ExportNotice::FittedTighter {
            tolerance: fitted.options.tolerance,
            units: document.units,
        });
    }
    if machine.centres == Centres::Absolute {
        notices.push(ExportNotice::AbsoluteCentres);
    }
    Ok(Exported {
        bytes: written?.text.into_bytes(),
        notices,
    })
}

/// `document` may have been tightened, and `tolerance` is what the user asked for.
fn in_plane(
    document: &Document,
    tolerance: f64,
    machine: &Machine,
    precision: Precision,
    cancel: &Cancel,
) -> Result<Attempt, FileError> {
    let options = &document.options;
    let fits = DocumentFits::new(document, options.tolerance, cancel, |chain| {
        fit_chain(chain, options, cancel)
    })?;
    let fitted = Fitted::new(document, fits.each());
    let written = fitted
        .not_empty()
        .and_then(|fitted| gcode::write(fitted, machine, precision, tolerance));
    Ok(Attempt {
        written,
        notices: fits.notices_with(&fitted),
    })
}

fn in_space(
    document: &Document,
    tolerance: f64,
    machine: &Machine,
    precision: Precision,
    cancel: &Cancel,
) -> Result<Attempt, FileError> {
    let options = &document.options;
    let passes = DocumentFits::new(document, options.tolerance, cancel, |chain| {
        let axis = gcode::cutting_axis(&chain, precision);
        let method = if axis.is_some() {
            options.method
        } else {
            Method::Lines
        };
        Ok(Pass {
            fit: fit_chain(chain, &FitOptions { method, ..*options }, cancel)?,
            axis,
        })
    })?;
    let axes: Vec<Option<usize>> = passes.results.iter().map(|(_, pass)| pass.axis).collect();
    // A surface may rise between its passes, but never above its control points.
    let surfaces = document.shown().filter(|entry| entry.body.is_surface());
    let top = surfaces
        .flat_map(|entry| entry.body.points())
        .map(|point| point.z)
        .fold(f64::NEG_INFINITY, f64::max);
    let fitted = Fitted::in_space(document, passes.each());
    let written = gcode::write_passes(&fitted, &axes, machine, precision, tolerance, top);

    let mut notices = passes.notices;
    notices.push(ExportNotice::ContactPaths);
    if machine.cut_height != Machine::of(machine.preset).cut_height {
        notices.push(ExportNotice::CutHeightIgnored);
    }
    let count = axes.iter().filter(|axis| axis.is_none()).count();
    if count > 0 && options.method != Method::Lines {
        notices.push(ExportNotice::WrittenAsLines { count });
    }
    Ok(Attempt { written, notices })
}
