//! The workspaces, and what differs between them.

pub(crate) mod compare;
pub(crate) mod design;
pub(crate) mod inspect;
pub(crate) mod lab;

use egui::Ui;
use strum::VariantArray;

use super::App;
use super::canvas::Viewer;
use super::widgets::Choice;

#[derive(Clone, Copy, Debug, PartialEq, VariantArray)]
pub(crate) enum Workspace {
    Design,
    Lab,
    Compare,
    Inspect,
}

impl Choice for Workspace {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Design => "Design",
            Self::Lab => "Biarc lab",
            Self::Compare => "Compare",
            Self::Inspect => "Inspect",
        }
    }
}

impl App {
    pub(crate) fn show_workspace(&mut self, ui: &mut Ui, has_keyboard: bool) {
        match self.workspace {
            Workspace::Design => self.design_workspace(ui, has_keyboard),
            Workspace::Lab => self.lab_workspace(ui, has_keyboard),
            Workspace::Compare => self.compare_workspace(ui, has_keyboard),
            Workspace::Inspect => self.inspect_workspace(ui, has_keyboard),
        }
    }

    /// The drawing area that is on show.
    pub(crate) fn viewer(&mut self) -> &mut Viewer {
        match self.workspace {
            Workspace::Lab => self.lab.viewer(),
            Workspace::Inspect => &mut self.inspector.viewer,
            _ => &mut self.canvas.viewer,
        }
    }

    pub(crate) fn hint(&self) -> &'static str {
        match self.workspace {
            Workspace::Design => self.canvas.hint(),
            Workspace::Lab => self.lab.page.tip(),
            Workspace::Compare => {
                "Click a point of the plot, or a method in the table, to use it. Pin a fit to see what a change does."
            }
            Workspace::Inspect => {
                "Point at a curve to probe it; click to find its row. N and B step through the findings."
            }
        }
    }
}
