//! Makes portable the few types of the toolkit that a picture in the background needs.

use egui::{Color32, ColorImage, Rect};

portable_as!(for Color32 => u32, |own| u32::from_le_bytes(own.to_array()), |word| {
    let [red, green, blue, alpha] = word.to_le_bytes();
    Self::from_rgba_premultiplied(red, green, blue, alpha)
});
portable_as!(for ColorImage => ([usize; 2], Vec<Color32>), |own| (own.size, own.pixels.clone()), |(size, pixels)| Self::new(size, pixels));
portable_as!(for Rect => [[f32; 2]; 2], |own| [own.min.into(), own.max.into()], |[min, max]| Self::from_min_max(min.into(), max.into()));
