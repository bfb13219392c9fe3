C     SPLDER gives Woltring's basis, whatever is passed as L.
      PROGRAM BASIS
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION X(6), C(6), Q(4), B(6,3)
      DATA X /0D0, 1D0, 3D0, 4D0, 6D0, 7D0/
C     60 times the first three functions at the knots. The others are
C     their mirror images.
      DATA B /240D0, 80D0, 4*0D0, 60D0, 55D0, 5D0, 3*0D0,
     1   0D0, 5D0, 39D0, 16D0, 2*0D0/
      DO 30 J = 1, 6
         DO 10 I = 1, 6
            C(I) = 0D0
   10    CONTINUE
         C(J) = 60D0
         DO 20 I = 1, 6
            IF (J .LE. 3) WANTED = B(I,MIN(J,3))
            IF (J .GT. 3) WANTED = B(7-I,MIN(7-J,3))
            L = -7
            CALL NEARD(SPLDER(0, 2, 6, X(I), X, C, L, Q), WANTED, 'B')
            CALL CHECK(L .EQ. I, 'L')
   20    CONTINUE
   30 CONTINUE
C     A constant that is right, an expression, and N itself.
      CALL NEARD(SPLDER(1, 2, 6, 9D0, X, C, 6, Q), 180D0, 'constant')
      CALL NEARD(SPLDER(0, 2, 6, 8D0, X, C, L-3, Q), 420D0, 'sum')
      N = 6
      CALL NEARD(SPLDER(0, 2, N, 6D0, X, C, N, Q), 80D0, 'N as L')
      CALL CHECK(N .EQ. 5, 'N has become L')
      WRITE (6, '(A)') 'ok'
      END
