C     Our curves beside the surface routines of the program's own
C     FITPACK, which may call our FPBSPL.
      PROGRAM BOTH
      DIMENSION X(2), Y(2), W(2), T(4), C(4), WRK(44), IWRK(4), Z(1)
      DIMENSION CORNER(4), AT(1)
      DATA X /0.0, 1.0/, Y /1.0, 3.0/, W /2*1.0/, AT /0.5/
      DATA CORNER /1.0, 2.0, 3.0, 6.0/
      CALL CURFIT(0, 2, X, Y, W, 0.0, 1.0, 1, 0.0, 4, N, T, C, FP, WRK,
     1   44, IWRK, IER)
      CALL CHECK(IER .EQ. -1, 'CURFIT')
      CALL BISPEV(T, N, T, N, CORNER, 1, 1, AT, 1, AT, 1, Z, WRK, 44,
     1   IWRK, 4, IER)
      CALL NEAR(Z(1), 3.0, 1E-6, 'BISPEV')
C     Only ours refuses a NaN.
      Y(1) = SQRT(-Z(1))
      CALL CURFIT(0, 2, X, Y, W, 0.0, 1.0, 1, 0.0, 4, N, T, C, FP, WRK,
     1   44, IWRK, IER)
      CALL CHECK(IER .EQ. 10, 'whose CURFIT')
      WRITE (6, '(A)') 'ok'
      END
