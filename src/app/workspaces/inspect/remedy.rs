//! Offers a zone or a pin at a finding on our own fit, so that it can be mended where it is seen.

use egui::Ui;

use crate::app::commands::Commands;
use crate::app::state::fits::Fits;
use crate::app::state::{Inspection, State};
use crate::check::Finding;
use crate::curve::{Pin, PinKind, Steering, Wish, Zone};
use crate::edit::Edit;
use crate::fit::Cause;
use crate::geometry::{Interval, rounded};
use crate::measure::covering;
use crate::text::significant;

/// A zone covers this many more segments on each side of its finding, since a better path must
/// leave the present one early.
const NEIGHBOURS: usize = 3;
/// A zone for a refused line or arc is this many times its error, which leaves room to join it.
const WISH_ROOM: f64 = 1.5;

pub(super) fn remedy_buttons<const D: usize>(
    ui: &mut Ui,
    state: &State,
    commands: &mut Commands,
    fits: &Fits<D>,
    inspection: &Inspection<D>,
    finding: &Finding<D>,
) -> Option<()> {
    let spot = finding.spot?;
    let pass = inspection.passes[spot.curve];
    let entry = state
        .document()
        .entry(pass.curve)
        .filter(|entry| entry.is_editable() && !entry.body.is_surface())?;
    let fit = &fits.drawn_analysis(pass)?.fit;
    let remedy = fit
        .unmet
        .iter()
        .filter(|unmet| (unmet.range.from..=unmet.range.to).contains(&spot.at))
        .find_map(|unmet| match unmet.cause {
            Cause::Limit { remedy, .. } => Some((unmet.range, remedy?)),
            Cause::Wish { best, .. } => Some((unmet.range, rounded(WISH_ROOM * best?.1, 2))),
            Cause::Corner => None,
        });
    let (range, wish) = remedy.map_or(
        (
            Interval::new(spot.at, spot.at),
            Wish::finer_than(fit.options.tolerance),
        ),
        |(range, tolerance)| (range, Wish::Tolerance(tolerance)),
    );
    let first = &fit.proved[covering(&fit.proved, range.from).saturating_sub(NEIGHBOURS)];
    let last =
        &fit.proved[(covering(&fit.proved, range.to) + NEIGHBOURS).min(fit.proved.len() - 1)];
    let shares = Interval::new(
        fit.chain.share_at(first.range.from),
        fit.chain.share_at(last.range.to),
    );
    let zone = Zone {
        range: if shares.width() == 0.0 {
            Interval::UNIT
        } else {
            shares
        },
        wish,
    };
    let mut steering = Steering::clone(&entry.steering);
    ui.horizontal_wrapped(|ui| {
        let tolerance = significant(zone.tolerance().unwrap_or_default(), 3);
        if ui
            .button(format!("Zone of {tolerance} here"))
            .on_hover_text("Give this stretch its own tolerance")
            .clicked()
        {
            steering.zones.push(zone);
        }
        if ui
            .button("Pin here")
            .on_hover_text("Pin a joint to the curve at this place")
            .clicked()
        {
            steering.pins.push(Pin {
                at: fit.chain.share_at(spot.at),
                kind: PinKind::Joint,
            });
        }
    });
    (steering != *entry.steering).then(|| commands.edit(Edit::Steer(entry.id, steering)))
}
