C     What all of FITPACK's dialects share, in the default REAL.
      PROGRAM CURVES
      CALL FUNCTN
      CALL CIRCLE
      CALL CONVEX
      CALL CALCUL
      WRITE (6, '(A)') 'ok'
      END

      FUNCTION VALUE(T, N, C, X)
      DIMENSION T(*), C(*), D(4)
      CALL SPALDE(T, N, C, 4, X, D, IER)
      CALL CHECK(IER .EQ. 0, 'SPALDE')
      VALUE = D(1)
      END

C     CURFIT runs out of knots, goes on with more, and PERCUR follows.
      SUBROUTINE FUNCTN
      PARAMETER (M = 81, NEST = M + 6, LWRK = 4*M + 23*NEST)
      DIMENSION X(M), Y(M), W(M), T(NEST), C(NEST), WRK(LWRK)
      DIMENSION IWRK(NEST)
      DO 10 I = 1, M
         X(I) = (I - 1)/80.0
         Y(I) = SIN(8*ATAN(1.0)*X(I)) + 0.01*(-1)**I
         W(I) = 100
   10 CONTINUE
      CALL CURFIT(0, M, X, Y, W, 0.0, 1.0, 3, 81.0, 9, N, T, C, FP,
     1   WRK, LWRK, IWRK, IER)
      CALL CHECK(IER .EQ. 1 .AND. N .EQ. 9 .AND. FP .GT. 81, 'NEST')
      CALL CURFIT(1, M, X, Y, W, 0.0, 1.0, 3, 81.0, NEST, N, T, C, FP,
     1   WRK, LWRK, IWRK, IER)
      CALL CHECK(IER .EQ. 0 .AND. N .LT. 20, 'IOPT = 1')
      SUM = 0
      DO 20 I = 1, M
         SUM = SUM + (W(I)*(Y(I) - VALUE(T, N, C, X(I))))**2
   20 CONTINUE
      CALL NEAR(FP, 81.0, 0.081, 'S')
      CALL NEAR(SUM, FP, 0.01, 'FP')
      CALL FPCHEC(X, M, T, N, 3, IER)
      CALL CHECK(IER .EQ. 0, 'FPCHEC')
      CALL CURFIT(0, M, X, Y, W, 0.0, 1.0, 6, 81.0, NEST, N, T, C, FP,
     1   WRK, LWRK, IWRK, IER)
      CALL CHECK(IER .EQ. 10, 'K = 6')
      CALL PERCUR(0, M, X, Y, W, 3, 81.0, NEST, N, T, C, FP, WRK, LWRK,
     1   IWRK, IER)
      CALL CHECK(IER .EQ. 0, 'PERCUR')
      CALL NEAR(VALUE(T, N, C, 0.25), 1.0, 0.01, 'the crest')
      CALL NEAR(VALUE(T, N, C, 0.0), VALUE(T, N, C, 1.0), 1E-6, 'seam')
      END

C     Three ways through the points of a circle.
      SUBROUTINE CIRCLE
      PARAMETER (M = 25, NEST = M + 6, LWRK = 4*M + 24*NEST)
      DIMENSION U(M), X(2,M), XX(2,M), W(M), T(NEST), C(2*NEST)
      DIMENSION WRK(LWRK), IWRK(NEST), P(2,M), D(2,4), ENDS(2,2), CP(16)
      DATA W /M*1.0/, ENDS /1.0, 0.0, 0.0, 6.25/
      DO 10 I = 1, M
         X(1,I) = COS(ATAN(1.0)*MOD(I - 1, 24)/3)
         X(2,I) = SIN(ATAN(1.0)*MOD(I - 1, 24)/3)
   10 CONTINUE
      CALL PARCUR(0, 0, 2, M, U, 2*M, X, W, UB, UE, 3, 0.0, NEST, N, T,
     1   2*NEST, C, FP, WRK, LWRK, IWRK, IER)
      CALL CHECK(IER .EQ. -1 .AND. N .EQ. M + 4, 'PARCUR')
      CALL NEAR(UE - UB + U(7), 1.25, 1E-6, 'chord lengths')
      CALL CUREV(2, T, N, C, 2*NEST, 3, U, M, P, 2*M, IER)
      CALL NEAR(P(1,5) + P(2,7), 1.5, 1E-6, 'CUREV')
      CALL CLOCUR(0, 1, 2, M, U, 2*M, X, W, 3, 1E-5, NEST, N, T,
     1   2*NEST, C, FP, WRK, LWRK, IWRK, IER)
      CALL CHECK(IER .EQ. 0, 'CLOCUR')
      CALL CUALDE(2, T, N, C, 2*NEST, 4, 0.0, D, 8, IER)
      CALL NEAR(D(2,2), 8*ATAN(1.0), 0.05, 'the speed')
      CALL CONCUR(0, 2, M, U, 2*M, X, XX, W, 2, ENDS, 4, 2, ENDS, 4, 3,
     1   1E-3, NEST, N, T, 2*NEST, C, 16, CP, FP, WRK, LWRK, IWRK, IER)
      CALL CHECK(IER .EQ. 0, 'CONCUR')
      CALL CUALDE(2, T, N, C, 2*NEST, 4, 1.0, D, 8, IER)
      CALL NEAR(D(1,1) + D(2,2), 7.25, 1E-5, 'the end conditions')
      END

C     The best concave fit to a symmetric valley is its mean.
      SUBROUTINE CONVEX
      DIMENSION X(9), Y(9), W(9), V(9), T(13), E(13), C(13), SX(9)
      DIMENSION WRK(400), IWRK(60)
      LOGICAL BIND(13)
      DATA W /9*1.0/, V /9*-2.0/, E /13*3.0/, T /4*-4.0, 0.0, 8*4.0/
      DO 10 I = 1, 9
         X(I) = I - 5
         Y(I) = 3*X(I)**2
   10 CONTINUE
      CALL COCOSP(9, X, Y, W, 9, T, E, 10, 7, C, SQ, SX, BIND, WRK, 400,
     1   IWRK, 60, IER)
      CALL CHECK(IER .EQ. 0 .AND. BIND(1) .AND. BIND(3), 'COCOSP')
      CALL NEAR(SX(2) + E(3), 21.0, 1E-5, 'the mean, and E')
      CALL CONCON(0, 9, X, Y, W, V, 1E-3, 13, 10, 7, N, T, C, SQ, SX,
     1   BIND, WRK, 400, IWRK, 60, IER)
      CALL CHECK(IER .EQ. 0 .AND. N .EQ. 8 .AND. .NOT. BIND(1), 'CONC')
      CALL NEAR(SX(2) + V(9), 26.0, 1E-5, 'the parabola, and V')
      END

C     s(x) = x - 1 on [0, 3], with knots inserted in place.
      SUBROUTINE CALCUL
      DIMENSION T(10), C(10), WRK(10), WRK2(10), ZERO(2), H(4)
      DIMENSION ALFA(1), RESS(1), RESC(1)
      DATA T /4*0.0, 6*3.0/, C /-1.0, 0.0, 1.0, 7*2.0/, ALFA /2.0/
      N = 8
      CALL INSERT(0, T, N, C, 3, 1.0, T, N, C, 10, IER)
      CALL INSERT(0, T, N, C, 3, 2.0, T, N, C, 10, IER)
      CALL CHECK(IER .EQ. 0 .AND. N .EQ. 10, 'INSERT')
      CALL NEAR(SPLINT(T, N, C, 3, 0.0, 9.0, WRK), 1.5, 1E-6, 'SPLINT')
      CALL NEAR(WRK(3), 0.75, 1E-6, 'the integral of a B-spline')
      CALL SPROOT(T, N, C, ZERO, 2, M, IER)
      CALL CHECK(IER .EQ. 0 .AND. M .EQ. 1, 'SPROOT')
      CALL NEAR(ZERO(1), 1.0, 1E-6, 'the root on a knot')
      CALL FOURCO(T, N, C, ALFA, 1, RESS, RESC, WRK, WRK2, IER)
      CALL NEAR(RESC(1), SIN(6.0) + (COS(6.0) - 1)/4, 1E-6, 'FOURCO')
      CALL FPBSPL(T, N, 3, 1.0, 5, H)
      CALL NEAR(H(2), 7/12.0, 1E-6, 'FPBSPL')
      END
