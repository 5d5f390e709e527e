//! Turns the fits of a job into its cut: the paths of the tool's centre, after any kerf or offset. Every
//! writer is given this, and the canvas draws it.

use std::sync::Arc;

use super::parts::Parts;
use super::rings::Stretch;
use super::{AnyJob, Job, Label, Notice, NoticeKind, Reading, notice};
use crate::arc::Path;
use crate::curve::Hand;
use crate::document::{Document, FileError, FileErrorKind, Layers};
use crate::fit::{Cancel, Fit};
use crate::geometry::{Bounds, ByDimension, map_indices};
use crate::text::place;
use crate::toolpath::{Boundaries, CentreLine, CentreLines, Shortfall, Unverified, kerf};

/// The most segments in a file that is written, or in a toolpath that is read.
pub(crate) const MAX_OUTPUT_SEGMENTS: usize = 5_000_000;

pub(crate) fn too_many_segments() -> FileError {
    FileError::too_large(format!(
        "there would be more than the limit of {MAX_OUTPUT_SEGMENTS} segments; use a larger tolerance"
    ))
}

/// Where the tool's centre runs, against the contours.
#[derive(Clone, Copy, Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
pub(crate) enum Compensation {
    OnLine,
    /// Half of this width into the waste.
    Kerf(f64),
    /// This far to the left.
    Offset(f64),
}

impl Compensation {
    pub fn of(document: &Document) -> Self {
        match (document.kerf, document.offset) {
            (0.0, 0.0) => Self::OnLine,
            (0.0, distance) => Self::Offset(distance),
            (width, _) => Self::Kerf(width),
        }
    }

    pub fn distance(self) -> f64 {
        match self {
            Self::OnLine => 0.0,
            Self::Kerf(width) => width / 2.0,
            Self::Offset(distance) => distance.abs(),
        }
    }

    /// The setting to name in a message.
    pub fn setting(self) -> &'static str {
        if matches!(self, Self::Kerf(_)) {
            "kerf"
        } else {
            "offset"
        }
    }
}

/// One path of the tool's centre: the fit of a contour, or a path beside that.
#[macro_rules_derive(Portable!)]
pub(crate) struct CutPath<const D: usize = 2> {
    /// The index of the contour that most of it follows.
    pub contour: usize,
    /// The indices of the rings that it cuts free, if the parts were needed to make it.
    pub rings: Vec<usize>,
    pub label: Label,
    pub fit: Arc<Fit<D>>,
    pub path: Path<D>,
    /// The side of it on which the part lies, if a kerf has decided that.
    pub material: Option<Hand>,
}

#[macro_rules_derive(Portable!)]
pub(crate) struct Cut<const D: usize = 2> {
    pub job: Arc<Job<D>>,
    /// One for each contour that is cut.
    pub fits: Vec<Arc<Fit<D>>>,
    /// In the order of their contours. A kerf or an offset may split a contour, merge two, or leave one
    /// out.
    pub paths: Vec<CutPath<D>>,

    pub shortfalls: Vec<Shortfall>,
    /// All that is left out, or is not as it was asked for.
    pub notices: Vec<Notice>,
}

/// Resolves, fits and cuts `document`.
pub(crate) fn cut(
    document: &Document,
    reading: Reading,
    cancel: &Cancel,
) -> Result<ByDimension<Cut, Cut<3>>, FileError> {
    Ok(match AnyJob::resolve(document, reading, cancel)? {
        AnyJob::Plane(job) => ByDimension::Plane(job.cut(&job.fit(cancel)?, cancel)?),
        AnyJob::Space(job) => ByDimension::Space(job.cut(&job.fit(cancel)?, cancel)?),
    })
}

/// The part of cutting that differs between a flat job and one in space.
pub(crate) trait Cuttable<const D: usize> {
    /// The cut for `fits`, which are those of [`Job::to_cut`].
    fn cut(self: &Arc<Self>, fits: &[Arc<Fit<D>>], cancel: &Cancel) -> Result<Cut<D>, FileError>;
}

impl Cuttable<2> for Job {
    fn cut(self: &Arc<Self>, fits: &[Arc<Fit>], cancel: &Cancel) -> Result<Cut, FileError> {
        let fits = self.widened(fits, cancel)?;
        let CentreLines { lines, shortfalls } =
            self.centre_lines(&fits.iter().map(Arc::as_ref).collect::<Vec<_>>(), cancel)?;
        let paths = lines.into_iter().map(|line| CutPath {
            contour: line.contour,
            rings: line.boundaries,
            label: self.contours[line.contour].label.clone(),
            fit: fits[line.contour].clone(),
            path: line.path,
            material: line.material,
        });
        let paths: Vec<CutPath> = paths.collect();
        let mut notices = self.notices_of(&fits, &paths);
        if matches!(self.compensation, Compensation::Kerf(_)) {
            notices.extend(self.kerf_notices(self.parts(cancel)?));
        }
        notices.extend(notice::of_shortfalls(&shortfalls, self));
        if matches!(self.compensation, Compensation::Offset(_)) {
            let vanishes = |index: &usize| {
                paths
                    .binary_search_by_key(index, |line| line.contour)
                    .is_err()
            };
            notices.extend((0..fits.len()).filter(vanishes).map(|index| {
                let name = &self.contours[index].label.name;
                NoticeKind::Uncut.says(format!("the offset of {name:?} vanishes at this distance"))
            }));
        }
        Ok(Cut {
            job: self.clone(),
            fits,
            paths,
            shortfalls,
            notices,
        })
    }
}

impl Job {
    /// The boundaries of `parts`, laid along `fits`.
    pub fn boundaries(&self, parts: &Parts, fits: &[&Fit]) -> Boundaries {
        Boundaries::new(map_indices(parts.rings.len(), &|ring| {
            parts.rings[ring].boundary(
                |contour| fits[contour],
                parts.boundaries.list[ring].side,
                self.tolerance(),
            )
        }))
    }

    /// Where the tool's centre runs, in the order of the contours, if `fits` stand for those. The export passes
    /// its own fits, and the judge passes the outlines.
    pub fn centre_lines(&self, fits: &[&Fit], cancel: &Cancel) -> Result<CentreLines, FileError> {
        let unverified = |Unverified(point)| {
            let (setting, place) = (self.compensation.setting(), place(point.as_slice()));
            FileError::new(
                FileErrorKind::Fit,
                format!(
                    "{setting}: the path failed its own check near {place}; try a slightly different value or tolerance"
                ),
            )
        };
        let distance = match self.compensation {
            Compensation::Kerf(width) => {
                let parts = self.parts(cancel)?;
                let on_line = |stretch: &Stretch, rings: &[usize]| {
                    Some(CentreLine {
                        contour: stretch.contour,
                        path: stretch.path(fits[stretch.contour])?,
                        material: None,
                        boundaries: rings.to_vec(),
                    })
                };
                let shared: Vec<CentreLine> = parts
                    .shared
                    .iter()
                    .filter_map(|edge| on_line(&edge.stretch, &edge.rings))
                    .collect();
                let mut cut = kerf(
                    &self.boundaries(parts, fits),
                    &shared,
                    width,
                    self.finest_tolerance(),
                )
                .map_err(unverified)?;
                cut.lines.extend(
                    shared
                        .into_iter()
                        .chain(parts.marks.iter().filter_map(|mark| on_line(mark, &[]))),
                );
                cut.lines.sort_by_key(|line| line.contour);
                return Ok(cut);
            }
            Compensation::OnLine => 0.0,
            Compensation::Offset(distance) => distance,
        };
        let offsets = map_indices(self.to_cut().len(), &|index| {
            fits[index]
                .path()
                .trimmed_offset(distance, self.contours[index].band.finest())
        });
        // Only a ring with gaps has open paths that free a part.
        let parts = self
            .gapped
            .first()
            .map(|_| self.parts(cancel))
            .transpose()?;
        let mut lines = Vec::new();
        for (contour, paths) in offsets.into_iter().enumerate() {
            lines.extend(paths.map_err(unverified)?.into_iter().map(|path| {
                CentreLine {
                    contour,
                    path,
                    material: None,
                    boundaries: parts
                        .and_then(|parts| parts.ring_of[contour])
                        .into_iter()
                        .collect(),
                }
            }));
        }
        Ok(CentreLines {
            lines,
            shortfalls: Vec::new(),
        })
    }
}

impl Cuttable<3> for Job<3> {
    /// In space the cut is the fits themselves.
    fn cut(self: &Arc<Self>, fits: &[Arc<Fit<3>>], _: &Cancel) -> Result<Cut<3>, FileError> {
        if self.compensation != Compensation::OnLine {
            return Err(FileError::unsupported(format!(
                "{}: paths in space have none; set it to 0, or flatten the drawing",
                self.compensation.setting()
            )));
        }
        let paths = fits.iter().enumerate().map(|(contour, fit)| CutPath {
            contour,
            rings: Vec::new(),
            label: self.contours[contour].label.clone(),
            fit: fit.clone(),
            path: fit.path().clone(),
            material: None,
        });
        Ok(Cut {
            job: self.clone(),
            fits: fits.to_vec(),
            paths: paths.collect(),
            shortfalls: Vec::new(),
            notices: self.notices_of(fits, &[]),
        })
    }
}

impl<const D: usize> Cut<D> {
    pub fn layers(&self) -> Layers {
        self.paths.iter().map(|path| &path.label.layer).collect()
    }

    pub fn bounds(&self) -> Bounds<D> {
        Bounds::union(self.paths.iter().map(|own| own.path.bounds()))
    }

    /// The same cut, for a format that cannot be written without a path.
    pub fn not_empty(&self) -> Result<&Self, FileError> {
        let cause = match self.job.compensation {
            _ if !self.paths.is_empty() => return Ok(self),
            Compensation::Kerf(_) => "kerf: it is too wide",
            Compensation::OnLine | Compensation::Offset(_) => "offset: it vanishes",
        };
        Err(FileError::new(
            FileErrorKind::Fit,
            format!("{cause} for every curve, so there is nothing to write"),
        ))
    }
}
