//! Which requests make sense, alone and together.

use super::{Correlation, Fit, Method, Smoothing};
use crate::error::{Cause, Error, Result, finite};
use crate::linalg::filter::MAX_STATES;
use crate::order::MAX_DEGREE;
use crate::spline::MAX_KNOTS;

impl Fit<'_> {
    pub(super) fn check(&self, has_sigma: bool) -> Result<()> {
        self.check_values()?;
        let (smooths, places_knots) = (self.method == Method::Smoothing, self.method == Method::AutomaticKnots);
        let method = match self.method {
            Method::Smoothing => "the smoothing spline",
            Method::AutomaticKnots => "automatic knots",
            Method::LeastSquares => "least squares",
            Method::Interpolation => "interpolation",
        };
        let (interpolates, by_residual) =
            (self.method == Method::Interpolation, matches!(self.smoothing, Smoothing::Residual(_)));
        let rule_applies = smooths
            || self.smoothing == Smoothing::Automatic
            || (places_knots && (by_residual || self.smoothing == Smoothing::KnownNoise));
        let correlated = self.correlation != Correlation::Independent;
        let fixes_value = self.end_conditions.iter().any(|condition| condition.derivative == 0);
        let conflicts = [
            (
                smooths && (self.degree.is_multiple_of(2) || self.degree > 2 * MAX_STATES),
                "a degree that is even or above 11",
                method,
            ),
            (self.monotone.is_some() && self.degree != 3, "a degree other than 3", "a monotone fit"),
            (self.smoothing == Smoothing::KnownNoise && !has_sigma, "the rule for known noise", "a missing sigma"),
            (!smooths && correlated, "correlated noise", method),
            (correlated && self.period.is_some(), "correlated noise", "a period"),
            (correlated && self.monotone.is_some(), "correlated noise", "a monotone fit"),
            (!rule_applies, "this smoothing rule", method),
            ((smooths || places_knots) && !self.knots.is_empty(), "given knots", method),
            ((smooths || places_knots) && !self.end_conditions.is_empty(), "end conditions", method),
            (interpolates && fixes_value, "an end condition on the value", method),
            ((smooths || interpolates) && self.domain.is_some(), "a given domain", method),
            (!smooths && self.period.is_some(), "a period", method),
            (!smooths && self.monotone.is_some(), "a monotone fit", method),
            (!smooths && self.robust, "a robust fit", method),
            (self.period.is_some() && self.monotone.is_some(), "a period", "a monotone fit"),
            (self.robust && by_residual, "a robust fit", "a target residual"),
        ];
        conflicts
            .iter()
            .find(|conflict| conflict.0)
            .map_or(Ok(()), |&(_, first, second)| Err(Cause::Incompatible(first, second).into()))
    }

    fn check_values(&self) -> Result<()> {
        if !(1..=MAX_DEGREE).contains(&self.degree) {
            return Err(Error::count("degree", self.degree, "is not between 1 and 25"));
        }
        if self.knots.len() > MAX_KNOTS {
            return Err(Error::count("the number of knots", self.knots.len(), "is above the limit of 1e9"));
        }
        if let Smoothing::Residual(amount) | Smoothing::Penalty(amount) | Smoothing::DegreesOfFreedom(amount) =
            self.smoothing
            && (amount.is_nan() || amount < 0.0)
        {
            return Err(Error::value("the amount of smoothing", amount, "is negative or not a number"));
        }
        if let Correlation::Given(correlation) = self.correlation
            && finite("correlation", correlation)?.abs() >= 1.0
        {
            return Err(Error::value("correlation", correlation, "is not between -1 and 1"));
        }
        if let Some(period) = self.period
            && finite("period", period)? <= 0.0
        {
            return Err(Error::value("period", period, "is not positive"));
        }
        if let Some((lower, upper)) = self.domain
            && finite("lower", lower)? >= finite("upper", upper)?
        {
            return Err(Error::value("upper", upper, "is not above lower"));
        }
        if self.end_conditions.len() > 2 * (self.degree + 1) {
            return Err(Error::count(
                "the number of end conditions",
                self.end_conditions.len(),
                "is above 2 * (degree + 1)",
            ));
        }
        for (index, condition) in self.end_conditions.iter().enumerate() {
            finite(("the value of end_conditions", index), condition.value)?;
            if condition.derivative > self.degree {
                return Err(Error::count(
                    ("the derivative of end_conditions", index),
                    condition.derivative,
                    "is above the degree",
                ));
            }
        }
        Ok(())
    }
}
