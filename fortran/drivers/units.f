C     TG03A's diagnostic does to a file just what a WRITE of it does.
      PROGRAM UNITS
      CHARACTER*60 OURS(5), WANTED(5)
      DO 20 KASE = 1, 4
         CALL TRY(KASE, .TRUE., OURS)
         CALL TRY(KASE, .FALSE., WANTED)
         DO 10 I = 1, 5
            CALL CHECK(OURS(I) .EQ. WANTED(I), OURS(I))
   10    CONTINUE
   20 CONTINUE
      WRITE (6, '(A)') 'ok'
      END

C     Cases: 1, the log of an earlier run is opened again; 2, one of its
C     records is read; 3, a record is half written; 4, it is appended to.
      SUBROUTINE TRY(KASE, BYTG03, LINES)
      LOGICAL BYTG03
      CHARACTER*60 LINES(5)
      COMMON /TG03B/ LP, IFAIL
      REAL A(4), T(8), WK(8), S(1)
      DATA A /4*1.0/, T /4*0.0, 4*1.0/
      LP = 11
      OPEN (LP, FILE='log.txt', STATUS='NEW')
      WRITE (LP, '(A,I2)') ('a long line from an earlier run, number',
     1   I, I = 1, 3)
      CLOSE (LP)
      IF (KASE .EQ. 4) THEN
         OPEN (LP, FILE='log.txt', POSITION='APPEND')
      ELSE
         OPEN (LP, FILE='log.txt')
      END IF
      IF (KASE .EQ. 2) READ (LP, '(A)') LINES(1)
      IF (KASE .EQ. 3) WRITE (LP, '(A)', ADVANCE='NO') 'half '
      IF (BYTG03) THEN
         CALL TG03A(4, 2, A, T, 8, WK, 8, 0.5, 1, S)
      ELSE
         WRITE (LP, '(A)') 'TG03A: MPK = 2 is less than K'
      END IF
      CLOSE (LP)

      DO 10 I = 1, 5
         LINES(I) = 'no such line'
   10 CONTINUE
      OPEN (LP, FILE='log.txt', STATUS='OLD')
      DO 20 I = 1, 5
         READ (LP, '(A)', END=30) LINES(I)
   20 CONTINUE
   30 CLOSE (LP, STATUS='DELETE')
      END
