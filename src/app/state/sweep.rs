//! Segments and cutting time at many tolerances, worked out in the background.

use std::time::Duration;

use super::State;
use super::compared::Compared;
use super::task::BackgroundTask;
use crate::app::platform::{Instant, Report, TaskError, Work, background};
use crate::document::{Document, Machine};
use crate::export::time_of;
use crate::fit::{Cancel, FitError, FitOptions, Method};
use crate::job::{Curves, JobError, Score};

/// A method is not followed past a fit that takes longer than this.
pub(crate) const PATIENCE: Duration = Duration::from_secs(3);

/// What a sweep depends on.
#[derive(Clone, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct SweepKey {
    pub curves: Compared,
    /// The tolerance and the method in these are fixed, since the sweep tries its own.
    pub options: FitOptions,
    pub methods: Vec<Method>,
    /// They go from coarse to fine, which is from quick to slow.
    pub tolerances: Vec<f64>,
    /// These bear only on the times.
    pub machine: Machine,
    pub kerf: f64,
    pub offset: f64,
}

#[derive(Default)]
pub(crate) struct Sweep {
    pub task: BackgroundTask<(), (), Found>,
    /// What was found for this key before the last pause.
    earlier: Vec<Found>,
    key: Option<SweepKey>,
    is_paused: bool,
}

#[derive(Clone, Copy)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Found {
    Score(Score),
    Time(Reading),
}

fn scores<'a>(found: impl Iterator<Item = &'a Found>) -> impl Iterator<Item = Score> {
    found.filter_map(|found| match found {
        Found::Score(score) => Some(*score),
        Found::Time(_) => None,
    })
}

fn times<'a>(found: impl Iterator<Item = &'a Found>) -> impl Iterator<Item = Reading> {
    found.filter_map(|found| match found {
        Found::Time(time) => Some(*time),
        Found::Score(_) => None,
    })
}

/// One point of a plot.
#[derive(Clone, Copy)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Reading {
    pub options: FitOptions,
    pub value: f64,
}

impl SweepKey {
    /// A sweep of `curves`, with the other settings of the open document.
    pub fn new(
        state: &State,
        curves: Compared,
        methods: Vec<Method>,
        tolerances: Vec<f64>,
    ) -> Self {
        let document = state.document();
        Self {
            curves,
            options: FitOptions {
                tolerance: 1.0,
                method: Method::Fewest,
                ..document.options
            },
            methods,
            tolerances,
            machine: state.export_settings().machine,
            kerf: document.kerf,
            offset: document.offset,
        }
    }
}

/// Finds what is not `found` yet.
#[macro_rules_derive(Portable!)]
struct Sweeping {
    key: SweepKey,
    found: Vec<Found>,
}

impl Work<Found> for Sweeping {
    type Output = ();

    fn run(mut self, cancel: &Cancel, report: Report<Found>) -> Result<Self::Output, TaskError> {
        background::on_spare_cores(|| {
            let curves = self.key.curves.curves();
            self.count(&curves, cancel, report)?;
            if let Curves::Drawing(document) = curves {
                self.time(*document, cancel, report);
            }
            Ok(())
        })
    }
}

impl Sweeping {
    /// Counts the segments at each tolerance that has no count yet.
    fn count(
        &mut self,
        curves: &Curves,
        cancel: &Cancel,
        report: Report<Found>,
    ) -> Result<(), TaskError> {
        let key = &self.key;
        let mut methods = key.methods.clone();
        for &tolerance in &key.tolerances {
            for method in std::mem::take(&mut methods) {
                let options = FitOptions {
                    tolerance,
                    method,
                    ..key.options
                };
                let known = scores(self.found.iter()).find(|score| score.options == options);
                let score = known.map_or_else(|| Score::measure(curves, &options, cancel), Ok);
                cancel.check()?;
                match score {
                    Ok(score) => {
                        methods.extend(Some(method).filter(|_| score.time < PATIENCE));
                        if known.is_none() {
                            self.found.push(Found::Score(score));
                            report(Found::Score(score));
                        }
                    }
                    Err(JobError {
                        error: FitError::Curve(error),
                        ..
                    }) => return Err(error.into()),
                    // A coarse tolerance may fail where a finer one does not.
                    Err(_) => methods.push(method),
                }
            }
        }
        Ok(())
    }

    /// Takes the cutting time for each count, if that can be written as a program.
    fn time(&self, mut document: Document, cancel: &Cancel, report: Report<Found>) {
        let mut slow = Vec::new();
        for Score { options, .. } in scores(self.found.iter()) {
            let is_known = times(self.found.iter()).any(|time| time.options == options);
            if is_known || slow.contains(&options.method) || cancel.check().is_err() {
                continue;
            }
            let began = Instant::now();
            document.options = options;
            if let Ok(timing) = time_of(&document, &self.key.machine, cancel) {
                report(Found::Time(Reading {
                    options,
                    value: timing.seconds(),
                }));
            }
            slow.extend((began.elapsed() > PATIENCE).then_some(options.method));
        }
    }
}

impl Sweep {
    fn found(&self) -> impl Iterator<Item = &Found> {
        self.earlier.iter().chain(self.task.progress())
    }

    pub fn scores(&self) -> Vec<Score> {
        scores(self.found()).collect()
    }

    pub fn times(&self) -> Vec<Reading> {
        times(self.found()).collect()
    }

    /// Leaves the processor to more urgent work. The next [`Self::follow`] goes on from here.
    pub fn pause(&mut self) {
        self.is_paused |= self.task.is_running();
        self.task.cancel();
    }

    /// Whether what it has found is for this `key`.
    pub fn is_for(&self, key: &SweepKey) -> bool {
        self.key.as_ref() == Some(key)
    }

    pub fn follow(&mut self, context: &egui::Context, key: SweepKey) {
        let is_new = !self.is_for(&key);
        if std::mem::take(&mut self.is_paused) || is_new {
            self.earlier = self.found().filter(|_| !is_new).copied().collect();
            self.key = Some(key.clone());
            self.task.start(
                context,
                Sweeping {
                    key,
                    found: self.earlier.clone(),
                },
            );
        }
        self.task.receive();
    }
}
