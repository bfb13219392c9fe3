! A program written for release 1.1. Nothing in this folder may be edited.
program user
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use knotwork
  implicit none

  call check()
  print '(a)', 'ok'

contains

  subroutine check()
    real(dp), parameter :: x(6) = [0, 1, 2, 3, 4, 5]
    type(knotwork_spline) :: quintic, slope
    type(knotwork_info) :: info
    real(dp) :: values(6)
    integer :: status

    call knotwork_smooth(x, x**2, quintic, 1 + 0*x, knotwork_options(degree=5, correlation=0.25_dp), status)
    info = quintic%describe()
    if (status /= KNOTWORK_OK .or. abs(info%correlation - 0.25_dp) > 0 .or. any(quintic%outliers())) error stop 1
    slope = quintic%derivative()
    call slope%eval_into(x, values, status=status)
    if (status /= KNOTWORK_OK .or. .not. all(abs(values - 2*x) < 1e-8)) error stop 2
  end subroutine

end program user
