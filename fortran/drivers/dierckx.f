C     SMOOT and its companions, called as a program of 1975 would.
      PROGRAM DIERCK
      CALL SINGLE
      CALL TWINS
      CALL BANDS
      WRITE (6, '(A)') 'ok'
      END

      SUBROUTINE SINGLE
      PARAMETER (M = 101)
      DIMENSION X(M), Y(M), W(M), T(M+4), C(M)
      DO 10 I = 1, M
         X(I) = 0.04*REAL(I - 1)
         Y(I) = SIN(2.0*X(I)) + 0.01*REAL(1 - 2*MOD(I, 2))
         W(I) = 1E4
   10 CONTINUE
      N = M + 4
      CALL SMOOT(X, Y, W, M, 0.0, X(M), 3, 110.0, N, T, NK1, C, IER)
      CALL CHECK(IER .EQ. 0 .AND. NK1 .EQ. N - 4, 'SMOOT smooths')
      RESID = 0.0
      L = 4
      DO 20 I = 1, M
         IF (X(I) .GE. T(L+1) .AND. L .LT. NK1) L = L + 1
         RESID = RESID + W(I)*(Y(I) - DERIV(T, N, C, NK1, 0, X(I), L))
     1      **2
         IF (I .EQ. 40) CALL NEAR(DERIV(T, N, C, NK1, 1, X(I), L),
     1      2.0*COS(2.0*X(I)), 0.05, 'slope')
   20 CONTINUE
      CALL NEAR(RESID, 110.0, 1.1, 'residual')
      CALL NEAR(SPLINT(T, N, C, NK1, 0.0, 1.5), 0.5 - 0.5*COS(3.0),
     1   0.01, 'integral')
      CALL NEAR(BSPLIN(T, N, 4, 3, T(3)), T(7) - T(3), 1E-6, 'BSPLIN')

      N = 12
      CALL SMOOT(X, Y, W, M, 0.0, X(M), 3, 110.0, N, T, NK1, C, IER)
      CALL CHECK(IER .EQ. 1 .AND. N .EQ. 13 .AND. NK1 .EQ. 6, 'IER 1')
      N = M + 4
      CALL SMOOT(X, Y, W, M, 0.0, X(M), 3, 1E9, N, T, NK1, C, IER)
      CALL CHECK(IER .EQ. -2 .AND. N .EQ. 10, 'IER -2')
      CALL SMOOT(X, Y, W, M, 0.0, X(M), 1, 1E9, N, T, NK1, C, IER)
      CALL CHECK(IER .EQ. 10, 'IER 10')
      END

C     The interpolant of a cubic is that cubic. S is a negative literal,
C     which the original would have tried to overwrite.
      SUBROUTINE TWINS
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION X(9), Y(9), W(9), T(13), C(9)
      DO 10 I = 1, 9
         X(I) = DBLE(I - 1)
         Y(I) = X(I)**3
         W(I) = 1D0
   10 CONTINUE
      N = 13
      CALL SMOOTD(X, Y, W, 9, 0D0, 8D0, 3, -1D0, N, T, NK1, C, IER)
      CALL CHECK(IER .EQ. -1 .AND. N .EQ. 13, 'SMOOTD interpolates')
      CALL NEARD(DERIVD(T, N, C, NK1, 2, 1.5D0, 4), 9D0, 'DERIVD')
      CALL NEARD(SPLINTD(T, N, C, NK1, 6D0, 0D0), -324D0, 'SPLINTD')
      CALL NEARD(BSPLIND(T, N, 4, 5, 4D0), 2D0, 'BSPLIND')
      END

C     The second-difference matrix takes (1, 2, 3) to (0, 0, 4).
      SUBROUTINE BANDS
      REAL G(100, 2), Z(3)
      DOUBLE PRECISION GD(100, 2), ZD(3)
      DO 10 I = 1, 3
         G(I, 1) = -1.0
         G(I, 2) = 2.0
         Z(I) = REAL(4*(I/3))
         GD(I, 1) = G(I, 1)
         GD(I, 2) = G(I, 2)
         ZD(I) = Z(I)
   10 CONTINUE
      CALL BANDET(G, 2, 3, IER)
      CALL CHECK(IER .EQ. 0, 'BANDET')
      CALL BANSOL(G, 2, 3, Z, Z)
      CALL NEAR(Z(2), 2.0, 1E-5, 'BANSOL')
      CALL BANDETD(GD, 2, 3, IER)
      CALL BANSOLD(GD, 2, 3, ZD, ZD)
      CALL NEARD(ZD(3), 3D0, 'BANSOLD')
      G(2, 2) = -1.0
      CALL BANDET(G, 2, 3, IER)
      CALL CHECK(IER .EQ. -1, 'BANDET refuses')
      END
