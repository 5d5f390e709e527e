//! Builds segments and paths from plain numbers, and measures them.

use crate::arc::{MAX_SWEEP, Path, Segment};
use crate::curve::{Closure, MAX_COORDINATE};
use crate::geometry::{self, BoundingBox, Vector};

/// Two ends meet if they are this share of their coordinates apart, or of their segment's length.
const MEETING_SHARE: f64 = 1e-12;

/// Why a segment, a path or a family of biarcs cannot be built.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeError {
    /// A number is not finite, or is beyond ±10¹⁵.
    #[error("every number must be finite and within ±{MAX_COORDINATE:e}")]
    OutOfRange,
    /// The start and the end are one point.
    #[error("the start and the end are one point")]
    NoLength,
    /// A tangent is zero.
    #[error("a tangent is zero, so it has no direction")]
    NoDirection,
    /// The arc is within 0.02 radians of a full turn, where its ends do not fix it.
    #[error("the arc is too near a full turn to be fixed by its ends; make it two arcs")]
    FullTurn,
    /// A path has no segments.
    #[error("a path needs at least one segment")]
    Empty,
    /// A segment does not start where the one before it ends.
    #[error("segments[{index}] starts {distance:e} from the end of the one before")]
    #[non_exhaustive]
    Gap {
        /// The later of the two segments.
        index: usize,
        /// The length of the gap.
        distance: f64,
    },
}

/// A point with a direction of travel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose<const D: usize = 2> {
    /// The place.
    pub point: [f64; D],
    /// The direction, of any length but zero.
    pub tangent: [f64; D],
}

impl<const D: usize> Pose<D> {
    /// The pose at `point` that heads along `tangent`.
    pub fn new(point: [f64; D], tangent: [f64; D]) -> Self {
        Self { point, tangent }
    }

    pub(super) fn checked(self) -> Result<geometry::Pose<D>, ShapeError> {
        let tangent = in_range(self.tangent)?;
        if tangent.amax() == 0.0 {
            return Err(ShapeError::NoDirection);
        }
        Ok(geometry::Pose {
            point: in_range(self.point)?,
            tangent: (tangent / tangent.amax()).normalize(),
        })
    }
}

fn in_range<const D: usize>(numbers: [f64; D]) -> Result<Vector<D>, ShapeError> {
    numbers
        .iter()
        .all(|value| value.abs() <= MAX_COORDINATE)
        .then(|| numbers.into())
        .ok_or(ShapeError::OutOfRange)
}

impl<const D: usize> Segment<D> {
    /// The line from `start` to `end`.
    ///
    /// # Errors
    ///
    /// If they are one point, or are out of range.
    pub fn from_ends(start: [f64; D], end: [f64; D]) -> Result<Self, ShapeError> {
        Self::line(in_range(start)?, in_range(end)?).ok_or(ShapeError::NoLength)
    }

    /// The arc that leaves `start` and reaches `end`; a line if `end` is straight ahead.
    ///
    /// ```
    /// use arcwright::{Pose, Segment};
    ///
    /// let quarter = Segment::from_pose(Pose::new([2.0, 0.0], [0.0, 1.0]), [0.0, 2.0])?;
    /// assert!((quarter.radius().unwrap() - 2.0).abs() < 1e-12);
    /// assert!((quarter.sweep().to_degrees() - 90.0).abs() < 1e-12);
    /// # Ok::<(), arcwright::ShapeError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Self::from_ends`], or if the tangent is zero or points straight away from `end`.
    pub fn from_pose(start: Pose<D>, end: [f64; D]) -> Result<Self, ShapeError> {
        let end = Self::from_ends(start.point, end)?.end;
        Self::through(start.checked()?, end).ok_or(ShapeError::FullTurn)
    }

    /// The point `share` of the way along, from 0 to 1. Any other share is taken as the nearer end.
    pub fn point_at(&self, share: f64) -> [f64; D] {
        if share >= 1.0 {
            self.end()
        } else {
            self.point(share).into()
        }
    }

    /// The smallest box round the segment.
    pub fn bounding_box(&self) -> BoundingBox<D> {
        self.bounds().into()
    }
}

impl Segment {
    /// The segment from `start` to `end` with a [`Self::bulge`].
    ///
    /// ```
    /// use arcwright::Segment;
    ///
    /// let half_circle = Segment::from_bulge([0.0, 0.0], [4.0, 0.0], 1.0)?;
    /// assert_eq!(half_circle.center(), Some([2.0, 0.0]));
    /// assert_eq!(half_circle.bounding_box().min, [0.0, -2.0]);
    /// # Ok::<(), arcwright::ShapeError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Self::from_ends`], or if the bulge makes nearly a full turn.
    pub fn from_bulge(start: [f64; 2], end: [f64; 2], bulge: f64) -> Result<Self, ShapeError> {
        in_range([bulge])?;
        if 4.0 * bulge.abs().atan() > MAX_SWEEP {
            return Err(ShapeError::FullTurn);
        }
        Self::with_bulge(in_range(start)?, in_range(end)?, bulge).ok_or(ShapeError::NoLength)
    }
}

impl<const D: usize> Path<D> {
    /// The path of `segments`, which may meet at any angle. It is closed if it ends where it starts.
    ///
    /// ```
    /// use arcwright::{Path, Segment};
    ///
    /// let letter_d = Path::new([
    ///     Segment::from_ends([0.0, 2.0], [0.0, 0.0])?,
    ///     Segment::from_bulge([0.0, 0.0], [0.0, 2.0], 1.0)?,
    /// ])?;
    /// assert!(letter_d.is_closed());
    /// assert!((letter_d.length() - 2.0 - std::f64::consts::PI).abs() < 1e-12);
    /// assert_eq!(letter_d.point_at_length(1.5), [0.0, 0.5]);
    /// # Ok::<(), arcwright::ShapeError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there are no segments, or one does not start where the one before it ends.
    pub fn new(segments: impl IntoIterator<Item = Segment<D>>) -> Result<Self, ShapeError> {
        Self::joined(segments.into_iter().collect(), None)
    }

    /// With no `closure`, the path is closed if its ends meet.
    pub(super) fn joined(
        segments: Vec<Segment<D>>,
        closure: Option<Closure>,
    ) -> Result<Self, ShapeError> {
        let count = segments.len();
        let last = count.checked_sub(1).ok_or(ShapeError::Empty)?;
        let meets = |index: usize| {
            let before = &segments[(index + last) % count];
            let distance = (segments[index].start - before.end).norm();
            let is_near = distance <= MEETING_SHARE * before.end.amax().max(before.length());
            is_near
                .then_some(())
                .ok_or(ShapeError::Gap { index, distance })
        };
        let closure = closure.unwrap_or(Closure::from_closed(meets(0).is_ok()));
        (usize::from(!closure.is_closed())..count).try_for_each(meets)?;
        Ok(Self::weld(segments, closure))
    }

    /// The length along the path.
    pub fn length(&self) -> f64 {
        self.segments().iter().map(Segment::length).sum()
    }

    /// The point at `length` along the path, or the nearer end. It walks the segments to find it.
    pub fn point_at_length(&self, mut length: f64) -> [f64; D] {
        let segments = self.segments();
        for segment in segments {
            if length <= segment.length() {
                return segment.point_at(length / segment.length());
            }
            length -= segment.length();
        }
        segments[segments.len() - 1].end()
    }

    /// The smallest box round the path.
    pub fn bounding_box(&self) -> BoundingBox<D> {
        self.bounds().into()
    }
}
