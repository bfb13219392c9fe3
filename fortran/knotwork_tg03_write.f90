! Link this file into a program to send TG03A's diagnostics to unit LP with any Fortran compiler.
! Programs that use gfortran's shared runtime do not need it.
function knotwork_tg03_write(unit, text, length) result(status) bind(c)
  use, intrinsic :: iso_c_binding, only: c_char, c_int
  implicit none
  integer(c_int), value :: unit, length
  character(kind=c_char), intent(in) :: text(length)
  integer(c_int) :: status

  write (unit, '(*(a))', iostat=status) text
end function knotwork_tg03_write
