//! Controls that several panels use.

pub(crate) mod theme;

use egui::text::{CCursor, CCursorRange, LayoutJob};
use egui::{Align, ComboBox, DragValue, FontSelection, Frame, Id, Key, Margin, RichText, TextEdit, Ui, vec2};

use self::theme::{GAP, MARGIN, Palette};
use crate::formats::number::significant;

/// The width of a field at the right of a row.
pub(crate) const FIELD_WIDTH: f32 = 116.0;

pub(crate) fn panel_frame(ui: &Ui) -> Frame {
    Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::same(MARGIN))
}

pub(crate) fn bar_frame(ui: &Ui) -> Frame {
    panel_frame(ui).inner_margin(Margin::symmetric(MARGIN, 5))
}

/// Starts the first section of a panel.
pub(crate) fn title(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text.to_uppercase()).small().extra_letter_spacing(1.0).color(Palette::of(ui).accent));
}

/// Starts a later section of a panel.
pub(crate) fn section(ui: &mut Ui, text: &str) {
    ui.add_space(GAP / 2.0);
    ui.separator();
    title(ui, text);
}

/// A row with a label on the left and something against the right edge.
pub(crate) fn row<T>(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui) -> T) -> T {
    ui.horizontal(|ui| {
        ui.weak(label);
        ui.with_layout(egui::Layout::right_to_left(Align::Center), add).inner
    })
    .inner
}

/// A measured figure with its name.
pub(crate) fn figure(ui: &mut Ui, label: &str, value: impl Into<RichText>, tip: &str) {
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 0.0;
        row(ui, label, |ui| ui.label(value.into()));
    })
    .response
    .on_hover_text(tip);
}

pub(crate) fn error_text(ui: &mut Ui, text: impl ToString) {
    ui.label(RichText::new(text.to_string()).color(ui.visuals().error_fg_color));
}

pub(crate) fn hint(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).small().weak());
}

/// Reads a typed number. A decimal comma and a true minus sign are fine; NaN is not.
pub(crate) fn parse_number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").replace('−', "-").parse().ok().filter(|number: &f64| number.is_finite())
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
        (value != self.value && significant(value, DIGITS) != significant(self.value, DIGITS)).then_some(value)
    }
}

/// Text that shows `current`; with an infinite `width` it fills the row and wraps. Returns what
/// was typed once the user presses Enter or leaves the field.
pub(crate) fn text_field(ui: &mut Ui, id: Id, name: &str, current: &str, width: f32) -> Option<String> {
    let typed: Option<String> = ui.data(|data| data.get_temp(id));
    let mut text = typed.unwrap_or_else(|| current.to_owned());
    let field = if width.is_finite() {
        TextEdit::singleline(&mut text)
    } else {
        TextEdit::multiline(&mut text).desired_rows(1).return_key(None)
    };
    let response = ui.add(field.id(id.with("field")).desired_width(width)).accessible_name(name);
    if response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        response.surrender_focus();
    }
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    ui.data_mut(|data| data.remove::<String>(id));
    (response.lost_focus() && text != current && !ui.input(|input| input.key_pressed(Key::Escape))).then_some(text)
}

/// Gives a [`text_field`] the keyboard, with all of its `text` selected.
pub(crate) fn start_typing(ui: &Ui, id: Id, text: &str) {
    let (field, ends) = (id.with("field"), [0, text.chars().count()].map(CCursor::new));
    let mut state = TextEdit::load_state(ui.ctx(), field).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(ends[0], ends[1])));
    state.store(ui.ctx(), field);
    ui.memory_mut(|memory| memory.request_focus(field));
}

/// One of a fixed set of choices, as the window words it.
pub(crate) trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [Self];
    fn label(self) -> &'static str;
    /// What it is good for, in a line.
    fn tip(self) -> &'static str {
        ""
    }
}

/// A row with a drop-down list; returns a new choice.
pub(crate) fn choice_row<T: Choice>(ui: &mut Ui, name: &str, current: T) -> Option<T> {
    let mut chosen = current;
    row(ui, name, |ui| {
        let list = ComboBox::from_id_salt(name).width(150.0).height(480.0).selected_text(current.label());
        let shown = list.show_ui(ui, |ui| {
            for &choice in T::ALL {
                let mut text = LayoutJob::default();
                RichText::new(choice.label()).append_to(&mut text, ui.style(), FontSelection::Default, Align::Min);
                if !choice.tip().is_empty() {
                    RichText::new(format!("\n{}", choice.tip())).small().weak().append_to(
                        &mut text,
                        ui.style(),
                        FontSelection::Default,
                        Align::Min,
                    );
                }
                ui.selectable_value(&mut chosen, choice, text).accessible_name(choice.label());
            }
        });
        shown.response.accessible_name(name);
    });
    (chosen != current).then_some(chosen)
}
