//! The report on the review that is on show.

use crate::app::state::{Results, State};
use crate::app::widgets::Choice;
use crate::curve::Chain;
use crate::fit::Fittable;
use crate::formats::report;
use crate::formats::report::Context;
use crate::geometry::Vector;

pub(super) fn page<const D: usize>(state: &State, results: &Results<D>) -> Option<String>
where
    Chain<D>: Fittable<D>,
{
    let document = state.document();
    let inspection = results.reviewer.inspection()?;
    let path = match &results.reviewer.loaded {
        Some(loaded) => loaded.name.clone(),
        None => format!("fitted by the method {}", document.options.method.label()),
    };
    let mut settings = vec![["Path".to_owned(), path]];
    let shift = state.toolpath_shift();
    if shift != Vector::<3>::zeros() {
        settings.push(["Shift".to_owned(), format!("{:?}", shift.as_slice())]);
    }
    let names = inspection
        .curves
        .iter()
        .map(|(pass, _)| document.name_of(*pass))
        .collect();
    Some(report::html(
        &inspection.review,
        &Context {
            title: &state.file.name(),
            units: document.units,
            settings,
            names,
        },
    ))
}
