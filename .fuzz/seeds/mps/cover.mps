NAME          COVER
OBJSENSE
    MIN
ROWS
 N  COST
 G  R1
 L  R2
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    A         COST      2.5            R1        1
    B         COST      1              R1        0.5
    B         R2        -1
    MARKER    'MARKER'                 'INTEND'
    C         COST      3              R2        -2e0
RHS
    RHS       R1        1              R2        -1
BOUNDS
 UP BND       A         1
 FX BND       B         1
 BV BND       C
ENDATA
