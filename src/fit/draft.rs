//! What a method hands back: its proved segments, and the polygons, cuts and gates that it built on
//! the way, which the canvas can draw.

use super::neck::Neck;
use crate::curve::Vertex;
use crate::geometry::Interval;
use crate::measure::Proved;

/// A place where a range was halved.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(
    not(feature = "gui"),
    expect(dead_code, reason = "only the canvas draws cuts")
)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Halving {
    pub at: f64,
    /// How many halvings led to that range.
    pub depth: u32,
}

/// What a method built on its way to the arcs, in the chain's coordinates.
#[derive(Clone, Debug, Default)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Construction {
    /// The polygon of each stretch that was fitted through one.
    pub polygons: Vec<Vec<Vertex>>,
    /// How far the arcs may stray from the polygon.
    pub fat_radius: f64,
    /// The legs that the parametric decomposition takes for the same stretches.
    pub parametric_legs: f64,
    pub cuts: Vec<Halving>,
    /// The rising parameters of the joints of Yang's dense spline.
    pub dense_joints: Vec<f64>,
    /// The rising parameters of the gates of the search for the fewest arcs.
    pub gates: Vec<f64>,
    /// Where that search narrowed the tolerance, to keep paths from crossing.
    pub necks: Vec<Neck>,
    /// Whether the path was left crossing itself, though its curve does not.
    pub is_crossed: bool,
    /// The range of each biarc in space.
    pub spatial_biarcs: Vec<Interval>,
}

impl Construction {
    fn parameters(&mut self) -> impl Iterator<Item = &mut f64> {
        let vertices = self.polygons.iter_mut().flatten();
        vertices
            .map(|vertex| &mut vertex.at)
            .chain(self.cuts.iter_mut().map(|cut| &mut cut.at))
            .chain(&mut self.dense_joints)
            .chain(&mut self.gates)
    }
}

/// The proved segments of some part of the curve.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft<const D: usize = 2> {
    pub proved: Vec<Proved<D>>,
    /// Whether one segment spans the start of a closed curve, and so is both first and last.
    pub spans_start: bool,
    pub construction: Construction,
}

impl<const D: usize> Draft<D> {
    pub fn of(proved: impl IntoIterator<Item = Proved<D>>) -> Self {
        Self {
            proved: proved.into_iter().collect(),
            ..Self::default()
        }
    }

    /// Each segment once.
    pub fn distinct(&self) -> &[Proved<D>] {
        &self.proved[..self.proved.len() - usize::from(self.spans_start)]
    }

    /// Puts the path of any one lap in the order of the first. A segment that spans the curve's start
    /// then comes both first and last.
    pub fn in_curve_order(mut self, lap: f64) -> Self {
        let path = &mut self.proved;
        if path[0].range.from >= lap {
            for arc in path.iter_mut() {
                arc.range = arc.range.shifted(-lap);
            }
        }
        let mut later = path.split_off(path.partition_point(|arc| arc.range.from < lap));
        let last = path.len() - 1;
        if path[last].range.to > lap {
            later.insert(0, path[last]);
            later[0].range.from = lap;
            path[last].range.to = lap;
            self.spans_start = true;
        }
        for arc in &mut later {
            arc.range = arc.range.shifted(-lap);
        }
        if let Some(last) = later.last_mut() {
            // Adding a lap and taking it away again may have rounded this.
            last.range.to = path[0].range.from;
            last.range.from = last.range.from.min(last.range.to);
        }
        later.append(path);
        for arc in &mut later {
            arc.deviation.worst_at %= lap;
        }
        self.proved = later;
        let built = &mut self.construction;
        for at in built.parameters() {
            // There are many gates, and a remainder is slow.
            *at = match *at - lap {
                ..0.0 => *at,
                past if past < lap => past,
                _ => *at % lap,
            };
        }
        built.gates.sort_by(f64::total_cmp);
        built.dense_joints.sort_by(f64::total_cmp);
        built.spatial_biarcs.retain_mut(|range| {
            *range = range.shifted(-(range.from / lap).floor() * lap);
            range.to <= lap
        });
        self
    }

    /// Gives every parameter the value that `map` has for it.
    pub fn map_parameters(&mut self, map: impl Fn(f64) -> f64) {
        let mapped = |range: Interval| Interval::new(map(range.from), map(range.to));
        for arc in &mut self.proved {
            arc.range = mapped(arc.range);
            arc.deviation.worst_at = map(arc.deviation.worst_at);
        }
        let built = &mut self.construction;
        for at in built.parameters() {
            *at = map(*at);
        }
        for range in &mut built.spatial_biarcs {
            *range = mapped(*range);
        }
    }

    pub fn append(&mut self, next: Self) {
        self.proved.extend(next.proved);
        let own = &mut self.construction;
        let more = next.construction;
        own.polygons.extend(more.polygons);
        own.fat_radius = own.fat_radius.max(more.fat_radius);
        own.parametric_legs += more.parametric_legs;
        own.cuts.extend(more.cuts);
        own.dense_joints.extend(more.dense_joints);
        own.gates.extend(more.gates);
        own.is_crossed |= more.is_crossed;
        own.spatial_biarcs.extend(more.spatial_biarcs);
    }
}
