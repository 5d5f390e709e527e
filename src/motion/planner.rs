//! Works out how fast a controller runs a program. Each line or chord is a block, in which the speed rises, holds
//! and falls at a steady acceleration. A block ends no faster than the next corner allows, nor than the machine can
//! stop from within the blocks that it has seen.

use super::{Chording, Feed, Move, Pace, ToolState};
use crate::fit::Cancel;
use crate::geometry::Vector;

/// A controller that cuts true arcs spends at most this share of its acceleration on turning, as LinuxCNC does.
const TURNING_SHARE: f64 = 0.866;
/// grbl takes a junction whose cosine is beyond this for straight on, or for straight back.
const STRAIGHT: f64 = 0.999_999;
/// On an exact path, moves that meet within about a degree count as tangent.
const TANGENT: f64 = 0.999_85;
/// A shorter block, in millimetres, has no direction to speak of.
const SHORTEST_BLOCK: f64 = 1e-9;
/// grbl never runs slower than 1 mm a minute.
const SLOWEST: f64 = 1.0 / 60.0;
/// So many blocks are planned at a time, which bounds the memory.
const BATCH: usize = 4096;
/// More blocks than this would take many seconds to plan.
const MOST_BLOCKS: usize = 200_000_000;

/// How the machine goes from one move to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Cornering {
    /// As fast as the junction deviation allows.
    Blended,
    /// It stops unless the moves are tangent.
    ExactPath,
    ExactStop,
}

/// Something between two moves that bears on the time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Event {
    /// The machine comes to rest, and waits for so many seconds.
    Halt(f64),
    Cornering(Cornering),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rapids {
    /// At full speed, and joined to other moves as any move is.
    Joined,
    /// At full speed, from rest to rest.
    Separate,
    /// At the feed in force, or at this one before any is given.
    AtFeed(f64),
}

/// A machine with its controller, in millimetres and seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dynamics {
    /// The limits of each axis.
    pub acceleration: Vector<3>,
    pub top_speed: Vector<3>,
    pub junction_deviation: f64,
    /// How many blocks the controller holds, with the one that it is running.
    pub look_ahead: usize,
    /// `None` cuts true arcs.
    pub chording: Option<Chording>,
    pub rapids: Rapids,
    /// The speed of a move whose feed the machine supplies.
    pub own_feed: f64,
}

/// In seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Times {
    pub cutting: f64,
    pub travel: f64,
    pub waiting: f64,
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum Untimable {
    #[error("line {0}: it feeds before any feed rate is given")]
    NoFeed(usize),
    #[error("line {0}: its arcs make more chords than can be timed")]
    TooLong(usize),
    #[error("cancelled")]
    Cancelled,
}

/// A part of a move, with the squares of its speeds.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub step: &'a Move,
    /// Where it begins and ends along the move.
    #[cfg_attr(not(feature = "gui"), expect(dead_code))]
    pub shares: [f64; 2],
    pub length: f64,
    pub acceleration: f64,
    pub cruise: f64,
    /// Until the block has been planned, this is only the most that its junction allows.
    pub entry: f64,
    pub exit: f64,
}

impl Block<'_> {
    /// How much the square of the speed can change along it.
    fn reach(&self) -> f64 {
        2.0 * self.acceleration * self.length
    }

    /// The square of the greatest speed in it.
    pub fn peak(&self) -> f64 {
        self.cruise
            .min((self.entry + self.exit + self.reach()) / 2.0)
    }

    fn seconds(&self) -> f64 {
        let peak = self.peak();
        let ramps = (2.0 * peak - self.entry - self.exit) / (2.0 * self.acceleration);
        (2.0 * peak.sqrt() - self.entry.sqrt() - self.exit.sqrt()) / self.acceleration
            + (self.length - ramps) / peak.sqrt()
    }

    pub fn cuts(&self) -> bool {
        self.step.pace == Pace::Feed && self.step.tool != ToolState::Off
    }
}

/// The most that the axes' `limits` allow along a unit `direction`.
fn along(limits: Vector<3>, direction: Vector<3>) -> f64 {
    direction.component_div(&limits).amax().recip()
}

impl Dynamics {
    /// The time of `moves`. Each of the `events` comes after so many of them.
    pub fn time(
        &self,
        moves: &[Move],
        events: &[(usize, Event)],
        cancel: &Cancel,
    ) -> Result<Times, Untimable> {
        self.run(moves, events, cancel, |_| {})
    }

    /// The same, and shows each block to `watch` once it has been planned.
    pub(super) fn run(
        &self,
        moves: &[Move],
        events: &[(usize, Event)],
        cancel: &Cancel,
        watch: impl FnMut(&Block),
    ) -> Result<Times, Untimable> {
        let mut planner = Planner {
            dynamics: self,
            cornering: Cornering::Blended,
            blocks: Vec::new(),
            heading: None,
            speed: 0.0,
            count: 0,
            times: Times::default(),
            watch,
        };
        let mut events = events.iter().peekable();
        for index in 0..=moves.len() {
            while let Some((_, event)) = events.next_if(|(count, _)| *count <= index) {
                match *event {
                    Event::Cornering(cornering) => planner.cornering = cornering,
                    Event::Halt(seconds) => {
                        planner.heading = None;
                        planner.times.waiting += seconds;
                    }
                }
            }
            let Some(step) = moves.get(index) else { break };
            planner.take(step)?;
            if planner.blocks.len() >= BATCH {
                cancel.check().map_err(|_| Untimable::Cancelled)?;
                planner.plan(self.look_ahead);
            }
        }
        planner.plan(0);
        Ok(planner.times)
    }

    /// The speed that `step` asks for. A rapid has no limit but those of the axes.
    fn speed_of(&self, step: &Move) -> Result<f64, Untimable> {
        let speed = match (step.feed, self.rapids) {
            (_, Rapids::Joined | Rapids::Separate) if step.pace != Pace::Feed => f64::INFINITY,
            (Feed::Rate(rate), _) => rate / 60.0,
            (Feed::Inverse(rate), _) => rate * step.length() / 60.0,
            (Feed::OfMachine, _) => self.own_feed,
            (Feed::Missing, Rapids::AtFeed(first)) => first,
            (Feed::Missing, _) => return Err(Untimable::NoFeed(step.line)),
        };
        Ok(speed.max(SLOWEST))
    }

    /// The square of the speed at which the machine may turn from one direction to another. It is that round the
    /// circle which touches both, and passes the corner at the junction deviation.
    fn junction(&self, cornering: Cornering, before: Vector<3>, after: Vector<3>) -> f64 {
        let cosine = before.dot(&after);
        match cornering {
            Cornering::ExactPath if cosine > TANGENT => f64::INFINITY,
            Cornering::ExactPath | Cornering::ExactStop => 0.0,
            Cornering::Blended if cosine > STRAIGHT => f64::INFINITY,
            Cornering::Blended if cosine < -STRAIGHT => 0.0,
            Cornering::Blended => {
                let half_inner_sine = (0.5 * (1.0 + cosine)).sqrt();
                along(self.acceleration, (after - before).normalize())
                    * self.junction_deviation
                    * half_inner_sine
                    / (1.0 - half_inner_sine)
            }
        }
    }
}

/// The direction in which the last block ended, and the square of its cruising speed.
#[derive(Clone, Copy)]
struct Heading {
    direction: Vector<3>,
    cruise: f64,
}

struct Planner<'a, W> {
    dynamics: &'a Dynamics,
    cornering: Cornering,
    /// Those that are still to be run.
    blocks: Vec<Block<'a>>,
    /// There is none if the next block starts from rest.
    heading: Option<Heading>,
    /// The square of the speed at the start of the first block.
    speed: f64,
    count: usize,
    times: Times,
    watch: W,
}

impl<'a, W: FnMut(&Block)> Planner<'a, W> {
    fn take(&mut self, step: &'a Move) -> Result<(), Untimable> {
        let Dynamics {
            acceleration,
            top_speed,
            chording,
            rapids,
            ..
        } = *self.dynamics;
        let speed = self.dynamics.speed_of(step)?;
        let is_apart = rapids == Rapids::Separate && step.pace != Pace::Feed;
        self.heading = self.heading.filter(|_| !is_apart);
        let block = |shares, length, acceleration, cruise| Block {
            step,
            shares,
            length,
            acceleration,
            cruise,
            entry: 0.0,
            exit: 0.0,
        };
        if let Some((radius, sweep)) = step.radius_and_sweep().filter(|_| chording.is_none()) {
            // An arc turns through many directions, so the weaker axis of its plane sets its limits.
            let weaker = |limits: Vector<3>| limits[step.plane[0]].min(limits[step.plane[1]]);
            // Only the part of a helix's speed that is in that plane has to be turned.
            let in_plane = radius * sweep.abs() / step.length();
            let cruise = speed
                .min(weaker(top_speed))
                .powi(2)
                .min(TURNING_SHARE * weaker(acceleration) * radius / in_plane.powi(2));
            self.add(
                block([0.0, 1.0], step.length(), weaker(acceleration), cruise),
                step.arc_directions(),
            );
        } else {
            let count = step.chord_count(chording);
            let mut here = step.from;
            for chord in 1..=count {
                let shares = [chord - 1, chord].map(|end| end as f64 / count as f64);
                let next = step.point(shares[1]);
                let (way, length) = (next - here, (next - here).norm());
                here = next;
                if length > SHORTEST_BLOCK {
                    let direction = way / length;
                    let cruise = speed.min(along(top_speed, direction)).powi(2);
                    self.add(
                        block(shares, length, along(acceleration, direction), cruise),
                        [direction; 2],
                    );
                }
            }
        }
        self.heading = self.heading.filter(|_| !is_apart);
        if self.count > MOST_BLOCKS {
            Err(Untimable::TooLong(step.line))
        } else {
            Ok(())
        }
    }

    fn add(&mut self, block: Block<'a>, [first, last]: [Vector<3>; 2]) {
        let before = self.heading.replace(Heading {
            direction: last,
            cruise: block.cruise,
        });
        let entry = before.map_or(0.0, |before| {
            self.dynamics
                .junction(self.cornering, before.direction, first)
                .min(before.cruise)
                .min(block.cruise)
        });
        self.blocks.push(Block { entry, ..block });
        self.count += 1;
    }

    /// Runs all the blocks but the last `kept`. Those further on than the look-ahead could not change them.
    fn plan(&mut self, kept: usize) {
        let blocks = &mut self.blocks;
        let mut onward = 0.0;
        for block in blocks.iter_mut().rev() {
            block.exit = onward;
            onward = block.entry.min(onward + block.reach());
        }
        let done = blocks.len().saturating_sub(kept);
        for index in 0..done {
            let mut block = blocks[index];
            block.entry = self.speed;
            block.exit = block.exit.min(block.entry + block.reach());
            let mut stopping = 0.0;
            for seen in blocks[index + 1..]
                .iter()
                .take(self.dynamics.look_ahead - 1)
            {
                if stopping >= block.exit {
                    break;
                }
                stopping += seen.reach();
            }
            block.exit = block.exit.min(stopping);
            self.speed = block.exit;
            *if block.cuts() {
                &mut self.times.cutting
            } else {
                &mut self.times.travel
            } += block.seconds();
            (self.watch)(&block);
        }
        blocks.drain(..done);
    }
}
