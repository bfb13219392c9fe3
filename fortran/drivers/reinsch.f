C     SMOOTH reaches its residual, on elements N1 to N2 alone.
      PROGRAM REINSC
      PARAMETER (N = 50)
      REAL X(N), Y(N), DY(N), A(N), B(N), C(N), D(N)
      DOUBLE PRECISION XD(3), YD(3), DYD(3), AD(3), BD(3), CD(3), DD(3)
      DATA XD /0D0, 1D0, 2D0/, YD /0D0, 1D0, 0D0/, DYD /3*1D0/
      DO 10 I = 1, N
         X(I) = 0.1*REAL(I)
         Y(I) = COS(X(I)) + 0.05*SIN(REAL(I*I))
         DY(I) = 0.035
         A(I) = -7.0
   10 CONTINUE
      CALL SMOOTH(3, N - 1, X, Y, DY, 47.0, A, B, C, D)
      RESID = 0.0
      DO 20 I = 3, N - 1
         RESID = RESID + ((A(I) - Y(I))/DY(I))**2
   20 CONTINUE
      CALL NEAR(RESID, 47.0, 1E-3, 'residual')
      CALL NEAR(A(2) + A(N), -14.0, 0.0, 'the rest is untouched')

      CALL SMOOTHD(1, 3, XD, YD, DYD, 0D0, AD, BD, CD, DD)
      CALL NEARD(BD(1), 1.5D0, 'slope of the natural interpolant')
      CALL NEARD(CD(2), -1.5D0, 'its curvature')
      CALL NEARD(DD(2), 0.5D0, 'its third derivative')
      WRITE (6, '(A)') 'ok'
      END
