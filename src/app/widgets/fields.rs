//! Fields for numbers and text.

use egui::text::{CCursor, CCursorRange};
use egui::{DragValue, Id, Key, TextEdit, Ui, vec2};

use super::panel::row;
use crate::formats::number::significant;

/// The width of a field at the right of a row.
pub(crate) const FIELD_WIDTH: f32 = 116.0;

/// Reads a typed number. A decimal comma and a true minus sign are fine; NaN is not.
pub(crate) fn parse_number(text: &str) -> Option<f64> {
    text.trim()
        .replace(',', ".")
        .replace('−', "-")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
}

/// A number to drag or type.
pub(crate) struct NumberField<'a> {
    pub name: &'a str,
    pub value: f64,
    /// The change for a pixel of dragging.
    pub speed: f64,
    pub suffix: &'a str,
}

impl NumberField<'_> {
    /// A row with the field; returns a newly entered value.
    pub fn row(self, ui: &mut Ui, tip: &str) -> Option<f64> {
        row(ui, self.name, |ui| self.show(ui, tip))
    }

    pub fn show(self, ui: &mut Ui, tip: &str) -> Option<f64> {
        const DIGITS: usize = 10;
        let mut value = self.value;
        let field = DragValue::new(&mut value)
            .speed(self.speed)
            .min_size(vec2(FIELD_WIDTH, 0.0))
            .suffix(if self.suffix.is_empty() || self.suffix == "°" {
                self.suffix.to_owned()
            } else {
                format!(" {}", self.suffix)
            })
            .custom_formatter(|value, _| significant(value, DIGITS))
            .custom_parser(parse_number)
            .update_while_editing(false);
        ui.add(field).accessible_name(self.name).on_hover_text(tip);
        // Merely entering and leaving the field must not round the value to what is shown.
        (value != self.value && significant(value, DIGITS) != significant(self.value, DIGITS))
            .then_some(value)
    }
}

/// Text that shows `current`; with an infinite `width` it fills the row and wraps. Returns what
/// was typed once the user presses Enter or leaves the field.
pub(crate) fn text_field(
    ui: &mut Ui,
    id: Id,
    name: &str,
    current: &str,
    width: f32,
) -> Option<String> {
    let typed: Option<String> = ui.data(|data| data.get_temp(id));
    let mut text = typed.unwrap_or_else(|| current.to_owned());
    let field = if width.is_finite() {
        TextEdit::singleline(&mut text)
    } else {
        TextEdit::multiline(&mut text)
            .desired_rows(1)
            .return_key(None)
    };
    let response = ui
        .add(field.id(id.with("field")).desired_width(width))
        .accessible_name(name);
    if response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        response.surrender_focus();
    }
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    ui.data_mut(|data| data.remove::<String>(id));
    (response.lost_focus() && text != current && !ui.input(|input| input.key_pressed(Key::Escape)))
        .then_some(text)
}

/// Gives a [`text_field`] the keyboard, with all of its `text` selected.
pub(crate) fn start_typing(ui: &Ui, id: Id, text: &str) {
    let field = id.with("field");
    let ends = [0, text.chars().count()].map(CCursor::new);
    let mut state = TextEdit::load_state(ui.ctx(), field).unwrap_or_default();
    state
        .cursor
        .set_char_range(Some(CCursorRange::two(ends[0], ends[1])));
    state.store(ui.ctx(), field);
    ui.memory_mut(|memory| memory.request_focus(field));
}
