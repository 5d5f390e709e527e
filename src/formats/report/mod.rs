//! A review as one self-contained HTML page.

mod pictures;

use strum::VariantArray;

use self::pictures::{drawing, plots};
use super::columns::Column;
use super::number::significant;
use super::svg::escape;
use super::verdict;
use crate::document::Units;
use crate::inspect::Review;

/// The most of each that a page holds. The worst are the ones kept.
const MOST_FINDINGS: usize = 500;
const MOST_ROWS: usize = 5000;
const MOST_PLOTS: usize = 12;

const STYLE: &str = "body{font:15px/1.5 system-ui,sans-serif;color:#151924;max-width:960px;margin:2em auto;padding:0 1em}\
h1{font-size:1.7em;margin-bottom:0}h2{font-size:1.1em;margin-top:2em;color:#6247d6}h3{font-size:1em;margin-bottom:0}.pass{color:#00795a}.fail{color:#c62828}\
table{border-collapse:collapse;font-variant-numeric:tabular-nums}td,th{padding:2px 14px;text-align:right;border-bottom:1px solid #e2e5ee}\
.settings td,.settings th{text-align:left;overflow-wrap:anywhere}svg{background:#fafbfd;border:1px solid #d3d8e4;fill:none;max-width:100%}\
svg *{vector-effect:non-scaling-stroke}figure{display:inline-block;margin:4px 12px 4px 0}figcaption,.note{font-size:13px;color:#525b70}\
.a{stroke:#0072b2;stroke-width:2}.b{stroke:#dd7400;stroke-width:2}.curve{stroke:#151924}.thin{stroke-width:.5}.band{stroke:#00916a;stroke-dasharray:5 4}\
.bad{stroke:#c62828;stroke-width:2}.uncut{stroke:#c62828;stroke-width:5;opacity:.6}";

/// What a report says beside the review. All of it is plain text.
pub(crate) struct Context<'a> {
    pub title: &'a str,
    pub units: Units,
    pub settings: Vec<[String; 2]>,
    /// The name of each of the review's curves.
    pub names: Vec<String>,
}

pub(crate) fn html<const D: usize>(review: &Review<D>, context: &Context) -> String {
    let units = context.units;
    let title = escape(context.title);
    let class = if review.is_within_tolerance() {
        "pass"
    } else {
        "fail"
    };
    let items = |items: Vec<String>| {
        items
            .iter()
            .map(|item| format!("<li>{}</li>", escape(item)))
            .collect::<String>()
    };
    let excursion = review
        .excursion
        .map(|found| verdict::excursion(&found, units));
    let reasons = [verdict::deviation(review, units)]
        .into_iter()
        .chain(excursion)
        .chain(
            review
                .reasons()
                .map(|(fault, count)| verdict::reason(fault, count)),
        );
    let findings = review.findings.iter().take(MOST_FINDINGS).map(|found| {
        format!(
            "{} at {}",
            verdict::finding(review, found, units),
            verdict::place(found.point.as_slice())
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
         <h2>Settings</h2>{}\n<h2>Drawing</h2>{}\n<h2>Plots</h2>{}\n{findings}\n<h2>Segments, in {}</h2>{}\n\
         <p class=\"note\">Made by Arcwright {}.</p></body></html>\n",
        verdict::headline(review),
        items(reasons.collect()),
        settings(review, context),
        drawing(review),
        plots(review, context),
        units.symbol(),
        table(review),
        env!("CARGO_PKG_VERSION"),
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
    let limits = review.limits;
    let lengths = [
        ("Tolerance", Some(review.tolerance)),
        ("Smallest radius", limits.smallest_radius),
        ("Largest radius", limits.largest_radius),
        ("Shortest segment", limits.shortest_segment),
    ];
    let lengths = lengths.into_iter().filter_map(|(name, value)| {
        Some([
            name.to_owned(),
            format!("{} {}", significant(value?, 6), context.units.symbol()),
        ])
    });
    let rows = context
        .settings
        .iter()
        .cloned()
        .chain(lengths)
        .map(|[name, value]| {
            format!(
                "<tr><th>{}</th><td>{}</td></tr>",
                escape(&name),
                escape(&value)
            )
        });
    format!(
        "<table class=\"settings\">{}</table>",
        rows.collect::<String>()
    )
}

fn table<const D: usize>(review: &Review<D>) -> String {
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
        "{}<table><tr><th>{}</th></tr>\n{}</table>",
        shortened(review.rows.len(), MOST_ROWS),
        Column::VARIANTS
            .iter()
            .map(|column| column.heading())
            .collect::<Vec<_>>()
            .join("</th><th>"),
        order.into_iter().map(row).collect::<String>()
    )
}
