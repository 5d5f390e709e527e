//! The edits that act on the selection. Each leaves every curve valid.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::motion::{Arms, Motion};
use super::nodes::NodeKind;
use super::reshape::Remains;
use super::{Editor, PointRef, Selection};
use crate::curve::{Body, Closure, Curve, CurveError, MAX_DEGREE};
use crate::document::{CurveId, Document, Entry, Units};
use crate::geometry::Vector;

impl Editor {
    /// Puts `body` in place of a curve, or says why not.
    pub fn replace(&mut self, id: CurveId, body: Body) {
        match body.validate() {
            Ok(()) => _ = self.history.edit().update(id, |entry| entry.body = Arc::new(body)),
            Err(error) => self.refusal = Some(format!("that would spoil the curve: {error}")),
        }
    }

    /// Moves points from where they were in `selection`.
    pub fn transform(&mut self, selection: &Selection, motion: &Motion, arms: Arms) {
        selection
            .curves
            .iter()
            .for_each(|picked| self.replace(picked.id, picked.body.moved(&picked.indices, motion, arms)));
    }

    /// Moves the subject by the motion that `about` makes for its centre.
    pub fn transform_subject(&mut self, about: impl FnOnce(Vector<3>) -> Motion) {
        let subject = self.subject();
        if !subject.bounds.is_empty() {
            self.transform(&subject, &about(subject.bounds.centre()), Arms::Follow);
        }
    }

    pub fn add(&mut self, stem: &str, body: Body) {
        let name = self.document().unused_name(stem);
        self.active = Some(self.history.edit().add(&name, body));
        self.select([]);
    }

    /// Adds the curves of another document; returns their new ids.
    pub fn add_all(&mut self, other: &Document) -> Vec<CurveId> {
        let document = self.history.edit();
        let mut add = |entry: &Entry| {
            let id = document.add(&entry.name, entry.body.clone());
            document.update(id, |added| (added.hidden, added.locked) = (entry.hidden, entry.locked));
            id
        };
        let added: Vec<CurveId> = other.entries().map(&mut add).collect();
        self.active = added.first().copied().or(self.active);
        self.select([]);
        added
    }

    /// The chosen curves, whole, as a document of their own.
    pub fn copied(&self) -> Document {
        let mut copy = Document::default();
        (copy.units, copy.options) = (self.document().units, self.document().options);
        self.chosen()
            .into_iter()
            .filter_map(|id| self.document().entry(id))
            .for_each(|entry| _ = copy.add(&entry.name, entry.body.clone()));
        copy
    }

    /// Adds and selects copies of the chosen curves, moved by `shift`.
    pub fn duplicate(&mut self, shift: Vector<3>) {
        let mut copy = self.copied();
        copy.update_all(|entry| entry.name = format!("{} copy", entry.name.trim_end_matches(" copy")).into());
        let added = self.add_all(&copy);
        self.select_curves(added);
        self.transform(&self.selection(), &Motion::carrying(Vector::zeros(), shift), Arms::Stay);
    }

    /// Removes the selected points, and any curve that is left with too few. A surface goes only whole.
    pub fn delete_points(&mut self) {
        for picked in &self.selection().curves {
            let nodes = picked.body.as_curve().and_then(Curve::nodes).filter(|nodes| nodes.has_arms());
            let shorter = nodes.and_then(|nodes| nodes.without(&picked.indices));
            let indices: BTreeSet<usize> = picked.indices.iter().copied().collect();
            if let Some(shorter) = shorter {
                self.replace(picked.id, Body::Curve(shorter.into()));
            } else if picked.is_whole()
                || self.change(picked.id, |curve| curve.remove_points(&indices)) == Some(Remains::Nothing)
            {
                self.history.edit().remove(picked.id);
            } else if picked.body.is_surface() {
                self.refusal = Some("a surface needs every point of its net".to_owned());
            }
        }
        self.select([]);
    }

    pub fn delete_curves(&mut self) {
        self.subject().curves.iter().for_each(|picked| self.history.edit().remove(picked.id));
    }

    /// Changes the name or the state of each chosen curve.
    pub fn mark_chosen(&mut self, mark: impl Fn(&mut Entry)) {
        self.chosen().into_iter().for_each(|id| _ = self.history.edit().update(id, &mark));
    }

    /// Replaces each curve of the subject that `reshaped` has something for.
    fn reshape(&mut self, reshaped: impl Fn(&Curve<3>) -> Option<Curve<3>>) {
        let subject = self.subject();
        for picked in &subject.curves {
            picked
                .body
                .as_curve()
                .and_then(&reshaped)
                .into_iter()
                .for_each(|curve| self.replace(picked.id, Body::Curve(curve)));
        }
        // The indices of points now mean others.
        let had_selection = !self.selected.is_empty();
        self.select_curves(subject.curves.iter().filter(|_| had_selection).map(|picked| picked.id));
    }

    pub fn toggle_closed(&mut self) {
        if let Some(id) = self.active {
            self.change(id, |curve| curve.set_closure(Closure::from_closed(!curve.closure().is_closed())));
        }
    }

    pub fn reverse(&mut self) {
        self.reshape(|curve| Some(curve.reversed()));
    }

    pub fn raise_degree(&mut self) {
        self.reshape(|curve| match curve {
            Curve::Nurbs(nurbs) if nurbs.degree < MAX_DEGREE => Some(nurbs.raised().into()),
            _ => None,
        });
    }

    pub fn set_nodes(&mut self, kind: NodeKind) {
        let mut nodes = Vec::new();
        for picked in &self.selection().curves {
            let indices = self.change(picked.id, |curve| curve.set_nodes(&picked.indices, kind));
            nodes.extend(indices.into_iter().flatten().map(|index| PointRef { curve: picked.id, index }));
        }
        if nodes.is_empty() {
            self.refusal =
                Some("select a node where two pieces of a Bézier path meet, or a point of point data".to_owned());
        } else {
            self.select(nodes);
        }
    }

    /// Puts the `parts` of a split curve in its place.
    pub fn split_into(&mut self, id: CurveId, parts: Vec<Curve<3>>) {
        let Some(name) = self.document().entry(id).filter(|entry| entry.is_editable()).map(|entry| entry.name.clone())
        else {
            return;
        };
        if parts.is_empty() || parts.iter().any(|part| part.validate().is_err()) {
            self.refusal = Some("the curve cannot be split there; choose a place between its ends".to_owned());
            return;
        }
        for (index, part) in parts.into_iter().map(Body::Curve).enumerate() {
            if index == 0 { self.replace(id, part) } else { self.add(&name, part) }
        }
        self.select([]);
    }

    /// Joins the open curves of the selection into the first, nearest ends first.
    pub fn join(&mut self) {
        let (selection, tolerance) = (self.selection(), self.document().options.tolerance);
        let curves = selection.curves.iter().filter_map(|picked| Some((picked.id, picked.body.as_curve()?)));
        let (ids, open): (Vec<CurveId>, Vec<&Curve<3>>) =
            curves.filter(|(_, curve)| !curve.closure().is_closed()).unzip();
        match joined(&open, tolerance) {
            Ok(whole) => {
                ids[1..].iter().for_each(|id| self.history.edit().remove(*id));
                self.replace(ids[0], Body::Curve(whole));
                self.active = Some(ids[0]);
                self.select([]);
            }
            Err(error) => self.refusal = Some(error.to_string()),
        }
    }
}

fn joined(curves: &[&Curve<3>], tolerance: f64) -> Result<Curve<3>, CurveError> {
    /// The search for the nearest end is quadratic.
    const MOST_CURVES: usize = 1000;
    if !(2..=MOST_CURVES).contains(&curves.len()) {
        return Err(CurveError::invalid("join", format!("select from 2 to {MOST_CURVES} open curves")));
    }
    let mut rest =
        curves.iter().map(|curve| Ok((*curve, curve.ends(tolerance)?))).collect::<Result<Vec<_>, CurveError>>()?;
    let (first, mut ends) = rest.remove(0);
    let mut whole = first.clone();
    loop {
        let pairings = (0..rest.len()).flat_map(|index| [[1, 0], [1, 1], [0, 1], [0, 0]].map(|sides| (index, sides)));
        let gap = |(index, [own, other]): &(usize, [usize; 2])| (ends[*own] - rest[*index].1[*other]).norm();
        let Some((index, [own, other])) = pairings.min_by(|a, b| gap(a).total_cmp(&gap(b))) else { return Ok(whole) };
        let (next, next_ends) = rest.swap_remove(index);
        let next = if own == other { next.reversed() } else { next.clone() };
        whole = if own == 1 { whole.joined(&next, tolerance)? } else { next.joined(&whole, tolerance)? };
        ends[own] = next_ends[1 - other];
    }
}

impl Document {
    /// Changes the units, scaling every length so that the drawing keeps its true size.
    pub(crate) fn convert(&mut self, units: Units) {
        self.scale(self.units.in_millimetres() / units.in_millimetres());
        self.units = units;
    }

    /// `stem`, numbered if a curve already has that name.
    fn unused_name(&self, stem: &str) -> String {
        let taken: std::collections::HashSet<&str> =
            self.entries().map(|entry| &*entry.name).filter(|name| name.starts_with(stem)).collect();
        let numbered = (2..).map(|number: usize| format!("{stem} {number}"));
        std::iter::once(stem.to_owned()).chain(numbered).find(|name| !taken.contains(&**name)).unwrap_or_default()
    }
}
