//! Rounds corners with arcs that are tangent to both sides. A chain, its corners and a radius go
//! in. A Bézier path comes out, or an error that names a corner with no room for its arc.

use super::error::EditError;
use super::shapes::path_in_place;
use crate::curve::{Bezier, Chain, Ellipse, Nurbs, Side};
use crate::geometry::{Interval, angle_between};

/// After this many steps of the search, a corner is taken to have no room. Fewer would refuse an
/// arc that reaches across many pieces, and more make a refusal slower.
const MOST_STEPS: usize = 400;
/// One step moves a place by at most this share of a piece. Longer steps may overshoot on a bend,
/// and shorter ones run out sooner.
const LONGEST_STEP: f64 = 0.25;
/// The two sides must agree on the arc's centre to this share of the radius. More leaves a kink.
const SAME_CENTRE: f64 = 1e-10;
/// Parameters that are closer than this are one place.
const SAME_PLACE: f64 = 1e-8;

/// An arc, and the range of the curve that it replaces.
struct Fillet {
    range: Interval,
    arc: Vec<Bezier<3>>,
}

impl Fillet {
    /// Finds, by Newton's method, where the offsets of the two sides of a corner cross.
    fn at(chain: &Chain<3>, corner: usize, radius: f64) -> Option<Self> {
        let is_corner = |index: &usize| chain.pieces[*index].corner > 0.0;
        let count = chain.pieces.len();
        let previous = (0..corner).rfind(is_corner).unwrap_or(0);
        let next = (corner + 1..count).find(is_corner).unwrap_or(count);
        let rooms = [[previous, corner], [corner, next]]
            .map(|[from, to]| Interval::new(from as f64, to as f64));
        let side = |index: usize, at: f64| {
            if at == rooms[index].to {
                Side::Before
            } else {
                Side::After
            }
        };
        let poses_at = |places: [f64; 2]| {
            [0, 1].map(|index| chain.pose(places[index], side(index, places[index])))
        };
        let mut places = [corner as f64; 2];
        let [arriving, leaving] = poses_at(places);
        let normal = arriving
            .tangent
            .cross(&leaving.tangent)
            .try_normalize(0.0)?;
        for _ in 0..MOST_STEPS {
            let poses = poses_at(places);
            let centres = poses.map(|pose| pose.point + normal.cross(&pose.tangent) * radius);
            let gap = centres[1] - centres[0];
            let sine = poses[0].tangent.cross(&poses[1].tangent).dot(&normal);
            if gap.norm() <= SAME_CENTRE * radius + chain.rounding {
                let ends = poses.map(|pose| pose.point);
                let circle = Ellipse {
                    centre: centres[0],
                    axes: [ends[0] - centres[0], poses[0].tangent * radius],
                };
                let turn = angle_between(poses[0].tangent, poses[1].tangent);
                let is_reflex = sine < 0.0;
                return (!is_reflex).then(|| Self {
                    range: Interval::new(places[0], places[1]),
                    arc: circle.arc_between(ends, 0.0, turn),
                });
            }

            for index in 0..2 {
                let length = gap.cross(&poses[1 - index].tangent).dot(&normal) / sine;
                let jet = chain.jet(places[index], side(index, places[index]));
                // Where the side bends more tightly than the arc, its offset runs backwards.
                let slowing = Some(1.0 - radius * jet.bend().dot(&normal))
                    .filter(|share| *share > 0.0)
                    .unwrap_or(1.0);
                let step =
                    Some(length / (jet.velocity.norm() * slowing)).filter(|step| !step.is_nan())?;
                places[index] = (places[index] + step.clamp(-LONGEST_STEP, LONGEST_STEP))
                    .clamp(rooms[index].from, rooms[index].to);
            }
        }
        None
    }
}

/// The curve with the corners at the start of the pieces `corners`, which are in order, rounded.
pub(super) fn rounded_corners(
    chain: &Chain<3>,
    corners: &[usize],
    radius: f64,
) -> Result<Nurbs<3>, EditError> {
    // In the middle one of three laps, every corner has both of its sides.
    let lap = if chain.closure.is_closed() {
        chain.pieces.len()
    } else {
        0
    };
    let laps = chain.laps(if lap > 0 { 3 } else { 1 });
    let no_room = |corner: usize| EditError::NoRoomToRound {
        corner: (chain.point(corner as f64) + chain.origin).xy().into(),
    };
    let fillets = corners
        .iter()
        .map(|&corner| Fillet::at(&laps, corner + lap, radius).ok_or(no_room(corner)))
        .collect::<Result<Vec<_>, _>>()?;
    let last = fillets.last().ok_or(EditError::NoCornerSelected)?;
    let mut from = if lap > 0 {
        last.range.to - lap as f64
    } else {
        0.0
    };
    let kept = |range: Interval| {
        laps.parts(range)
            .filter(|part| part.range.width() > SAME_PLACE)
            .map(|part| part.bezier())
    };
    let mut pieces = Vec::new();
    for (fillet, &corner) in fillets.into_iter().zip(corners) {
        if fillet.range.from < from - SAME_PLACE {
            return Err(no_room(corner));
        }
        pieces.extend(kept(Interval::new(from, fillet.range.from)));
        pieces.extend(fillet.arc);
        from = fillet.range.to;
    }
    if lap == 0 {
        pieces.extend(kept(Interval::new(from, chain.whole().to)));
    }
    path_in_place(chain, pieces).ok_or(EditError::NoCornerSelected)
}
