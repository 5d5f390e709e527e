//! Keeps unsaved work in the browser's own database, and offers back what a closed page left.

use std::sync::Arc;
use std::time::Duration;

use egui::Context;
use web_time::Instant;

use super::host;
use crate::app::platform::{LeftBy, rest_after};
use crate::document::{Document, FileError};
use crate::edit::{Editor, Provenance, Revision};

/// All the pages of a site share one database.
pub(crate) struct RecoveryRoot;

/// The work that one page left.
pub(crate) struct RecoveryFolder {
    key: String,
    pub provenance: Provenance,
    json: String,
    /// When it was stored, in milliseconds since 1970.
    time: f64,
    left_by: LeftBy,
}

impl RecoveryFolder {
    pub fn document(&self) -> Result<Document, FileError> {
        Document::from_json(&self.json)
    }

    pub fn age(&self) -> Option<Duration> {
        Duration::try_from_secs_f64((js_sys::Date::now() - self.time) / 1000.0).ok()
    }

    pub fn left_by(&self) -> LeftBy {
        self.left_by
    }

    pub fn remove(&self) {
        host::discard(&self.key);
    }
}

/// What a copy is of.
#[derive(PartialEq)]
struct Stored {
    revision: Revision,
    provenance: Provenance,
    is_unsaved: bool,
}

pub(crate) struct Autosave {
    context: Context,
    stored: Option<Stored>,
    resting_until: Instant,
}

impl Autosave {
    pub fn start(context: &Context, _root: RecoveryRoot) -> Self {
        Self {
            context: context.clone(),
            stored: None,
            resting_until: Instant::now(),
        }
    }

    /// Keeps the editor's document for a reload, and for other pages too if it `is_unsaved`. The copy that the document
    /// `replaces` is removed in the same transaction.
    pub fn follow(
        &mut self,
        editor: &Editor,
        provenance: &Provenance,
        is_unsaved: bool,
        replaces: Option<Arc<RecoveryFolder>>,
    ) {
        let wanted = Some(Stored {
            revision: editor.revision(),
            provenance: provenance.clone(),
            is_unsaved,
        });
        let (is_outdated, began) = (wanted != self.stored, Instant::now());
        let is_put_off =
            is_outdated && is_unsaved && began < self.resting_until && replaces.is_none();
        if is_put_off {
            self.context
                .request_repaint_after(self.resting_until - began);
        } else if is_outdated {
            let provenance = serde_json::to_string(provenance).unwrap_or_default();
            let json = editor.document().to_json();
            if is_unsaved {
                host::keep(
                    &provenance,
                    &json,
                    replaces.iter().map(|old| old.key.clone()).collect(),
                );
                self.resting_until = Instant::now() + rest_after(began.elapsed());
            } else {
                host::keep_saved(&provenance, &json);
            }
            self.stored = wanted;
        }
        host::set_unkept(is_put_off);
    }

    /// Why storing has begun to fail, once.
    pub fn take_failure(&self) -> Option<FileError> {
        host::take_failure().map(FileError::unsupported)
    }

    /// The work that pages left when they were closed, the newest last.
    pub fn abandoned(&self) -> Vec<Arc<RecoveryFolder>> {
        let folder = |kept: host::Kept| RecoveryFolder {
            key: kept.key(),
            provenance: serde_json::from_str(&kept.provenance()).unwrap_or_default(),
            json: kept.document(),
            time: kept.time(),
            left_by: if kept.is_own() {
                LeftBy::Reload {
                    was_saved: kept.is_saved(),
                }
            } else {
                LeftBy::Another
            },
        };
        host::abandoned()
            .into_iter()
            .map(folder)
            .map(Arc::new)
            .collect()
    }
}
