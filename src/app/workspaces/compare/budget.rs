//! Finds the tightest tolerance that takes no more than some number of segments.

use egui::{Button, Context, Ui};

use crate::app::commands::Commands;
use crate::app::platform::{Report, TaskError, Work};
use crate::app::state::{BackgroundTask, Compared, State};
use crate::app::widgets::{error_text, hint, section, whole_number};
use crate::fit::{Cancel, FitOptions};
use crate::job::{Score, tightest};

pub(crate) struct BudgetSearch {
    most_segments: usize,
    pub task: BackgroundTask<(), Score>,
    /// What the last search came to.
    outcome: Option<Result<Score, TaskError>>,
    /// The curves and the settings that the search is for, or that its outcome left.
    searched: Option<(Compared, FitOptions)>,
}

impl Default for BudgetSearch {
    fn default() -> Self {
        Self {
            most_segments: 20,
            task: BackgroundTask::default(),
            outcome: None,
            searched: None,
        }
    }
}

impl BudgetSearch {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        compared: Option<&Compared>,
        state: &State,
        commands: &mut Commands,
    ) {
        section(ui, "Find a tolerance for a count");
        let document = state.document();
        // An answer about other curves, or in other units, must neither be shown nor set the
        // tolerance.
        if self
            .searched
            .take_if(|(curves, options)| Some(&*curves) != compared || *options != document.options)
            .is_some()
        {
            self.task = BackgroundTask::default();
            self.outcome = None;
        }
        ui.horizontal(|ui| {
            ui.weak("At most");
            whole_number(
                ui,
                "Most segments",
                &mut self.most_segments,
                1..=1_000_000,
                48.0,
            );
            ui.weak("segments");
            if self.task.is_running() {
                if ui.button("Stop").clicked() {
                    self.task.cancel();
                }
                return;
            }
            let find = ui.add_enabled(document.count() > 0, Button::new("Find"));
            if find
                .on_hover_text("Set the tightest tolerance that takes no more")
                .clicked()
                && let Some(compared) = compared
            {
                self.start(ui.ctx(), compared, document.options);
            }
        });
        if let Some(outcome) = self.task.take() {
            if let Ok(score) = &outcome
                && let Some((_, options)) = &mut self.searched
            {
                options.tolerance = score.options.tolerance;
                commands.set_options(*options);
            }
            self.outcome = Some(outcome);
        }
        match &self.outcome {
            Some(Ok(score)) => {
                let tolerance = state.digits().setting(score.options.tolerance);
                hint(
                    ui,
                    &format!(
                        "{} segments come within a tolerance of {tolerance}.",
                        score.segments
                    ),
                );
            }
            Some(Err(error)) => error_text(ui, error),
            None => {}
        }
    }

    fn start(&mut self, context: &Context, compared: &Compared, options: FitOptions) {
        self.searched = Some((compared.clone(), options));
        self.task.start(
            context,
            Search {
                compared: compared.clone(),
                options,
                most: self.most_segments,
            },
        );
    }
}

/// Finds the tightest tolerance that takes at `most` so many segments.
#[macro_rules_derive(Portable!)]
struct Search {
    compared: Compared,
    options: FitOptions,
    most: usize,
}

impl Work for Search {
    type Output = Score;

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        Ok(
            tightest(&self.compared.curves(), &self.options, self.most, cancel)
                .map_err(|failure| failure.error)??,
        )
    }
}
