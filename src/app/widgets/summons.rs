//! Lets a command hand the keyboard to a control, wherever that is and even if it is folded away.
//! The command leaves the control's name in egui's memory, and the control looks for it when drawn.

use egui::{CollapsingHeader, Context, Id, Response, Ui};

/// The request lapses after this many of egui's passes. With fewer, a folded group may not open in
/// time; with more, a control that appears later takes the keyboard unasked.
const PATIENCE: u64 = 12;

#[derive(Clone, Copy)]
struct Summons {
    name: &'static str,
    pass: u64,
}

fn id() -> Id {
    Id::unique("summons")
}

/// Asks for the control called `name`.
pub(crate) fn summon(context: &Context, name: &'static str) {
    let pass = context.cumulative_pass_nr();
    context.data_mut(|data| data.insert_temp(id(), Summons { name, pass }));
}

fn summoned(context: &Context) -> Option<&'static str> {
    let summons: Summons = context.data(|data| data.get_temp(id()))?;
    let age = context.cumulative_pass_nr() - summons.pass;
    if age < PATIENCE {
        context.request_repaint();
    }
    // The palette, which may have asked, holds on to the keyboard for a pass after it closes.
    (2..PATIENCE).contains(&age).then_some(summons.name)
}

/// Whether this control has just been asked for. If so, it is scrolled into sight.
pub(super) fn answers(response: &Response, name: &str) -> bool {
    let is_wanted = summoned(&response.ctx) == Some(name);
    if is_wanted {
        response.ctx.data_mut(|data| data.remove::<Summons>(id()));
        response.scroll_to_me(Some(egui::Align::Center));
    }
    is_wanted
}

/// A folded group, which opens when one of the controls that it `holds` is asked for.
pub(crate) fn fold<T>(
    ui: &mut Ui,
    title: &str,
    holds: &[&str],
    add: impl FnOnce(&mut Ui) -> T,
) -> Option<T> {
    let is_wanted = summoned(ui.ctx()).is_some_and(|name| holds.contains(&name));
    CollapsingHeader::new(title)
        .open(is_wanted.then_some(true))
        .show_unindented(ui, add)
        .body_returned
}
