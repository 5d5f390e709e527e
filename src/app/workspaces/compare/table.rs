//! A table of every method at the document's tolerance, fitted in the background. A row's button
//! makes its method the document's.

use egui::{Button, Context, Grid, RichText, Ui};

use super::sweep::appearance;
use crate::app::commands::Commands;
use crate::app::panels::objection_to;
use crate::app::platform::{Report, TaskError, Work};
use crate::app::state::{BackgroundTask, Compared, State};
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, hint, title};
use crate::document::published_count;
use crate::fit::{Cancel, FitError, FitOptions, Method};
use crate::formats::scores::{HEADINGS, cells};
use crate::job::Score;

#[derive(Default)]
pub(crate) struct MethodTable {
    /// For each method in order, its score or why it has none.
    pub scores: BackgroundTask<(Compared, FitOptions), Vec<Result<Score, FitError>>>,
}

#[macro_rules_derive(Portable!)]
struct Scoring {
    compared: Compared,
    options: FitOptions,
}

impl Work for Scoring {
    type Output = Vec<Result<Score, FitError>>;

    fn run(self, cancel: &Cancel, _: Report) -> Result<Self::Output, TaskError> {
        let curves = self.compared.curves();
        let score = |&method: &Method| {
            Score::measure(
                &curves,
                &FitOptions {
                    method,
                    ..self.options
                },
                cancel,
            )
            .map_err(|failure| failure.error)
        };
        Ok(Method::ALL.iter().map(score).collect())
    }
}

impl MethodTable {
    pub(super) fn follow(&mut self, context: &Context, compared: &Compared, options: FitOptions) {
        self.scores
            .follow(context, (compared.clone(), options), || Scoring {
                compared: compared.clone(),
                options,
            });
    }

    pub(super) fn show(
        &self,
        ui: &mut Ui,
        only_active: bool,
        state: &State,
        commands: &mut Commands,
    ) {
        let document = state.document();
        let palette = Palette::of(ui);
        let published = |method: Method| {
            published_count(document, method)
                .filter(|_| !only_active)
                .map(|count| count.to_string())
                .unwrap_or_default()
        };
        let has_published = Method::ALL
            .iter()
            .any(|&method| !published(method).is_empty());
        let options = document.options;
        let mut chosen = None;
        ui.spacing_mut().interact_size.y = 18.0;
        ui.spacing_mut().button_padding.y = 1.0;
        Grid::new("methods")
            .spacing([20.0, 2.0])
            .striped(true)
            .show(ui, |ui| {
                title(
                    ui,
                    &format!("At {}", state.digits().setting(options.tolerance)),
                );
                for heading in HEADINGS
                    .into_iter()
                    .chain(has_published.then_some("Published"))
                {
                    hint(ui, heading);
                }
                ui.end_row();
                for (index, &method) in Method::ALL.iter().enumerate() {
                    let objection = objection_to(method, state);
                    let name = RichText::new(method.label()).color(appearance(method, &palette).0);
                    if ui
                        .add_enabled(
                            objection.is_none(),
                            Button::selectable(method == options.method, name),
                        )
                        .on_disabled_hover_text(objection.unwrap_or_default())
                        .accessible_name(format!("Use {}", method.label()))
                        .clicked()
                    {
                        chosen = Some(method);
                    }
                    match self.scores.value().map(|scores| &scores[index]) {
                        Some(Ok(score)) if score.segments > 0 => {
                            for cell in cells(score).into_iter().chain([published(method)]) {
                                ui.label(cell);
                            }
                        }
                        Some(Err(error)) => {
                            _ = ui
                                .colored_label(
                                    palette.weak,
                                    if matches!(error, FitError::NeedsPlane { .. }) {
                                        "needs a plane"
                                    } else {
                                        "no fit"
                                    },
                                )
                                .on_hover_text(error.to_string())
                        }
                        _ => hint(ui, "…"),
                    }
                    ui.end_row();
                }
            });
        commands.set_options(chosen.map_or(options, |method| FitOptions { method, ..options }));
    }
}
