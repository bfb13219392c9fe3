! The inner loop of a Fortran program that interpolates.
module modern_loops
  use, intrinsic :: iso_c_binding, only: c_double, c_size_t
  use knotwork, only: knotwork_from_bspline, knotwork_spline
  implicit none
  private
  public :: import_fortran, loop_fortran

  type(knotwork_spline) :: spline

contains

  subroutine import_fortran(n, knots, coefficients) bind(c)
    integer(c_size_t), value, intent(in) :: n
    real(c_double), intent(in) :: knots(n), coefficients(n - 4)

    spline = knotwork_from_bspline(3, knots, coefficients)
  end subroutine

  subroutine loop_fortran(count, batch, x, out) bind(c)
    integer(c_size_t), value, intent(in) :: count, batch
    real(c_double), intent(in) :: x(count)
    real(c_double), intent(out) :: out(count)
    integer(c_size_t) :: i

    if (batch == 1) then
      do i = 1, count
        out(i) = spline%eval(x(i))
      end do
    else
      do i = 1, count, batch
        call spline%eval_into(x(i:i + batch - 1), out(i:i + batch - 1))
      end do
    end if
  end subroutine

end module modern_loops
