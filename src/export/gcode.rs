//! Fits a document for G-code, which needs room in the tolerance for rounding and for flat arcs.

use std::borrow::{Borrow, BorrowMut};
use std::sync::Arc;

use super::{ExportNotice, Exported};
use crate::document::{
    Centres, Controller, Cutting, Document, FileError, Layer, Machine, Motion, Origin, Preset,
};
use crate::fit::{Cancel, Fit, FitOptions, Method, fit_chain};
use crate::formats::gcode;
use crate::formats::gcode::{Precision, Written};
use crate::geometry::{Bounds, Vector};
use crate::job::DocumentFits;
use crate::job::Fitted;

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
    for layer in document
        .as_exported()
        .layers()
        .iter()
        .filter(|layer| !layer.hidden && layer.cutting != Cutting::default())
    {
        machine
            .for_layer(&layer.cutting)
            .validate()
            .map_err(|error| error.at(format!("layer {:?}", layer.name)))?;
    }
    gcode::check_dialect(machine, document.units)?;
    let tolerance = document.options.tolerance;
    let finest = document.as_exported().finest_tolerance();
    let precision = Precision::for_machine(machine, document.units, finest)?;
    let mut fitted = document.clone();
    if !precision.is_free(finest) {
        fitted.scale_tolerances(1.0 - precision.error() / finest);
    }
    // An offset or a one-sided path has arcs whatever is asked, so they become lines afterwards.
    let mut machine = machine.clone();
    if machine.motion == Motion::LinesOnly {
        machine.largest_radius = 0.0;
        if document.offset == 0.0 && document.kerf == 0.0 && !document.is_one_sided() {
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
    if machine.preset == Preset::Laser && machine.controller == Some(Controller::Grbl) {
        notices.push(ExportNotice::LaserMode);
    }
    if machine.centres == Centres::Absolute && machine.controller.is_none() {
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
    let fits = DocumentFits::in_plane(document, cancel)?;
    let fitted = fits.fitted(document, cancel)?;
    let own = fits.each::<2>().map(|(_, fit)| fit.chain.extent());
    let origin = origin_of(document, machine, own);
    let written = fitted
        .not_empty()
        .and_then(|fitted| gcode::write(fitted, machine, origin, precision, tolerance));
    let mut notices = fits.notices_with(&fitted);
    let is_in_air = |layer: &&Arc<Layer>| {
        machine.preset == Preset::Mill && machine.for_layer(&layer.cutting).cut_height > machine.top
    };
    notices.extend(fitted.layers().iter().filter(is_in_air).map(|layer| {
        ExportNotice::CutAboveStock {
            layer: layer.name.to_string(),
        }
    }));
    Ok(Attempt { written, notices })
}

/// The point that becomes X0 Y0. It comes from the whole drawing, with the boxes of the `exported`
/// curves, so that programs for other layers or other kerfs line up.
fn origin_of(
    document: &Document,
    machine: &Machine,
    exported: impl Iterator<Item = Bounds>,
) -> Vector {
    let bounds = || {
        let rest = document.surroundings();
        let chains = rest.shown().flat_map(|entry| {
            entry
                .body
                .chains::<2>(document.options.tolerance, &|| false)
                .unwrap_or_default()
        });
        Bounds::union(exported.chain(chains.map(|chain| chain.extent())))
    };
    match machine.origin {
        Origin::Drawing => Vector::zeros(),
        Origin::BottomLeft => bounds().min,
        Origin::TopLeft => {
            let bounds = bounds();
            [bounds.min.x, bounds.max.y].into()
        }
        Origin::Centre => bounds().centre(),
    }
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
        // Marlin has arcs outside the xy plane only if it was built for them.
        let axis = gcode::cutting_axis(&chain, precision)
            .filter(|axis| *axis == 2 || machine.controller != Some(Controller::Marlin));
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
    let fitted = Fitted::as_fitted(document, passes.each());
    let origin = origin_of(
        document,
        machine,
        passes
            .each::<3>()
            .map(|(_, fit)| fit.chain.extent().resized()),
    );
    let written = gcode::write_passes(&fitted, &axes, machine, origin, precision, tolerance, top);

    let mut notices = passes.notices;
    notices.push(ExportNotice::ContactPaths);
    if machine.laps() != Machine::new(machine.preset, None).laps() {
        notices.push(ExportNotice::CutHeightIgnored);
    }
    let count = axes.iter().filter(|axis| axis.is_none()).count();
    if count > 0 && options.method != Method::Lines {
        notices.push(ExportNotice::WrittenAsLines { count });
    }
    Ok(Attempt { written, notices })
}
