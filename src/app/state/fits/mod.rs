//! The latest fit of each curve, kept in step with the document at the cost of what has changed.

mod analysis;
mod doubles;
mod index;
mod job;
mod slot;
mod totals;
mod worker;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

use imbl::OrdMap;

pub(crate) use self::analysis::Analysis;
use self::index::Index;
pub(crate) use self::job::FittedJob;
use self::job::{Settled, Settling};
pub(crate) use self::slot::Slot;
use self::slot::{Settings, State};
pub(crate) use self::totals::Totals;
use self::worker::{Fitting, Request, Worker};
use crate::app::platform::{Instant, News, TaskError};
use crate::app::state::task::BackgroundTask;
use crate::curve::Chain;
use crate::document::{CurveId, Document};
use crate::edit::PassId;
use crate::fit::{Cancel, Effort, FitOptions, Fittable};
use crate::geometry::{Bounds, Viewport};

/// A fit that is younger than this is left to finish before its curve's next, so that one that
/// takes several frames still follows a drag.
const PATIENCE: Duration = Duration::from_millis(200);
/// The active curve gets no draft if its last fit had at most so many segments. The full search then keeps up with a
/// drag, and its joints move steadily.
const SMALL_FIT: usize = 100;
/// Totals are kept for blocks of this many ids, so that one change adds up one block.
const BLOCK: u64 = 128;
/// When more than one curve in this many has moved, building the index anew is quicker than moving
/// each.
const REINDEX_SHARE: usize = 8;
/// The cells along a side of a lone surface, and of one among very many.
const MOST_CELLS: usize = 48;
const FEWEST_CELLS: usize = 6;
#[cfg(test)]
pub(crate) const PANICKING_TOLERANCE: f64 = 0.0666;

/// A copy costs nothing, and can be read by another thread.
pub(crate) type Slots<const D: usize> = OrdMap<CurveId, Slot<D>>;

pub(crate) struct Fits<const D: usize = 2> {
    context: egui::Context,
    worker: Worker<D>,
    followed: Document,
    watched: Option<CurveId>,
    effort: Effort,
    slots: Slots<D>,
    tickets: u64,
    /// Curves that were last asked for as drafts, and those that wait for a young fit.
    drafted: BTreeSet<CurveId>,
    waiting: BTreeSet<CurveId>,
    /// Slots that have changed since the index and totals were made, with their bounds then.
    touched: BTreeMap<CurveId, Bounds<D>>,
    index: Index<D>,
    blocks: BTreeMap<u64, Totals>,
    totals: Totals,
    settling: BackgroundTask<(), Settled<D>>,
    /// The job of the fits when they last settled.
    job: Option<Arc<FittedJob<D>>>,
    /// Why the job could not be fitted as a whole, until the user has been told.
    pub failure: Option<TaskError>,
    /// These count changes to any slot, and to any but the watched one.
    pub version: u64,
    pub unwatched_version: u64,
}

impl<const D: usize> Fits<D> {
    pub fn new(context: &egui::Context) -> Self {
        Self {
            context: context.clone(),
            worker: Worker::new(context),
            followed: Document::default(),
            watched: None,
            effort: Effort::Full,
            slots: Slots::new(),
            tickets: 0,
            drafted: BTreeSet::new(),
            waiting: BTreeSet::new(),
            touched: BTreeMap::new(),
            index: Index::default(),
            blocks: BTreeMap::new(),
            totals: Totals {
                awaits_job: true,
                ..Totals::default()
            },
            settling: BackgroundTask::default(),
            job: None,
            failure: None,
            version: 0,
            unwatched_version: 0,
        }
    }

    /// A copy that follows a document of its own from now on. No fit may be pending.
    pub fn settled_copy(&self) -> Self {
        let mut copy = Self::new(&self.context);
        copy.followed = self.followed.clone();
        copy.slots = self.slots.clone();
        copy.tickets = self.tickets;
        copy.touched = self.slots.keys().map(|id| (*id, Bounds::of([]))).collect();
        copy.add_up();
        copy.totals.awaits_job = self.totals.awaits_job;
        copy
    }

    /// The document that the fits are of, or soon will be.
    pub fn document(&self) -> &Document {
        &self.followed
    }

    pub fn slots(&self) -> &Slots<D> {
        &self.slots
    }

    pub fn slot(&self, id: CurveId) -> Option<&Slot<D>> {
        self.slots.get(&id)
    }

    pub fn analysis(&self, id: PassId) -> Option<&Arc<Analysis<D>>> {
        self.slot(id.curve)?.analyses().get(id.index)
    }

    /// The fit of a curve, unless the canvas shows that of a whole contour in its place.
    pub fn drawn_analysis(&self, id: PassId) -> Option<&Arc<Analysis<D>>> {
        self.analysis(id).filter(|_| {
            self.slot(id.curve)
                .is_some_and(|slot| slot.merged.is_none())
        })
    }

    /// The job and its fits. They are those of the document only while the totals are settled.
    pub fn job(&self) -> Option<&Arc<FittedJob<D>>> {
        self.job.as_ref()
    }

    /// The chain of a curve as it is now, if that has arrived.
    pub fn current_chain(&self, id: PassId) -> Option<&Arc<Chain<D>>> {
        let outline = self.slot(id.curve)?.outline.as_ref()?;
        outline.chains.get(id.index).filter(|_| {
            self.followed
                .entry(id.curve)
                .is_some_and(|entry| entry.has_body(&outline.body))
        })
    }

    /// The curves that may be in `viewport`, in no particular order.
    pub fn within(&self, viewport: Viewport) -> impl Iterator<Item = &Slot<D>> {
        self.index.within(viewport).filter_map(|id| self.slot(id))
    }

    /// Holds every curve and its points.
    pub fn bounds(&self) -> Bounds<D> {
        self.index.bounds()
    }

    pub fn totals(&self) -> &Totals {
        &self.totals
    }

    fn touch(&mut self, id: CurveId) -> Option<&mut Slot<D>> {
        let slot = self.slots.get_mut(&id)?;
        self.touched.entry(id).or_insert(slot.bounds);
        Some(slot)
    }

    /// Cancels every pending fit, and takes down the results that they would have replaced.
    pub fn stop(&mut self) {
        let pending: Vec<CurveId> = self
            .slots
            .values()
            .filter(|slot| slot.totals().pending > 0)
            .map(|slot| slot.id)
            .collect();
        for id in pending {
            if let Some(slot) = self.touch(id) {
                slot.cancel();
                slot.set_result(None);
                slot.state = State::Stopped;
                slot.ticket = 0;
            }
        }
        self.waiting.clear();
        self.drafted
            .retain(|id| self.slots.get(id).is_some_and(|slot| slot.ticket != 0));
        self.add_up();
    }

    /// Any change outdates the job, and the work on one that is under way.
    fn unsettle(&mut self) {
        self.settling = BackgroundTask::default();
        self.totals.awaits_job = true;
        self.version += 1;
    }

    /// Has the pieces of the contour of `id` show their own fits, since it is about to change.
    fn unmerge(&mut self, id: CurveId) {
        let pieces = self
            .slot(id)
            .and_then(|slot| Some(slot.merged.as_ref()?.pieces.clone()));
        for &piece in pieces.iter().flat_map(|pieces| pieces.iter().chain([&id])) {
            if let Some(slot) = self.touch(piece) {
                slot.show(None);
            }
        }
    }

    fn add_up(&mut self) {
        if self.touched.is_empty() {
            return;
        }
        let touched = std::mem::take(&mut self.touched);
        let now = |id: &CurveId| {
            self.slots
                .get(id)
                .map_or(Bounds::of([]), |slot| slot.bounds)
        };
        let moved: Vec<_> = touched
            .iter()
            .filter(|(id, before)| now(id) != **before)
            .collect();
        if moved.len() * REINDEX_SHARE > self.slots.len() {
            self.index = Index::of(self.slots.values().map(|slot| (slot.id, slot.bounds)));
        } else {
            for (id, before) in moved {
                self.index.shift(*id, *before, now(id));
            }
        }
        for block in touched
            .keys()
            .map(|id| id.0 / BLOCK)
            .collect::<BTreeSet<u64>>()
        {
            let slots = self
                .slots
                .range(CurveId(block * BLOCK)..CurveId((block + 1) * BLOCK));
            self.blocks.insert(
                block,
                slots
                    .map(|(_, slot)| slot.totals())
                    .fold(Totals::default(), Totals::plus),
            );
        }
        self.totals = self
            .blocks
            .values()
            .copied()
            .fold(Totals::default(), Totals::plus);
        self.unsettle();
        self.unwatched_version += u64::from(touched.keys().any(|id| Some(*id) != self.watched));
    }
}

impl<const D: usize> Fits<D>
where
    Chain<D>: Fittable<D>,
{
    /// Asks for a fit of each curve that changed, and cancels the fits that this outdates.
    pub fn follow(&mut self, document: &Document, watched: Option<CurveId>, effort: Effort) {
        let mut changed: BTreeSet<CurveId> = document.changes_since(&self.followed).collect();
        let settings = |document: &Document| {
            (
                document.options,
                document.offset,
                document.side,
                document.limits,
            )
        };
        if settings(document) != settings(&self.followed) {
            changed.extend(self.slots.keys());
        }
        self.effort = if document.options.method.has_effort() {
            effort
        } else {
            Effort::Full
        };
        if self.effort == Effort::Full {
            changed.append(&mut self.drafted);
        }
        self.unwatched_version += u64::from(watched != self.watched);
        if document.has_changed_since(&self.followed) {
            self.unsettle();
        }
        self.followed = document.clone();
        self.watched = watched;
        self.refresh(changed);
    }

    /// Asks again for the fits that were stopped.
    pub fn resume(&mut self) {
        self.refresh(self.slots.keys().copied().collect());
    }

    fn refresh(&mut self, ids: BTreeSet<CurveId>) {
        let requests: Vec<Request<D>> = ids
            .into_iter()
            .filter_map(|id| self.request_for(id))
            .collect();
        if !requests.is_empty() {
            self.worker.submit(requests);
        }
        if !self.waiting.is_empty() {
            self.context.request_repaint_after(PATIENCE);
        }
        self.add_up();
        self.settle();
    }

    /// Once every curve has its fit, starts to fit the job as a whole, and takes in the result.
    fn settle(&mut self) {
        if !self.totals.awaits_job || !self.totals.has_every_fit() {
            return;
        }
        if let Some(outcome) = self.settling.take() {
            // Should it fail, each curve shows its own fit, which still holds the tolerance.
            self.failure = outcome.as_ref().err().cloned();
            let (job, mut shown) =
                outcome.map_or((None, BTreeMap::new()), |(job, shown)| (Some(job), shown));
            let changed = self
                .slots
                .values()
                .filter(|slot| !slot.shows(shown.get(&slot.id)));
            for id in changed.map(|slot| slot.id).collect::<Vec<_>>() {
                if let Some(slot) = self.touch(id) {
                    slot.show(shown.remove(&id));
                }
            }
            self.job = job;
            self.add_up();
            self.totals.awaits_job = false;
        } else if !self.settling.is_running() {
            let work = Settling {
                document: self.followed.clone(),
                slots: self.slots.clone(),
                earlier: self.job.clone(),
            };
            self.settling.start(&self.context, work);
        }
    }

    fn request_for(&mut self, id: CurveId) -> Option<Request<D>> {
        let Some(entry) = self
            .followed
            .entry(id)
            .filter(|entry| entry.is_shown())
            .cloned()
        else {
            self.unmerge(id);
            self.touch(id)?.cancel();
            self.slots.remove(&id);
            return None;
        };
        let subject = self.followed.steered(&entry);
        let full = Settings {
            options: self.followed.options,
            offset: self.followed.offset,
        };
        let is_small = |slot: &Slot<D>| (1..=SMALL_FIT).contains(&slot.totals().tally.total());
        let is_quick = self.watched == Some(id) && self.slots.get(&id).is_some_and(is_small);
        let settings = Settings {
            options: FitOptions {
                effort: if is_quick { Effort::Full } else { self.effort },
                ..full.options
            },
            ..full
        };
        match self.slots.get(&id) {
            None => {
                _ = self
                    .slots
                    .insert(id, Slot::new(id, entry.body.clone(), settings))
            }
            // A full fit serves where a draft would do.
            Some(slot)
                if slot.ticket != 0
                    && entry.has_body(&slot.body)
                    && slot.steering == subject.steering
                    && [settings, full].contains(&slot.settings) =>
            {
                return None;
            }
            Some(Slot {
                state: State::Pending { since, .. },
                settings: asked,
                ..
            }) if *asked == settings && since.elapsed() < PATIENCE => {
                self.waiting.insert(id);
                return None;
            }
            Some(slot) => slot.cancel(),
        }
        self.unmerge(id);
        self.tickets += 1;
        self.drafted.extend(Some(id).filter(|_| settings != full));
        let ticket = self.tickets;
        let cancel = Cancel::default();

        let slot = self.touch(id)?;
        slot.body = entry.body;
        slot.steering = subject.steering.clone();
        slot.settings = settings;
        slot.ticket = ticket;
        slot.state = State::Pending {
            cancel: cancel.clone(),
            since: Instant::now(),
        };
        slot.bounds = slot.extent();
        let cells = (MOST_CELLS / self.followed.count_in_space().isqrt().max(1)).max(FEWEST_CELLS);
        let fitting = Fitting {
            subject,
            settings,
            cells,
            is_watched: self.watched == Some(id),
        };
        Some(Request {
            id,
            ticket,
            fitting,
            cancel,
        })
    }

    /// Takes in what the worker has finished.
    pub fn receive(&mut self) {
        for reply in self.worker.replies() {
            let is_awaited = self
                .slot(reply.id)
                .is_some_and(|slot| slot.ticket == reply.ticket);
            match (
                is_awaited.then(|| self.touch(reply.id)).flatten(),
                reply.news,
            ) {
                (Some(slot), News::Progress(outline)) => {
                    slot.outline = Some(Arc::new(outline));
                    slot.bounds = slot.extent();
                }
                (Some(slot), News::Done(result)) => {
                    slot.set_result(Some(result.map_err(Arc::new)));
                    slot.state = State::Done;
                }
                (None, _) => {}
            }
        }
        let waiting = std::mem::take(&mut self.waiting);
        self.refresh(waiting);
    }
}

impl<const D: usize> Drop for Fits<D> {
    fn drop(&mut self) {
        for item in self.slots.values() {
            Slot::cancel(item);
        }
    }
}
