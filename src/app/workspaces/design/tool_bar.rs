//! The bar of tools, each with a painted icon.

use std::f32::consts::TAU;

use egui::{Align, Atom, Color32, Layout, Painter, Panel, Pos2, Shape, Stroke, Ui, Vec2, vec2};

use crate::app::canvas::Canvas;
use crate::app::commands::{Command, Commands, Tool};
use crate::app::state::State;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, NumberField, bar_frame};

const ICON_SIZE: f32 = 16.0;
/// A bar that is narrower than this shows no names beside the icons.
const ROOM_FOR_NAMES: f32 = 1340.0;

fn paint_icon(painter: &Painter, centre: Pos2, tool: Tool, colour: Color32) {
    let stroke = Stroke::new(1.4, colour);
    let at = |[x, y]: [f32; 2]| centre + vec2(x, y);
    let line =
        |points: &[[f32; 2]]| _ = painter.line(points.iter().copied().map(at).collect(), stroke);
    let closed =
        |points: [[f32; 2]; 4]| _ = painter.add(Shape::closed_line(points.map(at).into(), stroke));
    let dots = |points: &[[f32; 2]]| {
        points
            .iter()
            .for_each(|point| _ = painter.circle_filled(at(*point), 1.9, colour))
    };
    let traced = |point: &dyn Fn(f32) -> [f32; 2]| {
        line(
            &(0..=24_u8)
                .map(|step| point(f32::from(step) / 24.0))
                .collect::<Vec<_>>(),
        )
    };
    let arch = |top: f32| traced(&|t| [14.0 * t - 7.0, 6.0 + (top - 6.0) * 4.0 * t * (1.0 - t)]);
    let oval = |height: f32| traced(&|t| [7.0 * (TAU * t).cos(), height * (TAU * t).sin()]);
    match tool {
        Tool::Select => closed([[-4.0, -7.0], [5.5, 2.0], [0.5, 2.5], [-4.0, 6.5]]),
        Tool::Pen => {
            arch(-4.0);
            line(&[[-6.5, -4.0], [6.5, -4.0]]);
            dots(&[[-6.5, -4.0], [0.0, -4.0], [6.5, -4.0]]);
        }
        Tool::Spline => {
            arch(0.0);
            dots(&[[-7.0, 6.0], [0.0, -6.0], [7.0, 6.0]]);
        }
        Tool::Hermite => {
            arch(-1.0);
            line(&[[-7.0, 6.0], [-2.0, -7.0], [-5.8, -4.8]]);
            dots(&[[-7.0, 6.0], [7.0, 6.0]]);
        }
        Tool::Points => dots(&[[-7.0, 5.0], [-4.0, -1.5], [1.5, -4.5], [7.0, -2.0]]),
        Tool::Line => {
            line(&[[-6.0, 6.0], [6.0, -6.0]]);
            dots(&[[-6.0, 6.0], [6.0, -6.0]]);
        }
        Tool::Rectangle => closed([[-7.0, -5.0], [7.0, -5.0], [7.0, 5.0], [-7.0, 5.0]]),
        Tool::Circle => oval(7.0),
        Tool::Ellipse => oval(4.2),
        Tool::Axis => {
            line(&[[0.0, -8.0], [0.0, 8.0]]);
            for side in [-1.0, 1.0] {
                line(&[[3.0 * side, -4.0], [7.0 * side, 0.0], [3.0 * side, 4.0]]);
            }
        }
        Tool::Zone => {
            line(&[[-8.0, 0.0], [8.0, 0.0]]);
            for x in [-4.0, 4.0] {
                line(&[[x, -5.5], [x, 5.5]]);
            }
        }
    }
}

pub(super) fn tool_bar(ui: &mut Ui, canvas: &mut Canvas, state: &State, commands: &mut Commands) {
    Panel::top("tools").frame(bar_frame(ui)).show(ui, |ui| {
        let has_names = ui.available_width() >= ROOM_FOR_NAMES;
        let current = commands.availability.modes.canvas.tool;
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.spacing_mut().button_padding.x = 6.0;
            for &tool in Tool::ALL {
                let icon = Atom::paint(Vec2::splat(ICON_SIZE), move |ui, args| {
                    paint_icon(ui.painter(), args.rect.center(), tool, Palette::of(ui).text)
                });
                let button = if has_names {
                    commands.bar_button(ui, (icon, tool.label()), Command::Tool(tool))
                } else {
                    commands.bar_button(ui, icon, Command::Tool(tool))
                };
                button.accessible_name(tool.label());
            }
            commands.bar_button(ui, "Formula", Command::AddFormula);
            commands.bar_button(ui, "Symmetry", Command::ToggleSymmetry);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if current == Tool::Rectangle {
                    let (unit, speed) = (state.document().units.symbol(), canvas.view().pixel);
                    let field =
                        NumberField::new("Corner radius", canvas.corner_radius, unit, speed);
                    canvas.corner_radius = field
                        .sized(ui, 80.0, "Rounds the corners of the next rectangle")
                        .map_or(canvas.corner_radius, |radius| radius.max(0.0));
                    ui.weak("Radius of its corners");
                    return;
                }
                for command in [Command::FitView, Command::Redo, Command::Undo] {
                    commands.bar_button(ui, command.label(), command);
                }
            });
        });
    });
}
