//! How many fewer segments the fit takes than lines would.

use std::sync::Arc;

use egui::Ui;

use crate::app::platform::{Report, TaskError, Work};
use crate::app::state::fits::{Analysis, Fits};
use crate::app::state::{BackgroundTask, State};
use crate::app::widgets::figure;
use crate::curve::Chain;
use crate::edit::PassId;
use crate::fit::{Cancel, FitOptions, Fittable, Method, fit_chain};
use crate::geometry::rounded;

/// A drawing with more passes than this has only its active one fitted with lines, to spare the
/// processor.
const MOST_PASSES: usize = 400;

/// Two counts for the same curves at the same tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Counts {
    pub lines: usize,
    pub segments: usize,
}

#[derive(Default)]
pub(crate) struct Saving {
    /// Keyed by the version of the fits, and by the pass if only one is counted.
    pub counts: BackgroundTask<(u64, Option<PassId>), Counts>,
}

/// Fits the curves of these fits with lines.
#[macro_rules_derive(Portable!)]
struct Counting<const D: usize>(Vec<Arc<Analysis<D>>>);

impl<const D: usize> Work for Counting<D>
where
    Chain<D>: Fittable<D>,
{
    type Output = Counts;

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        let mut counts = Counts {
            lines: 0,
            segments: 0,
        };
        for analysis in self.0 {
            let options = FitOptions {
                method: Method::Lines,
                ..analysis.fit.options
            };
            counts.lines += fit_chain(analysis.fit.chain.clone(), &options, cancel)?
                .path()
                .segments()
                .len();
            counts.segments += analysis.tally.total();
        }
        Ok(counts)
    }
}

impl Saving {
    pub(super) fn show<const D: usize>(&mut self, ui: &mut Ui, state: &State, fits: &Fits<D>)
    where
        Chain<D>: Fittable<D>,
    {
        let totals = fits.totals();
        // Lines cannot keep to one side, so they would not be doing the same job.
        let applies = totals.passes > 0
            && totals.one_sided == 0
            && state.document().options.method != Method::Lines;
        let only = state
            .editor
            .active_pass()
            .filter(|_| totals.passes > MOST_PASSES);
        // Until then the fit itself needs the processor more.
        if applies && totals.is_settled() {
            self.counts.follow(ui.ctx(), (fits.version, only), || {
                let analyses: Vec<Arc<Analysis<D>>> = match only {
                    Some(pass) => fits.analysis(pass).into_iter().cloned().collect(),
                    None => fits
                        .slots()
                        .values()
                        .flat_map(|slot| slot.drawn())
                        .cloned()
                        .collect(),
                };
                Counting(analyses)
            });
        }
        let text = self
            .counts
            .value()
            .map_or("…".to_owned(), |&Counts { lines, segments }| match rounded(
                lines as f64 / segments.max(1) as f64,
                2,
            ) {
                times if times > 1.0 => format!("{lines}, {times}× as many"),
                _ => lines.to_string(),
            });
        let label = if only.is_some() {
            "Lines, this curve"
        } else {
            "Lines alone"
        };
        figure(
            ui,
            label,
            if applies { text } else { "–".to_owned() },
            "How many segments the same tolerance would take without arcs",
        );
    }
}
