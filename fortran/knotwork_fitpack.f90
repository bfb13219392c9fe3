! Explicit interfaces for the library knotwork-fitpack. Compile this file, with the .inc files beside it,
! and `use knotwork_fitpack`.
module knotwork_fitpack
  use, intrinsic :: iso_c_binding
  implicit none
  private

  integer, parameter :: wp = c_float

  include 'knotwork_fitpack_netlib.inc'
  include 'knotwork_fitpack_shared.inc'
end module
