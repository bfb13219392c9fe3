! Explicit interfaces for the library knotwork-fitpack-r8. Compile this file, with the .inc files beside it,
! and `use knotwork_fitpack_r8`.
module knotwork_fitpack_r8
  use, intrinsic :: iso_c_binding
  implicit none
  private

  integer, parameter :: wp = c_double

  include 'knotwork_fitpack_netlib.inc'
  include 'knotwork_fitpack_shared.inc'
end module
