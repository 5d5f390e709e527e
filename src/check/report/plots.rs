//! The plots of a report, as inline SVG.

use super::pictures::polyline;
use super::{MOST_PLOTS, shortened};
use crate::check::Review;
use crate::curve::Hand;
use crate::formats::svg::escape;
use crate::geometry::{Interval, round_step};
use crate::measure::{Pairing, Station, thinned};
use crate::text::significant;

/// The size of a figure, and of the area within its axes, whose left edge leaves room for numbers.
const FIGURE: [f64; 2] = [460.0, 180.0];
const AREA: [f64; 2] = [385.0, 135.0];
const CORNER: [f64; 2] = [62.0, 8.0];
const TICKS: f64 = 5.0;

struct Axes {
    length: f64,
    range: Interval,
}

impl Axes {
    fn place(&self, [walked, value]: [f64; 2]) -> [f64; 2] {
        [
            CORNER[0] + walked / self.length * AREA[0],
            CORNER[1] + (1.0 - self.range.share(value).clamp(0.0, 1.0)) * AREA[1],
        ]
    }

    fn series(&self, class: &str, points: impl Iterator<Item = [f64; 2]>) -> String {
        polyline(
            class,
            thinned(points.collect(), self.length / AREA[0])
                .into_iter()
                .map(|point| self.place(point)),
        )
    }

    fn figure(&self, body: &str, unit: &str, caption: &str) -> String {
        let ticks = |range: Interval| {
            let step = round_step(range.width() / TICKS);
            ((range.from / step).ceil() as i64..=(range.to / step).floor() as i64)
                .map(move |count| count as f64 * step)
                .filter(move |_| step.is_normal())
        };
        let text = |[x, y]: [f64; 2], anchor: &str, text: &str| {
            format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>")
        };
        let mut axes = text(
            [CORNER[0] + AREA[0] / 2.0, FIGURE[1] - 4.0],
            "middle",
            &format!("length along the curve, {unit}"),
        );
        for walked in ticks(Interval::new(0.0, self.length)) {
            let [low, high] =
                [self.range.from, self.range.to].map(|value| self.place([walked, value]));
            axes += &(polyline("grid", [low, high])
                + &text([low[0], low[1] + 15.0], "middle", &significant(walked, 6)));
        }
        for value in ticks(self.range) {
            let [left, right] = [0.0, self.length].map(|walked| self.place([walked, value]));
            axes += &(polyline("grid", [left, right])
                + &text(
                    [left[0] - 5.0, left[1] + 4.0],
                    "end",
                    &significant(value, 4),
                ));
        }
        format!(
            "<figure><svg role=\"img\" viewBox=\"0 0 {} {}\">{axes}{body}</svg><figcaption>{caption}</figcaption></figure>",
            FIGURE[0], FIGURE[1]
        )
    }
}

fn plot<const D: usize>(pairing: &Pairing<D>, unit: &str) -> String {
    let profile = pairing.profile();
    let length = profile.length();
    let room = (0.08 * profile.curvatures.width()).max(0.1 / length);
    let axes = Axes {
        length,
        range: Interval::new(profile.curvatures.from - room, profile.curvatures.to + room),
    };
    let steps = profile
        .steps
        .iter()
        .zip(pairing.proved.iter())
        .flat_map(|(step, proved)| {
            [step.from, step.to].map(|walked| [walked, proved.segment.curvature()])
        });
    let curvatures = || {
        profile
            .stations
            .iter()
            .map(|station| [station.walked, station.probe.curvature])
    };
    let is_cut_off = steps
        .clone()
        .chain(curvatures())
        .any(|[_, value]| !axes.range.surrounds(value));
    let caption = format!(
        "Curvature, 1/{unit}: the curve in black and the path in blue.{}",
        if is_cut_off {
            " Peaks are cut off at the edge of the plot."
        } else {
            ""
        }
    );
    let curvature = axes.figure(
        &(axes.series("a", steps) + &axes.series("curve", curvatures())),
        unit,
        &caption,
    );

    let widest = pairing.band.coarsest();
    let reach = 1.2 * widest.max(pairing.error_bound.min(5.0 * widest));
    let axes = Axes {
        length,
        range: Interval::new(-reach, reach),
    };
    let mut body = [Hand::Left, Hand::Right]
        .map(|hand| axes.series("band", profile.edge(&pairing.band, hand)))
        .concat();
    let point = |station: &Station<D>| [station.walked, station.probe.deviation];
    body += &axes.series("a", profile.stations.iter().map(point));
    for stretch in profile.beyond(&pairing.band) {
        body += &axes.series("bad", stretch.iter().map(point));
    }
    let caption = format!(
        "Deviation, {unit}: the dashed lines are the tolerance.{}",
        if pairing.error_bound > reach {
            " It runs off the plot."
        } else {
            ""
        }
    );
    curvature + &axes.figure(&body, unit, &caption)
}

pub(super) fn plots<const D: usize>(review: &Review<D>) -> String {
    let mut order: Vec<_> = review.matches.iter().collect();
    order.sort_by(|a, b| b.pairing.error_bound.total_cmp(&a.pairing.error_bound));
    let worst = order.iter().take(MOST_PLOTS).map(|found| {
        format!(
            "<h3>{}</h3>{}",
            escape(&found.name),
            plot(&found.pairing, review.units.symbol())
        )
    });
    shortened(order.len(), MOST_PLOTS) + &worst.collect::<String>()
}
