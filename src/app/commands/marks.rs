//! The commands that pin joints and mark zones at a place on a curve.

use strum::VariantArray;

use super::Availability;
use crate::app::state::Place;
use crate::app::state::with_results;
use crate::app::widgets::choices;
use crate::curve::{Pin, PinKind, Steering, Wish, Zone};
use crate::edit::Edit;
use crate::geometry::Interval;
use crate::measure::covering;

/// The kind of a zone's [`Wish`], without its tolerance.
#[derive(Clone, Copy, Debug, PartialEq, VariantArray)]
pub(crate) enum ZoneKind {
    Tolerance,
    Line,
    Arc,
}

choices!(ZoneKind {
    Tolerance => "Tolerance";
    Line => "One line";
    Arc => "One arc";
});

impl ZoneKind {
    pub fn of(wish: Wish) -> Self {
        match wish {
            Wish::Tolerance(_) => Self::Tolerance,
            Wish::Line => Self::Line,
            Wish::Arc => Self::Arc,
        }
    }

    /// The wish of this kind, on a curve with this tolerance.
    pub fn wish(self, tolerance: f64) -> Wish {
        match self {
            Self::Tolerance => Wish::finer_than(tolerance),
            Self::Line => Wish::Line,
            Self::Arc => Wish::Arc,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MarkCommand {
    Pin(PinKind),
    ReleasePin,
    /// Changes the zone at the place, or else makes one of the segment there.
    Zone(ZoneKind),
    RemoveZone,
}

impl MarkCommand {
    pub fn label(self) -> &'static str {
        match self {
            Self::Pin(PinKind::Joint) => "Pin a joint here",
            Self::Pin(PinKind::Corner) => "Give the path a corner here",
            Self::Pin(PinKind::Smooth) => "Keep the path smooth here",
            Self::ReleasePin => "Release the pin",
            Self::Zone(ZoneKind::Tolerance) => "Make a finer zone here",
            Self::Zone(ZoneKind::Line) => "Make this zone one line",
            Self::Zone(ZoneKind::Arc) => "Make this zone one arc",
            Self::RemoveZone => "Remove the zone",
        }
    }
}

impl Availability<'_> {
    /// The edit that `command` makes at the chosen place, if it makes any.
    pub fn mark_edit(&self, command: MarkCommand) -> Option<Edit> {
        let Place { pass, at } = self.chosen_place()?;
        let entry = self.state.document().steerable_entry(pass.curve)?;
        let (share, segment, tolerance, is_vertex) = with_results!(self.state.results, results => {
            let fit = &results.fits.analysis(pass)?.fit;
            let at = at.min(fit.chain.whole().to);
            let range = fit.proved[covering(&fit.proved, at)].range;
            let segment = Interval::new(fit.chain.share_at(range.from), fit.chain.share_at(range.to));
            (fit.chain.share_at(at), segment, fit.options.tolerance, fit.chain.has_vertex(at))
        });
        let mut steering = Steering::clone(&entry.steering);
        let pin = self
            .modes
            .canvas
            .chosen_pin
            .filter(|index| *index < steering.pins.len());
        let zone = steering.zones.iter().rposition(|zone| zone.holds(share));
        match (command, pin, zone) {
            (MarkCommand::Pin(PinKind::Smooth), ..) if !is_vertex => return None,
            (MarkCommand::Pin(kind), Some(index), _) => steering.pins[index].kind = kind,
            (MarkCommand::Pin(kind), None, _) => steering.pins.push(Pin { at: share, kind }),
            (MarkCommand::ReleasePin, ..) => _ = steering.pins.remove(pin?),
            (MarkCommand::Zone(kind), _, Some(index))
                if ZoneKind::of(steering.zones[index].wish) != kind =>
            {
                steering.zones[index].wish = kind.wish(tolerance)
            }
            (MarkCommand::Zone(ZoneKind::Tolerance), _, None) => steering.zones.push(Zone {
                range: segment,
                wish: Wish::finer_than(tolerance),
            }),
            (MarkCommand::Zone(_), ..) => return None,
            (MarkCommand::RemoveZone, ..) => _ = steering.zones.remove(zone?),
        }
        (steering != *entry.steering).then_some(Edit::Steer(entry.id, steering))
    }
}
