//! Says whether each command can run, whether it is on, and what it is called just now. Menus,
//! keys, buttons and the palette all ask here, so they never disagree.

use super::choices::Workspace;
use super::command::Command;
use super::tool::Tool;
use crate::app::state::{Place, State, ViewMode, with_results};
use crate::curve::{Between, Curve, MAX_DEGREE};
use crate::edit::Shaping;
use crate::geometry::resized;

/// What the window is doing, as far as it bears on commands.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Modes {
    pub workspace: Workspace,
    pub is_presenting: bool,
    pub has_dialog: bool,
    pub is_true_size: bool,
    /// Whether a lesson is on show in place of the document.
    pub is_teaching: bool,
    pub canvas: CanvasModes,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CanvasModes {
    pub tool: Tool,
    /// Whether a drawing tool has placed points that are not yet a curve.
    pub is_sketching: bool,
    /// The place on a curve that was last clicked.
    pub chosen_place: Option<Place>,
    /// The place on a curve at which the context menu is open.
    pub menu_place: Option<Place>,
    /// The index of the pin at the place that a command is about.
    pub chosen_pin: Option<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Availability<'a> {
    pub state: &'a State,
    pub modes: Modes,
}

impl Availability<'_> {
    pub fn can(&self, command: Command) -> bool {
        use super::Workspace::{Design, Inspect, Lab};
        use Command::*;
        let is_in = |workspace| self.modes.workspace == workspace;
        let editor = &self.state.editor;
        let totals = self.state.results.totals();
        let editable = editor.selected_entry().filter(|entry| entry.is_editable());
        let has_subject = !editor.selected.is_empty() || editable.is_some();
        let curve = editable.and_then(|entry| entry.body.as_curve());
        match command {
            _ if command.edits_curves() && !is_in(Design) => false,
            Undo | Redo if self.modes.is_teaching => false,
            SaveLesson => is_in(Lab),
            OpenInLab => self.place_for_lab().is_some(),
            ToggleBaseline => {
                self.state.results.has_baseline() || totals.is_settled() && totals.passes > 0
            }
            SaveReport => {
                let has_review = with_results!(self.state.results, results => results.reviewer.inspection().is_some());
                is_in(Inspect) && totals.failed == 0 && has_review && self.state.is_reviewed()
            }
            Undo => {
                editor.can_undo() || self.state.preview.is_some() || self.modes.canvas.is_sketching
            }
            Redo => editor.can_redo(),
            Export => totals.curves > 0,
            Delete => !editor.selected.is_empty() || self.modes.canvas.is_sketching,
            Copy | Duplicate | Rename | ToggleHidden | ToggleLocked => {
                editor.selected_entry().is_some()
            }
            Cut | DeleteCurve | MirrorLeftRight | MirrorUpDown | TurnLeft | TurnRight => {
                has_subject
            }
            ToggleClosed => curve.is_some_and(|curve| !matches!(curve, Curve::Formula(_))),
            Reverse => curve.is_some(),
            RaiseDegree => matches!(curve, Some(Curve::Nurbs(nurbs)) if nurbs.degree < MAX_DEGREE),
            Split => {
                curve.is_some()
                    && (self.chosen_place().is_some() || editor.selection().only_point().is_some())
            }
            Join | Align(_) => editor.selection().curves.len() > 1,
            Nodes(_) => {
                !editor.selected.is_empty()
                    && curve.is_some_and(|curve| {
                        matches!(curve, Curve::Points(_))
                            || curve.nodes().is_some()
                            || editor
                                .selection()
                                .curves
                                .iter()
                                .all(|picked| !picked.is_whole())
                    })
            }
            Straighten => {
                curve.is_some()
                    && (self.chosen_place().is_some()
                        || editor.selected.len() > 1 && !editor.has_whole_curves())
            }
            Shape(Shaping::Match(_)) => curve.is_some(),
            Shape(_) => curve.is_some() || editor.selected_entry().is_none() && totals.curves > 0,
            AddNode(_) => curve.is_some() && self.chosen_place().is_some(),
            MirrorInAxis | MirrorCopy | CentreOnAxis => {
                has_subject && editor.document().axis.is_some()
            }
            RemoveAxis => editor.document().axis.is_some(),
            CentreOnOrigin
            | Setting(super::Setting::Width | super::Setting::Height | super::Setting::Position) => {
                totals.curves > 0
            }
            Setting(super::Setting::Rounding) => self.has_selected_corner(),
            View(ViewMode::Result) | TrueSize => {
                !self.state.results.in_space && !is_in(Lab) && !is_in(Inspect)
            }
            View(_) => !is_in(Lab) && !is_in(Inspect),
            ApplyKerf => self.state.cut().is_some() && !self.state.cutter.applying.is_running(),
            Leg(between) => {
                self.chosen_leg().is_some_and(|(_, own)| own != between) && curve.is_some()
            }
            Mark(command) => self.mark_edit(command).is_some(),
            Flatten => editor.document().is_in_space(),
            ToggleSpace => !editor.document().is_in_space() && is_in(Design),
            Look(_) => self.state.results.in_space && !is_in(Lab),
            AddPathAsCurve | ZoomToWorst => {
                totals.is_settled()
                    && editor
                        .active_pass()
                        .is_some_and(|pass| self.state.results.is_fitted(pass))
            }
            _ => true,
        }
    }

    /// What a command that cannot run is waiting for, where pressing its key would otherwise seem
    /// to do nothing.
    pub fn need(&self, command: Command) -> Option<&'static str> {
        let has_curves =
            self.modes.workspace == Workspace::Design && self.state.document().count() > 0;
        match command {
            Command::Delete => Some("First select the curves or the nodes to delete."),
            Command::Straighten => Some("First click the edge, or select the nodes at its ends."),
            Command::Shape(_) => Some("First select a curve that is not locked."),
            Command::Split => {
                Some("To break a curve, first click the place on it or select one of its points.")
            }
            Command::ApplyKerf => Some("First set a kerf, and wait for its cut to show."),
            Command::Join => Some("To join curves, first select two or more."),
            Command::AddNode(_) => Some("First click the place on a curve."),
            Command::Mark(_) => Some("First click the place on a curve, its pin or its zone."),
            Command::Leg(_) => Some("First click point data between two of its points."),
            _ => None,
        }
        .filter(|_| has_curves)
    }

    /// Whether a command that is a switch is on.
    pub fn is_on(&self, command: Command) -> bool {
        match command {
            Command::Theme(theme) => self.state.preferences.theme == theme,
            Command::View(mode) => self.state.view_mode() == mode,
            Command::TrueSize => self.modes.is_true_size,
            Command::Tool(tool) => self.modes.canvas.tool == tool,
            Command::Workspace(workspace) => self.modes.workspace == workspace,
            Command::TogglePresentation => self.modes.is_presenting,
            Command::ToggleWhiteSlides => self.state.preferences.slides_on_white,
            Command::ToggleBaseline => self.state.results.has_baseline(),
            Command::ToggleSymmetry => self.state.editor.live_axis().is_some(),
            Command::Shape(shaping) => self
                .state
                .preview
                .as_ref()
                .is_some_and(|preview| preview.order.shaping == shaping),
            Command::TogglePlots => self.state.preferences.plots,
            Command::ToggleSpace => self.state.results.in_space,
            Command::SnapToGrid => self.state.preferences.snapping.grid,
            Command::SnapToPoints => self.state.preferences.snapping.points,
            _ => false,
        }
    }

    pub fn label(&self, command: Command) -> String {
        let label = match (command, self.state.editor.selected_entry()) {
            (Command::Delete, _) if self.state.editor.has_whole_curves() => "Delete",
            (Command::OpenRecent(index), _) => {
                let path = self.state.preferences.recent.get(index);
                return path.map_or(String::new(), |path| path.display().to_string());
            }
            (Command::ToggleHidden, Some(entry)) if entry.hidden => "Show the curve",
            (Command::ToggleHidden, Some(_)) => "Hide the curve",
            (Command::ToggleLocked, Some(entry)) if entry.locked => "Unlock the curve",
            (Command::ToggleLocked, Some(_)) => "Lock the curve",
            _ => command.label(),
        };
        label.to_owned()
    }

    /// Whether a selected point is at a corner, or a curve with a corner is selected whole.
    fn has_selected_corner(&self) -> bool {
        /// Only this many curves, and points of each, are looked at, since this is asked in every
        /// frame. A corner beyond them is missed.
        const LOOKED_AT: usize = 50;
        let selection = self.state.editor.selection();
        let reach = self.state.document().options.tolerance;
        with_results!(self.state.results, results => selection.curves.iter().take(LOOKED_AT).any(|picked| {
            let slot = results.fits.slot(picked.id).filter(|_| !picked.body.is_surface());
            slot.and_then(|slot| slot.chains().first()).is_some_and(|chain| {
                let mut corners = chain.pieces.iter().filter(|piece| piece.corner > 0.0);
                corners.any(|piece| {
                    let corner = resized(piece.bezier.start() + chain.origin);
                    let is_here = |index: &usize| (picked.body.points()[*index] - corner).norm() <= reach;
                    picked.is_whole() || picked.indices.iter().take(LOOKED_AT).any(is_here)
                })
            })
        }))
    }

    pub fn recent_commands(&self) -> impl Iterator<Item = Command> + use<> {
        (0..self.state.preferences.recent.len()).map(Command::OpenRecent)
    }

    /// Where the context menu was opened, or else the worst place of the active curve.
    pub fn place_for_lab(&self) -> Option<Place> {
        let pass = self.state.editor.active_pass()?;
        let worst = Place {
            pass,
            at: self
                .state
                .results
                .plane
                .fits
                .analysis(pass)?
                .pairing
                .worst_at(),
        };
        Some(
            self.modes
                .canvas
                .menu_place
                .filter(|place| place.pass == pass)
                .unwrap_or(worst),
        )
    }

    /// The index of the leg of point data at the chosen place, and the choice that it has.
    pub fn chosen_leg(&self) -> Option<(usize, Between)> {
        let Place { pass, at } = self.chosen_place()?;
        let index = with_results!(self.state.results, results => results.fits.current_chain(pass)?.leg_at(at))?;
        let Curve::Points(data) = self.state.editor.active_curve()? else {
            return None;
        };
        Some((index, *data.legs.get(index)?))
    }

    /// Where the context menu was opened, or else where the active curve was clicked.
    pub fn chosen_place(&self) -> Option<Place> {
        let clicked = self
            .modes
            .canvas
            .chosen_place
            .filter(|_| self.state.editor.selection().only_point().is_none());
        self.modes
            .canvas
            .menu_place
            .or(clicked)
            .filter(|place| Some(place.pass) == self.state.editor.active_pass())
    }
}
