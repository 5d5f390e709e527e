//! When each command can run, whether it is on, and what it is called just now.

use super::command::Command;
use crate::app::App;
use crate::app::state::link::Place;
use crate::app::state::results::on_side;
use crate::curve::{Curve, MAX_DEGREE};

impl App {
    pub(crate) fn can(&self, command: Command) -> bool {
        use Command::*;
        let is_in = |workspace: crate::app::workspaces::Workspace| self.workspace == workspace;
        let (editor, totals) = (&self.editor, self.sides.totals());
        let editable = editor.active_entry().filter(|entry| entry.is_editable());
        let (has_subject, curve) =
            (!editor.selected.is_empty() || editable.is_some(), editable.and_then(|entry| entry.body.as_curve()));
        match command {
            _ if command.edits_curves() && !is_in(crate::app::workspaces::Workspace::Design) => false,
            OpenInLab => self.place_for_lab().is_some(),
            TogglePin => self.sides.is_pinned() || totals.is_settled() && totals.passes > 0,
            SaveReport => {
                let is_judged =
                    on_side!(self.sides, side => !side.judge.is_busy() && side.judge.inspection().is_some());
                is_in(crate::app::workspaces::Workspace::Inspect)
                    && totals.is_settled()
                    && totals.failed == 0
                    && is_judged
            }
            Undo => editor.history.can_undo() || self.canvas.is_sketching(),
            Redo => editor.history.can_redo(),
            Export => totals.curves > 0,
            Delete => !editor.selected.is_empty() || self.canvas.is_sketching(),
            Copy | Duplicate | Rename | ToggleHidden | ToggleLocked => editor.active.is_some(),
            Cut | DeleteCurve | MirrorLeftRight | MirrorUpDown | TurnLeft | TurnRight => has_subject,
            ToggleClosed => curve.is_some_and(|curve| !matches!(curve, Curve::Formula(_))),
            Reverse => curve.is_some(),
            RaiseDegree => matches!(curve, Some(Curve::Nurbs(nurbs)) if nurbs.degree < MAX_DEGREE),
            Split => curve.is_some() && (self.place_to_split().is_some() || editor.selection().only_point().is_some()),
            Join => editor.selection().curves.len() > 1,
            Nodes(_) => {
                !editor.selected.is_empty()
                    && curve.is_some_and(|curve| matches!(curve, Curve::Points(_)) || curve.nodes().is_some())
            }
            Flatten => editor.document().is_in_space(),
            ToggleSpace => !editor.document().is_in_space() && is_in(crate::app::workspaces::Workspace::Design),
            Look(_) => self.sides.in_space && !is_in(crate::app::workspaces::Workspace::Lab),
            AddPathAsCurve | ZoomToWorst => {
                totals.is_settled()
                    && editor
                        .active_pass()
                        .is_some_and(|pass| on_side!(self.sides, side => side.fits.analysis(pass).is_some()))
            }
            _ => true,
        }
    }

    /// Whether a command that is a switch is on.
    pub(crate) fn is_on(&self, command: Command) -> bool {
        match command {
            Command::Theme(theme) => self.preferences.theme == theme,
            Command::Tool(tool) => self.canvas.tool() == tool,
            Command::Workspace(workspace) => self.workspace == workspace,
            Command::TogglePresentation => self.presenting,
            Command::TogglePin => self.sides.is_pinned(),
            Command::TogglePlots => self.preferences.plots,
            Command::ToggleSpace => self.sides.in_space,
            Command::SnapToGrid => self.preferences.snapping.grid,
            Command::SnapToPoints => self.preferences.snapping.points,
            _ => false,
        }
    }

    pub(crate) fn label(&self, command: Command) -> String {
        let entry = self.editor.active_entry();
        match command {
            Command::OpenRecent(index) => {
                return self.preferences.recent.get(index).map(|path| path.display().to_string()).unwrap_or_default();
            }
            Command::ToggleHidden => entry.map(|entry| if entry.hidden { "Show the curve" } else { "Hide the curve" }),
            Command::ToggleLocked => {
                entry.map(|entry| if entry.locked { "Unlock the curve" } else { "Lock the curve" })
            }
            _ => None,
        }
        .unwrap_or(command.label())
        .to_owned()
    }

    pub(crate) fn recent_commands(&self) -> impl Iterator<Item = Command> + use<> {
        (0..self.preferences.recent.len()).map(Command::OpenRecent)
    }

    /// Where the context menu was opened, or else the worst place of the active curve.
    pub(crate) fn place_for_lab(&self) -> Option<Place> {
        let pass = self.editor.active_pass()?;
        let worst = Place { pass, at: self.sides.plane.fits.analysis(pass)?.fit.worst_at() };
        Some(self.canvas.menu_place.filter(|place| place.pass == pass).unwrap_or(worst))
    }

    /// Where the context menu was opened, or else where the active curve was clicked.
    pub(crate) fn place_to_split(&self) -> Option<Place> {
        let clicked = self.canvas.chosen_place.filter(|_| self.editor.selection().only_point().is_none());
        self.canvas.menu_place.or(clicked).filter(|place| Some(place.pass) == self.editor.active_pass())
    }
}
