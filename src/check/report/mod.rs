//! Writes a review as one HTML page that needs no other file, so that it can be signed and kept
//! with the part.

mod pictures;
mod plots;

use std::time::UNIX_EPOCH;

use strum::VariantArray;

use self::plots::plots;
use super::columns::Column;
use super::review::Author;
use super::{Identified, Judged, Review, verdict};
use crate::document::{Controller, Units};
use crate::fit::name_of;
use crate::formats::svg::escape;
use crate::job::Compensation;
use crate::text::significant;

/// The most of each that a page holds. The worst are the ones kept.
const MOST_FINDINGS: usize = 500;
const MOST_ROWS: usize = 5000;
const MOST_PLOTS: usize = 12;

const STYLE: &str = include_str!("style.css");

/// The page for `review`, which is of the curves in `drawing`.
pub(crate) fn html<const D: usize>(
    review: &Review<D>,
    job: &impl Judged<D>,
    drawing: &Identified,
) -> String {
    let parts = job
        .taken_as()
        .unwrap_or_else(|error| Some(format!("not known; {error}")));
    let units = review.units;
    let title = escape(match &review.author {
        Author::Arcwright(_) => &drawing.name,
        Author::Other { file, .. } => &file.name,
    });
    let class = if review.passes() { "pass" } else { "fail" };
    let items = |items: Vec<String>| {
        items
            .iter()
            .map(|item| format!("<li>{}</li>", escape(item)))
            .collect::<String>()
    };
    let excursion = review
        .excursion()
        .map(|found| verdict::excursion(&found, units));
    let reasons = [format!(
        "{} ({})",
        verdict::deviation(review),
        verdict::basis(review)
    )]
    .into_iter()
    .chain(excursion)
    .chain(
        Some(verdict::placement(&review.setup().placement, units))
            .filter(|text| !text.is_empty())
            .map(|text| format!("this holds only for the toolpath {text}")),
    )
    .chain(verdict::reasons(review))
    .chain(
        verdict::depths(review)
            .into_iter()
            .map(|depth| format!("depth: {depth}")),
    )
    .chain(
        review
            .explanation
            .map(|found| verdict::explanation(&found, units)),
    )
    .chain(
        review
            .notes
            .iter()
            .map(|note| format!("recognised: {}", verdict::note(note, units))),
    )
    .chain(
        review
            .drawing_notices
            .iter()
            .chain(&review.notices)
            .map(ToString::to_string),
    );
    let findings = review
        .findings
        .iter()
        .take(MOST_FINDINGS)
        .map(|found| verdict::located(review, found));
    let findings = match review.findings.len() {
        0 => String::new(),
        count => format!(
            "<h2>Findings</h2>{}<ol>{}</ol>",
            shortened(count, MOST_FINDINGS),
            items(findings.collect())
        ),
    };
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\
         <title>{title}</title><style>{STYLE}</style></head><body>\n<h1>{title}: <span class=\"{class}\">{}</span></h1><ul>{}</ul>\n\
         <h2>What was checked</h2>{}\n\
         <h2>What was not checked</h2><ul>{}</ul>\n\
         <div class=\"signing\"><span>Checked by</span><span>Signature</span><span>Date</span></div>\n\
         <h2>Drawing</h2>{}\n{findings}\n<h2>Plots</h2>{}\n<h2>Segments</h2>{}\n</body></html>\n",
        verdict::headline(review),
        items(reasons.collect()),
        settings(review, drawing, parts),
        items(verdict::not_checked(review)),
        pictures::drawing(review),
        plots(review),
        table(review, units)
    )
}

fn shortened(count: usize, most: usize) -> String {
    if count > most {
        format!("<p class=\"note\">The worst {most} of {count} are shown.</p>")
    } else {
        String::new()
    }
}

fn settings<const D: usize>(
    review: &Review<D>,
    drawing: &Identified,
    parts: Option<String>,
) -> String {
    let (limits, units) = (review.limits, review.units);
    let length = |value: f64| format!("{} {}", significant(value, 6), units.symbol());
    let file = |file: &Identified| format!("{}, SHA-256 {}", file.name, file.checksum);
    let (toolpath, top) = match &review.author {
        Author::Arcwright(method) => (
            format!("Arcwright's own fit, by the method {}", name_of(method)),
            None,
        ),
        Author::Other { file: own, top, .. } => (file(own), Some(*top)),
    };
    let setup = review.setup();
    let chosen = setup.controller.map_or("none chosen", Controller::name);
    let controller = verdict::dialect(review)
        .filter(|_| setup.controller.is_none())
        .map_or(chosen.to_owned(), |dialect| {
            format!("{chosen}; judged {dialect}")
        });
    let accepted: Vec<String> = setup.accepted.iter().map(|fault| name_of(&fault)).collect();
    let basis = if review.is_sampled() {
        "Sampled: it is measured at points, and is not a proof"
    } else {
        "Proved: no point of the curves or of the cuts is farther off"
    };
    let rows = [
        ("Toolpath", Some(toolpath)),
        ("Drawing", Some(file(drawing))),
        ("Taken as", parts),
        (
            "Made",
            Some(format!(
                "{} by Arcwright {}",
                humantime::format_rfc3339_seconds(
                    UNIX_EPOCH + web_time::UNIX_EPOCH.elapsed().unwrap_or_default()
                ),
                env!("CARGO_PKG_VERSION")
            )),
        ),
        ("Deviation", Some(basis.to_owned())),
        ("Tolerance", Some(length(review.tolerance))),
        match review.compensation {
            Compensation::OnLine => ("Kerf", None),
            Compensation::Kerf(width) => ("Kerf", Some(length(width))),
            Compensation::Offset(distance) => ("Offset", Some(length(distance))),
        },
        ("Top of the stock", top.map(length)),
        ("Thickness", setup.thickness.map(length)),
        ("Controller", top.map(|_| controller)),
        (
            "Accepted without failing",
            (!accepted.is_empty()).then(|| accepted.join(", ")),
        ),
        (
            "Placement",
            Some(verdict::placement(&review.setup().placement, units))
                .filter(|text| !text.is_empty()),
        ),
        ("Smallest radius", limits.smallest_radius.map(length)),
        ("Largest radius", limits.largest_radius.map(length)),
        ("Shortest segment", limits.shortest_segment.map(length)),
    ];
    let rows = rows.into_iter().filter_map(|(name, value)| {
        Some(format!(
            "<tr><th>{name}</th><td>{}</td></tr>",
            escape(&value?)
        ))
    });
    format!(
        "<table class=\"settings\">{}</table>",
        rows.collect::<String>()
    )
}

fn table<const D: usize>(review: &Review<D>, units: Units) -> String {
    let mut order: Vec<usize> = (0..review.rows.len()).collect();
    order.sort_by(|a, b| review.rows[*b].error.total_cmp(&review.rows[*a].error));
    order.truncate(MOST_ROWS);
    order.sort_unstable();
    let row = |index: usize| {
        let class = if review.rows[index].error > review.rows[index].tolerance {
            " class=\"fail\""
        } else {
            ""
        };
        format!(
            "<tr{class}><td>{}</td></tr>\n",
            Column::VARIANTS
                .iter()
                .map(|column| column.cell(review, index))
                .collect::<Vec<_>>()
                .join("</td><td>")
        )
    };
    format!(
        "{}<table class=\"segments\"><thead><tr><th>{}</th></tr></thead>\n{}</table>",
        shortened(review.rows.len(), MOST_ROWS),
        Column::VARIANTS
            .iter()
            .map(|column| column.heading(units))
            .collect::<Vec<_>>()
            .join("</th><th>"),
        order.into_iter().map(row).collect::<String>()
    )
}
