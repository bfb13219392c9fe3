//! Compiles one body for each small order (degree + 1) or band width, so that its loops unroll.

/// The highest degree that can be fitted or imported.
pub const MAX_DEGREE: usize = 25;

/// The array length that serves every order without a body of its own.
pub(crate) const ANY_ORDER: usize = MAX_DEGREE + 2;

/// Evaluates `$body` with the constant `$capacity` equal to the order, or else to [`ANY_ORDER`].
macro_rules! with_order {
    ($order:expr, $capacity:ident => $body:expr) => {
        $crate::order::with_order!($order, [2, 3, 4, 5, 6, 7], $capacity => $body)
    };
    ($order:expr, [$($small:literal),*], $capacity:ident => $body:expr) => {
        match $order {
            $($small => {
                const $capacity: usize = $small;
                $body
            })*
            _ => {
                const $capacity: usize = $crate::order::ANY_ORDER;
                $body
            }
        }
    };
}
pub(crate) use with_order;

/// Up to this order, normal equations and the powers of a whole knot interval keep their accuracy.
pub(crate) const HIGHEST_LOW_ORDER: usize = 6;

/// Evaluates `$body` with the constant `$constant` equal to the order, which is listed or [`HIGHEST_LOW_ORDER`].
macro_rules! with_low_order {
    ($order:expr, [$($low:literal),*], $constant:ident => $body:expr) => {
        match $order {
            $($low => {
                const $constant: usize = $low;
                $body
            })*
            _ => {
                const $constant: usize = $crate::order::HIGHEST_LOW_ORDER;
                $body
            }
        }
    };
}
pub(crate) use with_low_order;

/// `order`, as a constant wherever [`with_order`] made it one.
#[inline(always)]
pub(crate) fn known<const CAPACITY: usize>(order: usize) -> usize {
    if CAPACITY < ANY_ORDER { CAPACITY } else { order }
}
