//! The band and the zones in the deviation plot, where a drag makes a zone or moves its end.

use egui::{Id, PointerButton, Response, Stroke};
use egui_plot::{LineStyle, PlotTransform, PlotUi, Span};

use super::profile::{Plots, seen_range};
use super::style::line;
use crate::app::commands::Commands;
use crate::app::widgets::theme::Palette;
use crate::curve::{Hand, Wish};
use crate::edit::{Edit, MarkDrag};
use crate::geometry::Interval;

/// The end of a zone is grabbed within this many screen points.
const END_GRAB: f32 = 7.0;

impl<const D: usize> Plots<'_, D> {
    /// Draws the edges of the band, in tolerances of the curve.
    pub(super) fn band(&self, plot: &mut PlotUi, palette: &Palette) {
        let (pairing, profile) = (self.pairing, self.pairing.profile());
        let lap = pairing.chain.whole().to;
        // Dashes are made for all of a line, however far it runs out of sight.
        let seen = seen_range(plot, profile);
        let seen = Interval::new(seen.at(-0.1), seen.at(1.1));
        let zones = pairing
            .chain
            .steering
            .zones
            .iter()
            .filter_map(|zone| pairing.chain.range_of_shares(zone.range));
        let stretches = zones
            .map(|range| (range, palette.accent))
            .chain(self.unmet.iter().map(|unmet| (unmet.range, palette.error)));
        for (range, colour) in stretches {
            for part in [range, range.shifted(-lap)]
                .into_iter()
                .filter(|part| part.to > 0.0)
            {
                let [from, to] = [part.from, part.to].map(|at| {
                    profile
                        .walked_at(at.clamp(0.0, lap))
                        .clamp(seen.from, seen.to)
                });
                plot.span(
                    Span::new("", from..=to)
                        .fill(colour.gamma_multiply(0.16))
                        .border_color(colour)
                        .border_width(1.0),
                );
            }
        }
        for hand in [Hand::Left, Hand::Right] {
            let edge = profile
                .edge(&pairing.band, hand)
                .map(|[walked, reach]| [walked.clamp(seen.from, seen.to), reach / self.tolerance]);
            plot.line(
                line(edge.collect())
                    .stroke(Stroke::new(1.0, palette.band))
                    .style(LineStyle::dashed_loose()),
            );
        }
    }

    pub(super) fn drag_zones(
        &self,
        response: &Response,
        transform: &PlotTransform,
        commands: &mut Commands,
    ) -> Option<()> {
        let steering = self.steering?;
        let (chain, profile) = (&self.pairing.chain, self.pairing.profile());
        let context = &response.ctx;
        let id = Id::unique("zone drag");
        let share_under = |pointer| {
            let walked = transform.value_from_position(pointer).x;
            chain.share_at(profile.parameter_at(walked.clamp(0.0, profile.length())))
        };
        let end_under = |pointer: egui::Pos2| {
            let ends = steering.zone_ends();
            let is_near = |share: f64| {
                let walked = profile.walked_at(chain.parameter_of_share(share));
                (transform.position_from_point_x(walked) - pointer.x).abs() <= END_GRAB
            };
            ends.filter(|(.., share)| is_near(*share))
                .find_map(|(index, end, _)| MarkDrag::zone_end(steering, index, end))
        };
        if response.hover_pos().and_then(end_under).is_some() {
            context.set_cursor_icon(egui::CursorIcon::ResizeHorizontal);
        }
        // Lengths along the curve change a little with each fit, which must not move a still pointer.
        if !response.dragged_by(PointerButton::Primary)
            || !response.drag_started() && response.drag_delta() == egui::Vec2::ZERO
        {
            return None;
        }
        let mut drag = if response.drag_started() {
            let origin = context.input(|input| input.pointer.press_origin())?;
            end_under(origin).unwrap_or_else(|| {
                MarkDrag::new_zone(
                    steering,
                    share_under(origin),
                    Wish::finer_than(self.tolerance),
                )
            })
        } else {
            context.data(|data| data.get_temp::<MarkDrag>(id))?
        };
        let moved = drag.moved_to(share_under(response.interact_pointer_pos()?), chain.closure);
        context.data_mut(|data| data.insert_temp(id, drag));
        if moved != *steering {
            commands.edit(Edit::Steer(self.pass.curve, moved));
        }
        Some(())
    }
}
