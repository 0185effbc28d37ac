; A thermometer for -20 to 60 degrees Celsius, on a chip that has no A/D converter.
;
; One capacitor is charged twice up to the threshold of INT1 (P42): through a reference resistor,
; then through the thermistor. The capacitance, the threshold, the supply and the crystal are the
; same both times, so the thermistor's share of the two times depends on the resistors alone.

REFERENCE   EQU   00000001B       ; the pins of port 4; only one is an output at a time
THERMISTOR  EQU   00000010B
DRAIN       EQU   00001000B

COLDEST     EQU   -200            ; in tenths of a degree
STEP        EQU   40              ; from one entry of the table to the next

            ORG   0080H
part:       RB    2
whole:      RB    2
share:      RB    2
tenths:     RB    2
reading:    RB    6               ; "-12.3" and a zero

            ORG   0E000H
reset:      MOVW  SP,#0180H
            MOVW  A,#0030H        ; register bank 0
            MOVW  PS,A
            MOV   PDR4,#REFERENCE|THERMISTOR
            MOV   DDR4,#DRAIN

measure:    MOV   R0,#REFERENCE
            CALL  timeCharge
            MOVW  whole,A
            MOV   R0,#THERMISTOR
            CALL  timeCharge
            MOVW  part,A
            MOVW  A,whole
            CLRC
            ADDCW A
            MOVW  whole,A
            CALL  divide
            MOVW  share,A

; Find the two entries that the share lies between.
            MOVW  IX,#shares
            MOVW  A,@IX+0
            CMPW  A
            BHS   outOfRange
            MOVW  A,#COLDEST
search:     MOVW  tenths,A
            MOVW  A,@IX+2
            BZ    outOfRange
            MOVW  A,share
            CMPW  A
            BLO   interpolate
            INCW  IX
            INCW  IX
            MOVW  A,tenths
            MOVW  A,#STEP
            ADDCW A               ; the comparison left no carry
            JMP   search

outOfRange: MOVW  EP,#dashes
            JMP   show

interpolate:
            MOVW  A,@IX+0
            MOVW  A,share
            CLRC
            SUBCW A
            MOVW  part,A
            MOVW  A,@IX+0
            MOVW  A,@IX+2
            SUBCW A
            MOVW  whole,A
            CALL  divide
            SWAP                  ; 256ths of a step are fine enough
            MOV   A,#STEP
            MULU  A
            ROLC  A               ; half a tenth or more goes to the carry, and rounds up
            MOV   A,#0
            SWAP
            MOVW  A,tenths
            ADDCW A

            MOV   reading,#' '
            BP    positive
            MOV   reading,#'-'
            MOVW  A,#0FFFFH
            XORW  A
            INCW  A
positive:   CALL  lastDigit
            MOV   reading+4,A
            XCHW  A,T
            CALL  lastDigit
            MOV   reading+2,A
            XCHW  A,T
            CALL  lastDigit
            CMP   A,#'0'
            BNE   tens
            MOV   A,#' '
tens:       MOV   reading+1,A
            MOV   reading+3,#'.'
            MOV   reading+5,#0
            MOVW  EP,#reading
show:       CALL  showText
            MOV   A,#LONG_NAP
            CALL  nap
            JMP   measure

; Charges the capacitor from the pin in R0, and gives the time in A, in units of 11 cycles.
; It gives up at 8000H, as it must when the thermistor is cut off.
timeCharge: MOV   A,#MEDIUM_NAP   ; 17 time constants of the drain
            CALL  nap
            MOV   EIC,#00100000B  ; flag a rise. Unlike the port, INT1 has hysteresis.
            MOVW  A,#0
            MOV   A,R0
            MOV   DDR4,A
            MOV   A,#0
charging:   BBS   EIR1,charged
            INCW  A
            BP    charging
charged:    MOV   DDR4,#DRAIN
            RET

; Gives 65536 x part / whole in A. The part must be the smaller.
divide:     MOVW  EP,#0
            MOV   R0,#16
nextBit:    MOVW  A,EP
            CALL  double
            MOVW  EP,A
            MOVW  A,part
            CALL  double
            MOVW  part,A
            MOVW  A,whole
            BC    goesIn
            CMPW  A
            BLO   bitDone
goesIn:     CLRC
            SUBCW A
            MOVW  part,A
            INCW  EP
bitDone:    DEC   R0
            BNZ   nextBit
            MOVW  A,EP
            RET

double:     CLRC
            ROLC  A
            SWAP
            ROLC  A
            SWAP
            RET

; Divides A by ten. Gives the remainder as a character in A, and the quotient in T.
lastDigit:  MOVW  A,#10
            DIVU  A
            XCHW  A,T
            OR    A,#'0'
            RET

; 65536 x (R + 500) / (R + 500 + 10500), every 4 degrees from -20 to 60. R is the thermistor,
; 10 kilohms at 25 degrees with B = 3950 K, and 500 ohms is the resistance of a pin that is high.
shares:     DW    59623,58190,56522,54615,52474,50114,47563
            DW    44859,42046,39175,36298,33464,30718,28096
            DW    25624,23323,21203,19266,17510,15929,14511
            DW    0

dashes:     DB    "----",0

            INCLUDE "../common/glass.asm"
            INCLUDE "../common/nap.asm"
            END   reset
