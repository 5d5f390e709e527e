//! Turns the drag of a pin or of a zone's end into new steering for its curve. Places are shares of
//! the curve, so the canvas and the deviation plot can both use it.

use crate::curve::{Closure, Pin, PinKind, Side, Steering, Wish, Zone};
use crate::geometry::{Interval, rounded};

/// A new zone has this share of its curve's tolerance.
const NEW_ZONE_SHARE: f64 = 0.1;

impl Wish {
    /// What a new zone asks for, on a curve with this tolerance.
    pub(crate) fn finer_than(tolerance: f64) -> Self {
        Self::Tolerance(rounded(NEW_ZONE_SHARE * tolerance, 6))
    }
}

impl Steering {
    /// Both ends of every zone: its index, which end it is, and the share of the curve there.
    pub(crate) fn zone_ends(&self) -> impl Iterator<Item = (usize, Side, f64)> {
        self.zones.iter().enumerate().flat_map(|(index, zone)| {
            let Interval { from, to } = zone.range;
            [(index, Side::Before, from), (index, Side::After, to)]
        })
    }
}

#[derive(Clone, Copy)]
enum Held {
    Pin(usize),
    /// The shares of the two ends. The one that moves goes on counting past the start of a closed
    /// curve, so that the zone keeps to the way that it was dragged.
    Zone {
        index: usize,
        fixed: f64,
        moving: f64,
    },
}

/// A pin or the end of a zone, while it is dragged.
#[derive(Clone)]
pub(crate) struct MarkDrag {
    steering: Steering,
    held: Held,
}

impl MarkDrag {
    pub fn pin(steering: &Steering, index: usize) -> Self {
        Self {
            steering: steering.clone(),
            held: Held::Pin(index),
        }
    }

    pub fn new_pin(steering: &Steering, at: f64) -> Self {
        let mut drag = Self::pin(steering, steering.pins.len());
        drag.steering.pins.push(Pin {
            at,
            kind: PinKind::Joint,
        });
        drag
    }

    /// `end` is [`Side::Before`] for the start of the zone.
    pub fn zone_end(steering: &Steering, index: usize, end: Side) -> Option<Self> {
        let Interval { from, to } = steering.zones.get(index)?.range;
        let to = if to < from { to + 1.0 } else { to };
        let (fixed, moving) = if end == Side::Before {
            (to, from)
        } else {
            (from, to)
        };
        Some(Self {
            steering: steering.clone(),
            held: Held::Zone {
                index,
                fixed,
                moving,
            },
        })
    }

    pub fn new_zone(steering: &Steering, at: f64, wish: Wish) -> Self {
        let mut steering = steering.clone();
        let held = Held::Zone {
            index: steering.zones.len(),
            fixed: at,
            moving: at,
        };
        steering.zones.push(Zone {
            range: Interval::new(at, at),
            wish,
        });
        Self { steering, held }
    }

    /// The steering with the mark moved to `share`. A zone with no length is left out.
    pub fn moved_to(&mut self, share: f64, closure: Closure) -> Steering {
        let mut steering = self.steering.clone();
        match &mut self.held {
            Held::Pin(index) => steering.pins[*index].at = share,
            Held::Zone {
                index,
                fixed,
                moving,
            } => {
                *moving = if closure.is_closed() {
                    share + (*moving - share).round()
                } else {
                    share
                };
                let [from, to] = [fixed.min(*moving), fixed.max(*moving)];
                let on_curve = |end: f64| {
                    if closure.is_closed() {
                        end.rem_euclid(1.0)
                    } else {
                        end
                    }
                };
                let range = if to - from >= 1.0 {
                    Interval::UNIT
                } else {
                    Interval::new(on_curve(from), on_curve(to))
                };
                if range.width() == 0.0 {
                    steering.zones.remove(*index);
                } else {
                    steering.zones[*index].range = range;
                }
            }
        }
        steering
    }
}
