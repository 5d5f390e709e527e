//! The drawing area as a picture, for slides.

use std::sync::mpsc::{Receiver, TryRecvError, channel};

use egui::{ColorImage, Rect, Ui};

use super::svg_picture::svg;
use crate::app::commands::{Action, Commands, PathUse, Picture};

/// The frames that a menu takes to fade away.
const FADE_FRAMES: u32 = 8;

pub(crate) enum Snapshot {
    Wanted { picture: Picture, frames_left: u32 },
    Encoding(Receiver<image::ImageResult<Vec<u8>>>),
}

impl Snapshot {
    pub fn needs_shapes(&self) -> bool {
        matches!(
            self,
            Self::Wanted {
                picture: Picture::Svg,
                ..
            }
        )
    }

    /// Takes the next step towards a picture of `area`, which has just been drawn. Returns `None`
    /// when done.
    pub fn advance(self, ui: &Ui, area: Rect, commands: &mut Commands) -> Option<Self> {
        let context = ui.ctx();
        context.request_repaint();
        let revision = commands.availability.state.editor.revision();
        let write = |bytes: Vec<u8>, extension| {
            Action::ChoosePath(PathUse::Write {
                bytes: bytes.into(),
                extension,
                revision,
            })
        };
        match self {
            Self::Wanted {
                picture: Picture::Svg,
                ..
            } => commands.push(write(svg(context, ui.layer_id(), area).into_bytes(), "svg")),
            Self::Wanted { frames_left: 0, .. } => {
                let (sender, receiver) = channel();
                let scale = context.pixels_per_point();
                context.request_screenshot(move |screen| {
                    drop(sender.send(png(&screen.region(&area, Some(scale)))))
                });
                return Some(Self::Encoding(receiver));
            }
            Self::Wanted {
                picture,
                frames_left,
            } => {
                return Some(Self::Wanted {
                    picture,
                    frames_left: frames_left - 1,
                });
            }
            Self::Encoding(receiver) => match receiver.try_recv() {
                Ok(Ok(bytes)) => commands.push(write(bytes, "png")),
                Err(TryRecvError::Empty) => return Some(Self::Encoding(receiver)),
                Ok(Err(_)) | Err(TryRecvError::Disconnected) => {
                    commands.show_error("the window could not be captured")
                }
            },
        }
        None
    }

    pub fn of(picture: Picture) -> Self {
        Self::Wanted {
            picture,
            frames_left: if picture == Picture::Png {
                FADE_FRAMES
            } else {
                0
            },
        }
    }
}

pub(crate) fn png(picture: &ColorImage) -> image::ImageResult<Vec<u8>> {
    use image::ImageEncoder;
    let mut bytes = Vec::new();
    let [width, height] = picture.size.map(|side| side as u32);
    let pixels: Vec<u8> = picture
        .pixels
        .iter()
        .flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()])
        .collect();
    image::codecs::png::PngEncoder::new(&mut bytes).write_image(
        &pixels,
        width,
        height,
        image::ExtendedColorType::Rgb8,
    )?;
    Ok(bytes)
}
