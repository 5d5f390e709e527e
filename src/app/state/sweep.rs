//! Segments and cutting time at many tolerances, worked out in the background.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::compared::Compared;
use super::task::BackgroundTask;
use crate::document::Machine;
use crate::export::time_of;
use crate::fit::{Cancel, FitError, FitOptions, Method};
use crate::geometry::rounded;
use crate::job::{Curves, JobError, Score};

/// The sweep runs from a hundredth of the drawing's size down through this many powers of ten.
const DECADES: u32 = 5;
const STEPS_PER_DECADE: u32 = 3;

/// A method is not followed past a fit that takes longer than this.
const PATIENCE: Duration = Duration::from_secs(3);

/// What a sweep depends on.
#[derive(Clone, PartialEq)]
pub(crate) struct SweepKey {
    pub curves: Compared,
    /// The tolerance and the method in these are fixed, since the sweep tries its own.
    pub options: FitOptions,
    pub methods: Vec<Method>,
    pub size: f64,
    /// These bear only on the times.
    pub machine: Machine,
    pub kerf: f64,
    pub offset: f64,
}

#[derive(Default)]
pub(crate) struct Sweep {
    pub task: BackgroundTask<SweepKey, ()>,
    scores: Arc<Mutex<Vec<Score>>>,
    times: Arc<Mutex<Vec<Reading>>>,
}

/// One point of a plot.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub options: FitOptions,
    pub value: f64,
}

fn locked<T>(values: &Mutex<Vec<T>>) -> MutexGuard<'_, Vec<T>> {
    values.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has `report` take the cutting time of each of the `scores` that can be written as a program.
fn time_each(
    curves: Curves,
    machine: &Machine,
    scores: &[Score],
    cancel: &Cancel,
    report: impl Fn(Reading),
) {
    let Curves::Drawing(mut document) = curves else {
        return;
    };
    let mut slow = Vec::new();
    for &Score { options, .. } in scores {
        if slow.contains(&options.method) || cancel.check().is_err() {
            continue;
        }
        let began = Instant::now();
        document.options = options;
        if let Ok(timing) = time_of(&document, machine, cancel) {
            report(Reading {
                options,
                value: timing.seconds(),
            });
        }
        slow.extend((began.elapsed() > PATIENCE).then_some(options.method));
    }
}

impl Sweep {
    pub fn scores(&self) -> Vec<Score> {
        locked(&self.scores).clone()
    }

    pub fn times(&self) -> Vec<Reading> {
        locked(&self.times).clone()
    }

    pub fn follow(&mut self, context: &egui::Context, key: SweepKey) {
        self.task.follow(context, key.clone(), || {
            (self.scores, self.times) = Default::default();
            let (scores, times) = (self.scores.clone(), self.times.clone());
            let context = context.clone();
            move |cancel: &Cancel| {
                let curves = key.curves.curves();
                let first = (key.size.log10() - 2.0).round();
                let mut methods = key.methods.clone();
                for step in 0..=DECADES * STEPS_PER_DECADE {
                    let tolerance = rounded(
                        10.0_f64.powf(first - f64::from(step) / f64::from(STEPS_PER_DECADE)),
                        1,
                    );
                    for method in std::mem::take(&mut methods) {
                        match Score::measure(
                            &curves,
                            &FitOptions {
                                tolerance,
                                method,
                                ..key.options
                            },
                            cancel,
                        ) {
                            Ok(score) => {
                                methods.extend(Some(method).filter(|_| score.time < PATIENCE));
                                locked(&scores).push(score);
                                context.request_repaint();
                            }
                            Err(JobError {
                                error: FitError::Curve(error),
                                ..
                            }) => return Err(error.into()),
                            Err(_) => {}
                        }
                    }
                }
                let scores = locked(&scores).clone();
                time_each(curves, &key.machine, &scores, cancel, |reading| {
                    locked(&times).push(reading);
                    context.request_repaint();
                });
                Ok(())
            }
        });
    }
}
