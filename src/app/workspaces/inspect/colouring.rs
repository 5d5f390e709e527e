//! The ways of colouring a path under review.

use egui::{Align2, Color32, Stroke, vec2};
use strum::VariantArray;

use crate::app::canvas::Pen;
use crate::app::widgets::Choice;
use crate::app::widgets::theme::Palette;
use crate::check::Review;
use crate::text::significant;

/// Colouring by radius runs over this many powers of ten below the drawing's size.
const RADIUS_DECADES: f64 = 3.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Hash, VariantArray)]
pub(crate) enum Colouring {
    #[default]
    Alternating,
    Error,
    Radius,
}

impl Choice for Colouring {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Alternating => "Turns",
            Self::Error => "Error",
            Self::Radius => "Radius",
        }
    }
}

/// From dark blue to yellow, in a few steps; it reads by lightness alone.
fn ramp(share: f64) -> Color32 {
    const STOPS: [Color32; 3] = [
        Color32::from_rgb(0x46, 0x5c, 0xd6),
        Color32::from_rgb(0x21, 0xa5, 0x9b),
        Color32::from_rgb(0xe6, 0xc8, 0x1e),
    ];
    let place = ((share.clamp(0.0, 1.0) * 12.0).round() / 6.0) as f32;
    if place < 1.0 {
        STOPS[0].lerp_to_gamma(STOPS[1], place)
    } else {
        STOPS[1].lerp_to_gamma(STOPS[2], place - 1.0)
    }
}

fn size<const D: usize>(review: &Review<D>) -> f64 {
    review
        .matches
        .first()
        .map_or(1.0, |found| found.pairing.chain.size)
}

impl Colouring {
    pub(super) fn colour<const D: usize>(
        self,
        review: &Review<D>,
        row: usize,
        palette: &Palette,
    ) -> Color32 {
        let row = &review.rows[row];
        match self {
            _ if row.error > row.tolerance => palette.error,
            Self::Alternating => palette.arc(row.number),
            Self::Error => ramp(row.error / row.tolerance),
            Self::Radius => row.stroke.segment.radius().map_or(palette.weak, |radius| {
                ramp((size(review) / radius).log10() / RADIUS_DECADES)
            }),
        }
    }

    pub(super) fn legend<const D: usize>(self, pen: &mut Pen, review: &Review<D>) {
        let ends = match self {
            Self::Alternating => return,
            Self::Error => ["error 0".to_owned(), "ε; red is more".to_owned()],
            Self::Radius => [
                format!("radius {}", significant(size(review), 2)),
                significant(size(review) / 10.0_f64.powf(RADIUS_DECADES), 2),
            ],
        };
        let corner = pen.view.rect.left_top() + vec2(110.0, 18.0);
        for step in 0..=12_u8 {
            let from = corner + vec2(f32::from(step) * 8.0, 0.0);
            pen.add(egui::Shape::line_segment(
                [from, from + vec2(8.0, 0.0)],
                Stroke::new(8.0, ramp(f64::from(step) / 12.0)),
            ));
        }
        pen.label(
            corner - vec2(6.0, 0.0),
            Align2::RIGHT_CENTER,
            &ends[0],
            pen.palette.text,
        );
        pen.label(
            corner + vec2(110.0, 0.0),
            Align2::LEFT_CENTER,
            &ends[1],
            pen.palette.text,
        );
    }
}
