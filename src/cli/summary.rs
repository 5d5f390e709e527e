//! A short account of a fit, for people.

use crate::document::FileError;
use crate::fit::name_of;
use crate::formats::fitted::Fitted;
use crate::formats::number::{significant, upper_bound};
use crate::formats::tally::Tally;
use crate::formats::verdict;

pub(super) fn write<const D: usize>(fitted: &Fitted<D>) -> Result<Vec<u8>, FileError> {
    let unit = fitted.units.symbol();
    let method = name_of(&fitted.options.method);
    let tolerance = significant(fitted.options.tolerance, 6);
    let offset = [("offset", fitted.offset), ("kerf", fitted.kerf)]
        .into_iter()
        .find(|(_, value)| *value != 0.0)
        .map_or(String::new(), |(name, value)| {
            format!(", {name} {} {unit}", significant(value, 6))
        });
    let mut text = format!("{method}, tolerance {tolerance} {unit}{offset}\n");
    for contour in &fitted.contours {
        let path = &contour.path;
        let radius = path
            .smallest_radius()
            .map(|radius| format!(", smallest radius {} {unit}", significant(radius, 3)));
        text += &format!(
            "{}: {}, within {} {unit}{}{}\n",
            &contour.label.name.replace(char::is_control, " "),
            Tally::of(path.segments()),
            upper_bound(contour.fit.error_bound()),
            if contour.fit.is_sampled() {
                " (sampled)"
            } else if contour.fit.chain.data().is_some() {
                " at the points"
            } else {
                ""
            },
            radius.unwrap_or_default(),
        );
        let band = &contour.fit.band;
        if band
            .steps
            .iter()
            .any(|step| step.tolerance != fitted.options.tolerance)
        {
            let [finest, coarsest] =
                [band.finest(), band.coarsest()].map(|tolerance| significant(tolerance, 6));
            let range = if finest == coarsest {
                finest
            } else {
                format!("from {finest} to {coarsest}")
            };
            text += &format!("  its own tolerance is {range} {unit}\n");
        }
        if let Some(side) = contour
            .fit
            .chain
            .steering
            .side
            .filter(|_| band.hand.is_some())
        {
            text += &format!("  the path keeps to one side: {}\n", name_of(&side));
        }
        if let Some(excursion) = contour.fit.excursion() {
            text += &format!("  {}\n", verdict::excursion(&excursion, fitted.units));
        }
    }
    if fitted.contours.len() > 1 {
        text += &format!(
            "in all: {}\n",
            Tally::of(
                fitted
                    .contours
                    .iter()
                    .flat_map(|contour| contour.path.segments())
            )
        );
    }
    Ok(text.into_bytes())
}
