//! A review as one self-contained HTML page.

mod pictures;
mod plots;

use std::time::{SystemTime, UNIX_EPOCH};

use clap::ValueEnum;
use sha2::{Digest, Sha256};
use strum::VariantArray;

use self::pictures::drawing;
use self::plots::plots;
use super::Setup;
use super::columns::Column;
use super::verdict;
use crate::check::Review;
use crate::document::{Controller, Document, Units};
use crate::formats::svg::escape;
use crate::text::significant;

/// The most of each that a page holds. The worst are the ones kept.
const MOST_FINDINGS: usize = 500;
const MOST_ROWS: usize = 5000;
const MOST_PLOTS: usize = 12;

const STYLE: &str = include_str!("style.css");

/// A file that a report is about.
#[derive(Clone)]
pub(crate) struct Identified {
    pub name: String,
    /// Its SHA-256, in hexadecimal.
    pub checksum: String,
}

impl Identified {
    pub fn new(name: String, bytes: &[u8]) -> Self {
        Self {
            name,
            checksum: Sha256::digest(bytes)
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect(),
        }
    }
}

/// What a report says beside the review. All of it is plain text.
pub(crate) struct Context<'a> {
    pub drawing: Identified,
    /// `None` for our own fit.
    pub toolpath: Option<Identified>,
    pub document: &'a Document,
    pub setup: Setup,
    /// The name of each of the review's curves.
    pub names: Vec<String>,
}

pub(crate) fn html<const D: usize>(review: &Review<D>, context: &Context) -> String {
    let units = context.document.units;
    let title = escape(&context.toolpath.as_ref().unwrap_or(&context.drawing).name);
    let class = if review.passes() { "pass" } else { "fail" };
    let items = |items: Vec<String>| {
        items
            .iter()
            .map(|item| format!("<li>{}</li>", escape(item)))
            .collect::<String>()
    };
    let excursion = review
        .excursion
        .map(|found| verdict::excursion(&found, units));
    let reasons = [format!(
        "{} ({})",
        verdict::deviation(review, units),
        verdict::basis(review)
    )]
    .into_iter()
    .chain(excursion)
    .chain(
        review
            .reasons()
            .map(|(fault, count)| verdict::reason(fault, count)),
    )
    .chain(
        review
            .context
            .explanation
            .map(|found| verdict::explanation(&found, units)),
    )
    .chain(
        review
            .context
            .notes
            .iter()
            .map(|note| format!("recognised: {}", verdict::note(note, units))),
    )
    .chain(review.context.notices.iter().cloned());
    let findings = review.findings.iter().take(MOST_FINDINGS).map(|found| {
        format!(
            "{} at {}",
            verdict::finding(review, found, units),
            crate::text::place(found.point.as_slice())
        )
    });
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
         <div class=\"signing\"><span>Checked by</span><span>Signature</span><span>Date</span></div>\n\
         <h2>Drawing</h2>{}\n{findings}\n<h2>Plots</h2>{}\n<h2>Segments</h2>{}\n</body></html>\n",
        verdict::headline(review),
        items(reasons.collect()),
        settings(review, context),
        drawing(review),
        plots(review, context),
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

fn settings<const D: usize>(review: &Review<D>, context: &Context) -> String {
    let Context {
        document, setup, ..
    } = context;
    let (limits, units) = (review.limits, document.units);
    let length = |value: f64| format!("{} {}", significant(value, 6), units.symbol());
    let file = |file: &Identified| format!("{}, SHA-256 {}", file.name, file.checksum);
    let is_foreign = context.toolpath.is_some();
    let method = document
        .options
        .method
        .to_possible_value()
        .map(|value| format!("Arcwright's own fit, by the method {}", value.get_name()));
    let basis = if review.is_sampled() {
        "Sampled: it is measured at points, and is not a proof"
    } else {
        "Proved: no point of the curves or of the cuts is farther off"
    };
    let rows = [
        ("Toolpath", context.toolpath.as_ref().map(file).or(method)),
        ("Drawing", Some(file(&context.drawing))),
        (
            "Made",
            Some(format!(
                "{} by Arcwright {}",
                humantime::format_rfc3339_seconds(SystemTime::now().max(UNIX_EPOCH)),
                env!("CARGO_PKG_VERSION")
            )),
        ),
        ("Deviation", Some(basis.to_owned())),
        ("Tolerance", Some(length(review.tolerance))),
        (
            "Kerf",
            (is_foreign && document.kerf != 0.0).then(|| length(document.kerf)),
        ),
        (
            "Offset",
            (is_foreign && document.offset != 0.0).then(|| length(document.offset)),
        ),
        (
            "Top of the stock",
            is_foreign.then(|| length(setup.top_for(document))),
        ),
        (
            "Controller",
            is_foreign.then(|| {
                setup
                    .controller
                    .map_or("none chosen", Controller::name)
                    .to_owned()
            }),
        ),
        (
            "Placement",
            Some(verdict::placement(&review.context.placement, units))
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
