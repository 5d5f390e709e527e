//! A review as one self-contained HTML page.

use nalgebra::Matrix3;
use strum::VariantArray;

use super::columns::Column;
use super::number::significant;
use super::svg::escape;
use super::verdict;
use crate::curve::Resolution;
use crate::document::Units;
use crate::geometry::{Bounds, Interval, Vector, Viewport};
use crate::inspect::{Match, Review, Row, Stroke};
use crate::measure::{Profile, thinned};

/// The most of each that a page holds. The worst are the ones kept.
const MOST_FINDINGS: usize = 500;
const MOST_ROWS: usize = 5000;
const MOST_PLOTS: usize = 12;

/// Space is drawn as seen from the front right, and a little from above.
const OBLIQUE: Matrix3<f64> = Matrix3::new(0.866, 0.5, 0.0, -0.25, 0.433, 0.866, 0.433, -0.75, 0.5);

const PLOT_SIZE: [f64; 2] = [440.0, 130.0];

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
    let reasons = [verdict::deviation(review, units)].into_iter().chain(
        review
            .reasons()
            .map(|(fault, count)| verdict::reason(fault, count)),
    );
    let findings = review.findings.iter().take(MOST_FINDINGS).map(|found| {
        format!(
            "{} at {}",
            verdict::finding(review, found, units),
            verdict::place(found)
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

fn polyline(class: &str, points: impl IntoIterator<Item = [f64; 2]>) -> String {
    let points: Vec<String> = points
        .into_iter()
        .map(|[x, y]| format!("{x:.1},{y:.1}"))
        .collect();
    format!(
        "<polyline class=\"{class}\" points=\"{}\"/>",
        points.join(" ")
    )
}

fn drawing<const D: usize>(review: &Review<D>) -> String {
    const WIDTH: f64 = 920.0;
    const GREATEST_HEIGHT: f64 = 600.0;
    let boxes = review
        .matches
        .iter()
        .map(|found| found.fit.chain.bounds)
        .chain([review.segment_index.bounds()]);
    let space = Bounds::union(boxes);
    let space = space.grown(space.diagonal() / 30.0);
    let oblique = Viewport {
        axes: OBLIQUE,
        window: Bounds::of([]),
    };
    let bounds = oblique.shadow(&space);
    let size = bounds.max - bounds.min;
    let scale = (WIDTH / size.x).min(GREATEST_HEIGHT / size.y);
    let place = |point: Vector<D>| {
        let seen = oblique.flat(point);
        [
            (seen.x - bounds.min.x) * scale,
            (bounds.max.y - seen.y) * scale,
        ]
    };
    let mut body = String::new();
    for Row {
        stroke: Stroke { segment, .. },
        number,
        ..
    } in &review.rows
    {
        // Enough legs to stay within a quarter of a pixel.
        let legs = (segment.sweep().abs() * segment.length() * scale / 2.0)
            .sqrt()
            .ceil()
            .max(1.0);
        body += &polyline(
            ["a", "b"][number % 2],
            (0..=legs as usize).map(|leg| place(segment.point(leg as f64 / legs))),
        );
    }
    for Match { fit, uncut, .. } in &review.matches {
        let resolution = Resolution {
            flatness: 0.2 / scale,
            step: if uncut.is_empty() {
                f64::INFINITY
            } else {
                3.0 / scale
            },
        };
        let samples = fit
            .chain
            .visible(&Viewport::from_above(space.resized()), resolution)
            .concat();
        let along = |range: Interval| {
            samples
                .iter()
                .filter(move |at| range.from <= **at && **at <= range.to)
                .map(|at| place(fit.chain.point(*at) + fit.chain.origin))
        };
        body += &polyline("curve thin", along(fit.chain.whole()));
        for range in uncut {
            body += &polyline("uncut", along(*range));
        }
    }
    for [x, y] in review
        .findings
        .iter()
        .take(MOST_FINDINGS)
        .map(|finding| place(finding.point))
    {
        body += &format!("<circle class=\"bad\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"6\"/>");
    }
    let (width, height) = ((size.x * scale).ceil(), (size.y * scale).ceil());
    format!(
        "<svg role=\"img\" width=\"{width}\" viewBox=\"0 0 {width} {height}\">{body}</svg><p class=\"note\">Segments alternate in blue and orange over the thin curves. Findings are red.</p>"
    )
}

fn plots<const D: usize>(review: &Review<D>, context: &Context) -> String {
    let mut order: Vec<usize> = (0..review.matches.len()).collect();
    order.sort_by(|a, b| {
        review.matches[*b]
            .fit
            .error_bound()
            .total_cmp(&review.matches[*a].fit.error_bound())
    });
    let unit = context.units.symbol();
    let plot = |&index: &usize| {
        let fit = &review.matches[index].fit;
        let profile = Profile::new(&fit.chain, &fit.proved);
        let series = |class: &str, range: Interval, points: Vec<[f64; 2]>| {
            let placed = thinned(points, profile.length() / PLOT_SIZE[0])
                .into_iter()
                .map(|[walked, value]| {
                    [
                        walked / profile.length() * PLOT_SIZE[0],
                        (0.95 - 0.9 * range.share(value).clamp(-1.0, 2.0)) * PLOT_SIZE[1],
                    ]
                });
            polyline(class, placed)
        };
        let figure = |body: String, caption: String| {
            format!(
                "<figure><svg role=\"img\" width=\"{}\" height=\"{}\">{body}</svg><figcaption>{caption}</figcaption></figure>",
                PLOT_SIZE[0], PLOT_SIZE[1]
            )
        };
        let range = profile.curvatures;
        let reach = review
            .tolerance
            .max(fit.error_bound().min(5.0 * review.tolerance));
        let steps = profile
            .steps
            .iter()
            .zip(&fit.proved)
            .flat_map(|(step, proved)| {
                [step.from, step.to].map(|walked| [walked, proved.segment.curvature()])
            });
        let curvature = series("a", range, steps.collect())
            + &series(
                "curve",
                range,
                profile
                    .stations
                    .iter()
                    .map(|station| [station.walked, station.probe.curvature])
                    .collect(),
            );
        let band = Interval::new(-reach, reach);
        let edges = [-review.tolerance, review.tolerance]
            .map(|edge| series("band", band, vec![[0.0, edge], [profile.length(), edge]]));
        let deviation = edges.concat()
            + &series(
                "a",
                band,
                profile
                    .stations
                    .iter()
                    .map(|station| [station.walked, station.probe.deviation])
                    .collect(),
            );
        format!("<h3>{}</h3>", escape(&context.names[index]))
            + &figure(
                curvature,
                format!(
                    "Curvature, from {} to {} per {unit}, along {} {unit}",
                    significant(range.from, 3),
                    significant(range.to, 3),
                    significant(profile.length(), 4)
                ),
            )
            + &figure(
                deviation,
                "Deviation; the dashed lines are the tolerance".to_owned(),
            )
    };
    shortened(order.len(), MOST_PLOTS)
        + &order.iter().take(MOST_PLOTS).map(plot).collect::<String>()
}

fn table<const D: usize>(review: &Review<D>) -> String {
    let mut order: Vec<usize> = (0..review.rows.len()).collect();
    order.sort_by(|a, b| review.rows[*b].error.total_cmp(&review.rows[*a].error));
    order.truncate(MOST_ROWS);
    order.sort_unstable();
    let row = |index: usize| {
        let class = if review.rows[index].error > review.tolerance {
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
