! From noisy hip and knee angles to their accelerations, with GCVSPL and SPLDER.
!
!   gfortran fortran/knotwork_gcv.f90 examples/joint_angles.f90 -lknotwork-gcv
!
! The angles are made up, so that the true accelerations are known.
program joint_angles
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use knotwork_gcv
  implicit none
  ! Five seconds at 100 Hz. A quintic (M = 3) does not force the acceleration to 0 at the ends, as a cubic would.
  integer, parameter :: n = 500, joints = 2, m = 3, given_p = 1, cross_validation = 2
  real(real64), parameter :: step = 0.01_real64, noise = 0.5_real64, two_pi = 8*atan(1.0_real64)
  ! In degrees, for the first three harmonics of a stride of one second.
  real(real64), parameter :: amplitudes(3, joints) = reshape([20, 4, 1, 22, 15, 4], [3, joints])
  real(real64), parameter :: cut_offs(3) = [3, 6, 20], weights(n) = 1
  real(real64) :: t(n), angles(n, joints), c(n, joints), wk(6*(n*m + 1) + n)
  integer(int64) :: seed = 1
  integer :: i, joint

  do joint = 1, joints
    do i = 1, n
      t(i) = (i - 1)*step
      angles(i, joint) = truth(0, t(i), joint) + noise*normal()
    end do
  end do

  print '(a)', 'Error of the acceleration, in % of its root mean square'
  print '(a16, a12, a12, 2a8)', '', 'cut-off, Hz', 'p', 'hip', 'knee'
  call smooth('interpolation', given_p, 0.0_real64)
  do i = 1, size(cut_offs)
    ! The fit halves a sine of this frequency, and falls off as a Butterworth filter of order M run both ways.
    call smooth('given cut-off', given_p, 1/(step*(two_pi*cut_offs(i))**(2*m)))
  end do
  call smooth('cross-validation', cross_validation, 0.0_real64)

contains

  subroutine smooth(label, mode, value)
    character(len=*), intent(in) :: label
    integer, intent(in) :: mode
    real(real64), intent(in) :: value
    real(real64) :: misses(n), wanted(n), errors(joints), q(2*m), cut_off
    integer :: ier, interval, point, column

    call gcvspl(t, angles, n, weights, weights, m, n, joints, mode, value, c, n, wk, ier)
    if (ier /= 0) then
      print '(a)', trim(knotwork_gcv_last_error())
      error stop
    end if
    interval = 1
    do column = 1, joints
      do point = 1, n
        wanted(point) = truth(2, t(point), column)
        misses(point) = splder(2, m, n, t(point), t, c(:, column), interval, q) - wanted(point)
      end do
      errors(column) = 100*norm2(misses)/norm2(wanted)
    end do
    ! The same rule backwards. An interpolant passes all that the samples hold.
    cut_off = 0.5_real64/step
    if (wk(4) > 0) cut_off = (step*wk(4))**(-0.5_real64/m)/two_pi
    print '(a16, f12.1, es12.2, 2f8.1)', label, cut_off, wk(4), errors
  end subroutine

  real(real64) function truth(derivative, time, column)
    integer, intent(in) :: derivative, column
    real(real64), intent(in) :: time
    real(real64), parameter :: rates(3) = two_pi*[1, 2, 3]
    truth = sum(amplitudes(:, column)*rates**derivative*sin(rates*time + [0, 1, 2] + derivative*two_pi/4))
  end function

  ! The sum of twelve of Park and Miller's uniform numbers, so that every compiler prints the same.
  real(real64) function normal()
    integer :: draw
    normal = -6
    do draw = 1, 12
      seed = modulo(48271*seed, 2147483647_int64)
      normal = normal + real(seed, real64)/2147483647
    end do
  end function
end program
