! knotwork for Fortran 2008. Compile this file with your program, and `use knotwork`.
!
! Nothing here stops the program. Each procedure that can fail takes an optional `status`, which is
! KNOTWORK_OK or says what went wrong, and returns NaN or an empty array if it is not KNOTWORK_OK.
! knotwork_last_error() then has the details. knotwork.h describes every option and result.
!
! Every procedure is recursive, so that -fno-automatic cannot make its variables static. Every array is
! allocatable, and none is a compiler's temporary, so that -Ofast cannot put it on the stack.
module knotwork
  use, intrinsic :: iso_c_binding, only: c_associated, c_char, c_double, c_f_pointer, c_int, c_int64_t, c_loc, &
                                         c_null_char, c_null_ptr, c_ptr, c_size_t, c_sizeof
  implicit none
  private

  public :: knotwork_smooth, knotwork_from_bspline, knotwork_last_error
  public :: smoot, deriv, splint, bsplin, bandet, bansol, tg03a, tb06a, smooth, splfit, splval
  public :: smootd, derivd, splintd, bsplind, bandetd, bansold, tg03ad, tb06ad, smoothd

  integer, parameter, public :: KNOTWORK_OK = 0, KNOTWORK_INVALID_ARGUMENT = 1, KNOTWORK_INCOMPATIBLE_OPTIONS = 2, &
    KNOTWORK_TOO_FEW_POINTS = 3, KNOTWORK_UNREACHABLE_TARGET = 4, KNOTWORK_OUTSIDE_DOMAIN = 5, &
    KNOTWORK_OUT_OF_MEMORY = 6, KNOTWORK_NUMERICAL_FAILURE = 7, KNOTWORK_UNAVAILABLE = 8, KNOTWORK_INTERNAL_ERROR = 10
  integer, parameter, public :: KNOTWORK_SMOOTHING_SPLINE = 0, KNOTWORK_AUTOMATIC_KNOTS = 1, &
    KNOTWORK_LEAST_SQUARES = 2, KNOTWORK_INTERPOLATION = 3, KNOTWORK_SHAPE_PRESERVING = 4, KNOTWORK_ADAPTIVE_KNOTS = 5
  integer, parameter, public :: KNOTWORK_AUTOMATIC = 0, KNOTWORK_REML = 1, KNOTWORK_GCV = 2, KNOTWORK_RESIDUAL = 3, &
    KNOTWORK_PENALTY = 4, KNOTWORK_DEGREES_OF_FREEDOM = 5, KNOTWORK_KNOWN_NOISE = 6
  integer, parameter, public :: KNOTWORK_UNCONSTRAINED = 0, KNOTWORK_INCREASING = 1, KNOTWORK_DECREASING = 2
  integer, parameter, public :: KNOTWORK_ANY_CURVATURE = 0, KNOTWORK_CONVEX = 1, KNOTWORK_CONCAVE = 2
  integer, parameter, public :: KNOTWORK_OUTSIDE_DEFAULT = 0, KNOTWORK_OUTSIDE_LINEAR = 1, KNOTWORK_OUTSIDE_ERROR = 2, &
    KNOTWORK_OUTSIDE_CONSTANT = 3, KNOTWORK_OUTSIDE_POLYNOMIAL = 4, KNOTWORK_OUTSIDE_PERIODIC = 5, &
    KNOTWORK_OUTSIDE_ZERO = 6
  integer, parameter, public :: KNOTWORK_LEFT = 0, KNOTWORK_RIGHT = 1

  integer, parameter :: dp = c_double, message_length = 256
  ! Spelled in bits, because ieee_arithmetic would slow down every procedure that uses this module.
  integer(c_int64_t), parameter :: nan_bits = 9221120237041090560_c_int64_t

  type, bind(c), public :: knotwork_end_condition
    integer(c_int) :: end, derivative
    real(dp) :: value
  end type

  ! Set only the components you need: knotwork_options(method=KNOTWORK_INTERPOLATION, degree=5).
  type, public :: knotwork_options
    integer :: method = KNOTWORK_SMOOTHING_SPLINE, degree = 3, smoothing = KNOTWORK_AUTOMATIC
    integer :: monotone = KNOTWORK_UNCONSTRAINED
    logical :: robust = .false.
    integer :: outside = KNOTWORK_OUTSIDE_DEFAULT
    real(dp) :: amount = 0, period = 0, lower = 0, upper = 0
    real(dp), allocatable :: knots(:)
    type(knotwork_end_condition), allocatable :: end_conditions(:)
    integer :: threads = 1
    real(dp) :: correlation = 0
    logical :: estimate_correlation = .false.
    integer :: curvature = KNOTWORK_ANY_CURVATURE
    logical :: nonnegative = .false.
    real(dp) :: outlier_threshold = 0
    logical :: shared_knots = .false.
  end type

  type, bind(c), public :: knotwork_info
    integer(c_int) :: degree = 0, outside = 0
    real(dp) :: lower = 0, upper = 0
    integer(c_size_t) :: knot_count = 0, bytes = 0, points = 0, outliers = 0
    real(dp) :: residual = 0, penalty = 0, degrees_of_freedom = 0, noise = 0, correlation = 0
  end type

  type, public :: knotwork_extremum
    real(dp) :: x
    logical :: is_maximum
  end type

  ! A spline is a value, like an allocatable array: assignment copies it, and it frees itself.
  type, public :: knotwork_spline
    private
    real(dp), allocatable :: words(:)
  contains
    procedure, private :: eval_one, eval_many
    generic :: eval => eval_one, eval_many
    procedure :: standard_errors, integrate, roots, extrema, knots, coefficients, describe, with_outside
    procedure :: eval_into, integral_error, leverages, outliers
    procedure :: derivative => derivative_spline
  end type

  ! call knotwork_smooth(x, y, spline [, sigma, options, status, message])
  ! With y(:,:) and an array of splines, it fits each column.
  interface knotwork_smooth
    module procedure smooth_one, smooth_columns
  end interface

  type, bind(c) :: c_options
    integer(c_size_t) :: size
    integer(c_int) :: method, degree, smoothing, monotone, robust, outside
    real(dp) :: amount, period, lower, upper
    integer(c_size_t) :: knot_count = 0
    type(c_ptr) :: knots = c_null_ptr
    integer(c_size_t) :: end_condition_count = 0
    type(c_ptr) :: end_conditions = c_null_ptr
    integer(c_size_t) :: threads
    real(dp) :: correlation
    integer(c_int) :: estimate_correlation, curvature, nonnegative, shared_knots
    real(dp) :: outlier_threshold
  end type

  interface
    integer(c_int) function c_smooth_columns(n, columns, x, y, sigma, options, out) &
        bind(c, name='knotwork_smooth_columns')
      import
      integer(c_size_t), value :: n, columns
      type(c_ptr), value :: x, y, sigma
      type(c_options), intent(in) :: options
      type(c_ptr), intent(out) :: out(*)
    end function
    integer(c_int) function c_from_bspline(degree, nt, t, nc, c, outside, out) bind(c, name='knotwork_from_bspline')
      import
      integer(c_int), value :: degree, outside
      integer(c_size_t), value :: nt, nc
      type(c_ptr), value :: t, c
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int) function c_copy(spline, outside, out) bind(c, name='knotwork_copy')
      import
      type(c_ptr), value :: spline
      integer(c_int), value :: outside
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int) function c_derivative(spline, order, out) bind(c, name='knotwork_derivative')
      import
      type(c_ptr), value :: spline
      integer(c_int), value :: order
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int) function c_describe(spline, info, size) bind(c, name='knotwork_describe')
      import
      type(c_ptr), value :: spline
      type(knotwork_info), intent(inout) :: info
      integer(c_size_t), value :: size
    end function
    integer(c_int) function c_eval(spline, derivative, n, x, out) bind(c, name='knotwork_eval')
      import
      type(c_ptr), value :: spline
      integer(c_int), value :: derivative
      integer(c_size_t), value :: n
      real(dp), intent(in) :: x
      real(dp), intent(out) :: out
    end function
    integer(c_int) function c_eval_threads(spline, derivative, n, x, out, threads) &
        bind(c, name='knotwork_eval_threads')
      import
      type(c_ptr), value :: spline
      integer(c_int), value :: derivative
      integer(c_size_t), value :: n, threads
      type(c_ptr), value :: x
      real(dp), intent(out) :: out(*)
    end function
    integer(c_int) function c_standard_errors(spline, derivative, n, x, out) bind(c, name='knotwork_standard_errors')
      import
      type(c_ptr), value :: spline
      integer(c_int), value :: derivative
      integer(c_size_t), value :: n
      type(c_ptr), value :: x
      real(dp), intent(out) :: out(*)
    end function
    integer(c_int) function c_integrate(spline, from, to, out) bind(c, name='knotwork_integrate')
      import
      type(c_ptr), value :: spline
      real(dp), value :: from, to
      real(dp), intent(out) :: out
    end function
    integer(c_int) function c_integral_error(spline, from, to, out) bind(c, name='knotwork_integral_error')
      import
      type(c_ptr), value :: spline
      real(dp), value :: from, to
      real(dp), intent(out) :: out
    end function
    integer(c_int) function c_leverages(spline, n, x, sigma, out) bind(c, name='knotwork_leverages')
      import
      type(c_ptr), value :: spline, x, sigma
      integer(c_size_t), value :: n
      real(dp), intent(out) :: out(*)
    end function
    integer(c_int) function c_outliers(spline, capacity, out, count) bind(c, name='knotwork_outliers')
      import
      type(c_ptr), value :: spline
      integer(c_size_t), value :: capacity
      integer(c_int), intent(out) :: out(*)
      integer(c_size_t), intent(out) :: count
    end function
    integer(c_int) function c_roots(spline, level, capacity, out, count) bind(c, name='knotwork_roots')
      import
      type(c_ptr), value :: spline
      real(dp), value :: level
      integer(c_size_t), value :: capacity
      real(dp), intent(out) :: out(*)
      integer(c_size_t), intent(out) :: count
    end function
    integer(c_int) function c_extrema(spline, capacity, out, is_maximum, count) bind(c, name='knotwork_extrema')
      import
      type(c_ptr), value :: spline
      integer(c_size_t), value :: capacity
      real(dp), intent(out) :: out(*)
      integer(c_int), intent(out) :: is_maximum(*)
      integer(c_size_t), intent(out) :: count
    end function
    integer(c_int) function c_knots(spline, capacity, out, count) bind(c, name='knotwork_knots')
      import
      type(c_ptr), value :: spline
      integer(c_size_t), value :: capacity
      real(dp), intent(out) :: out(*)
      integer(c_size_t), intent(out) :: count
    end function
    integer(c_int) function c_coefficients(spline, capacity, out, count) bind(c, name='knotwork_coefficients')
      import
      type(c_ptr), value :: spline
      integer(c_size_t), value :: capacity
      real(dp), intent(out) :: out(*)
      integer(c_size_t), intent(out) :: count
    end function
    subroutine c_free(spline) bind(c, name='knotwork_free')
      import
      type(c_ptr), value :: spline
    end subroutine
    type(c_ptr) function c_last_error() bind(c, name='knotwork_last_error')
      import
    end function
  end interface

  ! The legacy routines. Their REAL and INTEGER follow the compiler's flags, as the library's variants do.
  interface
    subroutine smoot(x, y, w, m, xi, xe, k, s, n, t, nk1, c, ier)
      integer, intent(in) :: m, k
      real, intent(in) :: x(*), y(*), w(*), xi, xe, s
      integer, intent(inout) :: n, nk1
      real, intent(inout) :: t(*), c(*)
      integer, intent(out) :: ier
    end subroutine
    subroutine smootd(x, y, w, m, xi, xe, k, s, n, t, nk1, c, ier)
      import
      integer, intent(in) :: m, k
      real(dp), intent(in) :: x(*), y(*), w(*), xi, xe, s
      integer, intent(inout) :: n, nk1
      real(dp), intent(inout) :: t(*), c(*)
      integer, intent(out) :: ier
    end subroutine
    real function deriv(t, n, c, nk1, nu, arg, l)
      integer, intent(in) :: n, nk1, nu, l
      real, intent(in) :: t(*), c(*), arg
    end function
    real(dp) function derivd(t, n, c, nk1, nu, arg, l)
      import
      integer, intent(in) :: n, nk1, nu, l
      real(dp), intent(in) :: t(*), c(*), arg
    end function
    real function splint(t, n, c, nk1, alfa, beta)
      integer, intent(in) :: n, nk1
      real, intent(in) :: t(*), c(*), alfa, beta
    end function
    real(dp) function splintd(t, n, c, nk1, alfa, beta)
      import
      integer, intent(in) :: n, nk1
      real(dp), intent(in) :: t(*), c(*), alfa, beta
    end function
    real function bsplin(t, n, k1, l, y)
      integer, intent(in) :: n, k1, l
      real, intent(in) :: t(*), y
    end function
    real(dp) function bsplind(t, n, k1, l, y)
      import
      integer, intent(in) :: n, k1, l
      real(dp), intent(in) :: t(*), y
    end function
    subroutine bandet(g, ls, nk1, ier)
      integer, intent(in) :: ls, nk1
      real, intent(inout) :: g(100,*)
      integer, intent(out) :: ier
    end subroutine
    subroutine bandetd(g, ls, nk1, ier)
      import
      integer, intent(in) :: ls, nk1
      real(dp), intent(inout) :: g(100,*)
      integer, intent(out) :: ier
    end subroutine
    subroutine bansol(g, ls, nk1, z, c)
      integer, intent(in) :: ls, nk1
      real, intent(in) :: g(100,*), z(*)
      real, intent(inout) :: c(*)
    end subroutine
    subroutine bansold(g, ls, nk1, z, c)
      import
      integer, intent(in) :: ls, nk1
      real(dp), intent(in) :: g(100,*), z(*)
      real(dp), intent(inout) :: c(*)
    end subroutine
    subroutine tg03a(k, mpk, a, t, mp2k, wk, iw, xvalue, id, s)
      integer, intent(in) :: k, mpk, mp2k, iw, id
      real, intent(in) :: a(*), t(*), xvalue
      real, intent(inout) :: wk(*), s(*)
    end subroutine
    subroutine tg03ad(k, mpk, a, t, mp2k, wk, iw, xvalue, id, s)
      import
      integer, intent(in) :: k, mpk, mp2k, iw, id
      real(dp), intent(in) :: a(*), t(*), xvalue
      real(dp), intent(inout) :: wk(*), s(*)
    end subroutine
    subroutine tb06a(n, x, f, k, nmk, eta, il, an, isw, wk, a)
      integer, intent(in) :: n, k, nmk, isw
      real, intent(in) :: x(*), f(*), eta(*)
      integer, intent(inout) :: il(*)
      real, intent(inout) :: an(*), wk(*), a(*)
    end subroutine
    subroutine tb06ad(n, x, f, k, nmk, eta, il, an, isw, wk, a)
      import
      integer, intent(in) :: n, k, nmk, isw
      real(dp), intent(in) :: x(*), f(*), eta(*)
      integer, intent(inout) :: il(*)
      real(dp), intent(inout) :: an(*), wk(*), a(*)
    end subroutine
    subroutine smooth(n1, n2, x, y, dy, s, a, b, c, d)
      integer, intent(in) :: n1, n2
      real, intent(in) :: x(*), y(*), dy(*), s
      real, intent(inout) :: a(*), b(*), c(*), d(*)
    end subroutine
    subroutine smoothd(n1, n2, x, y, dy, s, a, b, c, d)
      import
      integer, intent(in) :: n1, n2
      real(dp), intent(in) :: x(*), y(*), dy(*), s
      real(dp), intent(inout) :: a(*), b(*), c(*), d(*)
    end subroutine
    subroutine splfit(tyw, m, ncol, x, nx, bc, c, pp, np, sdy, sdc, fail)
      import
      integer, intent(in) :: m, ncol, nx
      real(dp), intent(in) :: tyw(m,*), x(*), bc(2,4)
      integer, intent(inout) :: np
      real(dp), intent(inout) :: c(*), pp(5,*), sdy, sdc(*)
      integer, intent(out) :: fail
    end subroutine
    subroutine splval(x, nx, c, pp, np, sdc, t, nt, sp, f, nf, fail)
      import
      integer, intent(in) :: nx, np, nt, sp
      real(dp), intent(in) :: x(*), c(*), pp(5,*), sdc(*), t(*)
      integer, intent(inout) :: nf
      real(dp), intent(inout) :: f(*)
      integer, intent(out) :: fail
    end subroutine
  end interface

contains

  recursive subroutine smooth_one(x, y, spline, sigma, options, status, message)
    real(dp), intent(in), target :: x(:), y(:)
    type(knotwork_spline), intent(out) :: spline
    real(dp), intent(in), optional, target :: sigma(:)
    type(knotwork_options), intent(in), optional :: options
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(knotwork_spline) :: splines(1)
    real(dp), allocatable, target :: copy(:)

    call fit(x, address(y, copy), size(y) == size(x), splines, sigma, options, status, message)
    call move_alloc(splines(1)%words, spline%words)
  end subroutine

  recursive subroutine smooth_columns(x, y, splines, sigma, options, status, message)
    real(dp), intent(in), target :: x(:), y(:, :)
    type(knotwork_spline), intent(out) :: splines(:)
    real(dp), intent(in), optional, target :: sigma(:)
    type(knotwork_options), intent(in), optional :: options
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    real(dp), allocatable, target :: copy(:, :)
    type(c_ptr) :: y_address
    integer :: fault

    y_address = c_null_ptr
    if (size(y, kind=c_size_t) > 0) then
      if (is_contiguous(y)) then
        y_address = c_loc(y(1, 1))
      else
        allocate (copy(size(y, 1), size(y, 2)), stat=fault)
        if (fault == 0) copy(:, :) = y
        if (fault == 0) y_address = c_loc(copy)
      end if
    end if
    call fit(x, y_address, size(y, 1) == size(x) .and. size(y, 2) == size(splines), splines, sigma, options, status, &
             message)
  end subroutine

  ! `message` also covers arrays of the wrong size, which knotwork_last_error() never sees.
  recursive subroutine fit(x, y_address, y_fits, splines, sigma, options, status, message)
    real(dp), intent(in), target :: x(:)
    type(c_ptr), intent(in) :: y_address
    logical, intent(in) :: y_fits
    type(knotwork_spline), intent(out) :: splines(:)
    real(dp), intent(in), optional, target :: sigma(:)
    type(knotwork_options), intent(in), optional, target :: options
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(knotwork_options) :: defaults
    type(c_options) :: settings
    real(dp), allocatable, target :: x_copy(:), sigma_copy(:)
    type(c_ptr), allocatable :: handles(:)
    type(c_ptr) :: x_address, sigma_address
    integer(c_int) :: code
    integer :: column
    logical :: sizes_agree, are_copied

    sizes_agree = y_fits
    if (present(sigma)) sizes_agree = sizes_agree .and. size(sigma) == size(x)
    if (.not. sizes_agree) then
      if (present(status)) status = KNOTWORK_INVALID_ARGUMENT
      if (present(message)) message = 'knotwork_smooth: the sizes of x, y, sigma and the splines do not agree'
      return
    end if

    settings = for_c(defaults)
    if (present(options)) settings = for_c(options)
    x_address = address(x, x_copy)
    are_copied = c_associated(x_address) .and. c_associated(y_address)
    sigma_address = c_null_ptr
    if (present(sigma)) then
      sigma_address = address(sigma, sigma_copy)
      are_copied = are_copied .and. c_associated(sigma_address)
    end if
    allocate (handles(size(splines)), stat=code)
    if (code /= 0 .or. (size(x) > 0 .and. size(splines) > 0 .and. .not. are_copied)) then
      code = KNOTWORK_OUT_OF_MEMORY
    else
      code = c_smooth_columns(length(x), size(splines, kind=c_size_t), x_address, y_address, sigma_address, settings, &
                              handles)
      do column = 1, size(splines)
        call adopt(splines(column), handles(column), code)
      end do
    end if
    if (present(status)) status = code
    if (present(message)) then
      message = ''
      if (code /= KNOTWORK_OK) message = knotwork_last_error()
      if (code == KNOTWORK_OUT_OF_MEMORY) message = 'knotwork_smooth: out of memory'
    end if
  end subroutine

  recursive type(c_options) function for_c(options)
    type(knotwork_options), intent(in), target :: options

    for_c = c_options(size=0, method=options%method, degree=options%degree, smoothing=options%smoothing, &
                      monotone=options%monotone, robust=merge(1, 0, options%robust), outside=options%outside, &
                      amount=options%amount, period=options%period, lower=options%lower, upper=options%upper, &
                      threads=max(options%threads, 1), correlation=options%correlation, &
                      estimate_correlation=merge(1, 0, options%estimate_correlation), curvature=options%curvature, &
                      nonnegative=merge(1, 0, options%nonnegative), outlier_threshold=options%outlier_threshold, &
                      shared_knots=merge(1, 0, options%shared_knots))
    ! The default, which very few points lower.
    if (options%degree == 3) for_c%degree = 0
    for_c%size = c_sizeof(for_c)
    if (allocated(options%knots)) for_c%knot_count = length(options%knots)
    if (for_c%knot_count > 0) for_c%knots = c_loc(options%knots)
    if (allocated(options%end_conditions)) for_c%end_condition_count = size(options%end_conditions, kind=c_size_t)
    if (for_c%end_condition_count > 0) for_c%end_conditions = c_loc(options%end_conditions)
  end function

  ! Imports the (t, c, k) form of SMOOT, TG03A, FITPACK and SciPy.
  recursive type(knotwork_spline) function knotwork_from_bspline(degree, knots, coefficients, outside, status) &
      result(spline)
    integer, intent(in) :: degree
    real(dp), intent(in), target :: knots(:), coefficients(:)
    integer, intent(in), optional :: outside
    integer, intent(out), optional :: status
    real(dp), allocatable, target :: knots_copy(:), coefficients_copy(:)
    type(c_ptr) :: made
    integer(c_int) :: code

    code = c_from_bspline(or_zero(degree), length(knots), address(knots, knots_copy), length(coefficients), &
                          address(coefficients, coefficients_copy), or_zero(outside), made)
    call adopt(spline, made, code)
    if (present(status)) status = code
  end function

  recursive type(knotwork_spline) function with_outside(self, outside, status) result(copy)
    class(knotwork_spline), intent(in), target :: self
    integer, intent(in) :: outside
    integer, intent(out), optional :: status
    type(c_ptr) :: made
    integer(c_int) :: code

    code = c_copy(handle(self), or_zero(outside), made)
    call adopt(copy, made, code)
    if (present(status)) status = code
  end function

  ! The first derivative if `order` is absent, and an antiderivative if it is negative.
  recursive type(knotwork_spline) function derivative_spline(self, order, status) result(derived)
    class(knotwork_spline), intent(in), target :: self
    integer, intent(in), optional :: order
    integer, intent(out), optional :: status
    type(c_ptr) :: made
    integer(c_int) :: code

    code = c_derivative(handle(self), merge(or_zero(order), 1_c_int, present(order)), made)
    call adopt(derived, made, code)
    if (present(status)) status = code
  end function

  recursive type(knotwork_info) function describe(self, status) result(info)
    class(knotwork_spline), intent(in), target :: self
    integer, intent(out), optional :: status
    integer(c_int) :: code

    code = c_describe(handle(self), info, c_sizeof(info))
    if (present(status)) status = code
  end function

  recursive real(dp) function eval_one(self, x, derivative, status) result(out)
    class(knotwork_spline), intent(in), target :: self
    real(dp), intent(in) :: x
    integer, intent(in), optional :: derivative
    integer, intent(out), optional :: status

    if (failed(c_eval(handle(self), or_zero(derivative), 1_c_size_t, x, out), status)) out = transfer(nan_bits, 0.0_dp)
  end function

  recursive function eval_many(self, x, derivative, threads, status) result(out)
    class(knotwork_spline), intent(in), target :: self
    real(dp), intent(in), target :: x(:)
    integer, intent(in), optional :: derivative, threads
    integer, intent(out), optional :: status
    real(dp), allocatable :: out(:)
    real(dp), allocatable, target :: copy(:)

    allocate (out(length(x)))
    if (failed(c_eval_threads(handle(self), or_zero(derivative), length(x), address(x, copy), out, &
                              int(max(or_zero(threads), 1_c_int), c_size_t)), status)) out = transfer(nan_bits, 0.0_dp)
  end function

  ! Like eval, without allocating, if the elements of `x` lie side by side.
  recursive subroutine eval_into(self, x, out, derivative, status)
    class(knotwork_spline), intent(in), target :: self
    real(dp), intent(in), target :: x(:)
    real(dp), intent(out) :: out(size(x, kind=c_size_t))
    integer, intent(in), optional :: derivative
    integer, intent(out), optional :: status
    real(dp), allocatable, target :: copy(:)

    if (failed(c_eval_threads(handle(self), or_zero(derivative), length(x), address(x, copy), out, 1_c_size_t), &
               status)) out = transfer(nan_bits, 0.0_dp)
  end subroutine

  recursive function standard_errors(self, x, derivative, status) result(out)
    class(knotwork_spline), intent(in), target :: self
    real(dp), intent(in), target :: x(:)
    integer, intent(in), optional :: derivative
    integer, intent(out), optional :: status
    real(dp), allocatable :: out(:)
    real(dp), allocatable, target :: copy(:)

    allocate (out(length(x)))
    if (failed(c_standard_errors(handle(self), or_zero(derivative), length(x), address(x, copy), out), status)) &
      out = transfer(nan_bits, 0.0_dp)
  end function

  recursive real(dp) function integrate(self, from, to, status) result(out)
    class(knotwork_spline), intent(in), target :: self
    real(dp), intent(in) :: from, to
    integer, intent(out), optional :: status

    if (failed(c_integrate(handle(self), from, to, out), status)) out = transfer(nan_bits, 0.0_dp)
  end function

  recursive real(dp) function integral_error(self, from, to, status) result(out)
    class(knotwork_spline), intent(in), target :: self
    real(dp), intent(in) :: from, to
    integer, intent(out), optional :: status

    if (failed(c_integral_error(handle(self), from, to, out), status)) out = transfer(nan_bits, 0.0_dp)
  end function

  ! `x` and `sigma` are those that the fit was given.
  recursive function leverages(self, x, sigma, status) result(out)
    class(knotwork_spline), intent(in), target :: self
    real(dp), intent(in), target :: x(:)
    real(dp), intent(in), optional, target :: sigma(:)
    integer, intent(out), optional :: status
    real(dp), allocatable :: out(:)
    real(dp), allocatable, target :: x_copy(:), sigma_copy(:)
    type(c_ptr) :: sigma_address
    integer(c_size_t) :: count

    allocate (out(length(x)))
    count = length(x)
    sigma_address = c_null_ptr
    if (present(sigma)) then
      sigma_address = address(sigma, sigma_copy)
      ! The library then says that the sizes are not those of the fit.
      if (length(sigma) /= count) count = 0
    end if
    if (failed(c_leverages(handle(self), count, address(x, x_copy), sigma_address, out), status)) &
      out = transfer(nan_bits, 0.0_dp)
  end function

  recursive function outliers(self, status) result(out)
    class(knotwork_spline), intent(in), target :: self
    integer, intent(out), optional :: status
    logical, allocatable :: out(:)
    integer(c_int), allocatable :: flags(:)
    integer(c_int) :: code, none(0)
    integer(c_size_t) :: count

    code = c_outliers(handle(self), 0_c_size_t, none, count)
    allocate (flags(count))
    if (failed(c_outliers(handle(self), size(flags, kind=c_size_t), flags, count), status)) count = 0
    allocate (out(count))
    out(:) = flags(:count) /= 0
  end function

  ! Where the spline equals `level`, which is 0 if absent.
  recursive function roots(self, level, status) result(out)
    class(knotwork_spline), intent(in), target :: self
    real(dp), intent(in), optional :: level
    integer, intent(out), optional :: status
    real(dp), allocatable :: out(:)
    real(dp) :: wanted, none(0)
    integer(c_size_t) :: count
    integer(c_int) :: code

    wanted = 0
    if (present(level)) wanted = level
    code = c_roots(handle(self), wanted, 0_c_size_t, none, count)
    allocate (out(count))
    if (failed(c_roots(handle(self), wanted, length(out), out, count), status)) out = none
  end function

  recursive function extrema(self, status) result(out)
    class(knotwork_spline), intent(in), target :: self
    integer, intent(out), optional :: status
    type(knotwork_extremum), allocatable :: out(:)
    real(dp), allocatable :: x(:)
    integer(c_int), allocatable :: is_maximum(:)
    real(dp) :: no_x(0)
    integer(c_int) :: code, no_flags(0)
    integer(c_size_t) :: count, i

    code = c_extrema(handle(self), 0_c_size_t, no_x, no_flags, count)
    allocate (x(count), is_maximum(count))
    if (failed(c_extrema(handle(self), length(x), x, is_maximum, count), status)) count = 0
    allocate (out(count))
    do i = 1, count
      out(i) = knotwork_extremum(x(i), is_maximum(i) /= 0)
    end do
  end function

  recursive function knots(self) result(out)
    class(knotwork_spline), intent(in) :: self
    real(dp), allocatable :: out(:)

    call fetch(self, c_knots, out)
  end function

  recursive function coefficients(self) result(out)
    class(knotwork_spline), intent(in) :: self
    real(dp), allocatable :: out(:)

    call fetch(self, c_coefficients, out)
  end function

  recursive subroutine fetch(spline, query, out)
    class(knotwork_spline), intent(in), target :: spline
    procedure(c_knots) :: query
    real(dp), allocatable, intent(out) :: out(:)
    real(dp) :: none(0)
    integer(c_size_t) :: count
    integer(c_int) :: code

    code = query(handle(spline), 0_c_size_t, none, count)
    allocate (out(count))
    if (failed(query(handle(spline), length(out), out, count))) out = none
  end subroutine

  ! Why this thread's latest failed call failed. C's y[0] appears as y(1).
  recursive function knotwork_last_error() result(message)
    character(len=message_length) :: message
    character(kind=c_char), pointer :: text(:)
    character(len=24) :: subscript
    integer(c_int64_t) :: offset
    integer :: i, opening, closing

    call c_f_pointer(c_last_error(), text, [message_length])
    message = ''
    do i = 1, message_length
      if (text(i) == c_null_char) exit
      message(i:i) = text(i)
    end do
    opening = index(message, '[')
    closing = index(message, ']')
    if (closing <= opening + 1 .or. verify(message(opening + 1:closing - 1), '0123456789') /= 0) return
    ! Without internal I/O, which some runtimes refuse while the caller is in a WRITE of its own.
    offset = 0
    do i = opening + 1, closing - 1
      offset = 10*offset + (iachar(message(i:i)) - iachar('0'))
    end do
    offset = offset + 1
    subscript = ')'
    do while (offset > 0)
      subscript = achar(iachar('0') + mod(offset, 10_c_int64_t))//subscript(:len(subscript) - 1)
      offset = offset/10
    end do
    message = message(:opening - 1)//'('//trim(subscript)//trim(message(closing + 1:))
  end function

  ! Moves a spline from the library's memory into Fortran's. Does nothing for a null handle.
  recursive subroutine adopt(spline, made, code)
    type(knotwork_spline), intent(out) :: spline
    type(c_ptr), intent(in) :: made
    integer(c_int), intent(inout) :: code
    type(knotwork_info) :: info
    real(dp), pointer :: words(:)

    if (code == KNOTWORK_OK) code = c_describe(made, info, c_sizeof(info))
    if (code == KNOTWORK_OK) then
      call c_f_pointer(made, words, [info%bytes/c_sizeof(0.0_dp)])
      allocate (spline%words(size(words, kind=c_size_t)), source=words, stat=code)
      if (code /= 0) code = KNOTWORK_OUT_OF_MEMORY
    end if
    call c_free(made)
  end subroutine

  ! Null for a spline that was never made, which the library then refuses.
  recursive type(c_ptr) function handle(spline)
    class(knotwork_spline), intent(in), target :: spline

    handle = c_null_ptr
    if (allocated(spline%words)) handle = c_loc(spline%words)
  end function

  ! Where C finds the elements side by side: in the array, or else in `copy`. Null if there are none, or no memory.
  recursive type(c_ptr) function address(array, copy)
    real(dp), intent(in), target :: array(:)
    real(dp), allocatable, intent(out), target :: copy(:)
    integer :: fault

    address = c_null_ptr
    if (length(array) == 0) return
    if (is_contiguous(array)) then
      address = c_loc(array(1))
    else
      allocate (copy(length(array)), stat=fault)
      if (fault /= 0) return
      copy(:) = array
      address = c_loc(copy)
    end if
  end function

  recursive logical function failed(code, status)
    integer(c_int), intent(in) :: code
    integer, intent(out), optional :: status

    failed = code /= KNOTWORK_OK
    if (present(status)) status = code
  end function

  recursive pure integer(c_size_t) function length(array)
    real(dp), intent(in) :: array(:)

    length = size(array, kind=c_size_t)
  end function

  recursive pure integer(c_int) function or_zero(number)
    integer, intent(in), optional :: number

    or_zero = 0
    if (present(number)) or_zero = int(number, c_int)
  end function

end module knotwork
