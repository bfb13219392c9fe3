C     GCVSPL and CUBGCV, called as old programs call them.
      PROGRAM GCV
      CALL COLUMN
      CALL CUBIC
      WRITE (6, '(A)') 'ok'
      END

C     Two columns within larger arrays: a parabola, which a quintic
C     keeps, and a noisy sine.
C     All calls pass an element of Y and C, or flang would warn.
      SUBROUTINE COLUMN
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      PARAMETER (M = 3, N = 60, NY = 64, NC = 70)
      DIMENSION X(N), Y(NY,2), WX(N), WY(2), C(NC,2), Q(2*M)
      DIMENSION WK(6*(N*M+1)+N)
      DATA WX /N*1D0/, WY /2*1D0/
      DO 10 I = 1, N
         X(I) = DBLE(I)/10D0
         Y(I,1) = X(I)**2
         Y(I,2) = SIN(X(I)) + 0.01D0*SIN(DBLE(I*I))
   10 CONTINUE
      C(N+1,1) = -7D0
      CALL GCVSPL(X, Y(1,1), NY, WX, WY, M, N, 2, 2, -1D0, C(1,1), NC,
     1   WK, IER)
      CALL CHECK(IER .EQ. 0, 'cross-validation')
      CALL NEARD(C(N+1,1), -7D0, 'the rest of C is untouched')
      L = 0
      SLOPE = SPLDER(1, M, N, 9D0, X, C(1,1), L, Q)
      CALL NEARD(SLOPE, 18D0, 'parabola')
      SLOPE = SPLDER(1, M, N, 3D0, X, C(1,2), L, Q)
      CALL CHECK(ABS(SLOPE - COS(3D0)) .LT. 0.02D0, 'sine')

C     Again, with an expression as VAL, and Y as C.
      CALL GCVSPL(X, Y(1,2), 0, WX, WY, M, N, 1, -1, WK(4) + 0D0,
     1   Y(1,2), 0, WK, IER)
      CALL CHECK(IER .EQ. 0, 'p passed back')
      CALL NEARD(Y(N/2,2), C(N/2,2), 'the same fit')
      CALL GCVSPL(X, Y(1,1), NY, WX, WY, M, N-1, 1, -2, 0D0, C(1,1), NC,
     1   WK, IER)
      CALL CHECK(IER .EQ. 3, 'another N')
      END

      SUBROUTINE CUBIC
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION X(3), F(3), DF(3), Y(3), C(2,3), SE(3), WK(35)
      DATA X /0D0, 1D0, 2D0/, F /0D0, 1D0, 0D0/, DF /3*1D0/
      CALL CUBGCV(X, F, DF, 3, Y, C, 2, 0D0, 0, SE, WK, IER)
      CALL CHECK(IER .EQ. 0, 'interpolation')
      CALL NEARD(C(1,1), 1.5D0, 'slope of the natural interpolant')
      CALL NEARD(C(2,2), -1.5D0, 'its curvature')
C     The middle of a line through three points has a leverage of 1/3.
      CALL CUBGCV(X, F, DF, 3, Y, C, 2, 3D0, 1, SE, WK, IER)
      CALL NEARD(Y(1), 1D0/3D0, 'the line')
      CALL NEARD(SE(2), 1D0, 'its standard error')
      END
