//! Panels that more than one workspace shows.

mod baseline;
mod canvas_panel;
mod close_ups;
mod figures;
mod fit_panel;
mod method;
mod notices;
mod overlay_switches;
mod parts;
mod plot_panel;
mod saving;
mod steering;
mod timing;
mod tolerance_plot;
mod view_bar;

pub(crate) use canvas_panel::canvas_panel;
pub(crate) use figures::excursion_link;
pub(crate) use fit_panel::FitPanel;
pub(crate) use method::{method_choice, objection_to, tolerance_controls};
pub(crate) use overlay_switches::overlay_switches;
pub(crate) use plot_panel::{Plotted, plot_panel};
pub(crate) use steering::{limit_controls, own_tolerance_row, parse_tolerance, side_row};
pub(crate) use timing::{motion_controls, motion_fold, own_time, time_line};
