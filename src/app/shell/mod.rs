//! The frame of the window: its bars and cards, and [`App`], which carries out what the views ask
//! for.

mod app;
mod execute;
mod files;
pub(crate) mod launch;
mod links;
mod menu_bar;
mod new_bodies;
mod notice_card;
mod pacing;
mod picture;
mod progress;
mod report;
mod rig;
mod status_bar;

#[cfg(test)]
pub(crate) use app::App;
pub(crate) use launch::run;
pub use rig::Rig;
