//! Narrows the plots of a long path to the part that the canvas shows. A viewport goes in, and a
//! range of lengths along the curve comes out.

use egui::{Context, Id};

use super::profile::Plots;
use crate::curve::Resolution;
use crate::geometry::{Interval, Viewport};

/// The plots of a path with more segments than this follow the view. Shorter paths can be read
/// whole, and their plots are better kept still.
const LONG_PATH: usize = 32;
/// Stretches in view are plotted together if they fill this share of the plot, and otherwise only
/// the longest is. Less spends more of the plot on what is out of view.
const LEAST_FILL: f64 = 0.5;
/// The ends of the stretches are found to this share of the view. Less takes more samples.
const PRECISION: f64 = 0.02;

/// The plots reach at least this share of the curve to each side. A narrower plot would fall
/// between the samples of the profile.
const SHORTEST_SHARE: f64 = 1e-3;

/// The part of a curve that the plots turn to.
#[derive(Clone, Copy)]
pub(super) enum PlotSpan {
    Whole,
    /// Between these lengths along the curve.
    Part(Interval),
}

impl<const D: usize> Plots<'_, D> {
    /// `None` unless the view has just changed, so that the plots can still be zoomed by hand.
    pub(super) fn span_to_follow(&self, context: &Context) -> Option<PlotSpan> {
        let id = Id::unique("followed view");
        let now = (
            self.document,
            self.pass,
            self.viewport.window,
            self.viewport.axes,
        );
        if self.pairing.proved.len() <= LONG_PATH
            || context.data(|data| data.get_temp(id)) == Some(now)
        {
            return None;
        }
        context.data_mut(|data| data.insert_temp(id, now));
        Some(
            self.part_in(&self.viewport)
                .map_or(PlotSpan::Whole, PlotSpan::Part),
        )
    }

    fn part_in(&self, viewport: &Viewport) -> Option<Interval> {
        let (chain, profile) = (&self.pairing.chain, self.pairing.profile());
        let step = PRECISION * viewport.window.diagonal();
        let flatness = step;
        let walked = |stretch: &Vec<f64>| {
            let [from, to] = [0, stretch.len() - 1].map(|end| profile.walked_at(stretch[end]));
            Interval::new(from, to)
        };
        let stretches = chain.visible(viewport, Resolution { flatness, step });
        let seen: Vec<Interval> = stretches.iter().map(walked).collect();
        let all = Interval::new(seen.first()?.from, seen.last()?.to);
        let is_full = seen.iter().map(|part| part.width()).sum::<f64>() >= LEAST_FILL * all.width();
        let part = if is_full {
            all
        } else {
            *seen.iter().max_by(|a, b| a.width().total_cmp(&b.width()))?
        };
        let reach = (part.width() / 2.0).max(SHORTEST_SHARE * profile.length());
        (part.width() < profile.length() - step)
            .then_some(Interval::new(part.middle() - reach, part.middle() + reach))
    }
}
