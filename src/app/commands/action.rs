//! What a view hands back to the shell: a command, an edit, a request, or something about files.

use std::path::PathBuf;
use std::sync::Arc;

use strum::VariantArray;

use super::choices::PictureSetup;
use super::command::Command;
use crate::app::state::{Destination, Opening, Place, Request};
use crate::edit::{Edit, Revision};
use crate::formats::sniff::Kind;
use crate::geometry::Vector;

pub(crate) enum Action {
    Run(Command),
    Edit(Edit),
    Request(Request),
    /// Brings a place that was clicked in a plot into view.
    ShowPlace(Place),
    /// Shows what is within `reach` of a point.
    ShowPoint {
        point: Vector<3>,
        reach: f64,
    },
    /// Leaves the document, asking first if it has changes.
    Leave(PendingAction),
    /// Leaves the document, and gives up its changes.
    Discard(PendingAction),
    SaveAndLeave(PendingAction),
    ChoosePath(PathUse),
    /// Makes a picture of the view, and asks where to save it.
    SavePicture(PictureSetup),
    /// Uses a path. An error goes to the prompt that it was typed in, or else to a notice.
    UsePath(PathBuf, PathUse),
}

/// Something that would take the open document away, and so may have to wait until that is saved.
#[derive(Clone)]
pub(crate) enum PendingAction {
    Open(Opening),
    Quit,
}

pub(crate) const LESSON_EXTENSION: &str = "lesson";

/// What a path is wanted for.
#[derive(Clone)]
pub(crate) enum PathUse {
    Read(Destination),
    Toolpath,
    Lesson,
    /// Writes something that was derived from the document at `revision`.
    Write {
        bytes: Arc<[u8]>,
        extension: &'static str,
        revision: Revision,
    },
    /// Saves the document, and then does what was waiting for that.
    Save(Option<PendingAction>),
}

impl PathUse {
    /// The extension of the file that is written, if one is.
    pub fn written_extension(&self) -> Option<&'static str> {
        match self {
            Self::Save(_) => Some("json"),
            Self::Write { extension, .. } => Some(extension),
            Self::Read(_) | Self::Toolpath | Self::Lesson => None,
        }
    }

    /// The extensions that the system's dialog lists.
    pub fn extensions(&self) -> Vec<&'static str> {
        let is_toolpath = matches!(self, Self::Toolpath);
        let is_listed = |kind: &&Kind| match kind {
            Kind::Json | Kind::Svg | Kind::Dxf | Kind::Gcode => true,
            Kind::Table | Kind::Patches => !is_toolpath,
        };
        let readable = Kind::VARIANTS
            .iter()
            .filter(is_listed)
            .flat_map(|kind| kind.extensions());
        match self.written_extension() {
            Some(extension) => vec![extension],
            None if matches!(self, Self::Lesson) => vec![LESSON_EXTENSION],
            None => readable.copied().chain(["txt"]).collect(),
        }
    }
}
