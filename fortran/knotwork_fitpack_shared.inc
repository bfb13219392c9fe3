! What the modules of all FITPACK's dialects share. knotwork_fitpack.h describes every argument.

  public :: curfit, percur, parcur, clocur, concur, cocosp, concon, splev, splder, spalde, splint, sproot, fourco
  public :: insert, curev, cualde, fpbspl, fpchec, knotwork_fitpack_last_error

  interface
    subroutine curfit(iopt, m, x, y, w, xb, xe, k, s, nest, n, t, c, fp, wrk, lwrk, iwrk, ier)
      import
      integer, intent(in) :: iopt, m, k, nest, lwrk
      real(wp), intent(in) :: x(*), y(*), w(*), xb, xe, s
      integer, intent(inout) :: n, iwrk(*)
      real(wp), intent(inout) :: t(*), c(*), fp, wrk(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine percur(iopt, m, x, y, w, k, s, nest, n, t, c, fp, wrk, lwrk, iwrk, ier)
      import
      integer, intent(in) :: iopt, m, k, nest, lwrk
      real(wp), intent(in) :: x(*), y(*), w(*), s
      integer, intent(inout) :: n, iwrk(*)
      real(wp), intent(inout) :: t(*), c(*), fp, wrk(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine parcur(iopt, ipar, idim, m, u, mx, x, w, ub, ue, k, s, nest, n, t, nc, c, fp, wrk, lwrk, iwrk, &
        ier)
      import
      integer, intent(in) :: iopt, ipar, idim, m, mx, k, nest, nc, lwrk
      real(wp), intent(in) :: x(*), w(*), s
      integer, intent(inout) :: n, iwrk(*)
      real(wp), intent(inout) :: u(*), ub, ue, t(*), c(*), fp, wrk(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine clocur(iopt, ipar, idim, m, u, mx, x, w, k, s, nest, n, t, nc, c, fp, wrk, lwrk, iwrk, ier)
      import
      integer, intent(in) :: iopt, ipar, idim, m, mx, k, nest, nc, lwrk
      real(wp), intent(in) :: x(*), w(*), s
      integer, intent(inout) :: n, iwrk(*)
      real(wp), intent(inout) :: u(*), t(*), c(*), fp, wrk(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine concur(iopt, idim, m, u, mx, x, xx, w, ib, db, nb, ie, de, ne, k, s, nest, n, t, nc, c, np, cp, &
        fp, wrk, lwrk, iwrk, ier)
      import
      integer, intent(in) :: iopt, idim, m, mx, ib, nb, ie, ne, k, nest, nc, np, lwrk
      real(wp), intent(in) :: u(*), x(*), w(*), db(*), de(*), s
      integer, intent(inout) :: n, iwrk(*)
      real(wp), intent(inout) :: xx(*), t(*), c(*), cp(*), fp, wrk(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine cocosp(m, x, y, w, n, t, e, maxtr, maxbin, c, sq, sx, bind, wrk, lwrk, iwrk, kwrk, ier)
      import
      integer, intent(in) :: m, n, maxtr, maxbin, lwrk, kwrk
      real(wp), intent(in) :: x(*), y(*), w(*), t(*)
      integer, intent(inout) :: iwrk(*)
      logical, intent(inout) :: bind(*)
      real(wp), intent(inout) :: e(*), c(*), sq, sx(*), wrk(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine concon(iopt, m, x, y, w, v, s, nest, maxtr, maxbin, n, t, c, sq, sx, bind, wrk, lwrk, iwrk, kwrk, &
        ier)
      import
      integer, intent(in) :: iopt, m, nest, maxtr, maxbin, lwrk, kwrk
      real(wp), intent(in) :: x(*), y(*), w(*), s
      integer, intent(inout) :: n, iwrk(*)
      logical, intent(inout) :: bind(*)
      real(wp), intent(inout) :: v(*), t(*), c(*), sq, sx(*), wrk(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine spalde(t, n, c, k1, x, d, ier)
      import
      integer, intent(in) :: n, k1
      real(wp), intent(in) :: t(*), c(*), x
      real(wp), intent(inout) :: d(*)
      integer, intent(out) :: ier
    end subroutine

    real(wp) function splint(t, n, c, k, a, b, wrk)
      import
      integer, intent(in) :: n, k
      real(wp), intent(in) :: t(*), c(*), a, b
      real(wp), intent(inout) :: wrk(*)
    end function

    subroutine sproot(t, n, c, zero, mest, m, ier)
      import
      integer, intent(in) :: n, mest
      real(wp), intent(in) :: t(*), c(*)
      integer, intent(inout) :: m
      real(wp), intent(inout) :: zero(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine fourco(t, n, c, alfa, m, ress, resc, wrk1, wrk2, ier)
      import
      integer, intent(in) :: n, m
      real(wp), intent(in) :: t(*), c(*), alfa(*)
      real(wp), intent(inout) :: ress(*), resc(*), wrk1(*), wrk2(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine insert(iopt, t, n, c, k, x, tt, nn, cc, nest, ier)
      import
      integer, intent(in) :: iopt, n, k, nest
      real(wp), intent(in) :: t(*), c(*), x
      integer, intent(inout) :: nn
      real(wp), intent(inout) :: tt(*), cc(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine curev(idim, t, n, c, nc, k, u, m, x, mx, ier)
      import
      integer, intent(in) :: idim, n, nc, k, m, mx
      real(wp), intent(in) :: t(*), c(*), u(*)
      real(wp), intent(inout) :: x(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine cualde(idim, t, n, c, nc, k1, u, d, nd, ier)
      import
      integer, intent(in) :: idim, n, nc, k1, nd
      real(wp), intent(in) :: t(*), c(*), u
      real(wp), intent(inout) :: d(*)
      integer, intent(out) :: ier
    end subroutine

    subroutine fpbspl(t, n, k, x, l, h)
      import
      integer, intent(in) :: n, k, l
      real(wp), intent(in) :: t(*), x
      real(wp), intent(inout) :: h(*)
    end subroutine

    subroutine fpchec(x, m, t, n, k, ier)
      import
      integer, intent(in) :: m, n, k
      real(wp), intent(in) :: x(*), t(*)
      integer, intent(out) :: ier
    end subroutine

    type(c_ptr) function c_last_error() bind(c, name='knotwork_last_error')
      import
    end function
  end interface

contains

  ! Why this thread's latest failed call failed. Recursive, so that -fno-automatic cannot make it unsafe for threads.
  recursive function knotwork_fitpack_last_error() result(message)
    character(len=256) :: message
    character(kind=c_char), pointer :: text(:)
    integer :: at

    call c_f_pointer(c_last_error(), text, [len(message)])
    message = ''
    do at = 1, len(message)
      if (text(at) == c_null_char) exit
      message(at:at) = text(at)
    end do
  end function
