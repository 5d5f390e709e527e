//! Tells parts from holes and marks. It works on outlines that the job fits for itself, so the answer is the
//! same whichever fits are cut or judged afterwards. `docs/cutting.md` shows the rules.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::contacts::{Contacts, SharedEdge};
use super::faces::Faces;
use super::rings::{Ring, Stretch};
use super::roles::is_sheet;
use super::tidy::MEETING_SHARE;
use super::{Job, JobError};
use crate::curve::Hand;
use crate::document::Role;
use crate::fit::{Cancel, Fit, arcs_within};
use crate::geometry::{Interval, Vector, map_in_parallel};
use crate::toolpath::{Boundaries, Boundary, KerfSide};

/// The outlines are within this share of the tolerance of their contours. Finer ones tell near edges from
/// shared ones more exactly, and take longer.
const OUTLINE_SHARE: f64 = 0.125;

/// A ring that is not cut, and that decides the side of some that are.
#[macro_rules_derive(Portable!)]
pub(crate) struct Enclosure {
    pub contour: usize,
    #[cfg_attr(
        not(feature = "gui"),
        expect(dead_code, reason = "only the window tints it")
    )]
    pub boundary: Boundary,
    /// The rings in it that would have had the other role without it.
    pub rings: Vec<usize>,
}

#[macro_rules_derive(Portable!)]
pub(crate) struct Clash {
    pub rings: [usize; 2],
    pub place: Vector,
    pub crosses: bool,
}

#[macro_rules_derive(Portable!)]
pub(crate) struct Parts {
    /// The ways round parts and holes. Each has its boundary and its role at the same index.
    pub rings: Vec<Ring>,
    pub boundaries: Boundaries,
    pub roles: Vec<Role>,
    /// A point just inside each ring.
    #[cfg_attr(
        not(feature = "gui"),
        expect(dead_code, reason = "only the window moves and shows parts")
    )]
    pub inside: Vec<Vector>,
    /// The rings that were found among loose pieces where three or more ends meet.
    #[cfg_attr(
        not(feature = "gui"),
        expect(dead_code, reason = "only a mend draws them anew")
    )]
    pub faces: Range<usize>,
    /// A ring that each contour is in, if it is in any.
    pub ring_of: Vec<Option<usize>>,
    /// What is in no ring, and so is cut on the line.
    pub marks: Vec<Stretch>,
    /// The stretches in no ring that lie on a boundary. With a kerf they would cut into the part, so they are
    /// not among the marks.
    pub covered: Vec<Stretch>,
    pub shared: Vec<SharedEdge>,
    /// One for each pair of rings that cross, or that run along each other with no material between them.
    pub clashes: Vec<Clash>,
    /// The guides that stand for the sheet, and so count for nothing.
    pub sheets: Vec<usize>,
    pub enclosures: Vec<Enclosure>,
}

struct AllRings {
    cut: Vec<Ring>,
    /// Which of those are faces.
    faces: Range<usize>,
    guides: Vec<Ring>,
}

impl Job {
    /// They are worked out when they are first asked for, since a plain cut on the line needs none.
    pub fn parts(&self, cancel: &Cancel) -> Result<&Arc<Parts>, JobError> {
        if let Some(parts) = self.parts.get() {
            return Ok(parts);
        }
        let parts = self.find_parts(cancel)?;
        Ok(self.parts.get_or_init(|| parts.into()))
    }

    /// Fits the outlines of those contours of `rings` that have none yet.
    fn fit_outlines(&self, rings: &[Ring], cancel: &Cancel) -> Result<(), JobError> {
        let mut wanted: Vec<usize> = rings
            .iter()
            .flat_map(|ring| &ring.stretches)
            .map(|own| own.contour)
            .collect();
        wanted.sort_unstable();
        wanted.dedup();
        wanted.retain(|index| self.contours[*index].outline.get().is_none());
        map_in_parallel(&wanted, |index| self.outline_of(*index, cancel).map(drop))
            .into_iter()
            .collect()
    }

    /// How near the outline of `contour` is to it.
    pub fn outline_accuracy(&self, contour: usize) -> f64 {
        OUTLINE_SHARE
            * self
                .tolerance()
                .min(self.tolerance_of(&self.contours[contour]))
    }

    /// The outline of any contour. It is fitted when it is first asked for.
    pub fn outline_of(&self, index: usize, cancel: &Cancel) -> Result<&Fit, JobError> {
        let contour = &self.contours[index];
        if let Some(fit) = contour.outline.get() {
            return Ok(fit);
        }
        let fit = arcs_within(&contour.chain, self.outline_accuracy(index), cancel)
            .map_err(|error| self.error_at(contour.id, error))?;
        Ok(contour.outline.get_or_init(|| fit))
    }

    /// The outline of a contour of the rings that [`Self::fit_outlines`] has been given.
    fn outline(&self, contour: usize) -> &Fit {
        self.contours[contour]
            .outline
            .get()
            .expect("the outlines of a ring are fitted before it is used")
    }

    fn boundaries_of(&self, rings: &[Ring]) -> Boundaries {
        Boundaries::new(map_in_parallel(rings, |ring| {
            ring.boundary(
                |contour| self.outline(contour),
                self.contours[ring.contour()].side,
                self.tolerance(),
            )
        }))
    }

    /// Two outlines within this distance may be of contours that meet.
    fn reach(&self) -> f64 {
        (MEETING_SHARE + 2.0 * OUTLINE_SHARE) * self.tolerance()
    }

    fn all_rings(&self, cancel: &Cancel) -> Result<AllRings, JobError> {
        let closed: Vec<usize> = (0..self.contours.len())
            .filter(|index| {
                !self.contours[*index].is_open() && self.contours[*index].side != KerfSide::OnLine
            })
            .collect();
        let mut rings: Vec<Ring> = closed
            .iter()
            .map(|index| Ring {
                stretches: vec![self.whole(*index)],
                gaps: Vec::new(),
            })
            .collect();
        self.fit_outlines(&rings, cancel)?;
        let boundaries = self.boundaries_of(&rings);
        let mut in_ring = vec![false; self.contours.len()];
        for stretch in self.gapped.iter().flat_map(|ring| &ring.stretches) {
            in_ring[stretch.contour] = true;
        }
        let encloses = |contour: usize, point: Vector| {
            closed
                .binary_search(&contour)
                .is_ok_and(|ring| boundaries.encloses(ring, point))
        };
        let is_hole = |contour: usize| {
            closed.binary_search(&contour).is_ok_and(|ring| {
                let mut around =
                    boundaries.around(boundaries.list[ring].just_inside(2.0 * self.reach()));
                around.retain(|ring| self.contours[closed[*ring]].is_cut);
                boundaries.is_waste_within(&around)
            })
        };
        let Faces {
            rings: faces,
            divided,
        } = self.faces(&in_ring, &encloses, &is_hole);
        rings.retain(|ring| !divided.contains(&ring.contour()));
        let first_face = rings.partition_point(|ring| self.contours[ring.contour()].is_cut);
        let range = first_face..first_face + faces.len();
        rings.extend(faces);
        rings.extend(self.gapped.iter().cloned());
        self.fit_outlines(&rings, cancel)?;
        let (cut, guides) = rings
            .into_iter()
            .partition(|ring| self.contours[ring.contour()].is_cut);
        Ok(AllRings {
            cut,
            faces: range,
            guides,
        })
    }

    fn find_parts(&self, cancel: &Cancel) -> Result<Parts, JobError> {
        let AllRings {
            cut: rings,
            faces,
            mut guides,
        } = self.all_rings(cancel)?;
        let sheets = guides.extract_if(.., |guide| {
            is_sheet(&self.document, &self.contours[guide.contour()], || {
                self.length_and_area(&guide.stretches).1.abs()
            })
        });
        let sheets = sheets.map(|guide| guide.contour()).collect();
        let reach = self.reach();
        let contacts = Contacts::new(
            &[&rings[..], &guides].concat(),
            |contour| self.outline(contour),
            reach,
        );
        let (mut boundaries, guiding) = (self.boundaries_of(&rings), self.boundaries_of(&guides));
        cancel.check()?;
        let crossings = contacts.crossings(|ring, point| match ring.checked_sub(rings.len()) {
            Some(guide) => guiding.encloses(guide, point),
            None => boundaries.encloses(ring, point),
        });

        // A ring's role depends on those round it, so the largest come first.
        let mut order: Vec<usize> = (0..rings.len()).collect();
        order.sort_by(|a, b| boundaries.size(*b).total_cmp(&boundaries.size(*a)));
        let inside: Vec<Vector> = boundaries
            .list
            .iter()
            .map(|boundary| boundary.just_inside(2.0 * reach))
            .collect();
        let mut roles = vec![Role::Part; rings.len()];
        let mut enclosed: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for ring in order {
            cancel.check()?;
            let inside = inside[ring];
            let mut around = boundaries.around(inside);
            around.retain(|other| boundaries.size(*other) > boundaries.size(ring));
            let is_whole_in = |guide: &usize| {
                guiding.size(*guide) > boundaries.size(ring) + reach
                    && guiding.bounds[*guide]
                        .grown(reach)
                        .contains(boundaries.bounds[ring].min)
                    && guiding.bounds[*guide]
                        .grown(reach)
                        .contains(boundaries.bounds[ring].max)
                    && !crossings.contains_key(&[ring, rings.len() + guide])
            };
            let guide = guiding.around(inside).into_iter().rev().find(is_whole_in);
            let guide = guide.filter(|guide| {
                around
                    .last()
                    .is_none_or(|other| guiding.size(*guide) < boundaries.size(*other))
            });
            let is_in_waste = boundaries.is_waste_within(&around);
            let side = &mut boundaries.list[ring].side;
            if let Some(guide) = guide.filter(|guide| {
                *side == KerfSide::Auto
                    && is_in_waste != (guiding.list[*guide].side == KerfSide::Inside)
            }) {
                *side = if is_in_waste {
                    KerfSide::Inside
                } else {
                    KerfSide::Outside
                };
                enclosed.entry(guide).or_default().push(ring);
            }
            roles[ring] = if side.has_waste_inside(is_in_waste) {
                Role::Hole
            } else {
                Role::Part
            };
        }

        let (ring_of, unused) = self.outside_rings(&rings);
        let (mut marks, mut covered) = (Vec::new(), Vec::new());
        for stretch in unused {
            let contour = &self.contours[stretch.contour];
            let has_kerf = self.document.kerf > 0.0 && contour.side != KerfSide::OnLine;
            let is_on_boundary = |range: Interval| {
                let piece = Stretch { range, ..stretch };
                let mut points = piece.points(&contour.chain);
                has_kerf
                    && points.all(|point| contacts.rings_at(point).any(|ring| ring < rings.len()))
            };
            let pieces: Vec<_> = contour
                .chain
                .parts(stretch.range)
                .map(|piece| (piece.range, is_on_boundary(piece.range)))
                .collect();
            for run in pieces.chunk_by(|a, b| a.1 == b.1) {
                let range = Interval::new(run[0].0.from, run[run.len() - 1].0.to);
                if run[0].1 { &mut covered } else { &mut marks }.push(Stretch { range, ..stretch });
            }
        }
        let (shared, in_waste): (Vec<_>, Vec<_>) = contacts
            .common_edges(&rings, &boundaries, |contour| self.outline(contour))
            .into_iter()
            .partition(|edge| edge.is_in_material);
        let mut clashes: BTreeMap<[usize; 2], Clash> = BTreeMap::new();
        let along = in_waste
            .iter()
            .map(|edge| ([edge.rings[1], edge.rings[0]], edge.middle.point, false));
        for (pair, place, crosses) in along.chain(
            crossings
                .into_iter()
                .map(|(pair, place)| (pair, place, true)),
        ) {
            if pair[0] != pair[1] && pair[1] < rings.len() {
                clashes.insert(
                    pair,
                    Clash {
                        rings: pair,
                        place,
                        crosses,
                    },
                );
            }
        }
        let enclosure = |(guide, rings): (usize, Vec<usize>)| Enclosure {
            contour: guides[guide].contour(),
            boundary: guiding.list[guide].clone(),
            rings,
        };
        Ok(Parts {
            shared,
            clashes: clashes.into_values().collect(),
            sheets,
            enclosures: enclosed.into_iter().map(enclosure).collect(),
            rings,
            boundaries,
            roles,
            inside,
            faces,
            ring_of,
            marks,
            covered,
        })
    }

    /// A ring for each contour that is in one, and the stretches that are in none.
    fn outside_rings(&self, rings: &[Ring]) -> (Vec<Option<usize>>, Vec<Stretch>) {
        let mut ring_of = vec![None; self.contours.len()];
        let mut used: Vec<Vec<Interval>> = vec![Vec::new(); self.to_cut().len()];
        for (ring, own) in rings.iter().enumerate() {
            for stretch in &own.stretches {
                ring_of[stretch.contour].get_or_insert(ring);
                used[stretch.contour].push(stretch.range);
            }
        }
        let mut marks = Vec::new();
        for (contour, mut ranges) in used.into_iter().enumerate() {
            let whole = self.whole(contour);
            ranges.sort_by(|a, b| a.from.total_cmp(&b.from));
            let mut from: f64 = 0.0;
            for range in ranges
                .into_iter()
                .chain([Interval::new(whole.range.to, whole.range.to)])
            {
                marks.extend((from < range.from).then_some(Stretch {
                    range: Interval::new(from, range.from),
                    ..whole
                }));
                from = from.max(range.to);
            }
        }
        (ring_of, marks)
    }
}

impl Parts {
    /// The side of a contour on which the material lies, if it bounds any.
    pub(super) fn material_of(&self, contour: usize) -> Option<Hand> {
        let ring = self.ring_of[contour]?;
        let is_reversed = self.rings[ring]
            .stretches
            .iter()
            .any(|own| own.contour == contour && own.is_reversed);
        let is_inner = (self.roles[ring] == Role::Part) != is_reversed;
        Some(
            if (self.boundaries.list[ring].path.inner_hand() == Hand::Left) == is_inner {
                Hand::Left
            } else {
                Hand::Right
            },
        )
    }
}
