! Every family of routines gives its serial results, bit for bit, from several threads at once.
program openmp_driver
  use, intrinsic :: iso_fortran_env, only: dp => real64
  !$ use omp_lib, only: omp_get_thread_num
  use knotwork
  implicit none
  external :: check
  integer, parameter :: jobs = 64, m = 400
  real(dp) :: serial(6, jobs), threaded(6, jobs)
  integer :: job, last_thread

  do job = 1, jobs
    serial(:, job) = results(job)
  end do
  last_thread = 0
  !$omp parallel do num_threads(8) schedule(static, 1) reduction(max:last_thread)
  do job = 1, jobs
    threaded(:, job) = results(job)
    !$ last_thread = max(last_thread, omp_get_thread_num())
  end do
  call check(last_thread == 7, 'eight threads ran')
  call check(all(abs(threaded - serial) <= 0), 'the results are the serial ones')
  write (6, '(a)') 'ok'

contains

  recursive function results(job)
    integer, intent(in) :: job
    real(dp) :: results(6), x(m), y(m), w(m), t(m + 4), c(m), a(m), b(m), d(m), pp(5, 2), bc(2, 4)
    type(knotwork_spline) :: spline
    integer :: i, n, nk1, ier

    x = [(real(i, dp)/m, i=1, m)]
    y = sin(0.2_dp*job*x) + [(0.1_dp*sin(real(i*i + job, dp)), i=1, m)]
    w = 200
    n = m + 4
    call smootd(x, y, w, m, x(1), x(m), 3, real(m, dp), n, t, nk1, c, ier)
    results(1) = derivd(t, n, c, nk1, 1, x(2), 4)
    results(2) = splintd(t, n, c, nk1, 0.1_dp, 0.9_dp)
    do i = 1, m
      call tg03ad(4, nk1, c, t, n, a, 8, x(i), 1, results(3:))
    end do
    call smoothd(1, m, x, y, 1/sqrt(w), real(m, dp), a, b, c, d)
    results(4) = b(m/2)
    bc = 0
    call splfit([x, y], m, 2, [0.0_dp, 1.0_dp], 2, bc, c, pp, n, results(5), d, ier)
    call knotwork_smooth(x, y, spline)
    results(6) = spline%eval(0.5_dp)
  end function

end program openmp_driver
