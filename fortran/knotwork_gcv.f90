! Explicit interfaces for the library knotwork-gcv. Compile this file with your program, and `use knotwork_gcv`.
!
! knotwork_gcv.h describes every argument. INTEGER follows the compiler's flags, as the library's variants do.
module knotwork_gcv
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_null_char, c_ptr
  implicit none
  private

  public :: gcvspl, splder, cubgcv, knotwork_gcv_last_error

  integer, parameter :: dp = c_double, message_length = 256

  interface
    subroutine gcvspl(x, y, ny, wx, wy, m, n, k, md, val, c, nc, wk, ier)
      import
      integer, intent(in) :: ny, m, n, k, md, nc
      real(dp), intent(in) :: x(*), y(ny, *), wx(*), wy(*), val
      real(dp), intent(inout) :: c(nc, *), wk(*)
      integer, intent(out) :: ier
    end subroutine
    real(dp) function splder(ider, m, n, t, x, c, l, q)
      import
      integer, intent(in) :: ider, m, n
      real(dp), intent(in) :: t, x(*), c(*)
      integer, intent(inout) :: l
      real(dp), intent(inout) :: q(*)
    end function
    subroutine cubgcv(x, f, df, n, y, c, ic, var, job, se, wk, ier)
      import
      integer, intent(in) :: n, ic, job
      real(dp), intent(in) :: x(*), f(*), df(*)
      real(dp), intent(inout) :: y(*), c(ic, *), var, se(*), wk(*)
      integer, intent(out) :: ier
    end subroutine

    type(c_ptr) function c_last_error() bind(c, name='knotwork_last_error')
      import
    end function
  end interface

contains

  ! Why this thread's latest failed call failed. Recursive, so that -fno-automatic cannot make it unsafe for threads.
  recursive function knotwork_gcv_last_error() result(message)
    character(len=message_length) :: message
    character(kind=c_char), pointer :: text(:)
    integer :: length

    call c_f_pointer(c_last_error(), text, [message_length])
    message = ''
    length = 0
    do while (text(length + 1) /= c_null_char)
      length = length + 1
      message(length:length) = text(length)
    end do
  end function
end module
