//! What the user should know of the fit and the cut. It grows upward from the foot of its panel, so that nothing
//! else moves when a notice comes or goes.

use egui::{Margin, Panel, RichText, ScrollArea, Ui};

use super::figures::{EXCURSION_REACH, excursion_figure};
use super::parts::{has_parts_to_show, parts_section};
use crate::app::canvas::View;
use crate::app::commands::{Action, Commands};
use crate::app::state::{ShownCut, State, with_results};
use crate::app::widgets::theme::MARGIN;
use crate::app::widgets::{error_text, panel_frame, title};
use crate::geometry::Vector;
use crate::job::NoticeKind;
use crate::text::counted;

/// The notices take at most this share of the room under the main controls, and then scroll.
const TALLEST_SHARE: f32 = 0.62;
/// At a place where the kerf does not fit, the view reaches this many kerfs.
const KERF_REACH: f64 = 8.0;
/// The tip lists so many of those places.
const MOST_LISTED: usize = 8;

struct Warning {
    text: String,
    spot: Option<Spot>,
}

/// The place that a warning goes to when it is clicked.
struct Spot {
    point: Vector,
    reach: f64,
    tip: String,
}

fn warnings(state: &State) -> Vec<Warning> {
    let (totals, document) = (state.results.totals(), state.document());
    let about = |count: usize, noun: &str, text: fn(String) -> String| {
        (count > 0).then(|| text(counted(count, noun)))
    };
    let plain = [
        about(totals.failed, "curve", |curves| {
            format!("{curves} without a fit")
        }),
        about(totals.unmet, "place", |places| {
            format!("A limit, zone or pin cannot be kept within the tolerance at {places}")
        }),
        totals.offset_error.map(|error| error.to_string()),
        about(totals.vanished, "curve", |curves| {
            format!("The offset vanishes for {curves}")
        }),
        state
            .cutter
            .task
            .latest()
            .and_then(|cut| Some(cut.as_ref().err()?.to_string())),
        state
            .cutter
            .parts
            .latest()
            .and_then(|parts| Some(parts.as_ref().err()?.to_string())),
    ];
    let crossing = totals.crossing.map(|point| Warning {
        text: "Paths cross where the drawing does not".to_owned(),
        spot: Some(Spot {
            point,
            reach: EXCURSION_REACH * document.options.tolerance,
            tip: "They could not be parted at this tolerance. Click to see the place".to_owned(),
        }),
    });
    let uncut = state.cut().and_then(|ShownCut { cut, .. }| {
        let places = cut
            .shortfalls
            .iter()
            .map(|shortfall| shortfall.places.len())
            .sum();
        let details = cut
            .notices
            .iter()
            .filter(|notice| notice.kind() == NoticeKind::Uncut)
            .take(MOST_LISTED);
        Some(Warning {
            text: format!("The kerf does not fit at {}", counted(places, "place")),
            spot: Some(Spot {
                point: cut.shortfalls.first()?.places[0],
                reach: KERF_REACH * document.kerf,
                tip: details
                    .map(ToString::to_string)
                    .collect::<Vec<_>>()
                    .join("\n"),
            }),
        })
    });
    plain
        .into_iter()
        .flatten()
        .map(|text| Warning { text, spot: None })
        .chain(crossing)
        .chain(uncut)
        .collect()
}

pub(super) fn notices(ui: &mut Ui, view: &View, state: &State, commands: &mut Commands) {
    with_results!(state.results, results => {
        let analysis = state.editor.active_pass().and_then(|pass| results.fits.analysis(pass));
        let excursion = analysis.and_then(|analysis| analysis.pairing.excursion);
        let warnings = warnings(state);
        if warnings.is_empty() && excursion.is_none() && !has_parts_to_show(state) {
            return;
        }
        foot(ui, |ui| {
            list(ui, warnings, commands);
            if let Some(excursion) = excursion {
                excursion_figure(ui, state, &excursion, commands);
            }
            parts_section(ui, view, state, commands);
        });
    });
}

fn foot(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    let tallest = TALLEST_SHARE * ui.available_height();
    let frame = panel_frame(ui)
        .fill(ui.visuals().faint_bg_color)
        .inner_margin(Margin::symmetric(MARGIN, 8));
    Panel::bottom("notices")
        .resizable(false)
        .frame(frame)
        .show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            title(ui, "Notices");
            ScrollArea::vertical()
                .auto_shrink([false, true])
                .max_height(tallest)
                .min_scrolled_height(tallest)
                .show(ui, add);
        });
}

fn list(ui: &mut Ui, warnings: Vec<Warning>, commands: &mut Commands) {
    for Warning { text, spot } in warnings {
        let Some(Spot { point, reach, tip }) = spot else {
            error_text(ui, text);
            continue;
        };
        if ui
            .link(RichText::new(text).color(ui.visuals().error_fg_color))
            .on_hover_text(tip)
            .clicked()
        {
            commands.push(Action::ShowPoint {
                point: point.push(0.0),
                reach,
            });
        }
    }
}
