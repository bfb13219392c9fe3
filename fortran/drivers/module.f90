! The Fortran module. Run under valgrind, this also shows that splines copy and free themselves.
program module_driver
  use, intrinsic :: iso_c_binding, only: dp => c_double
  use knotwork
  implicit none
  external :: check, neard
  real(dp) :: x(21)
  integer :: i

  x = [(0.25_dp*i, i=-10, 10)]
  call fitting()
  call shapes()
  call shared_knots()
  call ownership()
  call failures()
  call legacy_interfaces()
  write (6, '(a)') 'ok'

contains

  ! The interpolant of a cubic is that cubic.
  type(knotwork_spline) function cubic(factor)
    real(dp), intent(in) :: factor

    call knotwork_smooth(x, factor*(x**3 - 3*x), cubic, options=knotwork_options(method=KNOTWORK_INTERPOLATION))
  end function

  ! Only the first column has a corner, and the second gets a knot there too.
  subroutine shared_knots()
    type(knotwork_spline) :: curve(2)
    real(dp), allocatable :: knots(:)

    call knotwork_smooth(x, reshape([abs(x), x], [21, 2]), curve, options=knotwork_options( &
                         method=KNOTWORK_ADAPTIVE_KNOTS, degree=1, smoothing=KNOTWORK_RESIDUAL, amount=1e-6_dp, &
                         shared_knots=.true.))
    allocate (knots, source=curve(2)%knots())
    call check(size(knots) == 5, 'shared knots')
    call neard(knots(3), 0.0_dp, 'the corner')
  end subroutine

  subroutine fitting()
    type(knotwork_spline) :: s, lines(2)
    type(knotwork_options) :: options
    type(knotwork_extremum), allocatable :: turns(:)
    type(knotwork_info) :: info
    real(dp) :: slopes(5)
    integer :: status

    s = cubic(1.0_dp)
    call neard(s%eval(2.0_dp), 2.0_dp, 'value')
    call neard(sum(s%eval(x(21:1:-10), derivative=1)), 28.5_dp, 'slopes at strided points')
    slopes = 0
    call s%eval_into(x(21:1:-10), slopes(1:5:2), derivative=1, status=status)
    call neard(sum(slopes) + status, 28.5_dp, 'the same, into a strided array')
    call neard(s%integrate(0.0_dp, 2.0_dp), -2.0_dp, 'integral')
    call check(all([size(s%roots()), size(s%roots(level=5.0_dp))] == [3, 1]), 'roots')
    allocate (turns, source=s%extrema())
    call check(size(turns) == 2 .and. turns(1)%is_maximum .and. .not. turns(2)%is_maximum, 'extrema')
    s = knotwork_from_bspline(3, s%knots(), 2*s%coefficients(), KNOTWORK_OUTSIDE_POLYNOMIAL)
    call neard(s%eval(3.0_dp), 36.0_dp, 'export and import')
    s = s%with_outside(KNOTWORK_OUTSIDE_CONSTANT)
    call neard(s%eval(3.0_dp), 16.25_dp, 'constant outside')

    options = knotwork_options(method=KNOTWORK_LEAST_SQUARES, degree=1, knots=[0.0_dp], threads=2)
    options%end_conditions = [knotwork_end_condition(KNOTWORK_LEFT, 0, 2.5_dp)]
    call knotwork_smooth(x, reshape([abs(x), -x], [21, 2]), lines, 1 + 0*x, options, status)
    call check(status == KNOTWORK_OK, 'columns')
    call neard(lines(1)%eval(0.0_dp) + lines(2)%eval(1.0_dp), -1.0_dp, 'values of the columns')
    call neard(sum(lines(1)%standard_errors([-2.5_dp])), 0.0_dp, 'a fixed end has no error')
    info = lines(2)%describe()
    call check(info%degree == 1 .and. info%points == 21 .and. info%knot_count == 5, 'description')
    call neard(info%degrees_of_freedom, 2.0_dp, 'degrees of freedom')

    options = knotwork_options(degree=5, smoothing=KNOTWORK_KNOWN_NOISE, correlation=0.5_dp)
    call knotwork_smooth(x(21:1:-2), x(::2)**2, s, 1 + abs(x(::2)), options)
    info = s%describe()
    call neard(s%eval(0.3_dp, derivative=2) + info%correlation, 2.5_dp, 'a quintic does not penalise a parabola')
    options%estimate_correlation = .true.
    call knotwork_smooth(x, x, s, options=options, status=status)
    call check(status == KNOTWORK_INCOMPATIBLE_OPTIONS, 'a correlation both given and estimated')
  end subroutine

  subroutine shapes()
    type(knotwork_spline) :: s, derived
    real(dp) :: y(21), sigma(21)
    integer :: status

    y = 3 + x
    y(5) = 50
    sigma = 1
    call knotwork_smooth(x, y, s, sigma, knotwork_options(robust=.true., outlier_threshold=5, nonnegative=.true., &
                                                          smoothing=KNOTWORK_DEGREES_OF_FREEDOM, amount=2))
    call check(all(s%outliers() .eqv. y > 9), 'outliers')
    call neard(sum(s%leverages(x, sigma)), 2.0_dp, 'leverages')
    ! The mean of the other twenty x is 0.075, and there a line's variance is 1/20.
    call neard(s%integral_error(-0.425_dp, 0.575_dp)**2, 0.05_dp, 'the error of an integral')
    y = s%leverages(x, sigma(2:), status)
    call check(status == KNOTWORK_INVALID_ARGUMENT, 'leverages with too few sigmas')
    derived = s%derivative(-1)
    call neard(derived%eval(2.5_dp), 15.0_dp, 'antiderivative')

    call knotwork_smooth(x, -x**2, s, options=knotwork_options(curvature=KNOTWORK_CONVEX))
    call check(abs(s%eval(1.0_dp) + sum(x**2)/21) < 1e-8_dp, 'the convex fit of a concave curve is its line')
    call knotwork_smooth(x, aint(x/2), s, options=knotwork_options(method=KNOTWORK_SHAPE_PRESERVING))
    derived = s%derivative()
    call neard(derived%eval(1.6_dp), 0.0_dp, 'no overshoot')
    call knotwork_smooth(x(:3), x(:3)**2, s, options=knotwork_options(method=KNOTWORK_INTERPOLATION))
    call neard(s%eval(-2.1_dp), 4.41_dp, 'three points')
  end subroutine

  subroutine ownership()
    type :: holder
      type(knotwork_spline) :: inside
    end type
    type(knotwork_spline) :: first, second
    type(knotwork_spline), allocatable :: many(:), clone
    type(holder) :: box, other_box

    first = cubic(1.0_dp)
    second = first
    box%inside = first
    other_box = box
    allocate (clone, source=first)
    allocate (many(2))
    many(:) = first
    first = cubic(5.0_dp)
    many(2) = first
    many(:) = many(2:1:-1)
    box%inside = first
    call neard(second%eval(2.0_dp) + other_box%inside%eval(2.0_dp) + clone%eval(2.0_dp), 6.0_dp, 'copies are apart')
    call neard(many(1)%eval(2.0_dp) - many(2)%eval(2.0_dp), 8.0_dp, 'array assignment')
  end subroutine

  subroutine failures()
    type(knotwork_spline) :: s
    character(len=200) :: message
    real(dp) :: sigma(21), value
    integer :: status

    sigma = 1
    sigma(10) = -1
    call knotwork_smooth(x, x, s, sigma, status=status, message=message)
    call check(status == KNOTWORK_INVALID_ARGUMENT .and. index(message, 'sigma(10) = -1.0') > 0, message)
    value = s%eval(0.0_dp, status=status)
    call check(all([status, size(s%roots())] == [KNOTWORK_INVALID_ARGUMENT, 0]), 'a spline that was never made')
    call check(index(knotwork_last_error(), 'spline is NULL') > 0, knotwork_last_error())
    call knotwork_smooth(x, x(2:), s, status=status, message=message)
    call check(status == KNOTWORK_INVALID_ARGUMENT .and. index(message, 'sizes') > 0, message)
  end subroutine

  ! With heap arrays of exactly the documented sizes, whose bounds valgrind can see.
  subroutine legacy_interfaces()
    real, allocatable :: xs(:), t(:), c(:), s(:), a(:), b(:), d(:), work(:)
    real(dp), allocatable :: cd(:), pp(:, :), sdc(:), f(:)
    real(dp) :: sdy, bc(2, 4), ends(3)
    integer :: n, nk1, ier, np, nf

    allocate (xs(21), t(25), c(21), s(2), a(21), b(21), d(21), work(8), cd(5), pp(5, 3), sdc(5), f(1))
    xs(:) = real(x)
    n = 25
    call smoot(xs, xs**2, 1 + 0*xs, 21, -2.5, 2.5, 3, 0.0, n, t, nk1, c, ier)
    call tg03a(4, nk1, c, t, n, work, 8, 2.5, 2, s)
    call check(ier == -1 .and. abs(s(2) - 5) < 1e-4, 'SMOOT and TG03A')
    call check(abs(deriv(t, n, c, nk1, 0, 2.5, nk1) + splint(t, n, c, nk1, -2.5, 2.5) - 50/3.0) < 1e-4, 'DERIV, SPLINT')
    call smooth(1, 21, xs, 2*xs, 1 + 0*xs, 1.0, a, b, c, d)
    call check(all(abs(b - 2) < 1e-5), 'SMOOTH')
    bc = 0
    ends = x(::10)
    call splfit([x, x**2], 21, 2, ends, 3, bc, cd, pp, np, sdy, sdc, ier)
    nf = 1
    call splval(ends, 3, cd, pp, np, sdc, [1.5_dp], 1, 0, f, nf, ier)
    call neard(f(1), 2.25_dp, 'SPLFIT and SPLVAL')
  end subroutine

end program module_driver
