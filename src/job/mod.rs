//! Resolves a document once, into what is cut, on which side and within which band. The canvas, the
//! export and the judge all read this answer, so they cannot disagree about it.
//!
//! 1. [`AnyJob::resolve`] decides between flat and in space, and lists the contours with their bands.
//! 2. [`Job::fit`] gives each contour that is cut its arcs.
//! 3. [`Job::cut`] moves those by the kerf or the offset, and gives the [`Cut`] that is written.

mod chaining;
mod cut;
mod fitting;
mod notice;
mod overlap;
mod parts;
mod weld;

use std::sync::Arc;

pub(crate) use self::chaining::ContourBuilder;
pub(crate) use self::cut::{
    Compensation, Cut, CutPath, MAX_OUTPUT_SEGMENTS, cut, too_many_segments,
};
#[cfg(feature = "gui")]
pub(crate) use self::notice::unmet;
pub use self::notice::{Notice, NoticeKind};
pub(crate) use self::overlap::Neighbourhood;
pub(crate) use self::weld::without_closing_sliver;
use crate::curve::{Band, Chain, CurveError};
use crate::document::{Colour, CurveId, Document, Entry, FileError, Layer};
use crate::fit::Cancel;
use crate::geometry::{ByDimension, map_in_parallel};
use crate::text::counted;

/// What a contour is called, and how a machine is to tell it from others.
#[derive(Clone)]
pub(crate) struct Label {
    pub name: Arc<str>,
    pub layer: Arc<Layer>,
    /// `None` stands for the colour of the layer.
    pub colour: Option<Colour>,
}

/// One curve of the drawing, or one pass of a surface.
pub(crate) struct Contour<const D: usize = 2> {
    pub id: CurveId,
    /// Its number among the passes of its surface; zero for a curve.
    #[cfg_attr(
        not(feature = "gui"),
        expect(dead_code, reason = "only the window picks a pass")
    )]
    pub pass: usize,
    pub label: Label,
    pub chain: Arc<Chain<D>>,
    /// The room that its path has, after its own tolerance, its zones and its side.
    pub band: Band,
    /// If not, it is a guide: it still decides the origin, and which contours are holes.
    pub is_cut: bool,
}

pub(crate) struct Job<const D: usize = 2> {
    pub document: Document,
    pub compensation: Compensation,
    /// Those that are cut come first, in the document's order, and then the guides.
    pub contours: Vec<Contour<D>>,
    /// What of the document is left out.
    pub notices: Vec<Notice>,
}

pub(crate) type AnyJob = ByDimension<Job<2>, Job<3>>;

pub(crate) fn is_cut(entry: &Entry) -> bool {
    entry.is_shown() && entry.layer.exported
}

/// Whether a curve belongs to the drawing without being cut. A hidden one does only if it is hidden
/// because other layers were asked for by name.
fn is_guide(entry: &Entry) -> bool {
    !entry.hidden && (entry.layer.is_set_aside || !entry.layer.hidden && !entry.layer.exported)
}

/// Only the curves that are cut decide this, so a guide with a z leaves a job flat.
pub(crate) fn is_in_space(document: &Document) -> bool {
    document.is_in_space()
        && document
            .entries()
            .any(|entry| is_cut(entry) && !entry.body.is_flat())
}

impl AnyJob {
    pub fn resolve(document: &Document, cancel: &Cancel) -> Result<Self, FileError> {
        Ok(if is_in_space(document) {
            Self::Space(Job::new(document, |_| None, cancel)?)
        } else {
            Self::Plane(Job::new(document, |_| None, cancel)?)
        })
    }
}

impl<const D: usize> Job<D> {
    /// The job in `D` dimensions. `known` gives the chains of any curve that the caller has evaluated
    /// already, as the window has.
    pub fn new(
        document: &Document,
        known: impl Fn(CurveId) -> Option<Vec<Arc<Chain<D>>>> + Sync,
        cancel: &Cancel,
    ) -> Result<Self, FileError> {
        document.options.validate()?;
        let tolerance = document.options.tolerance;
        let with = |role: fn(&Entry) -> bool| document.entries().filter(move |entry| role(entry));
        let entries: Vec<&Entry> = with(is_cut).chain(with(is_guide)).collect();
        let is_cancelled = &|| cancel.is_cancelled();
        let evaluated = map_in_parallel(&entries, |entry| match known(entry.id) {
            _ if is_cancelled() => Ok(Vec::new()),
            // A guide has no path of its own to be steered.
            _ if !is_cut(entry) => entry.body.chains(tolerance, is_cancelled),
            Some(chains) => Ok(chains),
            None => document.steered(entry).chains(tolerance, is_cancelled),
        });
        cancel.check()?;
        let mut job = Self {
            document: document.clone(),
            compensation: Compensation::of(document),
            contours: Vec::new(),
            notices: left_out(document),
        };
        for (entry, chains) in entries.into_iter().zip(evaluated) {
            let Err(error) = chains.and_then(|chains| job.add(entry, chains)) else {
                continue;
            };
            let place = || document.place_of(entry.id);
            job.notices.push(match error {
                CurveError::SinglePoint if !is_cut(entry) => continue,
                CurveError::SinglePoint => NoticeKind::LeftOut
                    .says(format!("{}: skipped, since it is a single point", place())),
                _ if is_cut(entry) => return Err(document.fault(entry.id, error)),
                _ => NoticeKind::LeftOut
                    .says(format!(
                        "{}: {error}, so it counts neither for the origin nor for what is a hole",
                        place()
                    ))
                    .as_warning(),
            });
        }
        Ok(job)
    }

    fn add(&mut self, entry: &Entry, chains: Vec<Arc<Chain<D>>>) -> Result<(), CurveError> {
        for (pass, chain) in chains.into_iter().enumerate() {
            self.contours.push(Contour {
                id: entry.id,
                pass,
                label: Label {
                    name: entry.body.name_of(&entry.name, pass).into(),
                    layer: entry.layer.clone(),
                    colour: entry.colour,
                },
                band: Band::of(&chain, self.tolerance())?,
                chain,
                is_cut: is_cut(entry),
            });
        }
        Ok(())
    }

    /// The tolerance of the contours that have none of their own.
    pub fn tolerance(&self) -> f64 {
        self.document.options.tolerance
    }

    /// The tolerance of `contour` outside its zones.
    pub fn tolerance_of(&self, contour: &Contour<D>) -> f64 {
        contour.chain.steering.tolerance.unwrap_or(self.tolerance())
    }

    /// The contours without the guides.
    pub fn to_cut(&self) -> &[Contour<D>] {
        &self.contours[..self.contours.partition_point(|contour| contour.is_cut)]
    }
}

fn left_out(document: &Document) -> Vec<Notice> {
    let hidden = document.count() - document.shown().count();
    let unexported = document.shown().filter(|entry| !is_cut(entry)).count();
    [
        (hidden, "hidden curve", ""),
        (unexported, "curve", ", on layers that are not exported"),
    ]
    .into_iter()
    .filter(|(count, ..)| *count > 0)
    .map(|(count, noun, reason)| {
        NoticeKind::LeftOut.says(format!("{} left out{reason}", counted(count, noun)))
    })
    .collect()
}
