//! The bar of tools, each with a painted icon.

use std::f32::consts::TAU;

use egui::{Align, Atom, Color32, Layout, Painter, Panel, Pos2, Shape, Stroke, Ui, Vec2, vec2};

use crate::app::canvas::Canvas;
use crate::app::commands::{Command, Commands, Tool};
use crate::app::state::State;
use crate::app::widgets::theme::Palette;
use crate::app::widgets::{Choice, NumberField, bar_frame};
use crate::edit::Shaping;

const ICON_SIZE: f32 = 16.0;
/// A bar of the first width names the tools that are used most, and one of the second names them all.
const ROOM_FOR_SOME_NAMES: f32 = 1300.0;
const ROOM_FOR_NAMES: f32 = 1760.0;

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
        Tool::Nodes => {
            arch(-2.0);
            for [x, y] in [[-6.5, 5.5], [0.0, -2.0], [6.5, 5.5]] {
                closed([
                    [x - 2.0, y - 2.0],
                    [x + 2.0, y - 2.0],
                    [x + 2.0, y + 2.0],
                    [x - 2.0, y + 2.0],
                ]);
            }
        }
        Tool::Slot => traced(&|t| {
            [
                3.5 * (TAU * t).cos() + 4.0_f32.copysign((TAU * t).cos()),
                3.5 * (TAU * t).sin(),
            ]
        }),
        Tool::Measure => {
            closed([[-8.0, -4.0], [8.0, -4.0], [8.0, 4.0], [-8.0, 4.0]]);
            for x in [-4.0, 0.0, 4.0] {
                line(&[[x, -4.0], [x, 0.5]]);
            }
        }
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
        let room = ui.available_width();
        let current = commands.availability.modes.canvas.tool;
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.spacing_mut().button_padding.x = 6.0;
            for &tool in Tool::ALL {
                let icon = Atom::paint(Vec2::splat(ICON_SIZE), move |ui, args| {
                    paint_icon(ui.painter(), args.rect.center(), tool, Palette::of(ui).text)
                });
                let is_main = matches!(
                    tool,
                    Tool::Select | Tool::Nodes | Tool::Pen | Tool::Circle | Tool::Measure
                );
                let button = if room
                    >= if is_main {
                        ROOM_FOR_SOME_NAMES
                    } else {
                        ROOM_FOR_NAMES
                    } {
                    commands.bar_button(ui, (icon, tool.label()), Command::Tool(tool))
                } else {
                    commands.bar_button(ui, icon, Command::Tool(tool))
                };
                button.accessible_name(tool.label());
            }
            commands.bar_button(ui, "Formula", Command::AddFormula);
            ui.separator();
            commands
                .bar_button(ui, "Simplify…", Command::Shape(Shaping::Simplify))
                .on_hover_text(
                    "Redraw the selection with fewer nodes, within a distance that you set",
                );
            commands
                .bar_button(ui, "Fair…", Command::Shape(Shaping::Fair))
                .on_hover_text(
                    "Smooth wobbles out of the selection, within a distance that you set",
                );
            ui.separator();

            commands.bar_button(ui, "Symmetry", Command::ToggleSymmetry);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let (view, unit) = (*canvas.view(), state.document().units.symbol());
                let settings = &mut canvas.settings;
                let mut field = |name: &str, value: f64, caption: &str| {
                    let value = NumberField::new(name, value, unit, view.pixel).sized(
                        ui,
                        80.0,
                        "It is for the next shape that is drawn",
                    );
                    ui.weak(caption);
                    value
                };
                match current {
                    Tool::Rectangle => {
                        let typed = field(
                            "Corner radius",
                            settings.corner_radius,
                            "Radius of its corners",
                        );
                        return settings.corner_radius =
                            typed.map_or(settings.corner_radius, |radius| radius.max(0.0));
                    }
                    Tool::Slot => {
                        let typed =
                            field("Next slot's width", settings.slot_width(&view), "Its width");
                        return settings.typed_slot_width = typed
                            .filter(|width| *width > 0.0)
                            .or(settings.typed_slot_width);
                    }
                    _ => {}
                }
                for command in [Command::Redo, Command::Undo] {
                    commands.bar_button(ui, command.label(), command);
                }
            });
        });
    });
}
