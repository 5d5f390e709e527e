//! Fields for numbers and text.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use egui::text::{CCursor, CCursorRange};
use egui::{DragValue, Event, Id, Key, Response, TextEdit, Tooltip, Ui, vec2};

use super::digits::digits;
use super::panel::{error_text, row};

use super::summons::answers;
use crate::text::{parse_quantity, significant};

/// The width of a field at the right of a row.
pub(crate) const FIELD_WIDTH: f32 = 116.0;

/// Shows `field`, which takes what `parse` accepts. A refusal is explained beside the field until
/// the next key or click.
fn checked_field(
    ui: &mut Ui,
    field: DragValue,
    name: &str,
    parse: impl Fn(&str) -> Result<f64, String>,
) -> Response {
    let refusal = RefCell::new(None);
    let field = field
        .clip_text(true)
        .update_while_editing(false)
        .custom_parser(|text| {
            parse(text)
                .map_err(|message| refusal.replace(Some(message)))
                .ok()
        });
    let response = ui.add(field).accessible_name(name);
    let id = response.id.with("refusal");
    let has_moved_on = ui.input(|input| {
        input.events.iter().any(|event| {
            matches!(
                event,
                Event::Key { pressed: true, .. } | Event::PointerButton { pressed: true, .. }
            )
        })
    });
    let message = ui.data_mut(|data| {
        let message = refusal
            .take()
            .or(data.remove_temp::<String>(id).filter(|_| !has_moved_on))?;
        data.insert_temp(id, message.clone());
        Some(message)
    });
    if let Some(message) = message {
        Tooltip::for_widget(&response).show(|ui| error_text(ui, format!("{name}: {message}")));
    }
    if answers(&response, name) {
        focus_whole(ui, response.id);
    }
    response
}

/// A count to drag or type.
pub(crate) fn whole_number(
    ui: &mut Ui,
    name: &str,
    value: &mut usize,
    range: RangeInclusive<usize>,
    width: f32,
) -> Response {
    let (least, most) = (*range.start(), *range.end());
    let field = DragValue::new(value)
        .range(range)
        .speed(0.1)
        .min_size(vec2(width, 0.0));
    checked_field(ui, field, name, |text| {
        let is_allowed =
            |number: &f64| number.fract() == 0.0 && (least as f64..=most as f64).contains(number);
        Some(parse_quantity(text, "")?)
            .filter(is_allowed)
            .ok_or(format!("must be a whole number from {least} to {most}"))
    })
}

/// A number to drag or type.
pub(crate) struct NumberField<'a> {
    pub name: &'a str,
    pub value: f64,
    /// The change for a pixel of dragging.
    pub speed: f64,
    pub suffix: &'a str,
}

impl<'a> NumberField<'a> {
    pub fn new(name: &'a str, value: f64, suffix: &'a str, speed: f64) -> Self {
        Self {
            name,
            value,
            speed,
            suffix,
        }
    }

    /// A row with the field; returns a newly entered value.
    pub fn row(self, ui: &mut Ui, tip: &str) -> Option<f64> {
        row(ui, self.name, |ui| self.show(ui, tip))
    }

    pub fn show(self, ui: &mut Ui, tip: &str) -> Option<f64> {
        self.sized(ui, FIELD_WIDTH, tip)
    }

    pub fn sized(self, ui: &mut Ui, width: f32, tip: &str) -> Option<f64> {
        /// While it is typed into, a field shows this many figures, so that one can see what is there.
        const DIGITS: usize = 10;
        let is_typed_into = ui.memory(|memory| memory.has_focus(ui.next_auto_id()));
        let digits = digits(ui.ctx());
        let mut value = self.value;
        let field = DragValue::new(&mut value)
            .speed(self.speed)
            .min_size(vec2(width, 0.0))
            .suffix(if self.suffix.is_empty() || self.suffix == "°" {
                self.suffix.to_owned()
            } else {
                format!(" {}", self.suffix)
            })
            .custom_formatter(|value, _| {
                if is_typed_into {
                    significant(value, DIGITS)
                } else {
                    digits.field(value, self.suffix)
                }
            });
        checked_field(ui, field, self.name, |text| {
            parse_quantity(text, self.suffix)
        })
        .on_hover_text(tip);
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
    if answers(&response, name) {
        start_typing(ui, id);
    }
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

/// Gives a [`text_field`] the keyboard, with all of its text selected.
pub(crate) fn start_typing(ui: &Ui, id: Id) {
    focus_whole(ui, id.with("field"));
}

/// A length with a checkbox, whose accessible name is `switch`. It starts at the value of `field` when it is switched on.
pub(crate) fn optional_length(
    ui: &mut Ui,
    length: &mut Option<f64>,
    field: NumberField,
    switch: &str,
    tip: &str,
) {
    ui.horizontal(|ui| {
        let mut applies = length.is_some();
        if ui
            .checkbox(&mut applies, field.name)
            .accessible_name(switch)
            .on_hover_text(tip)
            .changed()
        {
            *length = applies.then_some(field.value);
        }
        if let Some(value) = length {
            let field = NumberField {
                value: *value,
                speed: *value / 100.0,
                ..field
            };
            ui.add_space((ui.available_width() - 0.7 * FIELD_WIDTH).max(0.0));
            *value = field.sized(ui, 0.7 * FIELD_WIDTH, tip).unwrap_or(*value);
        }
    });
}

fn focus_whole(ui: &Ui, field: Id) {
    // The field shortens the selection to its text.
    let ends = [0, usize::from(u16::MAX)].map(CCursor::new);
    let mut state = TextEdit::load_state(ui.ctx(), field).unwrap_or_default();
    state
        .cursor
        .set_char_range(Some(CCursorRange::two(ends[0], ends[1])));
    state.store(ui.ctx(), field);
    ui.memory_mut(|memory| memory.request_focus(field));
}
