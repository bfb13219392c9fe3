! Explicit interfaces for the library knotwork-gcv. Compile this file with your program, and `use knotwork_gcv`.
!
! knotwork_gcv.h describes every argument. INTEGER follows the compiler's flags, as the library's variants do.
module knotwork_gcv
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_null_char, c_ptr
  implicit none
  private

  public :: splder, knotwork_gcv_last_error

  integer, parameter :: dp = c_double, message_length = 256

  interface
    real(dp) function splder(ider, m, n, t, x, c, l, q)
      import
      integer, intent(in) :: ider, m, n
      real(dp), intent(in) :: t, x(*), c(*)
      integer, intent(inout) :: l
      real(dp), intent(inout) :: q(*)
    end function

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
