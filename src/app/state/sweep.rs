//! Segments and cutting time at many tolerances, worked out in the background.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::State;
use super::compared::Compared;
use super::task::{BackgroundTask, TaskError};
use crate::document::{Document, Machine};
use crate::export::time_of;
use crate::fit::{Cancel, FitError, FitOptions, Method};
use crate::job::{Curves, JobError, Score};

/// A method is not followed past a fit that takes longer than this.
pub(crate) const PATIENCE: Duration = Duration::from_secs(3);

/// What a sweep depends on.
#[derive(Clone, PartialEq)]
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
    pub task: BackgroundTask<(), ()>,
    found: Arc<Found>,
    key: Option<SweepKey>,
    is_paused: bool,
}

#[derive(Default)]
struct Found {
    scores: Mutex<Vec<Score>>,
    times: Mutex<Vec<Reading>>,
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

impl Found {
    /// Counts the segments at each tolerance that has no count yet.
    fn count(
        &self,
        key: &SweepKey,
        curves: &Curves,
        cancel: &Cancel,
        wake: &dyn Fn(),
    ) -> Result<(), TaskError> {
        let mut methods = key.methods.clone();
        for &tolerance in &key.tolerances {
            for method in std::mem::take(&mut methods) {
                let options = FitOptions {
                    tolerance,
                    method,
                    ..key.options
                };
                let known = locked(&self.scores)
                    .iter()
                    .find(|score| score.options == options)
                    .copied();
                let score = known.map_or_else(|| Score::measure(curves, &options, cancel), Ok);
                cancel.check()?;
                match score {
                    Ok(score) => {
                        methods.extend(Some(method).filter(|_| score.time < PATIENCE));
                        locked(&self.scores).extend(known.is_none().then_some(score));
                        wake();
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
    fn time(&self, mut document: Document, machine: &Machine, cancel: &Cancel, wake: &dyn Fn()) {
        let mut slow = Vec::new();
        let scores = locked(&self.scores).clone();
        for Score { options, .. } in scores {
            let is_known = locked(&self.times)
                .iter()
                .any(|time| time.options == options);
            if is_known || slow.contains(&options.method) || cancel.check().is_err() {
                continue;
            }
            let began = Instant::now();
            document.options = options;
            if let Ok(timing) = time_of(&document, machine, cancel) {
                locked(&self.times).push(Reading {
                    options,
                    value: timing.seconds(),
                });
                wake();
            }
            slow.extend((began.elapsed() > PATIENCE).then_some(options.method));
        }
    }
}

impl Sweep {
    pub fn scores(&self) -> Vec<Score> {
        locked(&self.found.scores).clone()
    }

    pub fn times(&self) -> Vec<Reading> {
        locked(&self.found.times).clone()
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
        if is_new {
            (self.found, self.key) = (Arc::default(), Some(key.clone()));
        }
        if std::mem::take(&mut self.is_paused) || is_new {
            let (found, window) = (self.found.clone(), context.clone());
            self.task.start(context, move |cancel| {
                on_spare_cores(|| {
                    let (curves, wake) = (key.curves.curves(), || window.request_repaint());
                    found.count(&key, &curves, cancel, &wake)?;
                    if let Curves::Drawing(document) = curves {
                        found.time(*document, &key.machine, cancel, &wake);
                    }
                    Ok(())
                })
            });
        }
        self.task.receive();
    }
}

/// Runs `work` on threads of its own, which leave one core free. So a fit never queues behind it.
fn on_spare_cores<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let threads = rayon::current_num_threads().saturating_sub(1).max(1);
    match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
