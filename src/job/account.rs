//! Tells the user what the job took the drawing for: one line that counts it all, a list of its flaws, and
//! notices wherever the drawing left something open.

use super::notice::{LISTED_PLACES, near};
use super::parts::Parts;
use super::{Job, LayerRole, Notice, NoticeKind};
use crate::document::{Layers, Role};
use crate::geometry::Vector;
use crate::text::{counted, significant};
use crate::toolpath::KerfSide;

/// Something in a drawing that its author may not have meant.
#[derive(Clone, Debug)]
#[cfg_attr(
    not(feature = "gui"),
    expect(dead_code, reason = "only the window lists and mends them")
)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Flaw {
    pub kind: FlawKind,
    pub place: Vector,
    /// A few words for a list.
    pub title: String,
    /// What it is and what the job does about it, as a sentence.
    pub text: String,
}

/// Each holds the indices at which the job or its parts list it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum FlawKind {
    Gap {
        ring: usize,
        gap: usize,
    },
    Repeat(usize),
    /// A stretch that lies on a boundary.
    Covered(usize),
    Crossing(usize),
    SharedEdge(usize),
}

fn notices(flaws: impl Iterator<Item = Flaw>, noun: &str) -> Vec<Notice> {
    let flaws: Vec<Flaw> = flaws.collect();
    NoticeKind::Parts.lists(
        &flaws,
        LISTED_PLACES,
        |flaw| flaw.text.clone(),
        |count| format!("{noun}: {count} more"),
    )
}

impl<const D: usize> Job<D> {
    fn gaps(&self) -> impl Iterator<Item = Flaw> {
        let rings = self
            .gapped
            .iter()
            .enumerate()
            .filter(|(_, ring)| self.contours[ring.contour()].is_cut);
        rings.flat_map(move |(ring, own)| {
            own.gaps.iter().enumerate().map(move |(gap, found)| {
                let [from, to] = found.ends;
                let (name, place) = (
                    &self.contours[own.stretches[found.after].contour].label.name,
                    (from + to) / 2.0,
                );
                let width = significant((to - from).norm(), 3);
                let text = format!(
                    "{name:?} has a gap of {width} {} at {}, which stays uncut unless gaps are closed (--gap)",
                    self.document.units.symbol(),
                    near(place)
                );
                Flaw {
                    title: format!("Gap of {width} {} in {name}", self.document.units.symbol()),
                    kind: FlawKind::Gap { ring, gap },
                    place,
                    text,
                }
            })
        })
    }

    fn copies(&self) -> impl Iterator<Item = Flaw> {
        self.repeats.iter().enumerate().map(|(index, repeat)| {
            let what = if repeat.lap.is_some() {
                "goes round more than once"
            } else {
                "is a copy of another curve"
            };
            let text = format!(
                "{:?} at {} {what}, and that place is cut once",
                repeat.contour.label.name,
                near(repeat.place)
            );
            Flaw {
                title: format!("Drawn twice: {}", repeat.contour.label.name),
                kind: FlawKind::Repeat(index),
                place: repeat.place,
                text,
            }
        })
    }

    /// The notices about tidying, which hold with any kerf or none.
    pub(super) fn tidying_notices(&self) -> Vec<Notice> {
        [
            notices(self.copies(), "copies"),
            notices(self.gaps(), "gaps"),
        ]
        .concat()
    }
}

impl Job {
    fn name_of(&self, parts: &Parts, ring: usize) -> &str {
        &self.contours[parts.rings[ring].contour()].label.name
    }

    fn covered(&self, parts: &Parts) -> impl Iterator<Item = Flaw> {
        parts.covered.iter().enumerate().map(|(index, stretch)| {
            let contour = &self.contours[stretch.contour];
            let place = contour.point(stretch.range.middle());
            let text = format!(
                "{:?} at {} is a copy of an edge, and that place is cut once",
                contour.label.name,
                near(place)
            );
            Flaw {
                title: format!("Drawn twice: {}", contour.label.name),
                kind: FlawKind::Covered(index),
                place,
                text,
            }
        })
    }

    fn crossings(&self, parts: &Parts) -> impl Iterator<Item = Flaw> {
        parts.clashes.iter().enumerate().map(|(index, clash)| {
            let ([one, other], at) = (clash.rings.map(|ring| self.name_of(parts, ring)), near(clash.place));
            let (noun, text) = if clash.crosses {
                ("Crossing", format!("{one:?} and {other:?} cross at {at}, so each is a part only where it is outside the other"))
            } else {
                ("Overlap", format!("{one:?} and {other:?} lie on each other at {at}, with waste on both sides; see that neither is a stray copy"))
            };
            Flaw { title: format!("{noun}: {one}, {other}"), kind: FlawKind::Crossing(index), place: clash.place, text }
        })
    }

    fn shared_edges(&self, parts: &Parts) -> impl Iterator<Item = Flaw> {
        parts.shared.iter().enumerate().map(|(index, edge)| {
            let ([one, other], place) = (
                edge.rings.map(|ring| self.name_of(parts, ring)),
                edge.middle.point,
            );
            let title = if one == other {
                format!("Shared edge in {one}")
            } else {
                format!("Shared edge: {other}, {one}")
            };
            let names = if one == other {
                format!("two parts of {one:?}")
            } else {
                format!("{other:?} and {one:?}")
            };
            let outcome = if self.document.kerf > 0.0 {
                "; it is cut once, on the line, so both lose half the kerf there"
            } else {
                ""
            };
            Flaw {
                title,
                kind: FlawKind::SharedEdge(index),
                place,
                text: format!("{names} share an edge at {}{outcome}", near(place)),
            }
        })
    }

    #[cfg(feature = "gui")]
    pub fn flaws(&self, parts: &Parts) -> Vec<Flaw> {
        self.crossings(parts)
            .chain(self.shared_edges(parts))
            .chain(self.gaps())
            .chain(self.copies())
            .chain(self.covered(parts))
            .collect()
    }

    /// The names of the layers that are cut, though they are named like the sheet.
    pub fn cut_sheets(&self) -> Vec<String> {
        let layers: Layers = self
            .to_cut()
            .iter()
            .map(|contour| &contour.label.layer)
            .collect();
        let doubtful = layers.iter().filter(|layer| {
            layer.is_named_like_sheet()
                && layer.role() == LayerRole::Auto
                && layer.kerf_side == KerfSide::Auto
                && layers.iter().len() > 1
        });
        doubtful.map(|layer| layer.called().to_string()).collect()
    }

    /// The notices about what a kerf takes for waste.
    pub fn kerf_notices(&self, parts: &Parts) -> Vec<Notice> {
        let mut texts = Vec::new();
        let layers: Layers = self
            .to_cut()
            .iter()
            .map(|contour| &contour.label.layer)
            .collect();
        for layer in layers.iter() {
            let name = layer.called();
            if let Some(side) = layer.side_by_name() {
                let side = if side == KerfSide::Outside {
                    "outside"
                } else {
                    "inside"
                };
                texts.push(format!("the layer {name:?} is cut {side} its curves, as its name says, unless it is given another role (--role {name}=auto)"));
            }
        }
        for name in self.cut_sheets() {
            texts.push(format!("the layer {name:?} is cut like any other; if it only shows the sheet, make it a guide (--role {name}=guide)"));
        }
        let sheets: Layers = parts
            .sheets
            .iter()
            .map(|sheet| &self.contours[*sheet].label.layer)
            .collect();
        for name in sheets.iter().map(|layer| layer.called()) {
            texts.push(format!("the outline on the layer {name:?} is taken for the sheet; if it is a part with these holes, give it that role (--role {name}=outside)"));
        }
        let enclosures = NoticeKind::Parts.lists(
            &parts.enclosures,
            LISTED_PLACES,
            |enclosure| {
                let guide = &self.contours[enclosure.contour].label;
                let role = if parts.roles[enclosure.rings[0]] == Role::Hole { "hole" } else { "part" };
                format!("{:?} is not cut, but what it encloses is taken for {}; if it is only a frame, make it a guide (--role {}=guide)", guide.name, counted(enclosure.rings.len(), role), guide.layer.called())
            },
            |count| format!("{} more that are not cut, and enclose holes", counted(count, "curve")),
        );
        let open = parts
            .marks
            .iter()
            .filter(|mark| self.contours[mark.contour].side != KerfSide::OnLine)
            .count();
        texts.extend((open > 0).then(|| {
            format!(
                "{} cut on the line with no kerf, as marks",
                counted(open, "open curve")
            )
        }));
        let warnings = [
            notices(self.crossings(parts), "crossings"),
            notices(self.shared_edges(parts), "shared edges"),
        ]
        .concat();
        let texts = texts.into_iter().map(|text| NoticeKind::Parts.says(text));
        warnings
            .into_iter()
            .map(Notice::into_warning)
            .chain(enclosures)
            .chain(texts)
            .chain(notices(self.covered(parts), "copies"))
            .collect()
    }

    /// "12 parts, 31 holes, 4 marks; 96 pieces joined, 2 copies dropped, 1 gap". What there is none of is
    /// left out.
    pub fn summary(&self, parts: &Parts) -> String {
        let with = |role: Role| parts.roles.iter().filter(|own| **own == role).count();
        let pieces = self
            .to_cut()
            .iter()
            .map(|contour| contour.pieces.len())
            .filter(|count| *count > 1);
        let read = self.document.repairs;
        let crossings = parts.clashes.iter().filter(|clash| clash.crosses).count();
        let found = [
            (with(Role::Part), "part", "parts"),
            (with(Role::Hole), "hole", "holes"),
            (parts.marks.len(), "mark", "marks"),
        ];
        let mended = [
            (
                read.joined + pieces.sum::<usize>(),
                "piece joined",
                "pieces joined",
            ),
            (
                read.copies + self.repeats.len() + parts.covered.len(),
                "copy dropped",
                "copies dropped",
            ),
            (self.closed_gaps, "gap closed", "gaps closed"),
            (self.gaps().count(), "gap", "gaps"),
            (parts.shared.len(), "shared edge", "shared edges"),
            (crossings, "crossing", "crossings"),
            (parts.clashes.len() - crossings, "overlap", "overlaps"),
        ];
        let list = |counts: &[(usize, &str, &str)]| {
            let stated = counts.iter().filter(|(count, ..)| *count > 0);
            stated
                .map(|(count, one, many)| {
                    format!("{count} {}", if *count == 1 { one } else { many })
                })
                .collect::<Vec<_>>()
                .join(", ")
        };
        match (list(&found), list(&mended)) {
            (found, mended) if mended.is_empty() => found,
            (found, mended) => format!("{found}; {mended}"),
        }
    }
}
