C     Smooths the yearly sunspot numbers, in Fortran 77 that could as
C     well be linked with Dierckx's own routines.
C     Usage: sunspots data/sunspots.csv
      PROGRAM SPOTS
      PARAMETER (MAXM = 400, K = 3)
      DIMENSION X(MAXM), Y(MAXM), W(MAXM), T(MAXM+K+1), C(MAXM)
      CHARACTER*256 PATH

      CALL GETARG(1, PATH)
      OPEN (10, FILE=PATH, STATUS='OLD')
      READ (10, *)
      M = 0
   10 READ (10, *, END=20) X(M+1), Y(M+1)
      M = M + 1
C     Take each count to have a standard deviation of 10.
      W(M) = 1.0/10.0**2
      IF (M .LT. MAXM) GO TO 10

   20 N = MAXM + K + 1
      CALL SMOOT(X, Y, W, M, X(1), X(M), K, REAL(M), N, T, NK1, C, IER)
      WRITE (6, 100) M, N, IER
      IF (IER .GT. 0) STOP 1

      L = K + 1
      DO 30 I = 1, M
         IF (X(I) .GE. T(L+1) .AND. L .LT. NK1) L = L + 1
         IF (I .GT. M - 23) WRITE (6, 110) NINT(X(I)), Y(I),
     1      DERIV(T, N, C, NK1, 0, X(I), L),
     2      DERIV(T, N, C, NK1, 1, X(I), L)
   30 CONTINUE
      AREA = SPLINT(T, N, C, NK1, X(1), X(M))
      WRITE (6, 120) NINT(X(1)), NINT(X(M)), AREA, AREA/(X(M) - X(1))

  100 FORMAT (I4, ' years,', I4, ' knots, IER =', I2 //
     1   ' year  sunspots       fit     slope')
  110 FORMAT (I5, 3F10.1)
  120 FORMAT (/ ' Integral from', I5, ' to', I5, ':', F9.1,
     1   ', a mean of', F5.1)
      END
