C     Interpolates exp(x) by a quadratic spline with TB06A, and
C     tabulates the spline and its slope with TG03A.
      PROGRAM TABLE
      PARAMETER (N = 21, K = 3, ISW = 2*N + 3*K)
      REAL X(N), F(N), ETA(N-K), AN(N, K), WK(ISW), A(N), S(2)
      INTEGER IL(N)

      DO 10 I = 1, N
         X(I) = REAL(I - 1)/REAL(N - 1)
         F(I) = EXP(X(I))
   10 CONTINUE
      DO 20 J = 1, N - K
         ETA(J) = 0.5*(X(J+1) + X(J+2))
   20 CONTINUE
      CALL TB06A(N, X, F, K, N - K, ETA, IL, AN, ISW, WK, A)

C     WK now starts with the N+K knots, and there are N coefficients.
      WRITE (6, '(A)') '     x  spline   slope'
      DO 30 I = 0, 8
         AT = REAL(I)/8.0
         CALL TG03A(K, N, A, WK, N + K, WK(N+K+1), 2*K, AT, 2, S)
         WRITE (6, '(F6.3, F8.4, F8.2)') AT, S
   30 CONTINUE
      END
