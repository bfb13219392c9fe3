! The evaluators of one dialect, through its module, on s(x) = 1 + 2x.
program evaluators
  use, intrinsic :: iso_c_binding, only: wp => c_double
  use knotwork_fitpack_r8
  implicit none
  real(wp) :: t(4) = [0, 0, 1, 1], c(2) = [1, 3], y(2), wrk(4)
  integer :: ier

  call splev(t, 4, c, 1, [0.5_wp, 2.0_wp], y, 2, ier)
  call check(ier == 0 .and. all(abs(y - [2, 3]) < 1e-6), 'SPLEV clamps')
  call splder(t, 4, c, 1, 1, [2.0_wp, 0.5_wp], y, 2, wrk, ier)
  call check(ier == 10, 'SPLDER wants order')
  call check(index(knotwork_fitpack_last_error(), 'X(2) = 0.5') > 0, 'the message')
  print '(a)', 'ok'
end program
