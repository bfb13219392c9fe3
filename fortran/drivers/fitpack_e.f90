! The evaluators of one dialect, through its module, on s(x) = 1 + 2x.
program evaluators
  use, intrinsic :: iso_c_binding, only: wp => c_double
  use knotwork_fitpack_e
  implicit none
  real(wp) :: t(4) = [0, 0, 1, 1], c(2) = [1, 3], y(2), wrk(4)
  integer :: ier

  call splev(t, 4, c, 1, [2.0_wp, 0.5_wp], y, 2, 0, ier)
  call check(ier == 0 .and. all(abs(y - [5, 2]) < 1e-6), 'SPLEV extrapolates, in any order')
  call splder(t, 4, c, 1, 1, [0.5_wp, 2.0_wp], y, 2, 2, wrk, ier)
  call check(ier == 1 .and. abs(y(1) - 2) < 1e-6, 'SPLDER stops')
  call check(index(knotwork_fitpack_last_error(), 'X(2) = 2.0 lies outside') > 0, 'the message')
  print '(a)', 'ok'
end program
