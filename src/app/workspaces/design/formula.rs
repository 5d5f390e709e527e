//! The fields of a formula curve, with mistakes marked where they are.

use egui::text::LayoutJob;
use egui::{Id, Key, Stroke, TextBuffer, TextEdit, TextFormat, TextStyle, Ui};

use crate::app::commands::Commands;
use crate::app::widgets::{FIELD_WIDTH, error_text, hint, row, text_field};
use crate::curve::{AXIS_NAMES, Formula};
use crate::geometry::Interval;
use crate::geometry::{Expression, Mistake};
use crate::text::significant;

/// Shows the fields, and returns the formula if the user has changed it.
pub(super) fn fields<const D: usize>(
    ui: &mut Ui,
    id: Id,
    formula: &Formula<D>,
    commands: &mut Commands,
) -> Option<Formula<D>> {
    let mut changed = formula.clone();
    for (text, name) in changed.axes.iter_mut().zip(AXIS_NAMES) {
        expression_field(ui, id.with(name), &format!("{name}(t)"), text);
    }
    let Interval { from, to } = &mut changed.range;
    for (end, name) in [(from, "t from"), (to, "t to")] {
        if let Some(text) = row(ui, name, |ui| {
            text_field(ui, id.with(name), name, &significant(*end, 10), FIELD_WIDTH)
        }) {
            match Expression::parse(&text) {
                Ok(expression) if expression.is_constant() => *end = expression.at(0.0),
                Ok(_) => commands.show_error("range: an end of the range cannot depend on t"),
                Err(mistake) => commands.show_error(format!("range: {}", mistake.cause)),
            }
        }
    }
    hint(
        ui,
        "Use + − * / ^, pi, and functions such as sin, sqrt and exp.",
    );
    (changed != *formula).then_some(changed)
}

/// Writes to `current` as the user types, whenever the text is an expression. Text that is not
/// stays in the field until it is mended or Esc is pressed.
fn expression_field(ui: &mut Ui, id: Id, name: &str, current: &mut String) {
    ui.weak(name);
    let mut text: String = ui
        .data(|data| data.get_temp(id))
        .unwrap_or_else(|| current.clone());
    let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
        let job = marked(ui, text.as_str(), width);
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let field = TextEdit::multiline(&mut text)
        .id(id.with("field"))
        .desired_rows(1)
        .return_key(None)
        .desired_width(f32::INFINITY);
    let response = ui.add(field.layouter(&mut layouter)).accessible_name(name);
    if response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        response.surrender_focus();
    }
    match Expression::parse(&text) {
        Err(mistake)
            if !(response.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape))) =>
        {
            error_text(ui, mistake.cause);
            ui.data_mut(|data| data.insert_temp(id, text));
        }
        parsed => {
            ui.data_mut(|data| data.remove::<String>(id));
            if parsed.is_ok() {
                *current = text;
            }
        }
    }
}

fn marked(ui: &Ui, text: &str, width: f32) -> LayoutJob {
    let plain = TextFormat::simple(
        TextStyle::Monospace.resolve(ui.style()),
        ui.visuals().text_color(),
    );
    let error = ui.visuals().error_fg_color;
    let wrong = TextFormat {
        color: error,
        underline: Stroke::new(1.5, error),
        background: error.gamma_multiply(0.18),
        ..plain.clone()
    };
    let place = Expression::parse(text)
        .err()
        .map_or(0..0, |Mistake { place, .. }| place);
    let mut job = LayoutJob::default();
    job.wrap.max_width = width;
    job.append(&text[..place.start], 0.0, plain.clone());
    job.append(&text[place.clone()], 0.0, wrong);
    job.append(&text[place.end..], 0.0, plain);
    job
}
