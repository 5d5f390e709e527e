//! Carries out an [`Edit`] on the document. Each leaves every curve valid, and returns an error for
//! the user if it could not do all that was asked.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::carry::{Descent, carried, joined_steering, nearest};
use super::change::Edit;
use super::error::EditError;
use super::join::joined;
use super::motion::{Arms, Motion};
use super::reshape::Remains;
use super::{Editor, PointRef};
use crate::curve::{Body, Chain, Closure, Curve, MAX_DEGREE, Passes, Surface};
use crate::document::{
    CurveId, Document, Entry, MirrorAxis, check_limits, check_offset, check_width,
};
use crate::geometry::{Bounds, Vector, resized};

impl Editor {
    /// Makes `edit` part of the gesture that is under way. Of an edit of several curves, those that
    /// can take it do so, and the error is about one that cannot.
    pub fn apply(&mut self, edit: Edit) -> Result<(), EditError> {
        let before = edit.changes_parameters().then(|| self.document().clone());
        let outcome = self.make(edit);
        let carried = before.map_or(Ok(()), |before| self.carry_marks(&before));
        outcome.and(carried)
    }

    fn make(&mut self, edit: Edit) -> Result<(), EditError> {
        match edit {
            Edit::Undo => self.history.undo(),
            Edit::Redo => self.history.redo(),
            Edit::AbandonGesture => self.history.abandon(),
            Edit::Select(select) => self.change_selection(select),
            Edit::Transform {
                selection,
                motion,
                arms,
            } => self.move_points(&selection, &motion, arms)?,
            Edit::Draw { stem, curve } => self.draw(&stem, curve),
            Edit::Arrange(scope, arrangement) => self.arrange(scope, arrangement)?,
            Edit::Align(alignment) => self.align(alignment)?,
            Edit::SetAxis(axis) => {
                self.history.edit().axis = axis.map(MirrorAxis::checked).transpose()?
            }
            Edit::MirrorInAxis => self.mirror_in_axis()?,
            Edit::MirrorCopy => self.mirror_copy()?,
            Edit::AddNode { curve, point, kind } => self.add_node(curve, point, kind)?,
            Edit::RoundCorners(radius) => self.round_corners(radius)?,
            Edit::Reshape(shaped) => self.take_shapes(&shaped)?,
            Edit::Straighten(id, point) => self.straighten(id, point)?,
            Edit::SetSizes(id, sizes) => self.set_sizes(id, sizes)?,
            Edit::Add { stem, body } => self.add(&stem, body),
            Edit::Duplicate(shift) => self.duplicate(&Motion::carrying(Vector::zeros(), shift))?,
            Edit::DeletePoints => self.delete_points()?,
            Edit::DeleteCurves => self.delete_curves(),
            Edit::Define(id, definition) => {
                let index = definition.point();
                self.change_body(id, |body| definition.apply(body))
                    .unwrap_or(Ok(()))?;
                if let Some(index) = index {
                    let twin = self.twin_after_definition(PointRef { curve: id, index });
                    twin.map_or(Ok(()), |twin| self.replace_twin(twin))?;
                }
            }
            Edit::Rename(id, name) => {
                _ = self
                    .history
                    .edit()
                    .update(id, |entry| entry.name = name.trim().into())
            }
            Edit::Join => self.join()?,
            Edit::Reverse => self.reshape(|curve| Some(curve.reversed()))?,
            Edit::ToggleClosed => self.toggle_closed(),
            Edit::RaiseDegree => self.raise_degree()?,
            Edit::SetNodes(kind) => self.set_nodes(kind)?,
            Edit::SetBetween(between) => {
                let tolerance = self.document().options.tolerance;
                self.reshape(|curve| curve.read_between(between, tolerance))?
            }
            Edit::Flatten => self.flatten()?,
            Edit::ToggleHidden => {
                let hidden = self.active_entry().is_some_and(|entry| !entry.hidden);
                self.mark_chosen(|entry| entry.hidden = hidden);
            }
            Edit::ToggleLocked => {
                let locked = self.active_entry().is_some_and(|entry| !entry.locked);
                self.mark_chosen(|entry| entry.locked = locked);
            }
            Edit::ShowAndUnlockAll => {
                let document = self.history.edit();
                document.update_all(|entry| (entry.hidden, entry.locked) = (false, false));
                document.update_layers(|layer| (layer.hidden, layer.locked) = (false, false));
            }
            Edit::Layers(edit) => self.edit_layers(edit),
            Edit::SetPassesOfAll(passes) => self.set_passes_of_all(passes),
            Edit::SetOptions(options) => {
                options.validate()?;
                self.history.edit().options = options;
            }
            Edit::SetOffset(offset) => {
                let offset = check_offset(offset)?;
                let document = self.history.edit();
                (document.offset, document.kerf) = (offset, 0.0);
            }
            Edit::SetKerf(kerf) => {
                let kerf = check_width("kerf", kerf)?;
                let document = self.history.edit();
                (document.offset, document.kerf) = (0.0, kerf);
            }
            Edit::SetGap(gap) => self.history.edit().gap = check_width("gap", gap)?,
            Edit::SetRole(ids, role) => {
                for id in ids.iter() {
                    self.history.edit().update(*id, |entry| entry.role = role);
                }
            }
            Edit::ApplyKerf(applied) => self.apply_kerf(*applied)?,
            Edit::Mend(job, parts, flaw) => self.mend(&job, &parts, flaw)?,
            Edit::SetMachine(machine) => self.history.edit().machine = Some(machine.into()),
            Edit::SetLimits(limits) => self.history.edit().limits = check_limits(limits)?,
            Edit::SetSide(side) => self.history.edit().side = side,
            Edit::Steer(id, steering) => {
                steering.validate()?;
                if self.document().editable_entry(id).is_some() {
                    self.steer(id, steering);
                }
            }
            Edit::SetUnits(units) => self.history.edit().convert(units),
            Edit::SetLab(scene) => self.history.edit().lab = Some(Arc::new(scene)),
        }
        Ok(())
    }

    /// Puts `body` in place of a curve, unless it is not valid.
    pub fn replace(&mut self, id: CurveId, body: Body) -> Result<(), EditError> {
        body.validate().map_err(EditError::WouldSpoil)?;
        self.history
            .edit()
            .update(id, |entry| entry.body = Arc::new(body));
        Ok(())
    }

    pub(super) fn add(&mut self, stem: &str, body: Body) {
        let name = self.document().unused_name(stem);
        let entry = Entry {
            layer: self.layer_for_new_curves(),
            ..Entry::new(&name, body)
        };
        self.active = Some(self.history.edit().add_entry(entry));
        self.select([]);
    }

    /// Adds the curves of another document; returns their new ids.
    pub fn add_all(&mut self, other: &Document) -> Vec<CurveId> {
        let document = self.history.edit();
        let mut layers = document.layers();
        let mut add = |entry: &Entry| {
            document.add_entry(Entry {
                layer: layers.adopt(entry.layer.clone()),
                ..entry.clone()
            })
        };
        let added: Vec<CurveId> = other.entries().map(&mut add).collect();
        self.active = added.first().copied().or(self.active);
        self.select([]);
        added
    }

    /// The chosen curves, whole, as a document of their own.
    pub fn copied(&self) -> Document {
        let mut copy = Document::default();
        copy.units = self.document().units;
        copy.options = self.document().options;
        copy.side = self.document().side;
        for entry in self
            .chosen()
            .into_iter()
            .filter_map(|id| self.document().entry(id))
        {
            copy.add_entry(Entry {
                hidden: false,
                locked: false,
                ..entry.clone()
            });
        }
        copy
    }

    /// Adds and selects copies of the chosen curves, moved by `motion`.
    pub(super) fn duplicate(&mut self, motion: &Motion) -> Result<(), EditError> {
        let mut copy = self.copied();
        copy.update_all(|entry| {
            entry.name = format!("{} copy", entry.name.trim_end_matches(" copy")).into()
        });
        let added = self.add_all(&copy);
        self.select_curves(added);
        self.transform(&self.selection(), motion, Arms::Stay)
    }

    /// Removes the selected points, and any curve that is left with too few. A surface goes only
    /// whole.
    fn delete_points(&mut self) -> Result<(), EditError> {
        let mut outcome = Ok(());
        for picked in &self.selection_with_twins().curves {
            let path = picked
                .body
                .as_curve()
                .and_then(Curve::nodes)
                .filter(|nodes| nodes.has_controls());
            let shorter = path
                .as_ref()
                .and_then(|nodes| nodes.without(&picked.indices));
            let indices: BTreeSet<usize> = picked.indices.iter().copied().collect();
            if let Some(shorter) = shorter {
                outcome = self
                    .replace(picked.id, Body::Curve(shorter.into()))
                    .and(outcome);
            } else if picked.is_whole()
                || path.is_some()
                || self.change(picked.id, |curve| curve.remove_points(&indices))
                    == Some(Remains::Nothing)
            {
                self.history.edit().remove(picked.id);
            } else if picked.body.is_surface() {
                outcome = Err(EditError::PartOfSurface);
            }
        }
        self.select([]);
        outcome
    }

    fn delete_curves(&mut self) {
        self.remove(self.subject().curves.iter().map(|picked| picked.id));
    }

    pub fn remove(&mut self, curves: impl IntoIterator<Item = CurveId>) {
        for id in curves {
            self.history.edit().remove(id);
        }
    }

    pub fn set_page(&mut self, page: Option<Bounds>) {
        self.history.edit().page = page;
    }

    fn flatten(&mut self) -> Result<(), EditError> {
        self.history.edit().flatten();
        if self.document().is_in_space() {
            Err(EditError::CannotFlatten)
        } else {
            Ok(())
        }
    }

    fn set_passes_of_all(&mut self, passes: Passes) {
        self.history.edit().update_all(|entry| {
            if let Body::Surface(surface) = &*entry.body
                && entry.is_editable()
            {
                entry.body = Body::Surface(Surface {
                    passes,
                    ..surface.clone()
                })
                .into();
            }
        });
    }

    /// Changes the name or the state of each chosen curve.
    pub(super) fn mark_chosen(&mut self, mark: impl Fn(&mut Entry)) {
        for id in self.chosen() {
            self.history.edit().update(id, &mark);
        }
    }

    /// Replaces each curve of the subject for which `reshaped` gives a new one.
    fn reshape(
        &mut self,
        reshaped: impl Fn(&Curve<3>) -> Option<Curve<3>>,
    ) -> Result<(), EditError> {
        let subject = self.subject();
        let mut outcome = Ok(());
        for picked in &subject.curves {
            if let Some(curve) = picked.body.as_curve().and_then(&reshaped) {
                outcome = self.replace(picked.id, Body::Curve(curve)).and(outcome);
            }
        }
        // The selected indices may now stand for other points, so whole curves are selected.
        let had_selection = !self.selected.is_empty();
        self.select_curves(
            subject
                .curves
                .iter()
                .filter(|_| had_selection)
                .map(|picked| picked.id),
        );
        outcome
    }

    fn toggle_closed(&mut self) {
        if let Some(id) = self.active {
            self.change(id, |curve| {
                curve.set_closure(Closure::from_closed(!curve.closure().is_closed()))
            });
        }
    }

    fn raise_degree(&mut self) -> Result<(), EditError> {
        self.reshape(|curve| match curve {
            Curve::Nurbs(nurbs) => (nurbs.degree < MAX_DEGREE).then(|| nurbs.raised().into()),
            Curve::Hermite(_) | Curve::Points(_) | Curve::Formula(_) => None,
        })
    }

    /// Puts the `parts` of a split curve in its place.
    pub fn split_into(&mut self, id: CurveId, parts: Vec<Curve<3>>) -> Result<(), EditError> {
        let Some(entry) = self.document().editable_entry(id) else {
            return Ok(());
        };
        let whole = entry.clone();
        if parts.is_empty() || parts.iter().any(|part| part.validate().is_err()) {
            return Err(EditError::CannotSplit);
        }
        let mut entries = Vec::new();
        for part in parts {
            let body = Arc::new(Body::Curve(part));
            let steering = Arc::new(carried(
                self.document(),
                &whole,
                &body,
                Descent::Overlapping,
            )?);
            entries.push(Entry {
                body,
                steering,
                ..whole.clone()
            });
        }
        for (index, part) in entries.into_iter().enumerate() {
            if index == 0 {
                self.history.edit().update(id, |entry| *entry = part);
            } else {
                let name = self.document().unused_name(&whole.name).into();
                self.active = Some(self.history.edit().add_entry(Entry { name, ..part }));
            }
        }
        self.select([]);
        Ok(())
    }

    /// Adds a point to a curve where `chain`, which is that curve's, has the parameter `at`, and
    /// selects it.
    pub fn insert_point<const D: usize>(
        &mut self,
        id: CurveId,
        chain: &Chain<D>,
        at: f64,
    ) -> Result<(), EditError> {
        let curve = self.document().body(id).and_then(Body::as_curve);
        let mut finer = curve.ok_or(EditError::CannotInsert)?.resized::<D>();
        let index = finer
            .insert_point(chain, at)
            .ok_or(EditError::CannotInsert)?;
        let before = self.document().clone();
        let image = self.image_of_place(id, resized(chain.point(at) + chain.origin));
        self.change_body(id, |body| *body = finer.into())
            .ok_or(EditError::CannotInsert)?;
        let shifts = image
            .and_then(|(twin, image)| Some(self.insert_near(twin, image)? <= index && twin == id));
        let carried = self.carry_marks(&before);
        self.select_only(PointRef {
            curve: id,
            index: index + usize::from(shifts == Some(true)),
        });
        carried
    }

    /// Adds a point at the place of a curve that is nearest to `point`, and returns its index.
    fn insert_near(&mut self, id: CurveId, point: Vector<3>) -> Option<usize> {
        let (_, chain) = self.curve_and_chain(id).ok()?;
        self.change(id, |curve| {
            curve.insert_point(&chain, nearest(&chain, point).0)
        })?
    }

    /// Joins the open curves of the selection into the first, nearest ends first.
    fn join(&mut self) -> Result<(), EditError> {
        let selection = self.selection();
        let tolerance = self.document().options.tolerance;
        let curves = selection
            .curves
            .iter()
            .filter_map(|picked| Some((picked.id, picked.body.as_curve()?)));
        let (ids, open): (Vec<CurveId>, Vec<&Curve<3>>) = curves
            .filter(|(_, curve)| !curve.closure().is_closed())
            .unzip();
        let whole = joined(&open, tolerance)?;
        // The other curves go only once it is certain that the whole has a shape.
        whole.chain(tolerance).map_err(EditError::WouldSpoil)?;
        let parts: Vec<&Entry> = ids
            .iter()
            .filter_map(|id| self.document().entry(*id))
            .collect();
        let body = Body::Curve(whole);
        let steering = joined_steering(self.document(), &parts, &Arc::new(body.clone()))?;
        self.replace(ids[0], body)?;
        self.steer(ids[0], steering);
        self.remove(ids[1..].iter().copied());
        self.active = Some(ids[0]);
        self.select([]);
        Ok(())
    }
}

impl Document {
    /// `stem`, numbered if a curve already has that name.
    fn unused_name(&self, stem: &str) -> String {
        let taken: std::collections::HashSet<&str> = self
            .entries()
            .map(|entry| &*entry.name)
            .filter(|name| name.starts_with(stem))
            .collect();
        let numbered = (2..).map(|number: usize| format!("{stem} {number}"));
        std::iter::once(stem.to_owned())
            .chain(numbered)
            .find(|name| !taken.contains(&**name))
            .unwrap_or_default()
    }
}
