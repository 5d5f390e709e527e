//! The ways of colouring a path under review.

use egui::Color32;
use strum::VariantArray;

use crate::app::canvas::{Pen, ramp};
use crate::app::widgets::Choice;
use crate::app::widgets::theme::Palette;
use crate::check::Review;
use crate::text::significant;

/// Colouring by radius runs over this many powers of ten below the drawing's size.
const RADIUS_DECADES: f64 = 3.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Hash, VariantArray)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Colouring {
    #[default]
    Alternating,
    Error,
    Radius,
    /// It stands for the overlay of that name, which is drawn over the segments.
    Speed,
}

impl Choice for Colouring {
    const ALL: &'static [Self] = Self::VARIANTS;

    fn label(self) -> &'static str {
        match self {
            Self::Alternating => "Segment",
            Self::Speed => "Speed",
            Self::Error => "Error",
            Self::Radius => "Radius",
        }
    }
}

fn shade(share: f64) -> Color32 {
    ramp::colour(ramp::step(share))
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
            Self::Alternating | Self::Speed => palette.arc(row.number),
            Self::Error => shade(row.error / row.tolerance),
            Self::Radius => row.stroke.segment.radius().map_or(palette.weak, |radius| {
                shade((size(review) / radius).log10() / RADIUS_DECADES)
            }),
        }
    }

    pub(super) fn legend<const D: usize>(self, pen: &mut Pen, review: &Review<D>) {
        let ends = match self {
            Self::Alternating | Self::Speed => return,
            Self::Error => ["error 0".to_owned(), "ε; red is more".to_owned()],
            Self::Radius => [
                format!("radius {}", significant(size(review), 2)),
                significant(size(review) / 10.0_f64.powf(RADIUS_DECADES), 2),
            ],
        };
        ramp::legend(pen, [&ends[0], &ends[1]]);
    }
}
