//! Fixed sets of choices, and the drop-down list that offers them.

use egui::text::LayoutJob;
use egui::{Align, ComboBox, FontSelection, RichText, Ui};

use super::panel::row;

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
    const WIDEST: f32 = 150.0;
    row(ui, name, |ui| {
        choice_list(ui, name, current, ui.available_width().min(WIDEST))
    })
}

/// A drop-down list whose `name` is not shown; returns a new choice.
pub(crate) fn choice_list<T: Choice>(ui: &mut Ui, name: &str, current: T, width: f32) -> Option<T> {
    let mut chosen = current;
    let list = ComboBox::from_id_salt(name)
        .width(width)
        .height(480.0)
        .selected_text(current.label());
    let shown = list.show_ui(ui, |ui| {
        for &choice in T::ALL {
            let mut text = LayoutJob::default();
            RichText::new(choice.label()).append_to(
                &mut text,
                ui.style(),
                FontSelection::Default,
                Align::Min,
            );
            if !choice.tip().is_empty() {
                RichText::new(format!("\n{}", choice.tip()))
                    .small()
                    .weak()
                    .append_to(&mut text, ui.style(), FontSelection::Default, Align::Min);
            }
            ui.selectable_value(&mut chosen, choice, text)
                .accessible_name(choice.label());
        }
    });
    shown.response.accessible_name(name);
    (chosen != current).then_some(chosen)
}
