! Explicit interfaces for the library knotwork-fitpack-e. Compile this file, with the .inc files beside it,
! and `use knotwork_fitpack_e`.
module knotwork_fitpack_e
  use, intrinsic :: iso_c_binding
  implicit none
  private

  integer, parameter :: wp = c_double

  interface
    subroutine splev(t, n, c, k, x, y, m, e, ier)
      import
      integer, intent(in) :: n, k, m, e
      real(wp), intent(in) :: t(*), c(*), x(*)
      real(wp), intent(inout) :: y(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine splder(t, n, c, k, nu, x, y, m, e, wrk, ier)
      import
      integer, intent(in) :: n, k, nu, m, e
      real(wp), intent(in) :: t(*), c(*), x(*)
      real(wp), intent(inout) :: y(*), wrk(*)
      integer, intent(out) :: ier
    end subroutine
  end interface

  include 'knotwork_fitpack_shared.inc'
end module
