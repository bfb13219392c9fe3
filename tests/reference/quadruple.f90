! Lets a caller in double precision reach the published programs built in quadruple precision.
subroutine smoot_quadruple(x, y, w, m, xi, xe, k, s, n, t, nk1, c, ier)
  use, intrinsic :: iso_fortran_env, only: dp => real64, qp => real128
  implicit none
  integer, intent(in) :: m, k
  real(dp), intent(in) :: x(m), y(m), w(m), xi, xe, s
  integer, intent(inout) :: n, nk1
  real(dp), intent(inout) :: t(*), c(*)
  integer, intent(out) :: ier
  real(qp) :: knots(m + k + 1), coefficients(m), target_residual
  external :: smoot

  target_residual = s
  nk1 = 0
  call smoot(real(x, qp), real(y, qp), real(w, qp), m, real(xi, qp), real(xe, qp), k, target_residual, &
             n, knots, nk1, coefficients, ier)
  if (nk1 == 0) return
  t(:nk1 + k + 1) = real(knots(:nk1 + k + 1), dp)
  c(:nk1) = real(coefficients(:nk1), dp)
end subroutine smoot_quadruple
