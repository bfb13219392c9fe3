C     What old programs do that new ones would not.
      PROGRAM HABITS
      INTEGER POOL(40)
      EXTERNAL CARVED
C     One of these two leaves the doubles aligned to four bytes only.
      CALL CARVE(CARVED, POOL(1))
      CALL CARVE(CARVED, POOL(2))
      CALL LIMITS
      WRITE (6, '(A)') 'ok'
C     Here gfortran warns of any underflow so far.
      STOP
      END

      SUBROUTINE CARVE(WORK, POOL)
      INTEGER POOL(*)
      EXTERNAL WORK
      CALL WORK(POOL(1), POOL(17), POOL(25))
      END

C     On these knots, the coefficients 1 to 4 make the line 1 + 3 X.
      SUBROUTINE CARVED(T, A, S)
      DOUBLE PRECISION T(8), A(4), S(2), WK(8), SPLINTD
      DO 10 I = 1, 4
         T(I) = 0D0
         T(I+4) = 1D0
         A(I) = DBLE(I)
   10 CONTINUE
      CALL TG03AD(4, 4, A, T, 8, WK, 8, 0.5D0, 2, S)
      CALL NEARD(S(1), 2.5D0, 'value from a pool')
      CALL NEARD(S(2), 3D0, 'slope from a pool')
      CALL NEARD(SPLINTD(T, 8, A, 4, T(1), T(8)), 2.5D0, 'its integral')
      END

C     Integrals of the constant 2 from knot to knot.
      SUBROUTINE LIMITS
      REAL T(10), C(6)
      DATA T /4*0.0, 1.0, 2.0, 4*3.0/, C /6*2.0/
      DO 10 I = 4, 7
         CALL NEAR(SPLINT(T, 10, C, 6, 0.0, T(I)), 2.0*T(I), 1E-6,
     1      'a knot as a limit')
   10 CONTINUE
      END
