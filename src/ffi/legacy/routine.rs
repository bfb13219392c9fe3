//! The way back to Fortran: runs a routine's body, and turns its failure into a message, a code and
//! the outputs that the routine promises then.

use super::arguments::Integer;
use crate::column::Real;
use crate::error::{Cause, Error, Place};
use crate::ffi::guard::{guard, record};
use crate::ffi::pointers::{Output, store};
use crate::host::with_default_arithmetic;

/// The code of a plain success.
pub(super) const SUCCESS: i64 = 0;

/// How a routine reports failure.
pub(super) struct Routine {
    pub name: &'static str,
    /// Pairs of the core's name for an array and this routine's.
    pub arrays: &'static [(&'static str, &'static str)],
    /// The code for an error that was not given one by [`WithCode`]. None stands for a panic.
    pub code_of: fn(Option<&Error>) -> i64,
}

/// An error, and its code if that depends on where it arose.
pub(super) struct Failure {
    error: Error,
    code: Option<i64>,
}

impl Failure {
    pub(super) fn new(code: i64, error: impl Into<Error>) -> Self {
        Self { error: error.into(), code: Some(code) }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { error, code: None }
    }
}

impl From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Error(cause).into()
    }
}

pub(super) trait WithCode<T> {
    fn with_code(self, code: i64) -> Result<T, Failure>;
}

impl<T> WithCode<T> for Result<T, Error> {
    #[inline(always)]
    fn with_code(self, code: i64) -> Result<T, Failure> {
        self.map_err(|error| Failure::new(code, error))
    }
}

/// What is written if the body fails. The body adds to it as it learns the sizes of its outputs.
pub(super) struct OnFailure<R, I, const ARRAYS: usize> {
    /// These are filled with NaN.
    pub spoil: [Option<Output<R>>; ARRAYS],
    /// This count gets this value.
    pub count: Option<(Output<I>, usize)>,
}

impl Routine {
    /// One that has no argument for a code.
    pub(super) const fn without_codes(name: &'static str, arrays: &'static [(&'static str, &'static str)]) -> Self {
        Self { name, arrays, code_of: |_| SUCCESS }
    }

    /// What `body` returns, or else the code of its failure.
    pub(super) fn run<T, R: Real, I: Integer, const ARRAYS: usize>(
        &self,
        body: impl FnOnce(&mut OnFailure<R, I, ARRAYS>) -> Result<T, Failure>,
    ) -> Result<T, i64> {
        with_default_arithmetic(|| self.run_per_point(body))
    }

    /// Like `run`, in the caller's floating-point modes: a switch would cost an evaluator as much as its work.
    #[inline(always)]
    pub(super) fn run_per_point<T, R: Real, I: Integer, const ARRAYS: usize>(
        &self,
        body: impl FnOnce(&mut OnFailure<R, I, ARRAYS>) -> Result<T, Failure>,
    ) -> Result<T, i64> {
        let mut on_failure = OnFailure { spoil: [None; ARRAYS], count: None };
        let outcome = guard(
            self.name,
            #[inline(always)]
            || body(&mut on_failure).map_err(|failure| self.report(failure)),
        );
        let outcome = outcome.unwrap_or_else(|| Err((self.code_of)(None)));
        if outcome.is_err() {
            on_failure.spoil.into_iter().flatten().for_each(|array| array.fill(R::narrow(f64::NAN)));
            on_failure.count.into_iter().for_each(|(count, value)| count.fill(I::from_count(value)));
        }
        outcome
    }

    /// Runs a subroutine whose argument `code_name` takes the code: the one that `body` returns, or that
    /// of its failure.
    ///
    /// # Safety
    /// `code` is NULL or writable.
    pub(super) unsafe fn run_with_code<R: Real, I: Integer>(
        &self,
        code_name: &'static str,
        code: *mut I,
        body: impl FnOnce(&mut OnFailure<R, I, 0>) -> Result<i64, Failure>,
    ) {
        let (Ok(value) | Err(value)) = self.run(|on_failure| {
            // SAFETY: the contract above. This only refuses NULL.
            unsafe { Output::new(code_name, code, 1)? };
            body(on_failure)
        });
        // SAFETY: the contract above.
        unsafe { store(code, I::new(value)) };
    }

    /// Runs a function that is called for each point, and whose result is NaN on failure.
    #[inline(always)]
    pub(super) fn run_function<R: Real>(&self, body: impl FnOnce() -> Result<R, Error>) -> R {
        let outcome = guard(
            self.name,
            #[inline(always)]
            || body().map_err(|error| self.report(error.into())).ok(),
        );
        outcome.flatten().unwrap_or(R::narrow(f64::NAN))
    }

    /// Records the message, with this routine's names for arrays and with indices from 1, and returns the code.
    #[cold]
    #[inline(never)]
    fn report(&self, Failure { error, code }: Failure) -> i64 {
        let rename = |name| self.arrays.iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1);
        let error = error.relocated(|place| match place {
            Place::Element(name, index) => Place::Subscripted(rename(name), index, None),
            other => other,
        });
        record(self.name, &error);
        code.unwrap_or_else(|| (self.code_of)(Some(&error)))
    }
}
