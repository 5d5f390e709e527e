//! Small switches with painted icons, since the fonts have no fitting symbols.

use egui::{Color32, Painter, Pos2, Rect, Role, Sense, Stroke, Ui, WidgetInfo, vec2};

use super::theme::{Palette, ROUNDING};

pub(crate) const ICON_WIDTH: f32 = 20.0;

#[derive(Clone, Copy)]
pub(crate) enum Icon {
    Disclosure,
    Eye,
    Lock,
    Export,
    Remove,
}

impl Icon {
    fn paint(self, painter: &Painter, centre: Pos2, is_on: bool, colour: Color32) {
        let stroke = Stroke::new(1.3, colour);
        let line = |points: &[[f32; 2]]| {
            painter.line(
                points.iter().map(|[x, y]| centre + vec2(*x, *y)).collect(),
                stroke,
            );
        };
        match self {
            Self::Disclosure if is_on => line(&[[-4.0, -2.0], [0.0, 2.0], [4.0, -2.0]]),
            Self::Disclosure => line(&[[-2.0, -4.0], [2.0, 0.0], [-2.0, 4.0]]),
            Self::Eye => {
                for side in [-1.0, 1.0] {
                    line(
                        &[[-7.0, 0.0], [-3.5, 3.2], [0.0, 4.2], [3.5, 3.2], [7.0, 0.0]]
                            .map(|[x, y]| [x, side * y]),
                    );
                }
                painter.circle_filled(centre, 1.9, colour);
            }
            Self::Lock => {
                painter.rect_filled(
                    Rect::from_center_size(centre + vec2(0.0, 2.5), vec2(10.0, 7.0)),
                    1,
                    colour,
                );
                let shackle = [
                    [-3.0, -1.0],
                    [-3.0, -4.0],
                    [-1.5, -5.8],
                    [1.5, -5.8],
                    [3.0, -4.0],
                    [3.0, -1.0],
                ];
                line(&shackle[..if is_on { 6 } else { 4 }]);
            }
            Self::Remove => {
                for side in [-4.0, 4.0] {
                    line(&[[-4.0, side], [4.0, -side]]);
                }
            }
            Self::Export => {
                line(&[[-5.5, 1.0], [-5.5, 5.5], [5.5, 5.5], [5.5, 1.0]]);
                line(&[[0.0, 2.5], [0.0, -5.5]]);
                line(&[[-3.0, -2.5], [0.0, -5.5], [3.0, -2.5]]);
            }
        }
        if !is_on && matches!(self, Self::Eye | Self::Export) {
            line(&[[-6.0, 6.0], [6.0, -6.0]]);
        }
    }

    /// The state that most rows are in. It is drawn faintly, so that the exceptions stand out.
    fn is_usual(self, is_on: bool) -> bool {
        match self {
            Self::Disclosure | Self::Remove => true,
            Self::Eye | Self::Export => is_on,
            Self::Lock => !is_on,
        }
    }

    /// Shows the icon as a switch called `name`, and returns whether it was clicked.
    pub fn switch(self, ui: &mut Ui, is_on: bool, name: &str) -> bool {
        let palette = Palette::of(ui);
        let (rect, response) = ui.allocate_exact_size(
            vec2(ICON_WIDTH, ui.spacing().interact_size.y),
            Sense::click(),
        );
        response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_on, name));
        let is_lit = response.hovered() || response.has_focus();
        if is_lit {
            ui.painter().rect_filled(rect, ROUNDING, palette.control);
        }
        let colour = match (self.is_usual(is_on), is_lit) {
            (false, _) => palette.accent,
            (true, true) => palette.text,
            (true, false) => palette.panel.lerp_to_gamma(palette.weak, 0.7),
        };
        self.paint(ui.painter(), rect.center(), is_on, colour);
        response.on_hover_text(name).clicked()
    }
}
