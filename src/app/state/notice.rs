//! The one message that the window shows at a time: an error, or a piece of news.

/// An error stays until it is dismissed or outdated.
pub(crate) struct Notice {
    pub text: String,
    pub is_error: bool,
    /// When it was first shown, by egui's clock.
    pub shown_at: Option<f64>,
}

impl Notice {
    pub fn error(error: impl ToString) -> Self {
        Self {
            text: error.to_string(),
            is_error: true,
            shown_at: None,
        }
    }

    pub fn news(text: String) -> Self {
        Self {
            text,
            is_error: false,
            shown_at: None,
        }
    }
}
