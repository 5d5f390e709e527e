//! Spreads a quick click over two frames. egui may close a menu or a list again at once if the
//! press and the release that opened it share a frame.

use egui::{Context, Event};

#[derive(Default)]
pub(crate) struct Pacing {
    held_back: Vec<Event>,
}

impl Pacing {
    /// Leaves in `events` those that this frame is to see. They keep their order.
    pub fn pace(&mut self, context: &Context, events: &mut Vec<Event>) {
        events.splice(..0, self.held_back.drain(..));
        let is_button = |event: &Event, down: bool| matches!(event, Event::PointerButton { pressed, .. } if *pressed == down);
        let release = events
            .iter()
            .position(|event| is_button(event, true))
            .and_then(|press| {
                (press..events.len()).find(|later| is_button(&events[*later], false))
            });
        if let Some(release) = release {
            self.held_back = events.split_off(release);
            context.request_repaint();
        }
    }
}
