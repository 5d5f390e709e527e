//! Documents, segments and paths with serde, in the forms that our own JSON has.

use serde::de::Error as _;
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::ShapeError;
use crate::arc::{Path, Segment};
use crate::curve::Closure;
use crate::document::Document;
use crate::formats::json::{ReadSegment, WrittenSegment};

#[derive(Serialize, Deserialize)]
struct PathRecord<Segments> {
    closed: bool,
    segments: Segments,
}

/// As in the output of `arcwright fit --format json`. It reads back to within rounding.
impl<const D: usize> Serialize for Segment<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        WrittenSegment::of(self).serialize(serializer)
    }
}

impl<'de, const D: usize> Deserialize<'de> for Segment<D> {
    fn deserialize<T: Deserializer<'de>>(deserializer: T) -> Result<Self, T::Error> {
        let segment = ReadSegment::deserialize(deserializer)?
            .segment()
            .map_err(T::Error::custom)?;
        segment.ok_or(T::Error::custom(ShapeError::NoLength))
    }
}

/// As `closed` and `segments`, so each of the `paths` of `arcwright fit --format json` reads as one.
///
/// ```
/// let text = r#"{"closed": false, "segments": [{"kind": "arc", "start": [1, 0], "mid": [0, 1], "end": [-1, 0]}]}"#;
/// let path: arcwright::Path = serde_json::from_str(text)?;
/// assert!((path.segments()[0].bulge() - 1.0).abs() < 1e-12);
/// # Ok::<(), serde_json::Error>(())
/// ```
impl<const D: usize> Serialize for Path<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        PathRecord {
            closed: self.is_closed(),
            segments: self.segments(),
        }
        .serialize(serializer)
    }
}

impl<'de, const D: usize> Deserialize<'de> for Path<D> {
    fn deserialize<T: Deserializer<'de>>(deserializer: T) -> Result<Self, T::Error> {
        let PathRecord { closed, segments } = PathRecord::deserialize(deserializer)?;
        Self::joined(segments, Some(Closure::from_closed(closed))).map_err(T::Error::custom)
    }
}

/// As [`Document::to_json`].
impl Serialize for Document {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_json::from_str::<serde_json::Value>(&self.to_json())
            .map_err(S::Error::custom)?
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Document {
    fn deserialize<T: Deserializer<'de>>(deserializer: T) -> Result<Self, T::Error> {
        Self::from_json(&serde_json::Value::deserialize(deserializer)?.to_string())
            .map_err(T::Error::custom)
    }
}
