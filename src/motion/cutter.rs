//! Follows G41 and G42, which move the tool to one side of the programmed path.

use crate::arc::Segment;
use crate::curve::Hand;
use crate::geometry::{Pose, left_of, rotated, signed_angle};

/// Neighbours that meet within this angle are tangent, as far as a program's numbers can say.
const TANGENT: f64 = 2e-3;

/// The segment `reach` to the left; `None` if it bends too tightly for that.
fn moved(segment: &Segment, reach: f64) -> Option<Segment> {
    let [start, end] = [segment.start_pose(), segment.end_pose()]
        .map(|pose| pose.point + left_of(pose.tangent) * reach);
    Segment::with_bulge(start, end, segment.bulge()).filter(|_| segment.curvature() * reach < 1.0)
}

/// The line from the start of `entry` that touches the circle of `reach` round its end.
fn entering(entry: &Segment, reach: f64) -> Option<Segment> {
    let chord = entry.end - entry.start;
    let lean = (reach / chord.norm()).asin();
    Segment::line(entry.start, entry.start + rotated(chord, lean) * lean.cos())
        .filter(|_| lean.is_finite())
}

/// The tool's path for `programmed` segments, of which the first leads in. Each new segment has the
/// index of the one that it comes from. The error is the index of one that the tool cannot follow.
pub(super) fn compensate(
    programmed: &[Segment],
    hand: Hand,
    radius: f64,
) -> Result<Vec<(usize, Segment)>, usize> {
    let reach = hand.sign() * radius;
    let mut path: Vec<(usize, Segment)> = Vec::new();
    for (index, segment) in programmed.iter().enumerate() {
        let Some((owner, last)) = path.pop() else {
            path.push((index, entering(segment, reach).ok_or(index)?));
            continue;
        };
        let mut next = moved(segment, reach).ok_or(index)?;
        let end = last.end_pose();
        let turn = signed_angle(end.tangent, next.tangent) * hand.sign();
        if turn.abs() <= TANGENT {
            path.push((owner, last));
            next = Segment::with_bulge(last.end, next.end, next.bulge()).ok_or(index)?;
        } else if turn < 0.0 {
            path.push((owner, last));
            path.extend(Segment::through(end, next.start).map(|corner| (index, corner)));
        } else {
            let nearest = last.crossings(&next).into_iter().min_by(|a, b| {
                (a.point - last.end)
                    .norm()
                    .total_cmp(&(b.point - last.end).norm())
            });
            let point = nearest.ok_or(index)?.point;
            path.extend(
                Segment::through(last.start_pose(), point).map(|cut_short| (owner, cut_short)),
            );
            let back: Pose = next.end_pose().reversed();
            next = Segment::through(back, point).ok_or(index)?.reversed();
        }
        path.push((index, next));
    }
    Ok(path)
}
