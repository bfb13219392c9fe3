! The module keeps nothing between calls and no large array on the stack, whatever the compiler's
! flags make of local variables. Each array here is larger than the stack that the test allows.
program storage_driver
  use, intrinsic :: iso_c_binding, only: dp => c_double
  use knotwork
  implicit none
  external :: check
  integer, parameter :: n = 200000
  real(dp), allocatable :: x(:), y(:), sigma(:), values(:)
  type(knotwork_spline) :: line
  integer :: i, round, status

  allocate (x(n), y(n), sigma(n), values(n))
  do round = 1, 2
    do i = 1, n
      x(i) = real(i, dp)/n
      y(i) = round*(x(i) - 0.5_dp)
      sigma(i) = 1
    end do
    call knotwork_smooth(x, y, line, sigma, knotwork_options(method=KNOTWORK_LEAST_SQUARES, degree=1), status)
    call check(status == KNOTWORK_OK, 'the fit')
    call check(maxval(abs(line%eval(x) - y)) < 1e-9_dp, 'the values')
    values = line%standard_errors(x, status=status)
    call check(status == KNOTWORK_OK .and. size(values) == n, 'the standard errors')
    call check(size(line%roots()) == 1, 'the root')
    call check(size(line%extrema()) == 0, 'no extremum')
    call check(size(line%knots()) == 4, 'the knots')
    call check(size(line%coefficients()) == 2, 'the coefficients')
  end do
  write (6, '(a)') 'ok'
end program storage_driver
