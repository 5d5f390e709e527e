//! Makes the HTML report of the review on show, and works out which checksum names its drawing.

use crate::app::state::{Results, State};
use crate::check::{Identified, Judged, report};
use crate::curve::Chain;
use crate::document::read_bytes;
use crate::fit::Fittable;
use crate::job::Job;

pub(super) fn page<const D: usize>(state: &State, results: &Results<D>) -> Option<String>
where
    Chain<D>: Fittable<D>,
    Job<D>: Judged<D>,
{
    let document = state.document();
    let inspection = results.reviewer.inspection()?;
    // Unless it is saved or imported as it is, the drawing exists only as the document in the window.
    let saved = state
        .file
        .provenance
        .path
        .as_deref()
        .filter(|path| !state.has_changes() && state.file.is_unchanged_at(path))
        .and_then(|path| read_bytes(path).ok());
    let imported = state
        .importer
        .summary(&state.editor)
        .and_then(|summary| summary.whole_file(document));
    let drawing = match (saved, imported) {
        (Some(bytes), _) => Identified::new(state.file.name().to_string(), &bytes),
        (None, Some(file)) => file.clone(),
        (None, None) => Identified::new(
            format!("{} (as it would be saved now)", state.file.name()),
            document.to_json().as_bytes(),
        ),
    };
    Some(report::html(&inspection.review, &*inspection.job, &drawing))
}
