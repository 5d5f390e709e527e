//! Exports a document as G-code. Rounded numbers, and arcs that are written as lines, both move the path.
//! So the job is fitted at a tolerance that leaves room for them, and again more tightly if that was
//! too little.

use std::sync::Arc;

use super::Export;
use crate::document::{Centres, Controller, Cutting, Document, FileError, Machine, Motion, Preset};
use crate::fit::{Cancel, Method};
use crate::formats::gcode::{self, CONTACT_PATHS, Precision, Written};
use crate::job::{AnyJob, Compensation, Job, Notice, NoticeKind, Reading};
use crate::text::{counted, significant};

/// When an arc too flat for the machine would become more lines than this, the fit is made again
/// at this share of its tolerance, to give those lines room. A smaller share takes fewer lines for
/// each such arc, and more arcs everywhere.
const FEW_LINES: usize = 4;
const ROOM_FOR_LINES: f64 = 0.85;

/// The outcome of fitting at one tolerance.
struct Attempt {
    /// The program, or why these paths cannot be written.
    written: Result<Written, FileError>,
    notices: Vec<Notice>,
}

pub(crate) fn contact_notice() -> Notice {
    NoticeKind::Writing.says(CONTACT_PATHS.join(" "))
}

pub(super) fn write(
    document: &Document,
    machine: &Machine,
    cancel: &Cancel,
) -> Result<Export, FileError> {
    machine.validate()?;
    let exported = document.as_exported();
    for layer in exported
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
    let finest = exported.finest_tolerance();
    let precision = Precision::for_machine(machine, document.units, finest)?;
    let mut fitted = document.clone();
    // The kind of machine bears on whether the job is flat.
    fitted.machine = Some(Arc::new(machine.clone()));
    if !precision.is_free(finest) {
        fitted.scale_tolerances(1.0 - precision.error() / finest);
    }
    // An offset or a one-sided path has arcs whatever is asked, so they become lines afterwards.
    let mut machine = machine.clone();
    if machine.motion == Motion::LinesOnly {
        machine.largest_radius = 0.0;
        if Compensation::of(document) == Compensation::OnLine && !document.is_one_sided() {
            fitted.options.method = Method::Lines;
        }
    }
    let attempt = |fitted: &Document| match AnyJob::resolve(fitted, Reading::Tidied, cancel)? {
        AnyJob::Plane(job) => in_plane(&job, tolerance, &machine, precision, cancel),
        AnyJob::Space(job) => in_space(&job, tolerance, &machine, precision, cancel),
    };
    let mut outcome = attempt(&fitted)?;
    if !outcome
        .written
        .as_ref()
        .is_ok_and(|written| written.most_lines <= FEW_LINES)
    {
        fitted.scale_tolerances(if machine.motion == Motion::LinesOnly {
            1.0 - ROOM_FOR_LINES
        } else {
            ROOM_FOR_LINES
        });
        outcome = attempt(&fitted)?;
    }
    let Attempt {
        written,
        mut notices,
    } = outcome;
    let mut say = |text: &str| notices.push(NoticeKind::Writing.says(text));
    if fitted.options.tolerance < tolerance {
        say(&format!(
            "fitted at {} {}, to leave room for rounding and for arcs written as lines",
            significant(fitted.options.tolerance, 3),
            document.units.symbol()
        ));
    }
    if machine.preset == Preset::Laser && machine.controller == Some(Controller::Grbl) {
        say("grbl needs its laser mode ($32=1) for this program");
    }
    if machine.centres == Centres::Absolute && machine.controller.is_none() {
        say("absolute I and J need G90.1, which grbl refuses");
    }
    Ok(Export {
        bytes: written?.text.into_bytes(),
        notices,
    })
}

/// The tolerances of `job` may have been tightened, and `tolerance` is what the user asked for.
fn in_plane(
    job: &Arc<Job>,
    tolerance: f64,
    machine: &Machine,
    precision: Precision,
    cancel: &Cancel,
) -> Result<Attempt, FileError> {
    let cut = job.cut(&job.fit(cancel)?, cancel)?;
    let origin = job.origin(machine.origin);
    let written = cut.not_empty().and_then(|cut| {
        gcode::write(
            cut,
            cut.in_order(origin, machine.direction, cancel)?,
            machine,
            origin,
            precision,
            tolerance,
        )
    });
    let layers = cut.layers();
    let mut notices = cut.notices;
    for layer in layers.iter().filter(|_| machine.preset == Preset::Mill) {
        if machine.for_layer(&layer.cutting).cut_height > machine.top {
            let whose = if layer.name.is_empty() {
                String::new()
            } else {
                format!(" of the layer {:?}", layer.name)
            };
            let text = format!(
                "the cutting height{whose} is above the top of the stock, so the tool may cut only air"
            );
            notices.push(NoticeKind::Writing.says(text).into_warning());
        }
    }
    Ok(Attempt { written, notices })
}

fn in_space(
    job: &Arc<Job<3>>,
    tolerance: f64,
    machine: &Machine,
    precision: Precision,
    cancel: &Cancel,
) -> Result<Attempt, FileError> {
    let method = job.document.options.method;
    // Marlin has arcs outside the xy plane only if it was built for them.
    let has_arcs_about =
        |axis: &usize| *axis == 2 || machine.controller != Some(Controller::Marlin);
    let axes: Vec<Option<usize>> = job
        .to_cut()
        .iter()
        .map(|contour| gcode::cutting_axis(&contour.chain, precision).filter(has_arcs_about))
        .collect();
    let cut = job.cut(&job.fit_by(
        &|index| axes[index].map_or(Method::Lines, |_| method),
        cancel,
    )?)?;
    // A surface may rise between its passes, but never above its control points.
    let surfaces = job.document.shown().filter(|entry| entry.body.is_surface());
    let top = surfaces
        .flat_map(|entry| entry.body.points())
        .map(|point| point.z)
        .fold(f64::NEG_INFINITY, f64::max);
    let origin = job.origin(machine.origin);
    let written = gcode::write_passes(&cut, &axes, machine, origin, precision, tolerance, top);

    let mut notices = cut.notices;
    notices.push(contact_notice());
    if machine.laps() != Machine::new(machine.preset, None).laps() {
        notices.push(NoticeKind::Writing.says("the cutting height is ignored, since paths in space are cut at their own z; flatten the drawing to use it"));
    }
    let count = axes.iter().filter(|axis| axis.is_none()).count();
    if count > 0 && method != Method::Lines {
        notices.push(NoticeKind::Writing.says(format!(
            "{} in no plane of G17, G18 or G19: written as lines within the tolerance",
            counted(count, "path")
        )));
    }
    Ok(Attempt { written, notices })
}
