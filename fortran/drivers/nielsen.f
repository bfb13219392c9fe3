C     SPLFIT and SPLVAL recover the parabola (t - 1)**2.
      PROGRAM NIELSN
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION TYW(12, 3), X(3), BC(2, 4), C(5), PP(5, 3), SDC(5)
      DIMENSION T(2), F(6)
      DATA X /0D0, 1.5D0, 3D0/, T /0.5D0, 4D0/
      DATA BC /0D0, 0D0, 1D0, 0D0, 0D0, 0D0, -2D0, 0D0/
      DO 10 I = 1, 12
         TYW(I, 1) = 0.25D0*DBLE(MOD(5*I, 12))
         TYW(I, 2) = (TYW(I, 1) - 1D0)**2
         TYW(I, 3) = DBLE(I)
   10 CONTINUE
      TYW(7, 2) = 99D0
      TYW(7, 3) = 0D0
      CALL SPLFIT(TYW, 12, 3, X, 3, BC, C, PP, NP, SDY, SDC, IFAIL)
      CALL CHECK(IFAIL .EQ. 0 .AND. NP .EQ. 3, 'SPLFIT')
      CALL NEARD(SDY, 0D0, 'SDY')
      NF = 6
      CALL SPLVAL(X, 3, C, PP, NP, SDC, T, 2, 0, F, NF, IFAIL)
      CALL CHECK(IFAIL .EQ. 0 .AND. NF .EQ. 2, 'SP = 0')
      CALL NEARD(F(2), 9D0, 'continuation')
      CALL SPLVAL(X, 3, C, PP, NP, SDC, T, 1, 1, F, NF, IFAIL)
      CALL CHECK(IFAIL .EQ. 3 .AND. NF .EQ. 6, 'F is too short')
      CALL SPLVAL(X, 3, C, PP, NP, SDC, T, 1, 1, F, NF, IFAIL)
      CALL NEARD(F(3), -1D0, 'slope')
      CALL SPLVAL(X, 3, C, PP, NP, SDC, T, 0, 2, F, NF, IFAIL)
      CALL CHECK(IFAIL .EQ. 0 .AND. NF .EQ. 1, 'SP = 2')
      CALL NEARD(F(1), 1D0, 'minimum')
      CALL SPLFIT(TYW, 12, 3, X, 2, BC, C, PP, NP, SDY, SDC, IFAIL)
      CALL CHECK(IFAIL .EQ. 3, 'a point outside')
      WRITE (6, '(A)') 'ok'
      END
