//! What is known about one curve or surface. While a fit is pending, the last result stays on show.

use std::sync::Arc;

use super::analysis::Analysis;
use super::job::Shown;
use super::totals::Totals;
use crate::app::platform::{Instant, TaskError};
use crate::curve::{Body, Chain, Facets, Steering};
use crate::document::CurveId;
use crate::edit::PassId;
use crate::fit::{Cancel, FitOptions};
use crate::geometry::{Bounds, resized};

/// A curve is its own only pass.
pub(crate) type Passes<const D: usize> = Arc<[Arc<Analysis<D>>]>;

/// What a fit depends on besides its curve.
#[derive(Clone, Copy, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(super) struct Settings {
    pub options: FitOptions,
    pub offset: f64,
}

/// A body in the form that is drawn.
#[macro_rules_derive(Portable!)]
pub(crate) struct DrawnShape<const D: usize> {
    pub body: Arc<Body>,
    pub chains: Vec<Arc<Chain<D>>>,
    pub facets: Option<Facets>,
    /// The smallest box round the chains.
    pub extent: Bounds<D>,
    /// Whether a chain lies in no plane.
    pub is_twisted: bool,
}

/// A curve that the job has joined to others, or dropped as a copy. Its own fit then serves only for editing.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Merged<const D: usize> {
    pub(super) drawn: Vec<Arc<Analysis<D>>>,
    /// The fit of the contour that it is a piece of; `None` for a copy.
    pub contour: Option<Arc<Analysis<D>>>,
    /// The curves of that contour.
    pub(super) pieces: Arc<[CurveId]>,
}

#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(super) enum State {
    Pending {
        cancel: Cancel,
        since: Instant,
    },
    /// The user stopped the fit.
    Stopped,
    Done,
}

#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Slot<const D: usize = 2> {
    pub id: CurveId,
    /// The body, the settings and the ticket are those of the latest request.
    pub body: Arc<Body>,
    pub(super) settings: Settings,
    pub(super) steering: Arc<Steering>,
    pub(super) ticket: u64,
    pub(super) state: State,
    pub outline: Option<Arc<DrawnShape<D>>>,
    /// Holds its points and its outline.
    pub bounds: Bounds<D>,
    pub result: Option<Result<Passes<D>, Arc<TaskError>>>,
    /// The fits of this curve by itself, if `result` has others that keep clear of its neighbours.
    pub(super) alone: Option<Passes<D>>,
    /// `None` while the curve is a contour by itself.
    pub merged: Option<Merged<D>>,
    /// The figures of what is drawn, added up.
    pub(super) figures: Totals,
}

impl<const D: usize> Slot<D> {
    pub(super) fn new(id: CurveId, body: Arc<Body>, settings: Settings) -> Self {
        let state = State::Done;
        let bounds = Bounds::of([]);
        Self {
            id,
            body,
            settings,
            steering: Arc::default(),
            ticket: 0,
            state,
            outline: None,
            bounds,
            result: None,
            alone: None,
            merged: None,
            figures: Totals::default(),
        }
    }

    pub fn analyses(&self) -> &[Arc<Analysis<D>>] {
        self.result
            .as_ref()
            .and_then(|result| result.as_deref().ok())
            .unwrap_or_default()
    }

    /// The fits of this curve by itself.
    pub(super) fn own_passes(&self) -> Option<&Passes<D>> {
        self.alone.as_ref().or(self.result.as_ref()?.as_ref().ok())
    }

    /// Whether [`Self::show`] would change nothing.
    pub(super) fn shows(&self, shown: Option<&Shown<D>>) -> bool {
        self.merged.is_none()
            && match shown {
                None => self.alone.is_none(),
                Some(Shown::Refitted(passes)) => passes
                    .iter()
                    .map(Arc::as_ptr)
                    .eq(self.analyses().iter().map(Arc::as_ptr)),
                Some(Shown::Merged(_)) => false,
            }
    }

    /// Shows what the job has made of this curve, or with `None` its own fits again.
    pub(super) fn show(&mut self, shown: Option<Shown<D>>) {
        if let Some(own) = self.alone.take() {
            self.result = Some(Ok(own));
        }
        self.merged = None;
        match shown {
            Some(Shown::Refitted(passes)) => {
                self.alone = self.own_passes().cloned();
                self.result = Some(Ok(passes));
            }
            Some(Shown::Merged(merged)) => self.merged = Some(merged),
            None => {}
        }
        self.count();
        self.bounds = self.extent();
    }

    /// The fits that are drawn and counted for it. A piece of a contour leaves that to the first piece.
    pub fn drawn(&self) -> &[Arc<Analysis<D>>] {
        self.merged
            .as_ref()
            .map_or(self.analyses(), |merged| &merged.drawn)
    }

    pub fn passes(&self) -> impl Iterator<Item = (PassId, &Arc<Analysis<D>>)> {
        self.drawn()
            .iter()
            .enumerate()
            .map(|(index, analysis)| (self.id.pass(index), analysis))
    }

    pub fn chains(&self) -> &[Arc<Chain<D>>] {
        self.outline.as_ref().map_or(&[], |outline| &outline.chains)
    }

    pub fn facets(&self) -> Option<&Facets> {
        self.outline.as_ref()?.facets.as_ref()
    }

    pub fn failure(&self) -> Option<&TaskError> {
        self.result
            .as_ref()?
            .as_ref()
            .err()
            .filter(|_| self.merged.is_none())
            .map(|cause| &**cause)
    }

    pub fn totals(&self) -> Totals {
        let pending = matches!(self.state, State::Pending { .. }).into();
        let stopped = matches!(self.state, State::Stopped).into();
        Totals {
            curves: 1,
            one_sided: self.steering.is_one_sided().into(),
            twisted: self
                .outline
                .as_ref()
                .is_some_and(|outline| outline.is_twisted)
                .into(),
            extent: Some(self.shape_extent().resized()).filter(|extent| !extent.is_empty()),
            pending,
            stopped,
            ..self.figures
        }
    }

    pub(super) fn set_result(&mut self, result: Option<Result<Passes<D>, Arc<TaskError>>>) {
        self.result = result;
        self.alone = None;
        self.merged = None;
        self.count();
    }

    fn count(&mut self) {
        let first_failed = self.failure().map(|_| self.id);
        let failures = Totals {
            failed: first_failed.is_some().into(),
            first_failed,
            ..Totals::default()
        };
        self.figures = self
            .drawn()
            .iter()
            .map(|analysis| Totals::of(analysis))
            .fold(failures, Totals::plus);
    }

    /// The box round the shape itself, or round its points while it has no shape.
    pub fn shape_extent(&self) -> Bounds<D> {
        self.outline
            .as_ref()
            .map(|outline| outline.extent)
            .filter(|extent| !extent.is_empty())
            .unwrap_or(self.bounds)
    }

    pub(super) fn extent(&self) -> Bounds<D> {
        let points = Bounds::of(self.body.points().iter().map(|point| resized(*point)));
        Bounds::union(
            self.chains()
                .iter()
                .chain(
                    self.merged
                        .iter()
                        .flat_map(|merged| &merged.drawn)
                        .map(|own| &own.fit.chain),
                )
                .map(|chain| chain.bounds)
                .chain([points]),
        )
    }

    pub(super) fn cancel(&self) {
        if let State::Pending { cancel, .. } = &self.state {
            cancel.cancel();
        }
    }
}
