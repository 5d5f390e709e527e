//! How long the machine takes, and how fast it goes along the cut. All of it is worked out in the background once
//! the fits have settled, and is dropped as soon as they need the processor again.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use egui::Context;

use super::task::BackgroundTask;
use crate::app::platform::{Report, TaskError, Work};
use crate::document::{Document, FileError, Machine, Motion, Units};
use crate::edit::Revision;
use crate::export::{Rehearsal, Timing, time_as_lines};
use crate::fit::{Cancel, Method};
use crate::formats::gcode::Program;
use crate::geometry::Vector;
use crate::motion::{Pace, Speeds};

/// A program as the machine would run it.
#[macro_rules_derive(Portable!)]
pub(crate) struct Run {
    pub timing: Timing,
    /// The number of moves at the feed.
    pub feeds: usize,
    /// They are on the drawing, and in its units.
    pub speeds: Speeds,
    pub units: Units,
    pub number: RunNumber,
}

/// Tells a run from earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(crate) struct RunNumber(u64);

impl RunNumber {
    fn next() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        Self(COUNT.fetch_add(1, Ordering::Relaxed))
    }
}

// Each worker counts for itself, so a run is numbered again where it arrives.
portable_as!(for RunNumber => (), |_| (), |()| Self::next());

impl Run {
    /// The run of the program that `document` would be written as.
    pub fn of(
        document: &Document,
        machine: &Machine,
        cancel: &Cancel,
    ) -> Result<Arc<Self>, FileError> {
        let Rehearsal { program, origin } = Rehearsal::of(document, machine, cancel)?;
        Self::new(
            &program,
            machine,
            document.units,
            |point| point + origin.push(0.0),
            cancel,
        )
    }

    /// `place` puts a point of the program on the drawing, once it is in the drawing's `units`.
    pub(super) fn new(
        program: &Program,
        machine: &Machine,
        units: Units,
        place: impl Fn(Vector<3>) -> Vector<3>,
        cancel: &Cancel,
    ) -> Result<Arc<Self>, FileError> {
        machine.validate_dynamics()?;
        let dynamics = machine.dynamics(program.controllers[0]);
        let mut speeds = Speeds::of(&dynamics, &program.moves, &program.events, cancel)?;
        let unit = units.in_millimetres();
        speeds.fastest /= unit;
        for sample in &mut speeds.samples {
            (sample.point, sample.distance, sample.speed) = (
                place(sample.point / unit),
                sample.distance / unit,
                sample.speed / unit,
            );
        }
        let timing = Timing::of(program, machine, cancel)?;
        Ok(Arc::new(Self {
            timing,
            feeds: program
                .moves
                .iter()
                .filter(|each| each.pace == Pace::Feed)
                .count(),
            speeds,
            units,
            number: RunNumber::next(),
        }))
    }
}

#[macro_rules_derive(Portable!)]
struct Rehearsing {
    document: Document,
    machine: Machine,
}

impl Work for Rehearsing {
    type Output = Arc<Run>;

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        Ok(Run::of(&self.document, &self.machine, cancel)?)
    }
}

#[macro_rules_derive(Portable!)]
struct TimingLines {
    document: Document,
    machine: Machine,
}

impl Work for TimingLines {
    type Output = Option<Timing>;

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        let Self { document, machine } = &self;
        let has_arcs =
            machine.motion != Motion::LinesOnly && document.options.method != Method::Lines;
        Ok(has_arcs
            .then(|| time_as_lines(document, machine, cancel))
            .transpose()?)
    }
}

/// The times of the document's own program.
#[derive(Default)]
pub(crate) struct Timer {
    key: Option<(Revision, Machine)>,
    own: BackgroundTask<(), Arc<Run>>,
    /// It gives `None` if the program has no arcs anyway.
    as_lines: BackgroundTask<RunNumber, Option<Timing>>,
}

impl Timer {
    /// The last run, which may be of the document as it was.
    pub fn latest(&self) -> Option<&Result<Arc<Run>, TaskError>> {
        self.own.latest()
    }

    /// Whether that is of the document as it is.
    pub fn is_current(&self) -> bool {
        self.key.is_some() && !self.own.is_running()
    }

    /// The time with no arcs, for the last run.
    pub fn as_lines(&self) -> Option<&Timing> {
        self.as_lines.value_for(&self.own.value()?.number)?.as_ref()
    }

    #[cfg(test)]
    pub fn is_done(&self) -> bool {
        self.is_current() && !self.as_lines.is_running()
    }

    /// New work starts only if the processor `is_free`.
    pub(super) fn follow(
        &mut self,
        context: &Context,
        key: (Revision, Machine),
        document: &Document,
        is_free: bool,
    ) {
        let inputs = || (document.clone(), key.1.clone());
        if self.key.as_ref() != Some(&key) {
            self.key = None;
            self.own.cancel();
            self.as_lines.cancel();
            if is_free {
                let (document, machine) = inputs();
                self.own.start(context, Rehearsing { document, machine });
                self.key = Some(key.clone());
            }
        }
        self.own.receive();
        if let Some(run) = self.own.value().filter(|_| self.is_current()) {
            self.as_lines.follow(context, run.number, || {
                let (document, machine) = inputs();
                TimingLines { document, machine }
            });
        }
    }
}
