//! What can go wrong, and the sentence that says so.

use std::fmt;

/// The result of anything that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// The class of an [`Error`]. Each has a status code in the C interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is out of range, not finite, or out of order.
    InvalidArgument,
    /// Two options cannot be combined.
    IncompatibleOptions,
    /// The active points do not determine the spline.
    TooFewPoints,
    /// No spline of the requested kind has so small a residual.
    UnreachableTarget,
    /// A point lies outside the spline's interval, where that is not allowed.
    OutsideDomain,
    /// An allocation failed.
    OutOfMemory,
    /// The result overflows, or rounding errors would swamp it.
    Numerical,
    /// The spline does not carry what was asked of it.
    Unavailable,
}

/// A failure. Its `Display` names the argument, the index and the value at fault.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(transparent)]
pub struct Error(pub(crate) Cause);

// No variant owns memory, so that running out of it can be reported.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("{0} = {1:?} {2}")]
    Value(Place, f64, &'static str),
    #[error("{0} = {1} {2}")]
    Count(Place, i128, &'static str),
    #[error("{0} {1}")]
    Argument(&'static str, &'static str),
    #[error("{0} cannot be combined with {1}")]
    Incompatible(&'static str, &'static str),
    #[error("too few active points: {found}, where the fit needs {needed}")]
    TooFewPoints { found: usize, needed: usize },
    #[error("too few distinct points between {from:?} and {to:?} for the knots there (Schoenberg-Whitney)")]
    EmptyStretch { from: f64, to: f64 },
    #[error("the target residual {target:?} is below {floor:?}, the least that {reason}")]
    BelowFloor { target: f64, floor: f64, reason: &'static str },
    #[error("{place} = {value:?} lies outside the interval [{lower:?}, {upper:?}]")]
    Outside { place: Place, value: f64, lower: f64, upper: f64 },
    #[error("{name} = {room} is too small: the next step needs {needed} knots")]
    NoRoomForKnots { name: &'static str, room: usize, needed: usize },
    #[error("out of memory")]
    OutOfMemory,
    #[error("the points barely determine the spline on these knots, and rounding errors would swamp it")]
    Singular,
    #[error("{0}")]
    Numerical(&'static str),
    #[error("{0}")]
    Unavailable(&'static str),
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self(cause)
    }
}

impl Error {
    /// The class of this failure.
    pub fn kind(&self) -> ErrorKind {
        match self.0 {
            Cause::Value(..) | Cause::Count(..) | Cause::Argument(..) | Cause::NoRoomForKnots { .. } => {
                ErrorKind::InvalidArgument
            }
            Cause::Incompatible(..) => ErrorKind::IncompatibleOptions,
            Cause::TooFewPoints { .. } | Cause::EmptyStretch { .. } => ErrorKind::TooFewPoints,
            Cause::BelowFloor { .. } => ErrorKind::UnreachableTarget,
            Cause::Outside { .. } => ErrorKind::OutsideDomain,
            Cause::OutOfMemory => ErrorKind::OutOfMemory,
            Cause::Singular | Cause::Numerical(_) => ErrorKind::Numerical,
            Cause::Unavailable(_) => ErrorKind::Unavailable,
        }
    }

    /// The index of the array element at fault, if one is.
    pub fn index(&self) -> Option<usize> {
        match self.0 {
            Cause::Value(Place::Element(_, index), ..)
            | Cause::Count(Place::Element(_, index), ..)
            | Cause::Outside { place: Place::Element(_, index), .. } => Some(index),
            _ => None,
        }
    }

    #[cold]
    pub(crate) fn value(place: impl Into<Place>, value: f64, problem: &'static str) -> Self {
        Self(Cause::Value(place.into(), value, problem))
    }

    #[cold]
    pub(crate) fn count(place: impl Into<Place>, count: impl TryInto<i128>, problem: &'static str) -> Self {
        Self(Cause::Count(place.into(), count.try_into().unwrap_or(i128::MAX), problem))
    }

    #[cold]
    pub(crate) fn overflow() -> Self {
        Self(Cause::Numerical("the result is beyond the floating-point range: rescale the data"))
    }

    /// The same failure, with the argument named as the caller knows it.
    pub(crate) fn relocated(mut self, rename: impl FnOnce(Place) -> Place) -> Self {
        if let Cause::Value(place, ..) | Cause::Count(place, ..) | Cause::Outside { place, .. } = &mut self.0 {
            *place = rename(*place);
        }
        self
    }
}

/// An argument, or one element of it. Indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    Whole(&'static str),
    Element(&'static str, usize),
    /// Shown as Fortran writes it: from 1, with the column if the array has two dimensions.
    Subscripted(&'static str, usize, Option<usize>),
}

impl From<&'static str> for Place {
    fn from(name: &'static str) -> Self {
        Self::Whole(name)
    }
}

impl From<(&'static str, usize)> for Place {
    fn from((name, index): (&'static str, usize)) -> Self {
        Self::Element(name, index)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Whole(name) => out.write_str(name),
            Self::Element(name, index) => write!(out, "{name}[{index}]"),
            Self::Subscripted(name, row, None) => write!(out, "{name}({})", row + 1),
            Self::Subscripted(name, row, Some(column)) => write!(out, "{name}({},{})", row + 1, column + 1),
        }
    }
}

/// Passes a finite argument through, and refuses any other.
#[inline]
pub(crate) fn finite(place: impl Into<Place>, value: f64) -> Result<f64> {
    if value.is_finite() { Ok(value) } else { Err(Error::value(place, value, "is not finite")) }
}

/// Refuses results that overflowed, so that success never carries NaN or infinity.
pub(crate) fn representable(results: &[f64]) -> Result<()> {
    // No early exit, which lets the loop vectorise.
    let all_finite = results.iter().fold(true, |all, value| all & value.is_finite());
    if all_finite { Ok(()) } else { Err(Error::overflow()) }
}
