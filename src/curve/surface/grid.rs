//! The height of a surface on a grid of its parameters, and the lines along which it has a level.
//!
//! Every closed section surrounds a peak or a pit, and every other ends on an edge. The grid has
//! lines through the peaks, pits and saddles, so that a section smaller than a cell is still found.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::Matrix2;

use super::Sheet;
use crate::curve::error::{CurveError, require};
use crate::geometry::{Interval, Vector};

/// The fewest cells along a parameter, and along a knot span for each degree. Fewer confuse
/// sections that run close together, and the time grows with their square.
const CELLS: usize = 48;
const CELLS_PER_DEGREE: usize = 2;

/// A larger grid is refused, for the memory that it would take.
const MAX_NODES: usize = 16_000_000;

/// The most lines that are added along a parameter, and the least distance between two.
const MOST_ADDED: usize = 512;
const CLOSEST_LINES: f64 = 1e-9;

/// Newton's method finds a peak in this many steps, with differences over this width.
const NEWTON_STEPS: usize = 12;
const DIFFERENCE_STEP: f64 = 1e-6;

/// Heights within this many units in the last place are level.
const LEVEL_ULPS: f64 = 64.0;

/// A dip beside a node is looked for this share of the way to the next. Less is lost in rounding,
/// and more steps over narrow dips.
const DIP_SHARE: f64 = 1e-4;

/// The line across one cell. The surface is higher on its left.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub ends: [Vector; 2],
    /// The middle of the cell.
    pub within: Vector,
}

pub(super) struct Grid<'a> {
    sheet: &'a Sheet<'a>,
    normal: Vector<3>,
    lines: [Vec<f64>; 2],
    /// The height of each node, row after row.
    heights: Vec<f64>,
    pub range: Interval,
    /// Heights closer than this are the same.
    pub rounding: f64,
}

/// The two nodes at the ends of a cell's side, the lower index first.
type Side = [usize; 2];

impl<'a> Grid<'a> {
    pub fn new(sheet: &'a Sheet, normal: Vector<3>) -> Result<Self, CurveError> {
        let lines = [0, 1].map(|parameter| {
            let each = CELLS_PER_DEGREE * sheet.surface.degree[parameter];
            sheet.divisions(parameter, each, CELLS)
        });
        let nodes = lines[0].len() * lines[1].len();
        let cause = "the surface has too many knots to be cut into sections";
        require(nodes <= MAX_NODES, "passes", cause)?;
        let rounding = LEVEL_ULPS * f64::EPSILON * sheet.bounds.magnitude();
        let mut grid = Self {
            sheet,
            normal,
            lines,
            heights: Vec::new(),
            range: Interval::UNIT,
            rounding,
        };
        let turning = grid.turning_places();
        for (parameter, lines) in grid.lines.iter_mut().enumerate() {
            let most = lines.len() + MOST_ADDED;
            for value in turning.iter().map(|place| place[parameter]) {
                let index = lines.partition_point(|line| *line < value - CLOSEST_LINES);
                if lines.len() < most
                    && lines
                        .get(index)
                        .is_some_and(|line| *line > value + CLOSEST_LINES)
                {
                    lines.insert(index, value);
                }
            }
        }
        grid.heights = grid
            .nodes()
            .map(|node| grid.height(grid.place(node)))
            .collect();
        let extreme =
            |pick: fn(f64, f64) -> f64| grid.heights.iter().copied().fold(grid.heights[0], pick);
        grid.range = Interval::new(extreme(f64::min), extreme(f64::max));
        Ok(grid)
    }

    pub fn height(&self, place: Vector) -> f64 {
        self.sheet.at(place).point.dot(&self.normal)
    }

    fn slope(&self, place: Vector) -> Vector {
        self.sheet
            .at(place)
            .partials
            .map(|partial| partial.dot(&self.normal))
            .into()
    }

    fn nodes(&self) -> std::ops::Range<usize> {
        0..self.lines[0].len() * self.lines[1].len()
    }

    fn place(&self, node: usize) -> Vector {
        [
            self.lines[0][node / self.lines[1].len()],
            self.lines[1][node % self.lines[1].len()],
        ]
        .into()
    }

    /// The corners of each cell, counter-clockwise.
    fn cells(&self) -> impl Iterator<Item = [usize; 4]> + use<> {
        let width = self.lines[1].len();
        let nodes = self.nodes();
        (0..nodes.end - width)
            .filter(move |node| node % width != width - 1)
            .map(move |node| [node, node + width, node + width + 1, node + 1])
    }

    /// Where the height is stationary: inside the surface, or along one of its edges.
    fn turning_places(&self) -> Vec<Vector> {
        let slopes: Vec<Vector> = self
            .nodes()
            .map(|node| self.slope(self.place(node)))
            .collect();
        let flat = self.rounding / DIFFERENCE_STEP;
        let turns = |nodes: &[usize], parameter: usize| {
            let any = |test: &dyn Fn(f64) -> bool| {
                nodes.iter().any(|node| test(slopes[*node][parameter]))
            };
            any(&|slope| slope <= flat)
                && any(&|slope| slope >= -flat)
                && any(&|slope| slope.abs() > flat)
        };
        let mut places = Vec::new();
        for cell in self.cells() {
            let [low, high] = [cell[0], cell[2]].map(|node| self.place(node));
            if turns(&cell, 0) && turns(&cell, 1) {
                places.extend(self.stationary_near((low + high) / 2.0, (high - low).norm()));
            }
            for (side, nodes) in (0..4).map(|side| (side, [cell[side], cell[(side + 1) % 4]])) {
                let [from, to] = nodes.map(|node| self.place(node));
                let parameter = side % 2;
                let changes_sign = slopes[nodes[0]][parameter] * slopes[nodes[1]][parameter] < 0.0;
                if [0.0, 1.0].contains(&from[1 - parameter])
                    && changes_sign
                    && turns(&nodes, parameter)
                {
                    let share = Interval::UNIT.root(
                        |share| self.slope(from.lerp(&to, share))[parameter],
                        self.rounding,
                    );
                    places.push(from.lerp(&to, share));
                }
            }
        }
        places
    }

    fn stationary_near(&self, start: Vector, reach: f64) -> Option<Vector> {
        let mut place = start;
        for _ in 0..NEWTON_STEPS {
            let slope = self.slope(place);
            let change = |parameter: usize| {
                (self.slope(place + Vector::ith(parameter, DIFFERENCE_STEP)) - slope)
                    / DIFFERENCE_STEP
            };
            place -= Matrix2::from_columns(&[change(0), change(1)]).try_inverse()? * slope;
            place = Some(place)
                .filter(|place| (place - start).norm() <= reach)?
                .map(|value| value.clamp(0.0, 1.0));
        }
        Some(place)
    }

    /// Where the surface passes `level` between two nodes, of which one is above it.
    fn crossing(&self, side: Side, level: f64) -> Vector {
        let [from, to] = side.map(|node| self.place(node));
        let along = |share: f64| from + (to - from) * share;
        let above = |share: f64| self.height(along(share)) - level;
        let ends = side.map(|node| self.heights[node] - level);
        // A node on the plane is the crossing, unless the surface leaves it the other way first.
        let dips = |share: f64, other: f64| above(share) * other.signum() < -self.rounding;
        let shares = match ends.map(|end| end.abs() <= self.rounding) {
            [true, false] if dips(DIP_SHARE, ends[1]) => Interval::new(DIP_SHARE, 1.0),
            [false, true] if dips(1.0 - DIP_SHARE, ends[0]) => Interval::new(0.0, 1.0 - DIP_SHARE),
            [true, _] => return from,
            [_, true] => return to,
            _ => Interval::UNIT,
        };
        along(shares.root(above, self.rounding / LEVEL_ULPS))
    }

    /// Each run of links at `level`, by marching squares.
    pub fn contours(&self, level: f64) -> Vec<Vec<Link>> {
        // A node on the plane is below it, but at the very top above, so that edges there are found
        // too.
        let threshold = if level >= self.range.to - self.rounding {
            level - self.rounding
        } else {
            level + self.rounding
        };
        let is_above = |node: usize| self.heights[node] > threshold;
        let mut onward: BTreeMap<Side, (Side, Vector)> = BTreeMap::new();
        for cell in self.cells() {
            let above = cell.map(is_above);
            for falling in (0..4).filter(|&side| above[side] && !above[(side + 1) % 4]) {
                let within = (self.place(cell[0]) + self.place(cell[2])) / 2.0;
                // In a saddle, the middle decides which corners belong together.
                let order = if self.height(within) > threshold {
                    [1, 2, 3]
                } else {
                    [3, 2, 1]
                };
                let rising = order
                    .map(|step| (falling + step) % 4)
                    .into_iter()
                    .find(|&side| !above[side] && above[(side + 1) % 4]);
                let nodes = |side: usize| {
                    let [a, b] = [cell[side], cell[(side + 1) % 4]];
                    [a.min(b), a.max(b)]
                };
                onward.extend(rising.map(|rising| (nodes(falling), (nodes(rising), within))));
            }
        }
        let reached: BTreeSet<Side> = onward.values().map(|(side, _)| *side).collect();
        let mut starts: Vec<Side> = onward.keys().copied().collect();
        starts.sort_by_key(|side| reached.contains(side));
        let crossing = |side: Side| self.crossing(side, level);
        let follow = |mut side: Side| {
            let mut links: Vec<Link> = Vec::new();
            while let Some((next, within)) = onward.remove(&side) {
                let from = links
                    .last()
                    .map_or_else(|| crossing(side), |last| last.ends[1]);
                links.push(Link {
                    ends: [from, crossing(next)],
                    within,
                });
                side = next;
            }
            links
        };
        starts
            .into_iter()
            .map(follow)
            .filter(|links| !links.is_empty())
            .collect()
    }
}
