C     TG03A and TB06A: their results, COMMON blocks and diagnostics.
      PROGRAM HSL
      COMMON /TG03B/ LP, IFAIL
      COMMON /TG03BD/ LPD, IFAILD
      REAL X(4), F(4), ETA(1), AN(4, 3), WK(17), A(4), S(3)
      DOUBLE PRECISION XD(4), FD(4), AND(4, 3), WKD(17), AD(4), SD(3)
      DOUBLE PRECISION ETAD(1)
      INTEGER IL(4)
      CHARACTER*40 LINE(3)
      DATA X /0.0, 1.0, 2.0, 3.0/, F /0.0, 1.0, 4.0, 9.0/, ETA /1.5/
      DATA XD /0D0, 1D0, 2D0, 3D0/, FD /0D0, 1D0, 4D0, 9D0/
      DATA ETAD /1.5D0/

      CALL CHECK(LP .EQ. 6 .AND. LPD .EQ. 6, 'LP starts at 6')
      CALL TB06A(4, X, F, 3, 1, ETA, IL, AN, 17, WK, A)
      CALL TB06AD(4, XD, FD, 3, 1, ETAD, IL, AND, 17, WKD, AD)
      IFAIL = 9
      CALL TG03A(3, 4, A, WK, 7, WK(8), 6, 2.5, 3, S)
      CALL CHECK(IFAIL .EQ. 0, 'IFAIL 0')
      CALL NEAR(S(1), 6.25, 1E-5, 'value')
      CALL NEAR(S(3), 2.0, 1E-5, 'second derivative')
      CALL TG03AD(3, 4, AD, WKD, 7, WKD(8), 6, 3D0, 2, SD)
      CALL NEARD(SD(2), 6D0, 'slope at the right end')

      WRITE (6, '(A)') 'before'
      CALL TG03A(0, 4, A, WK, 7, WK(8), 6, 2.5, 3, S)
      CALL CHECK(IFAIL .EQ. 1 .AND. IFAILD .EQ. 0, 'IFAIL 1')
      WRITE (6, '(A)') 'between'
      CALL TG03AD(3, 2, AD, WKD, 7, WKD(8), 6, 3D0, 2, SD)
      CALL CHECK(IFAILD .EQ. 2, 'IFAIL 2')
      CALL NEARD(SD(2), 6D0, 'S is untouched')
      WRITE (6, '(A)') 'after'

      LP = 11
      OPEN (LP, FILE='diagnostics.txt', STATUS='UNKNOWN')
      WRITE (LP, '(A)') 'first'
      CALL TG03A(3, 2, A, WK, 7, WK(8), 6, 2.5, 3, S)
      WRITE (LP, '(A)') 'last'
      CLOSE (LP)
      OPEN (LP, FILE='diagnostics.txt', STATUS='OLD')
      READ (LP, '(A)') LINE
      CLOSE (LP, STATUS='DELETE')
      CALL CHECK(LINE(1) .EQ. 'first' .AND. LINE(3) .EQ. 'last' .AND.
     1   LINE(2) .EQ. 'TG03A: MPK = 2 is less than K', 'a file as LP')

      LP = 0
      CALL TG03A(-1, 4, A, WK, 7, WK(8), 6, 2.5, 3, S)
      CALL CHECK(IFAIL .EQ. 1, 'IFAIL without a diagnostic')
      WRITE (6, '(A)') 'ok'
      END
