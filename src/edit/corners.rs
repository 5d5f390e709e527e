//! Puts corners and smooth nodes on any kind of curve, and rounds corners. A curve that cannot hold
//! them is first turned into a Bézier path of the same shape.

use super::carry::nearest;
use super::editor::Editor;
use super::error::EditError;
use super::fillet::rounded_corners;
use super::nodes::NodeKind;
use super::selection::PointRef;
use super::shapes::path_in_place;
use crate::curve::{Body, Chain, Curve, Nurbs};
use crate::document::CurveId;
use crate::geometry::{Interval, Vector};

/// A place within this share of a piece from its end is taken as that end. Less leaves slivers, and
/// more moves a new node visibly.
const AT_PIECE_END: f64 = 1e-3;

/// The curve as a Bézier path with a node at each of `places`, and those nodes' indices.
fn path_with_nodes(chain: &Chain<3>, places: &[f64]) -> Option<(Nurbs<3>, Vec<usize>)> {
    let snapped = |at: &f64| {
        if (at - at.round()).abs() < AT_PIECE_END {
            at.round()
        } else {
            *at
        }
    };
    let mut cuts: Vec<f64> = (0..=chain.pieces.len())
        .map(|end| end as f64)
        .chain(places.iter().map(snapped))
        .collect();
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|later, earlier| *later - *earlier < AT_PIECE_END);
    let pieces = cuts
        .windows(2)
        .flat_map(|pair| chain.parts(Interval::new(pair[0], pair[1])))
        .map(|part| part.bezier());
    let path = path_in_place(chain, pieces.collect())?;
    let nodes = places
        .iter()
        .map(|at| (cuts.partition_point(|cut| *cut <= snapped(at)) - 1) * path.degree)
        .collect();
    Some((path, nodes))
}

impl Curve<3> {
    /// The curve with a node at each of the chain's `places`, and those nodes' indices.
    fn with_nodes(&self, chain: &Chain<3>, places: &[f64]) -> Option<(Self, Vec<usize>)> {
        if !matches!(self, Self::Points(_)) {
            return path_with_nodes(chain, places).map(|(path, nodes)| (path.into(), nodes));
        }
        let mut rising = places.to_vec();
        rising.sort_by(f64::total_cmp);
        rising.dedup_by(|later, earlier| *later - *earlier < AT_PIECE_END);
        let mut finer = self.clone();
        // Inserting from the end leaves the earlier legs their numbers.
        let inserted: Vec<usize> = rising
            .iter()
            .rev()
            .filter_map(|at| finer.insert_point(chain, *at))
            .collect();
        let indices = inserted.iter().rev().enumerate();
        let indices = indices.map(|(earlier, index)| index + earlier);
        Some((finer, indices.collect()))
    }

    /// The chain parameter of a point, or of the place where a control point pulls hardest.
    fn place_of_point(&self, chain: &Chain<3>, index: usize) -> f64 {
        match self {
            Self::Nurbs(nurbs) => chain.parameter_of_source(nurbs.greville(index)),
            Self::Hermite(_) | Self::Points(_) | Self::Formula(_) => {
                nearest(chain, self.points()[index]).0
            }
        }
    }
}

impl Editor {
    pub(super) fn curve_and_chain(&self, id: CurveId) -> Result<(Curve<3>, Chain<3>), EditError> {
        let entry = self.document().editable_entry(id);
        let curve = entry
            .and_then(|entry| entry.body.as_curve())
            .ok_or(EditError::NoNodeSelected)?;
        Ok((
            curve.clone(),
            curve.chain(self.document().tolerance_of(Some(id)))?,
        ))
    }

    /// Gives `curve` its `nodes` of one kind, and puts it in place of the curve `id`.
    fn replace_with_nodes(
        &mut self,
        id: CurveId,
        mut curve: Curve<3>,
        nodes: &[usize],
        kind: NodeKind,
    ) -> Result<Vec<PointRef>, EditError> {
        let is_polyline = matches!(&curve, Curve::Nurbs(nurbs) if nurbs.degree == 1);
        let nodes = if is_polyline && kind == NodeKind::Corner {
            nodes.to_vec()
        } else {
            curve.set_nodes(nodes, kind)
        };
        if !nodes.is_empty() {
            self.replace(id, Body::Curve(curve))?;
        }
        Ok(nodes
            .into_iter()
            .map(|index| PointRef { curve: id, index })
            .collect())
    }

    /// Makes the selected points nodes. A spline or a Hermite curve becomes a Bézier path for that,
    /// and a corner goes where its control point was.
    pub(super) fn set_nodes(&mut self, kind: NodeKind) -> Result<(), EditError> {
        let own = self.selection();
        let mut selected = Vec::new();
        for picked in &self.selection_with_twins().curves {
            let Some(curve) = picked
                .body
                .as_curve()
                .filter(|curve| !curve.points().is_empty())
            else {
                continue;
            };
            let (curve, nodes) = if matches!(curve, Curve::Points(_)) || curve.nodes().is_some() {
                (curve.clone(), picked.indices.clone())
            } else {
                let (_, chain) = self.curve_and_chain(picked.id)?;
                let places: Vec<f64> = picked
                    .indices
                    .iter()
                    .map(|&index| curve.place_of_point(&chain, index))
                    .collect();
                let (mut path, nodes) = curve
                    .with_nodes(&chain, &places)
                    .ok_or(EditError::NoNodeSelected)?;
                for (&node, &index) in nodes
                    .iter()
                    .zip(&picked.indices)
                    .filter(|_| kind == NodeKind::Corner)
                {
                    path.move_point(node, curve.points()[index]);
                }
                (path, nodes)
            };
            let made = self.replace_with_nodes(picked.id, curve, &nodes, kind)?;
            // The twins were changed too, but are not left selected.
            let was_selected = |index: &usize| {
                own.of_curve(picked.id)
                    .is_some_and(|own| own.indices.contains(index))
            };
            if made.len() == picked.indices.len() && self.live_axis().is_some() {
                selected.extend(
                    made.into_iter()
                        .zip(&picked.indices)
                        .filter(|(_, index)| was_selected(index))
                        .map(|(node, _)| node),
                );
            } else {
                selected.extend(made);
            }
        }
        if selected.is_empty() {
            return Err(EditError::NoNodeSelected);
        }
        self.select(selected);
        Ok(())
    }

    /// Adds a node at the place of a curve that is nearest to `point`, and selects it.
    pub(super) fn add_node(
        &mut self,
        id: CurveId,
        point: Vector<3>,
        kind: NodeKind,
    ) -> Result<(), EditError> {
        let mut made = Vec::new();
        for (id, points) in self.places_with_twins(id, point) {
            let (curve, chain) = self.curve_and_chain(id)?;
            let places: Vec<f64> = points
                .iter()
                .map(|point| nearest(&chain, *point).0)
                .collect();
            let (curve, nodes) = curve
                .with_nodes(&chain, &places)
                .ok_or(EditError::NoNodeSelected)?;
            made.extend(self.replace_with_nodes(id, curve, &nodes, kind)?);
        }
        let apart = |node: &PointRef| {
            self.point(*node)
                .map_or(f64::INFINITY, |node| (node - point).norm())
        };
        let own = made
            .into_iter()
            .min_by(|a, b| apart(a).total_cmp(&apart(b)));
        self.select_only(own.ok_or(EditError::NoNodeSelected)?);
        Ok(())
    }

    /// Rounds the selected corners, and every corner of a curve that is selected whole.
    pub(super) fn round_corners(&mut self, radius: f64) -> Result<(), EditError> {
        if radius <= 0.0 {
            return Err(EditError::NotPositive("radius"));
        }
        let least_turn = self.document().options.corner_degrees.to_radians();
        let mut paths = Vec::new();
        for picked in self
            .selection_with_twins()
            .curves
            .iter()
            .filter(|picked| !picked.body.is_surface())
        {
            let (curve, chain) = self.curve_and_chain(picked.id)?;
            let reach = self.document().tolerance_of(Some(picked.id));
            let is_chosen = |index: &usize| {
                let piece = &chain.pieces[*index];
                let is_here = |point: &usize| {
                    (curve.points()[*point] - chain.origin - piece.bezier.start()).norm() <= reach
                };
                if picked.is_whole() {
                    piece.corner > least_turn
                } else {
                    piece.corner > 0.0 && picked.indices.iter().any(is_here)
                }
            };
            let corners: Vec<usize> = (0..chain.pieces.len()).filter(is_chosen).collect();
            if !corners.is_empty() {
                paths.push((picked.id, rounded_corners(&chain, &corners, radius)?));
            }
        }
        if paths.is_empty() {
            return Err(EditError::NoCornerSelected);
        }
        self.select([]);
        paths
            .into_iter()
            .try_for_each(|(id, path)| self.replace(id, Body::Curve(path.into())))
    }
}
