//! The colour of a curve or a layer.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Red, green and blue. It is written `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[macro_rules_derive(Portable!)]
pub(crate) struct Colour(pub [u8; 3]);

impl Colour {
    /// The colour of whatever has none of its own.
    pub const BLACK: Self = Self([0; 3]);

    /// `self`, unless it is what would be `inherited` anyway.
    pub fn unless(self, inherited: Option<Self>) -> Option<Self> {
        (self != inherited.unwrap_or(Self::BLACK)).then_some(self)
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{red:02x}{green:02x}{blue:02x}")
    }
}

impl From<Colour> for String {
    fn from(colour: Colour) -> Self {
        colour.to_string()
    }
}

impl TryFrom<String> for Colour {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let digits = text.strip_prefix('#').filter(|digits| {
            digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
        });
        let value = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let [_, red, green, blue] = value
            .ok_or_else(|| format!("a colour is written #rrggbb, found {text:?}"))?
            .to_be_bytes();
        Ok(Self([red, green, blue]))
    }
}
