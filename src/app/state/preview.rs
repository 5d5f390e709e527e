//! A shaping tool while it is in use. Its result is in the document, so that the fit, the comb and the plots follow
//! it, but as a gesture that has not ended: it can be taken back, and is one step of undo if it is kept.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{BackgroundTask, Overlay, State};
use crate::app::platform::{Report, TaskError, Work};
use crate::document::{CurveId, Document};
use crate::edit::{Edit, Order, PointRef, Revision, Select, Selection, Shaped, Shaping};
use crate::fit::Cancel;
use crate::geometry::round_step;

/// Simplify starts at so many tolerances, and Fair at about this share of the shape's size.
const FIRST_TOLERANCES: f64 = 10.0;
const FIRST_SHARE: f64 = 0.002;

/// The new shapes, or why there are none.
type Outcome = Result<Arc<Shaped>, String>;

pub(crate) struct Preview {
    pub order: Order,
    /// The diagonal of what is being shaped.
    pub size: f64,
    /// What is in the document, and the order that it was made for.
    shown: Option<(Order, Outcome)>,
    task: BackgroundTask<(), (Order, Outcome)>,
    original: Document,
    subject: Arc<Selection>,
    selected: Arc<BTreeSet<PointRef>>,
    active: Option<CurveId>,
    /// The state in which it last left the document.
    revision: Revision,
    /// Whether the user has said Apply, which waits for the work that is under way.
    is_accepted: bool,
}

#[macro_rules_derive(Portable!)]
struct Reshaping {
    order: Order,
    document: Document,
    subject: Arc<Selection>,
    active: Option<CurveId>,
}

impl Work for Reshaping {
    type Output = (Order, Outcome);

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        let shaped = self
            .order
            .carry_out(&self.document, &self.subject, self.active, cancel);
        Ok((
            self.order,
            shaped.map(Arc::new).map_err(|error| error.to_string()),
        ))
    }
}

impl Preview {
    pub fn outcome(&self) -> Option<&Outcome> {
        self.shown.as_ref().map(|(_, outcome)| outcome)
    }

    pub fn shaped(&self) -> Option<&Shaped> {
        self.outcome()?.as_deref().ok()
    }

    pub fn is_current(&self) -> bool {
        self.shown
            .as_ref()
            .is_some_and(|(order, _)| *order == self.order)
    }

    /// The overlays that it shows or hides, whatever the user has chosen. The band would be taken for the old shape.
    pub fn overlays(&self) -> impl Iterator<Item = (Overlay, bool)> {
        let is_about_curvature = matches!(self.order.shaping, Shaping::Fair | Shaping::Match(_));
        is_about_curvature
            .then_some((Overlay::Comb, true))
            .into_iter()
            .chain([(Overlay::Band, false)])
    }
}

impl State {
    /// Starts a tool on the selection. What another one shows is kept, unless that is only the other kind of Match.
    pub fn start_preview(&mut self, shaping: Shaping) {
        match (
            self.preview
                .as_mut()
                .map(|preview| &mut preview.order.shaping),
            shaping,
        ) {
            (Some(own @ Shaping::Match(_)), Shaping::Match(_)) => return *own = shaping,
            (Some(own), _) if *own == shaping => return,
            _ => self.accept_preview(),
        }
        self.editor.end_gesture();
        let subject = self.editor.shaping_subject();
        let tolerance = self.document().tolerance_of(self.editor.active);
        let size = subject.bounds.diagonal().max(tolerance);
        let distance = if shaping == Shaping::Fair {
            round_step(FIRST_SHARE * size)
        } else {
            FIRST_TOLERANCES * tolerance
        };
        self.notice = None;
        self.preview = Some(Preview {
            order: Order {
                shaping,
                distance,
                held: Vec::new(),
                dabs: Vec::new(),
            },
            size,
            shown: None,
            task: BackgroundTask::default(),
            original: self.document().clone(),
            subject,
            selected: self.editor.selected.clone(),
            active: self.editor.active,
            revision: self.editor.revision(),
            is_accepted: false,
        });
    }

    /// Keeps what is on show.
    pub fn accept_preview(&mut self) {
        if self.preview.take().is_some() {
            self.editor.end_gesture();
        }
    }

    /// Keeps what was last asked for, as soon as that is ready.
    pub(super) fn apply_preview(&mut self) {
        if let Some(preview) = &mut self.preview {
            preview.is_accepted = true;
        }
    }

    pub(super) fn cancel_preview(&mut self) {
        if let Some(preview) = self.preview.take() {
            self.edit(Edit::AbandonGesture);
            self.edit(Edit::Select(Select::Points(preview.selected)));
        }
    }

    pub(super) fn follow_preview(&mut self) {
        // Something else has changed the document, such as an import that has arrived.
        let Some(mut preview) = self
            .preview
            .take()
            .filter(|preview| preview.revision == self.editor.revision())
        else {
            return;
        };
        if let Some(finished) = preview.task.take() {
            let (order, outcome) =
                finished.unwrap_or_else(|error| (preview.order.clone(), Err(error.to_string())));
            self.edit(Edit::AbandonGesture);
            self.edit(match &outcome {
                Ok(shaped) => Edit::Reshape(shaped.clone()),
                Err(_) => Edit::Select(Select::Points(preview.selected.clone())),
            });
            (preview.shown, preview.revision) = (Some((order, outcome)), self.editor.revision());
        }
        // Work is not cancelled for a newer order, or nothing would be shown while the slider moves.
        if !preview.is_current() && !preview.task.is_running() {
            let work = Reshaping {
                order: preview.order.clone(),
                document: preview.original.clone(),
                subject: preview.subject.clone(),
                active: preview.active,
            };
            preview.task.start(&self.context, work);
        }
        if preview.is_accepted && preview.is_current() {
            self.report(preview.outcome().cloned().transpose().map(drop));
            self.context.request_repaint();
        } else {
            self.preview = Some(preview);
        }
    }
}
