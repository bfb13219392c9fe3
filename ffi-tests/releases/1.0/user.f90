! A program written for release 1.0. Nothing in this folder may be edited.
program user
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use knotwork
  implicit none

  call check()
  print '(a)', 'ok'

contains

  subroutine check()
    real(dp), parameter :: x(5) = [2, -1, 0, 1, -2]
    type(knotwork_spline) :: cubic, copy
    type(knotwork_info) :: info
    integer :: status

    call knotwork_smooth(x, x**3 - 3*x, cubic, 2 + 0*x, knotwork_options(method=KNOTWORK_INTERPOLATION), status)
    copy = cubic%with_outside(KNOTWORK_OUTSIDE_POLYNOMIAL)
    info = copy%describe()
    if (status /= KNOTWORK_OK .or. info%points /= 5 .or. info%knot_count /= 9) error stop 1
    if (.not. abs(copy%eval(3.0_dp) - 18) + abs(sum(copy%standard_errors(x)) - 10) < 1e-9) error stop 2
    call knotwork_smooth(x, 2*x, copy)
    if (.not. abs(copy%integrate(0.0_dp, 3.0_dp) - 9) < 1e-9) error stop 3
  end subroutine

end program user
