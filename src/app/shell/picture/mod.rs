//! The drawing area as a picture, for slides. The workspace is drawn again off screen, so that the
//! picture can have any size, and no notice, menu or pointer is in it.

mod paint;
mod png;
mod svg;

use egui::{Context, Pos2, RawInput, Rect, Vec2, vec2};

use self::paint::Sheet;
use super::app::App;
use crate::app::commands::{Commands, PathUse, Picture, PictureSetup};
use crate::app::widgets::{set_digits, theme};

/// Panels take a few frames to find their sizes. With fewer, the picture may have the wrong shape.
const SETTLING_FRAMES: usize = 5;

/// A picture with large type is laid out at most this many screen points high, so that a label takes a
/// thirtieth of its height.
const LARGE_TYPE_HEIGHT: f32 = 420.0;

impl App {
    pub(super) fn save_picture(&mut self, setup: PictureSetup) {
        let sheet = self.draw_off_screen(setup);
        let (bytes, extension) = match setup.picture {
            Picture::Svg => (Ok(svg::encode(&sheet).into_bytes()), "svg"),
            Picture::Png => (png::encode(&sheet), "png"),
        };
        match bytes {
            Ok(bytes) => self.choose_path(PathUse::Write {
                bytes: bytes.into(),
                extension,
                revision: self.state.editor.revision(),
            }),
            Err(error) => self.state.report(Err::<(), _>(error)),
        }
    }

    fn draw_off_screen(&mut self, setup: PictureSetup) -> Sheet {
        let pixels = vec2(setup.size[0] as f32, setup.size[1] as f32);
        let viewer = self.workspaces.viewer();
        let seen = viewer.view;
        viewer.backdrop.is_bypassed = true;
        let mut screen = self.context.content_rect().size();
        let with_plots = setup.with_plots == Some(true);
        // The picture holds at least what is on the screen, and more to fill its shape.
        let least = seen.rect.size()
            + if with_plots {
                vec2(0.0, screen.y - seen.rect.bottom())
            } else {
                Vec2::ZERO
            };
        let usual = (pixels / least.max(Vec2::splat(1.0))).min_elem();
        let scale = if setup.is_large {
            usual.max(pixels.y / LARGE_TYPE_HEIGHT)
        } else {
            usual
        };
        viewer.view.pixel *= f64::from(scale / usual);

        let context = Context::default();
        theme::install(&context);
        set_digits(&context, self.state.digits());
        theme::set(&context, self.context.theme(), setup.is_on_white);
        let (mut shapes, mut area) = (Vec::new(), Rect::NOTHING);
        for _ in 0..SETTLING_FRAMES {
            let mut input = RawInput {
                screen_rect: Some(Rect::from_min_size(Pos2::ZERO, screen)),
                time: Some(self.context.input(|input| input.time)),
                max_texture_side: Some(8192),
                ..RawInput::default()
            };
            input
                .viewports
                .entry(input.viewport_id)
                .or_default()
                .native_pixels_per_point = Some(scale);
            let modes = self.modes();
            let mut output = context.run_ui(input, |ui| {
                self.workspaces.show(
                    ui,
                    &self.state,
                    &mut Commands::new(&self.state, modes, false),
                );
                // Cards and buttons that float over the drawing are on other layers.
                shapes = ui.ctx().graphics(|layers| {
                    layers
                        .get(ui.layer_id())
                        .into_iter()
                        .flat_map(|list| list.all_entries())
                        .cloned()
                        .collect()
                });
            });
            output.textures_delta.clear();
            area = self.workspaces.viewer().view.rect;
            if with_plots {
                area.max.y = screen.y;
            }
            screen += pixels / scale - area.size();
        }

        let viewer = self.workspaces.viewer();
        viewer.view = seen;
        viewer.backdrop.is_bypassed = false;
        Sheet::new(&shapes, area, setup.size, &context)
    }
}
