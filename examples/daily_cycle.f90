! Finds the warmest hour from a week of noisy temperatures, read at odd times.
program daily_cycle
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use knotwork, only: knotwork_smooth, knotwork_spline, knotwork_options, knotwork_extremum, KNOTWORK_OK
  implicit none
  real(dp), parameter :: pi = acos(-1.0_dp)
  real(dp) :: hour(200), celsius(200)
  type(knotwork_spline) :: day
  type(knotwork_extremum), allocatable :: turns(:)
  character(len=200) :: message
  integer :: i, status

  hour = [(0.83_dp*i, i=0, 199)]
  celsius = 12 + 5*cos(2*pi*(hour - 15)/24) + [(0.5_dp*sin(real(i*i, dp)), i=1, 200)]

  call knotwork_smooth(hour, celsius, day, options=knotwork_options(period=24), status=status, message=message)
  if (status /= KNOTWORK_OK) then
    print '(a)', trim(message)
    error stop
  end if
  allocate (turns, source=day%extrema())
  do i = 1, size(turns)
    if (turns(i)%is_maximum) print '(a, i0, a, i0)', 'warmest at ', nint(turns(i)%x), ':00, ', nint(day%eval(turns(i)%x))
  end do
  deallocate (turns)
end program daily_cycle
