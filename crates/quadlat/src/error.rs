//! The one error type, whose message always names the cause.

/// What kind of refusal an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, or does not meet the function's conditions.
    Invalid,
    /// The input is past a documented limit of size or effort.
    Limit,
    /// The object asked for does not exist; the message gives the obstruction.
    Obstructed,
    /// The computation was cancelled through its [`Context`](crate::Context).
    Cancelled,
    /// A file could not be read or written.
    Io,
    /// An answer failed its own check and was withheld: a bug in quadlat.
    Internal,
}

/// A refusal to answer, with its cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Box<str>,
}

/// The result of anything that can refuse.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An error of this kind with this message.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into().into_boxed_str() }
    }

    /// The kind of refusal.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn obstructed(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Obstructed, message)
    }

    pub(crate) fn internal(what: impl std::fmt::Display) -> Self {
        Self::new(ErrorKind::Internal, format!("internal check failed, please report this input: {what}"))
    }
}

/// At most 60 characters of a value, so that a message never repeats a huge input.
pub(crate) fn excerpt(value: impl std::fmt::Display) -> String {
    let text = value.to_string();
    let mut short: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(60).is_some() {
        short.push('…');
    }
    short
}
