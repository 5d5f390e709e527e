//! Tells how smooth a join is, and makes it smoother while the shape moves as little as it can.

use super::cubics::{Cubics, Hold};
use super::outline::{IN_LINE, Outline, chain_of, curvature, is_cubic, is_straight, poses};
use super::settle::{Aims, settle};
use super::source::{bounds, samples};
use crate::curve::{Bezier, Closure};
use crate::fit::{Cancel, FitError};
use crate::geometry::{Pose, angle_between};

/// Curvatures are the same if they differ by less than this share of their sum, and of one over the longer piece.
const SAME_CURVATURE: f64 = 1e-3;
/// A jump of curvature is made to weigh more by this factor, so many times.
const GROWTH: f64 = 10.0;
const ROUNDS: i32 = 9;
const STEPS: usize = 12;
/// What a change of curvature along a piece costs. With less, an arm shrinks until the join is a corner in all but name.
const FAIRNESS: f64 = 1e-3;
/// The limit for the bound starts this far above the samples, and is doubled at most so often.
const FIRST_LIMIT: f64 = 1.2;
const DOUBLINGS: i32 = 12;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Continuity {
    Corner,
    Tangent,
    Curvature,
}

/// The end of a piece, facing along the curve.
#[derive(Clone, Copy)]
pub(crate) struct Tip {
    pub pose: Pose,
    curvature: f64,
    size: f64,
}

impl Tip {
    /// Its start if `end` is 0, and its end if that is 1.
    pub fn of(bezier: &Bezier, end: usize) -> Self {
        Self {
            pose: poses(bezier)[end],
            curvature: curvature(bezier, end as f64),
            size: bezier.bounds().diagonal(),
        }
    }

    pub fn reversed(self) -> Self {
        Self {
            pose: self.pose.reversed(),
            curvature: -self.curvature,
            ..self
        }
    }

    pub fn continuity_with(self, next: Self) -> Continuity {
        let scale = self.curvature.abs() + next.curvature.abs() + self.size.max(next.size).recip();
        if angle_between(self.pose.tangent, next.pose.tangent) > IN_LINE {
            Continuity::Corner
        } else if (self.curvature - next.curvature).abs() > SAME_CURVATURE * scale {
            Continuity::Tangent
        } else {
            Continuity::Curvature
        }
    }
}

impl Outline {
    /// The tip that ends at a node, and the one that starts there. `others` are those beyond an open curve's ends.
    fn tips(&self, node: usize, others: [Option<Tip>; 2]) -> [Option<Tip>; 2] {
        [0, 1].map(|side| {
            self.beside(node)[side]
                .map(|part| Tip::of(&self.parts[part].bezier, 1 - side))
                .or(others[side])
        })
    }

    fn continuity(&self, node: usize, others: [Option<Tip>; 2]) -> Option<Continuity> {
        let [before, after] = self.tips(node, others);
        Some(before?.continuity_with(after?))
    }

    fn is_met(&self, node: usize, others: [Option<Tip>; 2], wanted: Continuity) -> bool {
        let [before, after] = self.tips(node, others);
        before.zip(after).is_some_and(|(before, after)| {
            (before.pose.point - after.pose.point).norm() <= SAME_CURVATURE.powi(2) * before.size
                && before.continuity_with(after) >= wanted
        })
    }

    /// The outline with the joins at these `nodes` made as smooth as is `wanted`, or `None` if they cannot be. An end
    /// that is among them moves to meet the tip that `others` gives for it. Joins that are smooth already stay so.
    pub fn matched(
        &self,
        nodes: &[usize],
        others: [Option<Tip>; 2],
        wanted: Continuity,
        cancel: &Cancel,
    ) -> Result<Option<Self>, FitError> {
        let total = self.parts.len();
        let lap = if self.closure.is_closed() {
            total
        } else {
            total + 1
        };
        let aim = |node: usize| match self.continuity(node, others) {
            Some(own) if nodes.contains(&(node % lap)) && own < wanted => wanted,
            own => own.unwrap_or(Continuity::Corner),
        };
        // A line or an arc gives way only if nothing else at the join can.
        let mut are_free = vec![false; total];
        for &node in nodes
            .iter()
            .filter(|node| !self.is_met(**node, others, wanted))
        {
            let beside: Vec<usize> = self.beside(node).into_iter().flatten().collect();
            let has_cubic = beside
                .iter()
                .any(|part| is_cubic(&self.parts[*part].bezier));
            for part in beside {
                are_free[part] |= if has_cubic {
                    is_cubic(&self.parts[part].bezier)
                } else {
                    !self.parts[part].bezier.is_rational() || is_straight(&self.parts[part].bezier)
                };
            }
        }
        let links = |node: usize| {
            node > 0 && aim(node) > Continuity::Corner && are_free[node - 1] && are_free[node]
        };
        let mut new = self.clone();
        for group in self
            .groups(links)
            .into_iter()
            .filter(|group| are_free[group[0]])
        {
            let (pieces, count) = (self.pieces(&group), group.len());
            let source = chain_of(pieces.clone(), Closure::Open)?;
            let mut run = Cubics::of(&pieces, &source);
            for node in &mut run.0 {
                node.hold = Hold::Point;
            }
            let mut aims = Aims {
                variations: vec![FAIRNESS * source.size.powi(2); count],
                ..Aims::default()
            };
            for (side, node) in [group[0], group[count - 1] + 1].into_iter().enumerate() {
                let tips = new.tips(node, others);
                let (Some(beyond), own) = (
                    tips[side].filter(|_| aim(node) > Continuity::Corner),
                    &mut run.0[side * count],
                ) else {
                    continue;
                };
                // Where a closed curve is cut open, both sides may be free, and they meet halfway.
                let is_shared = self.beside(node)[side].is_some_and(|part| {
                    are_free[part]
                        && new.parts[part].bezier.controls == self.parts[part].bezier.controls
                });
                let mean = |own: Tip| Tip {
                    pose: Pose::new(
                        beyond.pose.point,
                        (own.pose.tangent + beyond.pose.tangent)
                            .try_normalize(0.0)
                            .unwrap_or(beyond.pose.tangent),
                    ),
                    curvature: own.curvature.midpoint(beyond.curvature),
                    ..beyond
                };
                let beyond = tips[1 - side].filter(|_| is_shared).map_or(beyond, mean);
                (own.pose, own.hold) = (
                    Pose::new(beyond.pose.point - source.origin, beyond.pose.tangent),
                    Hold::Pose,
                );
                aims.beyond[side] = beyond.curvature;
            }
            let mut samples = samples(&source, &run);
            aims.scale = source.size;
            let mut worst = 0.0;
            for round in 0..ROUNDS {
                cancel.check()?;
                let weight = source.size.powi(2) * GROWTH.powi(round - ROUNDS / 2);
                aims.jumps = (0..=count)
                    .map(|node| {
                        weight
                            * f64::from(
                                aim(if node < count {
                                    group[node]
                                } else {
                                    group[count - 1] + 1
                                }) == Continuity::Curvature,
                            )
                    })
                    .collect();
                worst = settle(&mut run, &mut samples, &aims, STEPS);
            }
            let first = (FIRST_LIMIT * worst).max(SAME_CURVATURE.powi(2) * source.size);
            let Some(bounds) = (0..DOUBLINGS).find_map(|power| {
                bounds(
                    &source,
                    &mut run,
                    &samples,
                    first * 2.0_f64.powi(power),
                    cancel,
                )
            }) else {
                return Ok(None);
            };
            new.moved = bounds
                .into_iter()
                .fold(new.moved, |most, bound| most.max(self.moved + bound));
            for (index, bezier) in group.into_iter().zip(run.pieces(source.origin)) {
                new.parts[index].bezier = bezier;
            }
        }
        Ok(nodes
            .iter()
            .all(|node| new.is_met(*node, others, wanted))
            .then_some(new))
    }
}
