//! The drawing and the plots of a report, as inline SVG.

use nalgebra::Matrix3;

use super::{Context, MOST_FINDINGS, MOST_PLOTS, shortened};
use crate::curve::{Hand, Resolution};
use crate::formats::number::significant;
use crate::formats::svg::escape;
use crate::geometry::{Bounds, Interval, Vector, Viewport};
use crate::inspect::{Match, Review, Row, Stroke};
use crate::measure::{Profile, thinned};

/// Space is drawn as seen from the front right, and a little from above.
const OBLIQUE: Matrix3<f64> = Matrix3::new(0.866, 0.5, 0.0, -0.25, 0.433, 0.866, 0.433, -0.75, 0.5);

const PLOT_SIZE: [f64; 2] = [440.0, 130.0];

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

pub(super) fn drawing<const D: usize>(review: &Review<D>) -> String {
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

pub(super) fn plots<const D: usize>(review: &Review<D>, context: &Context) -> String {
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
        let widest = fit.band.coarsest();
        let reach = widest.max(fit.error_bound().min(5.0 * widest));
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
        let edges = [Hand::Left, Hand::Right]
            .map(|hand| series("band", band, profile.edge(&fit.band, hand).collect()));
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
