//! The one error type.

use std::fmt::{self, Display};
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

pub type Result<T> = std::result::Result<T, Error>;

/// Why a scanner could not be built or a scan could not finish.
///
/// The message names the file, the place and the cause. If that is an I/O error, the caller's
/// own included, [`source`](std::error::Error::source) gives it.
///
/// ```
/// use std::error::Error;
///
/// let error = motifscan::Input::path("no such file").unwrap_err();
/// let cause = error.source().and_then(|cause| cause.downcast_ref::<std::io::Error>());
/// assert_eq!(cause.map(|cause| cause.kind()), Some(std::io::ErrorKind::NotFound));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    source: Option<Arc<io::Error>>,
}

// The source is never changed, so no panic can leave it half changed.
impl UnwindSafe for Error {}
impl RefUnwindSafe for Error {}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A wrong pattern, matrix, setting or combination of settings.
    Usage,
    /// An unreadable or malformed input.
    Input,
    /// A failed write, or an error returned by the caller's callback.
    Output,
    /// The reader of the output has gone away.
    BrokenPipe,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self { kind: ErrorKind::Usage, message: message.to_string(), source: None }
    }

    pub(crate) fn input(place: impl Display, cause: impl Display) -> Self {
        Self::malformed(cause).at(place)
    }

    /// A fault in an input whose name the caller will add.
    pub(crate) fn malformed(cause: impl Display) -> Self {
        Self { kind: ErrorKind::Input, message: cause.to_string(), source: None }
    }

    /// A failed read of an input whose name the caller will add.
    pub(crate) fn unreadable(cause: io::Error) -> Self {
        // A generated input passes on the fault of the one that it is made from.
        cause.downcast().unwrap_or_else(|cause| Self {
            kind: ErrorKind::Input,
            message: cause.to_string(),
            source: Some(cause.into()),
        })
    }

    pub(crate) fn output(place: impl Display, cause: io::Error) -> Self {
        let kind = match cause.kind() {
            io::ErrorKind::BrokenPipe => ErrorKind::BrokenPipe,
            _ => ErrorKind::Output,
        };
        Self { kind, message: format!("cannot write {place}: {cause}"), source: Some(cause.into()) }
    }

    /// The same fault as one of an input.
    pub(crate) fn into_input(self) -> Self {
        Self { kind: ErrorKind::Input, ..self }
    }

    /// Puts a line's number in front of the message.
    pub(crate) fn on_line(self, line: u64) -> Self {
        self.at(format_args!("line {line}"))
    }

    /// Puts `place` in front of the message.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_deref().map(|source| source as _)
    }
}

/// The first of `flags` that is in use, for a message that refuses them all.
pub fn first_used<const N: usize>(flags: [(bool, &'static str); N]) -> Option<&'static str> {
    flags.into_iter().find(|&(is_used, _)| is_used).map(|(_, flag)| flag)
}

/// The first few of `names` for a message, and how many more there are.
pub fn list_some(names: impl IntoIterator<Item = impl AsRef<str>>) -> Option<String> {
    let mut names = names.into_iter().fuse();
    let shown: Vec<String> = names.by_ref().take(5).map(|name| excerpt(name.as_ref())).collect();
    match names.count() {
        0 if shown.is_empty() => None,
        0 => Some(shown.join(", ")),
        more => Some(format!("{} and {more} more", shown.join(", "))),
    }
}

/// A user's text made fit for a message: short, and free of terminal controls.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    let mut letters = text.chars().map(|c| if c.is_control() { '\u{FFFD}' } else { c });
    let mut shown: String = letters.by_ref().take(LONGEST).collect();
    if letters.next().is_some() {
        shown.push('…');
    }
    shown
}
