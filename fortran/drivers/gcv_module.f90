! Each routine through the explicit interfaces of the module knotwork_gcv.
program gcv_module
  use, intrinsic :: iso_fortran_env, only: real64
  use knotwork_gcv
  implicit none
  integer, parameter :: n = 5
  real(real64), parameter :: x(n) = [0, 1, 2, 4, 5], ones(n) = 1
  real(real64) :: y(n), c(n, 3), se(n), wk(6*(2*n + 1) + n), q(4), variance
  integer :: ier, l

  call gcvspl(x, 3*x + 1, n, ones, ones, 2, n, 1, 4, 2.0_real64, c, n, wk, ier)
  l = 1
  call neard(splder(0, 2, n, 3.0_real64, x, c, l, q), 10.0_real64, 'a line is its own fit')
  call check(ier == 0 .and. l == 3, 'GCVSPL and SPLDER')

  variance = 1
  call cubgcv(x, 3*x + 1, ones, n, y, c, n, variance, 1, se, wk, ier)
  call neard(c(2, 1), 3.0_real64, 'its slope')
  call cubgcv(x, x, x, n, y, c, n, variance, 1, se, wk, ier)
  call check(ier == 132, 'a DF of 0')
  call check(knotwork_gcv_last_error() == 'CUBGCV: DF(1) = 0.0 is not positive', 'the message')
  print '(a)', 'ok'
end program
