//! What a view can ask of the state besides an edit, and what arrives from the background in
//! return.

use std::sync::Arc;

use super::importer::Loaded;
use super::link::Place;
use super::notice::Notice;
use super::overlays::{Overlays, ViewMode};
use super::preferences::ExportSettings;
use crate::app::platform::RecoveryFolder;
use crate::check::Setup;
use crate::document::Document;
use crate::edit::Order;
use crate::formats::import::Overrides;

pub(crate) enum Request {
    /// Shows a notice, or takes the present one down.
    Notify(Option<Notice>),
    /// Marks a place in every view, for the next frame.
    PointAt(Place),
    /// The pointer is at the sample of the speed with this index.
    PointAtSpeed(usize),
    SetOverlays(ViewMode, Overlays),
    /// So many pixels of the screen make a millimetre.
    Calibrate(f64),
    SetExportSettings(Box<ExportSettings>),
    InsertPoint(Place),
    /// Splits the active curve at a place, or else at its one selected point.
    Split(Option<Place>),
    AddPathAsCurve,
    ApplyKerf,
    ChangePreview(Order),
    ApplyPreview,
    CancelPreview,
    CorrectImport(Overrides),
    DismissImportSummary,
    CancelImport,
    StopFitting,
    ResumeFitting,
    ToggleBaseline,
    ToggleSpace,
    SetUpToolpath(Setup),
    ReloadToolpath,
    UnloadToolpath,
}

/// A document that can take the place of the open one.
#[derive(Clone)]
pub(crate) enum Opening {
    Untitled {
        title: &'static str,
        document: Box<Document>,
    },
    /// A file that has already been read, so that a bad one never asks about unsaved changes.
    Loaded(Box<Loaded>),
    Recovered {
        document: Box<Document>,
        folder: Arc<RecoveryFolder>,
    },
}

impl Opening {
    pub fn untitled(title: &'static str, document: Document) -> Self {
        Self::Untitled {
            title,
            document: Box::new(document),
        }
    }
}

/// Something that has finished loading, and that the window has to show.
pub(crate) enum Arrival {
    /// It waits to be opened, since the open document may have to be saved first.
    Document(Opening),
    /// They have been added, and may be out of view.
    Curves,
    /// Curves that were copied in Arcwright have been pasted, and are selected.
    Copies,
    Toolpath,
}
