; A reciprocal frequency meter for 5 Hz to 9999.99 Hz on P42, with a 4 MHz crystal.
;
; The PWC timer measures each period in microseconds. Whole periods are added up until they pass
; 2^17 us, so a reading is good to one count in 131072 at any frequency. It goes to the glass and
; the UART. Dashes mean that there is no signal, or that it is out of range.

            ORG   0080H
periods:    RB    2
total:      RB    3               ; their length; the high byte comes first
rest:       RB    3               ; of the long division
reading:    RB    8               ; "1234.56" and a zero

            ORG   0E000H
reset:      MOVW  SP,#0180H
            MOVW  A,#0030H        ; register bank 0
            MOVW  PS,A
            CALL  startUart
            MOV   PCR2,#10000010B ; measure from rise to rise, a count each cycle

measure:    MOVW  A,#0
            MOVW  periods,A
            MOVW  total,A
            MOV   total+2,A
            MOV   A,RLBR          ; drop a result that was left over
            MOV   TBTC,#00000011B ; give up after 2^21 oscillations, 524 ms
            MOV   PCR1,#10000000B
poll:       BBS   TBIF,noReading
            BBS   BF,periodEnded
            CALL  addLap
            JMP   poll

periodEnded:
            MOV   A,#0
            CLRC
            SUBC  A,RLBR          ; the counter runs down from 0
            CLRC
            ADDC  A,total+2
            MOV   total+2,A
            BNC   added
            CALL  add256
added:      CALL  addLap          ; it may have come just before the edge
            MOVW  A,periods
            INCW  A
            MOVW  periods,A
            CMP   total,#2
            BLO   poll
            MOV   PCR1,#0

; Periods over microseconds is in MHz, so long division gives the digits from 100 kHz down.
            MOV   rest,#0
            MOVW  A,periods
            MOVW  rest+1,A
            MOV   R2,#2
tooFast:    CALL  nextDigit
            CMP   A,#'0'
            BNE   noReading
            DEC   R2
            BNZ   tooFast
            MOVW  EP,#reading
            MOV   R2,#4
            CALL  putDigits
            MOV   @EP,#'.'
            INCW  EP
            MOV   R2,#2
            CALL  putDigits
            MOV   @EP,#0

            MOVW  EP,#reading
blank:      CMP   @EP,#'0'        ; a reading is at least 1 Hz, so this ends before the point
            BNE   blanked
            MOV   @EP,#' '
            INCW  EP
            JMP   blank
blanked:    MOVW  A,#reading
            JMP   report

noReading:  MOV   PCR1,#0
            MOVW  A,#dashes
report:     PUSHW A
            MOVW  EP,A
            CALL  showText
            POPW  A
            CALL  sendText
            MOVW  A,#unit
            CALL  sendText
            JMP   measure

; Adds 256 to the total if the counter has gone round.
addLap:     BBC   UF,lapped
            CLRB  UF
add256:     MOVW  A,total
            INCW  A
            MOVW  total,A
lapped:     RET

; Stores the next R2 digits at EP.
putDigits:  CALL  nextDigit
            MOV   @EP,A
            INCW  EP
            DEC   R2
            BNZ   putDigits
            RET

; Multiplies the rest by ten, and takes the total out as often as it goes. Gives that digit in A.
nextDigit:  MOV   A,rest+2
            MOV   A,#10
            MULU  A
            MOV   rest+2,A
            SWAP
            MOV   R0,A            ; the carry into the upper two bytes
            MOVW  A,#0
            MOV   A,R0
            MOV   R1,#10
timesTen:   MOVW  A,rest
            CLRC
            ADDCW A
            DEC   R1
            BNZ   timesTen
            MOVW  rest,A
            MOV   R1,#'0'
takeOut:    MOV   A,rest+2
            CLRC
            SUBC  A,total+2
            MOV   R0,A
            MOVW  A,rest
            MOVW  A,total
            SUBCW A
            BC    taken
            MOVW  rest,A
            MOV   A,R0
            MOV   rest+2,A
            INC   R1
            JMP   takeOut
taken:      MOV   A,R1
            RET

; Sends the text at the address in A, up to a zero byte.
sendText:   MOVW  EP,A
sendNext:   MOV   A,@EP
            BZ    sent
            CALL  sendByte
            INCW  EP
            JMP   sendNext
sent:       RET

dashes:     DB    "------",0
unit:       DB    " Hz\r\n",0

            INCLUDE "../common/glass.asm"
            INCLUDE "../common/uart.asm"
            END   reset
