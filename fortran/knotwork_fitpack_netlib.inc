! SPLEV and SPLDER as netlib has them.

  interface
    subroutine splev(t, n, c, k, x, y, m, ier)
      import
      integer, intent(in) :: n, k, m
      real(wp), intent(in) :: t(*), c(*), x(*)
      real(wp), intent(inout) :: y(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine splder(t, n, c, k, nu, x, y, m, wrk, ier)
      import
      integer, intent(in) :: n, k, nu, m
      real(wp), intent(in) :: t(*), c(*), x(*)
      real(wp), intent(inout) :: y(*), wrk(*)
      integer, intent(out) :: ier
    end subroutine
  end interface
