//! The document being edited, and what is selected in it.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::history::History;
use super::passes::PassId;
use super::selection::{PointRef, Selection};
use crate::curve::{Body, Curve};
use crate::document::{CurveId, Document, Entry};
use crate::geometry::Vector;

/// A selection, and what it was gathered from.
struct Gathered {
    revision: u64,
    points: Arc<BTreeSet<PointRef>>,
    selection: Arc<Selection>,
}

#[derive(Default)]
pub(crate) struct Editor {
    pub history: History,
    pub selected: Arc<BTreeSet<PointRef>>,
    /// The curve that the plots and the properties show, and which pass of it if it is a surface.
    pub active: Option<CurveId>,
    pub pass: usize,
    /// Why the last edit was not made, until the user has been told.
    pub refusal: Option<String>,
    gathered: RefCell<Option<Gathered>>,
}

impl Editor {
    pub fn new(document: Document) -> Self {
        let active = document.shown().next().map(|entry| entry.id);
        Self { active, history: History::new(document), ..Self::default() }
    }

    pub fn document(&self) -> &Document {
        self.history.document()
    }

    pub fn active_entry(&self) -> Option<&Entry> {
        self.document().entry(self.active?)
    }

    pub fn active_curve(&self) -> Option<&Curve<3>> {
        self.active_entry()?.body.as_curve()
    }

    pub fn active_pass(&self) -> Option<PassId> {
        self.active_entry().map(|entry| entry.id.pass(if entry.body.is_surface() { self.pass } else { 0 }))
    }

    pub fn activate(&mut self, pass: PassId) {
        (self.active, self.pass) = (Some(pass.curve), pass.index);
    }

    pub fn point(&self, point: PointRef) -> Option<Vector<3>> {
        self.document().body(point.curve)?.points().get(point.index).copied()
    }

    /// None for a curve that is hidden or locked.
    pub fn points_of(&self, curve: CurveId) -> impl Iterator<Item = PointRef> + use<> {
        let count =
            self.document().entry(curve).filter(|entry| entry.is_editable()).map_or(0, |entry| entry.body.grips());
        (0..count).map(move |index| PointRef { curve, index })
    }

    pub fn select(&mut self, points: impl IntoIterator<Item = PointRef>) {
        self.selected = Arc::new(points.into_iter().collect());
    }

    pub fn select_only(&mut self, point: PointRef) {
        self.select([point]);
        self.active = Some(point.curve);
    }

    pub fn select_curves(&mut self, curves: impl IntoIterator<Item = CurveId>) {
        self.selected = Arc::new(curves.into_iter().flat_map(|id| self.points_of(id)).collect());
    }

    pub fn select_all(&mut self) {
        self.select_curves(self.document().entries().map(|entry| entry.id).collect::<Vec<_>>());
    }

    /// Selects `points`, or deselects them if they are all selected.
    pub fn toggle(&mut self, points: Vec<PointRef>) {
        let selected = Arc::make_mut(&mut self.selected);
        if points.iter().all(|point| selected.contains(point)) {
            points.iter().for_each(|point| _ = selected.remove(point));
        } else {
            selected.extend(points);
        }
    }

    /// Gathered anew only when the document or the selected points have changed.
    pub fn selection(&self) -> Arc<Selection> {
        let (mut gathered, revision) = (self.gathered.borrow_mut(), self.history.revision());
        gathered.take_if(|gathered| gathered.revision != revision || !Arc::ptr_eq(&gathered.points, &self.selected));
        let gather = || Gathered {
            revision,
            points: self.selected.clone(),
            selection: Arc::new(Selection::new(self.document(), self.selected.iter().copied())),
        };
        gathered.get_or_insert_with(gather).selection.clone()
    }

    /// What a command acts on: the selection, or else all of the active curve.
    pub fn subject(&self) -> Arc<Selection> {
        match self.active.filter(|_| self.selected.is_empty()) {
            Some(active) => Arc::new(Selection::new(self.document(), self.points_of(active))),
            None => self.selection(),
        }
    }

    /// The curves with a selected point, or else the active one, even if it is hidden or locked.
    pub fn chosen(&self) -> Vec<CurveId> {
        let selected = self.selection().curves.iter().map(|picked| picked.id).collect();
        if self.selected.is_empty() { self.active.into_iter().collect() } else { selected }
    }

    /// Changes one body as part of the gesture that is under way, unless it may not be edited.
    pub fn change_body<T>(&mut self, id: CurveId, change: impl FnOnce(&mut Body) -> T) -> Option<T> {
        self.document().entry(id).filter(|entry| entry.is_editable())?;
        self.history.edit().update(id, |entry| change(Arc::make_mut(&mut entry.body)))
    }

    pub fn change<T>(&mut self, id: CurveId, change: impl FnOnce(&mut Curve<3>) -> T) -> Option<T> {
        self.change_body(id, |body| if let Body::Curve(curve) = body { Some(change(curve)) } else { None })?
    }

    /// Drops references to what an undo, a deletion or a lock has put out of reach.
    pub fn forget_missing(&mut self) {
        let selection = self.selection();
        if selection.curves.iter().map(|picked| picked.indices.len()).sum::<usize>() != self.selected.len() {
            self.select(
                selection
                    .curves
                    .iter()
                    .flat_map(|picked| picked.indices.iter().map(|&index| PointRef { curve: picked.id, index })),
            );
        }
        if self.active_entry().is_none() {
            self.active = self.history.document().entries().next_back().map(|entry| entry.id);
        }
    }
}
