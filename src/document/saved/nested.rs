//! Numbers in lists of any depth. A surface's fields are one level deeper than a curve's, and which
//! of the two is meant is known only once its kind has been read.

use serde::de::{Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use crate::curve::CurveError;

pub(super) enum Nested {
    Number(f64),
    List(Vec<Nested>),
}

/// Whole numbers up to this are exact, and are written without a decimal point.
const GREATEST_WHOLE: f64 = 1e15;

fn is_whole(number: f64) -> bool {
    number.fract() == 0.0 && number.abs() <= GREATEST_WHOLE
}

impl Nested {
    pub fn of(numbers: &[f64]) -> Self {
        Self::List(numbers.iter().copied().map(Self::Number).collect())
    }

    fn items(&self, field: &str) -> Result<&[Self], CurveError> {
        match self {
            Self::List(items) => Ok(items),
            Self::Number(number) => Err(CurveError::invalid(
                field,
                format!("expected a list, found {number}"),
            )),
        }
    }

    pub fn whole(&self, field: &str) -> Result<usize, CurveError> {
        match *self {
            Self::Number(number) if is_whole(number) && number >= 0.0 => Ok(number as usize),
            Self::Number(_) | Self::List(_) => Err(CurveError::invalid(
                field,
                "expected a whole number that is not negative",
            )),
        }
    }

    pub fn numbers(&self, field: &str) -> Result<Vec<f64>, CurveError> {
        let number = |(index, item): (usize, &Self)| match item {
            Self::Number(number) => Ok(*number),
            Self::List(_) => Err(CurveError::invalid(
                format!("{field}[{index}]"),
                "expected a number, found a list",
            )),
        };
        self.items(field)?.iter().enumerate().map(number).collect()
    }

    /// Reads each item of a list; `read` is told the item's own field.
    pub fn each<T>(
        &self,
        field: &str,
        read: impl Fn(&str, &Self) -> Result<T, CurveError>,
    ) -> Result<Vec<T>, CurveError> {
        self.items(field)?
            .iter()
            .enumerate()
            .map(|(index, item)| read(&format!("{field}[{index}]"), item))
            .collect()
    }
}

impl Serialize for Nested {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) if is_whole(*number) => serializer.serialize_i64(*number as i64),
            Self::Number(number) => serializer.serialize_f64(*number),
            Self::List(items) => items.serialize(serializer),
        }
    }
}

/// By hand, since an untagged enum would lose the line and column of an error.
impl<'de> Deserialize<'de> for Nested {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader)
    }
}

struct Reader;

impl<'de> Visitor<'de> for Reader {
    type Value = Nested;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a number or a list")
    }

    fn visit_f64<E>(self, number: f64) -> Result<Nested, E> {
        Ok(Nested::Number(number))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Nested, E> {
        Ok(Nested::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Nested, E> {
        Ok(Nested::Number(number as f64))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Nested, A::Error> {
        std::iter::from_fn(|| list.next_element().transpose())
            .collect::<Result<_, _>>()
            .map(Nested::List)
    }
}
