//! Resolves a document once, into what is cut, on which side and within which band. The canvas, the
//! export and the judge all read this answer, so they cannot disagree about it.
//!
//! 1. [`AnyJob::resolve`] decides between flat and in space, tidies the curves into contours, and gives
//!    each its band.
//! 2. [`Job::parts`] tells parts from holes and marks.
//! 3. [`Job::fit`] gives each contour that is cut its arcs.
//! 4. [`Cuttable::cut`] moves those by the kerf or the offset, and gives the [`Cut`] that is written.
//! 5. [`Rooms`] says how much of its band each segment of that cut has left for the writer.

mod account;
mod budget;
mod chaining;
mod comparison;
mod contacts;
mod copies;
mod crossings;
mod cut;
mod ends;
mod faces;
mod fitting;
mod limits;
#[cfg(feature = "gui")]
mod material;
mod notice;
mod order;
mod overlap;
mod parts;
mod rings;
mod roles;
mod room;
#[cfg(feature = "gui")]
mod silhouette;
mod tidy;
mod weld;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

pub(crate) use self::budget::tightest;
pub(crate) use self::chaining::ContourBuilder;
pub(crate) use self::comparison::{Curves, Score};
use self::copies::Repeat;
pub(crate) use self::cut::{
    Compensation, Cut, CutPath, Cuttable, MAX_OUTPUT_SEGMENTS, cut, too_many_segments,
};
pub(crate) use self::fitting::FitRequest;
pub(crate) use self::notice::near;
pub use self::notice::{Notice, NoticeKind};
pub(crate) use self::overlap::Neighbourhood;
use self::rings::Ring;
pub(crate) use self::roles::{LayerRole, is_cut};
use self::roles::{is_guide, side_of};
pub(crate) use self::room::Rooms;
pub(crate) use self::weld::without_closing_sliver;
#[cfg(feature = "gui")]
pub(crate) use self::{
    account::{Flaw, FlawKind},
    budget::UnmetBudget,
    material::Material,
    notice::unmet,
    parts::Parts,
    rings::Stretch,
    silhouette::Silhouette,
    weld::weld,
};
use crate::curve::{Band, Body, Chain, CurveError};
use crate::document::{Colour, CurveId, Document, Entry, FileError, Layer, Preset, Role};
use crate::fit::{Cancel, Fit, FitError};
use crate::geometry::{ByDimension, Vector, map_in_parallel};
use crate::text::counted;
use crate::toolpath::KerfSide;

/// A curve is level if its heights differ by no more than this share of the tolerance.
const LEVEL_SHARE: f64 = 0.1;

/// The most passes on all the surfaces of a document. Each takes some kilobytes before it is even fitted.
const MAX_TOTAL_PASSES: usize = 200_000;

/// What a contour is called, and how a machine is to tell it from others.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Label {
    pub name: Arc<str>,
    pub layer: Arc<Layer>,
    /// `None` stands for the colour of the layer.
    pub colour: Option<Colour>,
}

/// One of the document's curves, as it was evaluated.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Source<const D: usize> {
    pub id: CurveId,
    #[cfg_attr(
        not(feature = "gui"),
        expect(dead_code, reason = "only the window keeps earlier jobs")
    )]
    pub chain: Arc<Chain<D>>,
}

/// What is fitted as one path: a curve, several that are joined, or one pass of a surface.
#[derive(Clone)]
#[macro_rules_derive(Portable!)]
pub(crate) struct Contour<const D: usize = 2> {
    /// The curve that names it.
    pub id: CurveId,
    /// Its number among the passes of its surface; zero for a curve.
    #[cfg_attr(
        not(feature = "gui"),
        expect(dead_code, reason = "only the window picks a pass")
    )]
    pub pass: usize,
    /// The curves that it is made of. A line that only closes a gap has none.
    pub pieces: Vec<Source<D>>,
    pub label: Label,
    pub chain: Arc<Chain<D>>,
    /// The room that its path has, after its own tolerance, its zones and its side.
    pub band: Band,
    /// The side of its kerf, as far as the user has said.
    pub side: KerfSide,
    /// If not, it is a guide: it still decides the origin, and what it encloses are holes.
    pub is_cut: bool,
    /// The arcs by which [`Job::parts`] knows its shape, once they are needed.
    pub outline: Arc<OnceLock<Fit>>,
}

impl<const D: usize> Contour<D> {
    fn with_chain(&self, chain: Chain<D>) -> Self {
        Self {
            chain: Arc::new(chain),
            outline: Arc::default(),
            ..self.clone()
        }
    }

    /// The point at a chain parameter, in the document's coordinates.
    pub fn point(&self, at: f64) -> Vector<D> {
        self.chain.point(at) + self.chain.origin
    }
}

/// What a job takes for one contour.
#[derive(Clone, Copy, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Reading {
    /// Each curve, so that a program or a person gets one path for each. A kerf, a gap or a side needs whole
    /// contours, and the curves are then tidied all the same.
    AsDrawn,
    /// What a machine should cut: pieces are joined, and copies dropped.
    Tidied,
}

#[macro_rules_derive(Portable!)]
pub(crate) struct Job<const D: usize = 2> {
    reading: Reading,
    pub document: Document,
    pub compensation: Compensation,
    /// Those that are cut come first, in the document's order, and then the guides.
    pub contours: Vec<Contour<D>>,
    /// What was drawn twice, and is not among the contours.
    pub repeats: Vec<Repeat<D>>,
    /// The rings that open contours make across gaps.
    pub gapped: Vec<Ring>,
    closed_gaps: usize,
    /// What of the document is left out, or is not taken as it is drawn.
    pub notices: Vec<Notice>,
    parts: OnceLock<Arc<parts::Parts>>,
}

pub(crate) type AnyJob = ByDimension<Arc<Job<2>>, Arc<Job<3>>>;

/// Why a curve of a job has no fit. Unlike a [`FileError`], it can still be matched by its cause.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct JobError {
    pub error: FitError,
    /// The curve's place in the document, if one curve is at fault.
    place: Option<String>,
}

impl From<FitError> for JobError {
    fn from(error: FitError) -> Self {
        Self { error, place: None }
    }
}

impl From<JobError> for FileError {
    fn from(JobError { error, place }: JobError) -> Self {
        place.into_iter().fold(error.into(), Self::at)
    }
}

/// Only the curves that are cut decide this, so a guide with a z leaves a job flat. So do level curves at
/// several heights, where a kerf, a laser or a pen shows that they are meant for a sheet.
pub(crate) fn is_in_space(document: &Document) -> bool {
    let is_for_sheet = document.kerf > 0.0
        || document
            .machine
            .as_ref()
            .is_some_and(|machine| machine.preset != Preset::Mill);
    document.is_in_space()
        && raised(document).any(|entry| !(is_for_sheet && is_level(document, entry)))
}

/// The curves to be cut that leave the plane z = 0.
fn raised(document: &Document) -> impl Iterator<Item = &Entry> {
    document
        .entries()
        .filter(|entry| is_cut(entry) && !entry.body.is_flat())
}

fn is_level(document: &Document, entry: &Entry) -> bool {
    entry
        .body
        .is_level(LEVEL_SHARE * document.options.tolerance)
}

/// Whether the job is flat, or would be with a kerf.
#[cfg(feature = "gui")]
pub(crate) fn allows_kerf(document: &Document) -> bool {
    !document.is_in_space() || raised(document).all(|entry| is_level(document, entry))
}

impl AnyJob {
    pub fn resolve(
        document: &Document,
        reading: Reading,
        cancel: &Cancel,
    ) -> Result<Self, JobError> {
        Ok(if is_in_space(document) {
            Self::Space(Job::new(document, reading, |_| None, cancel)?.into())
        } else {
            Self::Plane(Job::new(document, reading, |_| None, cancel)?.into())
        })
    }
}

impl<const D: usize> Job<D> {
    /// The job in `D` dimensions. `known` gives the chains of any curve that the caller has evaluated
    /// already, as the window has.
    pub fn new(
        document: &Document,
        reading: Reading,
        known: impl Fn(CurveId) -> Option<Vec<Arc<Chain<D>>>> + Sync,
        cancel: &Cancel,
    ) -> Result<Self, JobError> {
        document.options.validate()?;
        let tolerance = document.options.tolerance;
        let with = |role: fn(&Entry) -> bool| document.entries().filter(move |entry| role(entry));
        let entries: Vec<&Entry> = with(is_cut).chain(with(is_guide)).collect();
        let expected_passes = |entry: &&Entry| match &*entry.body {
            Body::Surface(surface) => surface.expected_passes(),
            Body::Curve(_) => 0,
        };
        // Only some ways of placing passes tell their number beforehand, so the rest are counted as they come.
        let passes = AtomicUsize::new(entries.iter().map(expected_passes).sum());
        let has_too_many = || passes.load(Ordering::Relaxed) > MAX_TOTAL_PASSES;
        let is_cancelled = &|| cancel.is_cancelled() || has_too_many();
        let evaluate = |entry: &Entry| match known(entry.id) {
            _ if is_cancelled() => Ok(Vec::new()),
            // A guide has no path of its own to be steered.
            _ if !is_cut(entry) => entry.body.chains(tolerance, is_cancelled),
            Some(chains) => Ok(chains),
            None => document.steered(entry).chains(tolerance, is_cancelled),
        };
        let evaluated = map_in_parallel(&entries, |entry| {
            evaluate(entry).inspect(|chains| {
                let unexpected = chains.len().saturating_sub(expected_passes(entry).max(1));
                passes.fetch_add(unexpected, Ordering::Relaxed);
            })
        });
        cancel.check()?;
        if has_too_many() {
            let cause = format!(
                "the surfaces have more than the limit of {MAX_TOTAL_PASSES} passes in all"
            );
            return Err(FitError::from(CurveError::invalid("passes", cause)).into());
        }
        let mut job = Self::as_drawn(document, Vec::new(), left_out(document));
        for (entry, chains) in entries.into_iter().zip(evaluated) {
            let place = || document.place_of(entry.id);
            match chains {
                Ok(chains) => job.add(entry, chains),
                Err(CurveError::SinglePoint) => job.notices.extend(is_cut(entry).then(|| NoticeKind::LeftOut.says(format!("{}: skipped, since it is a single point", place())))),
                Err(error) if is_cut(entry) => return Err(job.error_at(entry.id, error.into())),
                Err(error) => job.notices.push(NoticeKind::LeftOut.says(format!("{}: {error}, so it counts neither for the origin nor for what is a hole", place())).into_warning()),
            }
        }
        if D == 2 && document.is_in_space() && raised(document).next().is_some() {
            job.notices.push(NoticeKind::Parts.says("the curves are level but not all at z = 0; they are taken as one flat drawing, as a kerf, a laser or a pen needs"));
        }
        let needs_contours = document.kerf > 0.0 || document.gap > 0.0 || document.is_one_sided();
        job.read(if needs_contours {
            Reading::Tidied
        } else {
            reading
        })
    }

    fn as_drawn(document: &Document, contours: Vec<Contour<D>>, notices: Vec<Notice>) -> Self {
        Self {
            reading: Reading::AsDrawn,
            document: document.clone(),
            compensation: Compensation::of(document),
            contours,
            repeats: Vec::new(),
            gapped: Vec::new(),
            closed_gaps: 0,
            notices,
            parts: OnceLock::new(),
        }
    }

    fn read(mut self, reading: Reading) -> Result<Self, JobError> {
        self.reading = reading;
        // Parts and their flaws are matters of a sheet, so curves in space stay as they are drawn.
        if D == 2 && reading == Reading::Tidied {
            self.tidy();
            self.gapped = self.find_rings();
            if self.drop_gapped_copies() {
                self.gapped = self.find_rings();
            }
            self.notices.extend(self.tidying_notices());
        }
        // Only now is it known which contours are closed, and so have an inside.
        for index in 0..self.contours.len() {
            let Contour { id, chain, .. } = &self.contours[index];
            self.contours[index].band = Band::of(chain, self.tolerance())
                .map_err(|error| self.error_at(*id, error.into()))?;
        }
        Ok(self)
    }

    /// The same job with its curves tidied; `None` if they are already.
    pub fn tidied(&self) -> Result<Option<Self>, JobError> {
        if D != 2 || self.reading == Reading::Tidied {
            return Ok(None);
        }
        Self::as_drawn(&self.document, self.contours.clone(), self.notices.clone())
            .read(Reading::Tidied)
            .map(Some)
    }

    fn add(&mut self, entry: &Entry, chains: Vec<Arc<Chain<D>>>) {
        for (pass, chain) in chains.into_iter().enumerate() {
            self.contours.push(Contour {
                id: entry.id,
                pass,
                pieces: vec![Source {
                    id: entry.id,
                    chain: chain.clone(),
                }],
                label: Label {
                    name: entry.body.name_of(&entry.name, pass).into(),
                    layer: entry.layer.clone(),
                    colour: entry.colour,
                },
                band: Band::even(chain.whole(), self.tolerance()),
                chain,
                side: side_of(entry),
                is_cut: is_cut(entry),
                outline: Arc::default(),
            });
        }
    }

    pub fn error_at(&self, id: CurveId, error: FitError) -> JobError {
        JobError {
            error,
            place: Some(self.document.place_of(id)),
        }
    }

    /// The tolerance of the contours that have none of their own.
    pub fn tolerance(&self) -> f64 {
        self.document.options.tolerance
    }

    /// The tolerance of `contour` outside its zones.
    pub fn tolerance_of(&self, contour: &Contour<D>) -> f64 {
        contour.chain.steering.tolerance.unwrap_or(self.tolerance())
    }

    /// The finest tolerance anywhere on the contours that are cut.
    pub fn finest_tolerance(&self) -> f64 {
        let each = self.to_cut().iter().map(|contour| contour.band.finest());
        each.reduce(f64::min).unwrap_or(self.tolerance())
    }

    /// The contours without the guides.
    pub fn to_cut(&self) -> &[Contour<D>] {
        &self.contours[..self.contours.partition_point(|contour| contour.is_cut)]
    }
}

fn left_out(document: &Document) -> Vec<Notice> {
    let hidden = document.count() - document.shown().count();
    let unexported = document
        .shown()
        .filter(|entry| !entry.layer.exported)
        .count();
    let guides = document
        .shown()
        .filter(|entry| entry.layer.exported && entry.role == Some(Role::Guide))
        .count();
    [
        (hidden, "hidden curve", ""),
        (unexported, "curve", ", on layers that are not exported"),
        (guides, "guide", ""),
    ]
    .into_iter()
    .filter(|(count, ..)| *count > 0)
    .map(|(count, noun, reason)| {
        NoticeKind::LeftOut.says(format!("{} left out{reason}", counted(count, noun)))
    })
    .collect()
}
