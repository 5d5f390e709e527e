//! Segments in no particular order, such as another program's toolpath, in a tree that finds those near a
//! point or near another segment.
//!
//! Each node holds its segments in a box. Boxes cannot tell apart long segments that lie side by side, as
//! in diagonal hatching or concentric rings. So where they overlap, a node also holds its segments in an
//! annulus, which for lines is a strip.

use std::ops::Range;

use smallvec::SmallVec;

use super::bound::enclose_offset;
use crate::arc::{Frame, Segment};
use crate::curve::Weighted;
use crate::geometry::{Bounds, Interval, Pose, Vector, greater, lesser};

/// A leaf has at most this many quarters. Fewer make the tree slower to build, and more to search.
const LEAF_SIZE: usize = 6;
/// A node gets an annulus if the boxes in it would cover it this many times. With less, ordinary drawings
/// would pay for annuli that they do not need.
const CROWDED: f64 = 3.0;
/// It keeps the annulus if that is narrower than this share of its box.
const NARROW: f64 = 0.35;

/// At most a quarter turn of a segment.
#[macro_rules_derive(Portable!)]
pub(super) struct Quarter<const D: usize = 2> {
    pub segment: Segment<D>,
    pub frame: Frame<D>,
    owner: usize,
}

/// A quarter as the tree holds it.
#[derive(Clone, Copy)]
#[macro_rules_derive(Portable!)]
struct Item<const D: usize> {
    bounds: Bounds<D>,
    quarter: usize,
    /// Its signed distances from the circle of the last annulus that was worked out for it.
    offsets: Interval,
}

/// The points whose signed distance from the circle of one quarter is within `offsets`.
#[derive(Clone, Copy)]
#[macro_rules_derive(Portable!)]
struct Annulus {
    quarter: usize,
    offsets: Interval,
}

#[macro_rules_derive(Portable!)]
struct Node<const D: usize> {
    bounds: Bounds<D>,
    annulus: Option<Annulus>,
    items: Range<usize>,
    /// The greatest index of a segment in it.
    last_owner: usize,
    /// The index of its second child, unless it is a leaf. The first child follows it.
    second: Option<usize>,
}

#[macro_rules_derive(Portable!)]
pub(crate) struct SegmentIndex<const D: usize = 2> {
    /// In the order of the segments.
    pub(super) quarters: Vec<Quarter<D>>,
    items: Vec<Item<D>>,
    /// The root is first.
    nodes: Vec<Node<D>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub(super) quarter: usize,
    /// The index of the segment.
    pub owner: usize,
    pub distance: f64,
}

/// Encloses the signed distances of `quarter` from the circle of `frame`.
fn offsets_of<const D: usize>(quarter: &Segment<D>, frame: &Frame<D>) -> Interval {
    let controls = [
        (quarter.start, 1.0),
        (quarter.apex(), quarter.half_cos),
        (quarter.end, 1.0),
    ];
    enclose_offset::<3, D>(
        frame,
        &controls.map(|(point, weight)| Weighted::new(frame.local(point), weight)),
    )
}

fn area<const D: usize>(bounds: &Bounds<D>) -> f64 {
    (bounds.max[0] - bounds.min[0]) * (bounds.max[1] - bounds.min[1])
}

impl<const D: usize> Item<D> {
    /// What it covers along an axis. The one after the last is across the annulus.
    fn span(&self, axis: usize) -> Interval {
        if axis < D {
            Interval::new(self.bounds.min[axis], self.bounds.max[axis])
        } else {
            self.offsets
        }
    }
}

/// How well a cut across `axis` would part `items`: how far apart they lie, against how wide they are.
fn separation<const D: usize>(items: &[Item<D>], axis: usize, least_width: f64) -> f64 {
    let (mut low, mut high, mut widths) = (f64::INFINITY, f64::NEG_INFINITY, 0.0);
    for span in items.iter().map(|item| item.span(axis)) {
        (low, high) = (-greater(-low, -span.middle()), greater(high, span.middle()));
        widths += span.width();
    }
    (high - low) / (widths / items.len() as f64 + least_width)
}

impl<const D: usize> SegmentIndex<D> {
    pub fn new(segments: impl IntoIterator<Item = Segment<D>>) -> Self {
        Self::numbered(segments.into_iter().enumerate())
    }

    /// An index of segments that each come with their own index, in rising order.
    pub fn numbered(segments: impl IntoIterator<Item = (usize, Segment<D>)>) -> Self {
        let mut quarters = Vec::new();
        for (owner, whole) in segments {
            let quarter = |segment: Segment<D>| Quarter {
                frame: Frame::new(&segment),
                segment,
                owner,
            };
            if whole.is_quarter_turn_or_less() {
                quarters.push(quarter(whole));
            } else {
                quarters.extend(whole.quarter_parts().into_iter().map(quarter));
            }
        }
        let item = |(quarter, own): (usize, &Quarter<D>)| Item {
            bounds: own.segment.bounds(),
            quarter,
            offsets: Interval::UNIT,
        };
        let items = quarters.iter().enumerate().map(item).collect();
        let mut index = Self {
            quarters,
            items,
            nodes: Vec::new(),
        };
        if !index.items.is_empty() {
            index.add_node(0..index.items.len());
        }
        index
    }

    fn add_node(&mut self, range: Range<usize>) {
        /// Items count as at least this share of their node's size wide, so that those with no width at
        /// all do not always decide the axis.
        const LEAST_WIDTH_SHARE: f64 = 0.01;
        let items = &mut self.items[range.clone()];
        let (mut bounds, mut covered, mut last) = (items[0].bounds, 0.0, 0);
        for item in items.iter() {
            bounds = Bounds {
                min: bounds.min.inf(&item.bounds.min),
                max: bounds.max.sup(&item.bounds.max),
            };
            covered += area(&item.bounds);
            last = item.quarter.max(last);
        }
        let annulus = (covered > CROWDED * area(&bounds)).then(|| {
            // The boxes of the longest segments overlap most, so it is their shape that the annulus takes.
            let longest = items
                .iter()
                .max_by(|a, b| area(&a.bounds).total_cmp(&area(&b.bounds)));
            let quarter = longest.unwrap_or(&items[0]).quarter;
            let mut offsets = Interval::new(0.0, 0.0);
            for item in items.iter_mut() {
                item.offsets = offsets_of(
                    &self.quarters[item.quarter].segment,
                    &self.quarters[quarter].frame,
                );
                offsets = Interval::new(
                    offsets.from.min(item.offsets.from),
                    offsets.to.max(item.offsets.to),
                );
            }
            Annulus { quarter, offsets }
        });
        let node = self.nodes.len();
        // One that is nearly as wide as the box would only slow every search.
        let is_narrow = |own: &Annulus| own.offsets.width() < NARROW * bounds.diagonal();
        self.nodes.push(Node {
            bounds,
            annulus: annulus.filter(is_narrow),
            items: range.clone(),
            last_owner: self.quarters[last].owner,
            second: None,
        });
        if items.len() <= LEAF_SIZE {
            return;
        }
        let axis = if annulus.is_some() {
            let least_width = LEAST_WIDTH_SHARE * bounds.diagonal();
            let scores = (0..=D).map(|axis| (axis, separation(items, axis, least_width)));
            scores
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(0, |(axis, _)| axis)
        } else {
            (bounds.max - bounds.min).imax()
        };
        let half = items.len() / 2;
        let key = |item: &Item<D>| item.span(axis).from + item.span(axis).to;
        items.select_nth_unstable_by(half, |a, b| key(a).total_cmp(&key(b)));
        self.add_node(range.start..range.start + half);
        self.nodes[node].second = Some(self.nodes.len());
        self.add_node(range.start + half..range.end);
    }

    pub(super) fn hit(&self, quarter: usize, point: Vector<D>) -> Hit {
        let Quarter { frame, owner, .. } = &self.quarters[quarter];
        Hit {
            quarter,
            owner: *owner,
            distance: frame.distance(frame.local(point)),
        }
    }

    /// No quarter of the node is nearer to `point` than the root of this.
    fn gap_squared(&self, node: usize, point: Vector<D>) -> f64 {
        let Node {
            bounds, annulus, ..
        } = &self.nodes[node];
        let to_box = bounds.distance_squared(point);
        annulus.map_or(to_box, |Annulus { quarter, offsets }| {
            let frame = &self.quarters[quarter].frame;
            let offset = frame.offset(frame.local(point));
            greater(
                greater(greater(offsets.from - offset, offset - offsets.to), 0.0).powi(2),
                to_box,
            )
        })
    }

    /// Calls `visit` for the quarters under `node` that are within `reach`, which it may lessen as it goes.
    fn search(
        &self,
        node: usize,
        point: Vector<D>,
        reach: &mut f64,
        visit: &mut impl FnMut(Hit, &mut f64),
    ) {
        let Some(second) = self.nodes[node].second else {
            for item in &self.items[self.nodes[node].items.clone()] {
                if item.bounds.distance_squared(point) <= *reach * *reach {
                    let hit = self.hit(item.quarter, point);
                    if hit.distance <= *reach {
                        visit(hit, reach);
                    }
                }
            }
            return;
        };
        let mut children = [node + 1, second].map(|child| (child, self.gap_squared(child, point)));
        if children[1].1 < children[0].1 {
            children.swap(0, 1);
        }
        for (child, gap_squared) in children {
            if gap_squared <= *reach * *reach {
                self.search(child, point, reach, visit);
            }
        }
    }

    /// `None` only if there are no segments.
    pub fn nearest(&self, point: Vector<D>) -> Option<Hit> {
        let first = self.items.first()?.quarter;
        Some(self.nearer_than(self.hit(first, point), point))
    }

    /// The nearest to `point`. The search is the quicker, the nearer the `known` one is.
    pub(super) fn nearer_than(&self, known: Hit, point: Vector<D>) -> Hit {
        let (mut best, mut reach) = (known, known.distance);
        self.search(0, point, &mut reach, &mut |hit, reach| {
            if hit.distance < best.distance {
                (best, *reach) = (hit, hit.distance);
            }
        });
        best
    }

    /// [`Self::nearest`], which is quicker if `near` was found for a point close by.
    pub fn nearest_from(&self, near: Hit, point: Vector<D>) -> Hit {
        self.nearer_than(self.hit(near.quarter, point), point)
    }

    /// The greater of `least` and the distance of `point`. No search is needed if the quarter `near` is within that.
    pub fn distance_if_over(&self, least: f64, near: Hit, point: Vector<D>) -> f64 {
        let known = self.hit(near.quarter, point);
        if known.distance <= least {
            least
        } else {
            self.nearer_than(known, point).distance.max(least)
        }
    }

    /// The nearest of the segments whose index `is_wanted`.
    pub fn nearest_of(&self, point: Vector<D>, is_wanted: impl Fn(usize) -> bool) -> Option<Hit> {
        let (mut best, mut reach) = (None, f64::INFINITY);
        self.nodes.first()?;
        self.search(0, point, &mut reach, &mut |hit, reach| {
            if is_wanted(hit.owner) {
                (best, *reach) = (Some(hit), hit.distance);
            }
        });
        best
    }

    /// The quarters that are within `least_reach` of `point`, or within `margin` of being the nearest. The
    /// search is quicker if `near` was found for a point close by.
    pub fn nearest_hits(
        &self,
        point: Vector<D>,
        near: Option<Hit>,
        least_reach: f64,
        margin: f64,
    ) -> SmallVec<[Hit; 8]> {
        let mut hits: SmallVec<[Hit; 8]> = SmallVec::new();
        let reach_for = |hit: Hit| greater(hit.distance + margin, least_reach);
        let mut reach = near.map_or(f64::INFINITY, |near| {
            reach_for(self.hit(near.quarter, point))
        });
        if !self.nodes.is_empty() {
            self.search(0, point, &mut reach, &mut |hit, reach| {
                hits.push(hit);
                *reach = lesser(*reach, reach_for(hit));
            });
        }
        hits.retain(|hit| hit.distance <= reach);
        // Rounding can put a quarter's box farther off than the quarter itself, which the search then skips.
        hits.extend(
            near.filter(|_| hits.is_empty())
                .map(|near| self.hit(near.quarter, point)),
        );
        hits
    }

    /// The quarters within `reach` of `point`. A segment may have more than one.
    pub fn hits_within(&self, point: Vector<D>, mut reach: f64) -> SmallVec<[Hit; 8]> {
        let mut hits = SmallVec::new();
        if !self.nodes.is_empty() {
            self.search(0, point, &mut reach, &mut |hit, _| hits.push(hit));
        }
        hits
    }

    /// The indices of the segments within `reach` of `point`. One may come more than once.
    pub fn within(&self, point: Vector<D>, reach: f64) -> impl Iterator<Item = usize> + use<D> {
        self.hits_within(point, reach)
            .into_iter()
            .map(|hit| hit.owner)
    }

    /// Calls `visit` with the indices of each two segments that may be within `margin` of each other, the
    /// lower first, and in rising order.
    pub fn visit_pairs(&self, margin: f64, visit: impl FnMut(usize, usize)) {
        self.visit_pairs_from(margin, |owner| Some(owner + 1), visit);
    }

    /// [`Self::visit_pairs`], where `first_partner` gives the least index that a segment is to be paired with, if any.
    pub fn visit_pairs_from(
        &self,
        margin: f64,
        first_partner: impl Fn(usize) -> Option<usize>,
        mut visit: impl FnMut(usize, usize),
    ) {
        let (mut others, mut pending) = (Vec::new(), Vec::new());
        for quarters in self.quarters.chunk_by(|a, b| a.owner == b.owner) {
            let owner = quarters[0].owner;
            let Some(first) = first_partner(owner) else {
                continue;
            };
            for Quarter { segment, .. } in quarters {
                let near = segment.bounds().grown(margin);
                let meets = |Annulus { quarter, offsets }| {
                    let own = offsets_of(segment, &self.quarters[quarter].frame);
                    own.from - margin <= offsets.to && offsets.from <= own.to + margin
                };
                pending.push(0);
                while let Some(index) = pending.pop() {
                    let node = &self.nodes[index];
                    if node.last_owner < first
                        || !node.bounds.meets(&near)
                        || !node.annulus.is_none_or(meets)
                    {
                        continue;
                    }
                    if let Some(second) = node.second {
                        pending.extend([index + 1, second]);
                    } else {
                        let items = self.items[node.items.clone()]
                            .iter()
                            .filter(|item| item.bounds.meets(&near));
                        others.extend(
                            items
                                .map(|item| self.quarters[item.quarter].owner)
                                .filter(|other| *other >= first),
                        );
                    }
                }
            }
            others.sort_unstable();
            others.dedup();
            others.drain(..).for_each(|other| visit(owner, other));
        }
    }

    /// Infinite if there are no segments.
    pub fn distance(&self, point: Vector<D>) -> f64 {
        self.nearest(point)
            .map_or(f64::INFINITY, |hit| hit.distance)
    }

    pub fn bounds(&self) -> Bounds<D> {
        self.nodes
            .first()
            .map_or(Bounds::of([]), |root| root.bounds)
    }

    /// Whether `point` is past an end of the quarter that `hit` found for it, and not beside it.
    pub fn is_past_end(&self, hit: Hit, point: Vector<D>) -> bool {
        let frame = &self.quarters[hit.quarter].frame;
        frame.overshoot(frame.local(point)) > 0.0
    }

    /// The point of the segments that `hit` found for `point`.
    pub fn foot(&self, hit: Hit, point: Vector<D>) -> Vector<D> {
        self.foot_pose(hit, point).point
    }

    /// [`Self::foot`], with the direction of the segment there.
    pub fn foot_pose(&self, hit: Hit, point: Vector<D>) -> Pose<D> {
        let Quarter { segment, frame, .. } = &self.quarters[hit.quarter];
        let local = frame.local(point);
        match frame.overshoot(local) {
            ..=0.0 => frame.foot(local),
            _ if local[0] < 0.0 => segment.start_pose(),
            _ => segment.end_pose(),
        }
    }
}
