; A 24-hour clock on a six-digit glass. The CPU sleeps except in its three handlers,
; which share one level and so never interrupt each other.
;
; The key on P46 (INT0) advances the hours. The key on P42 (INT1) advances the
; minutes and starts the minute afresh.

HOURS_AT    EQU   LCRAM           ; a byte of display RAM is a digit
MINUTES_AT  EQU   LCRAM+2
SECONDS_AT  EQU   LCRAM+4

TICK        EQU   00001111B       ; TBTC: flag cleared, interrupt on, 2^21 oscillations
RESTART     EQU   00001011B       ; the same, and clear the counter

            ORG   0080H
hours:      RB    1               ; in BCD
minutes:    RB    1
seconds:    RB    1
halves:     RB    1               ; bit 0 is set in the second half of a second

            ORG   0E000H
reset:      MOVW  SP,#0180H
            MOVW  A,#0030H        ; register bank 0, every level allowed
            MOVW  PS,A

            MOV   A,#0
            MOV   hours,A
            MOV   minutes,A
            CALL  showHours
            CALL  showMinutes
            CALL  startMinute
            MOV   LCDR,#00101111B ; internal divider, 1/4 duty, 64 frames a second

            MOV   EIC,#01010101B  ; both keys interrupt on a falling edge
            MOV   ILR1,#11110101B ; INT0 and INT1 at level 1
            MOV   ILR2,#11011111B ; the timebase too
            SETI
idle:       MOV   STBC,#01010000B ; sleep
            JMP   idle

; Every half second. The idle loop keeps nothing in registers, so none is saved.
onTick:     MOV   TBTC,#TICK
            BBS   halves:0,nextSecond
            SETB  halves:0
            RETI
nextSecond: CLRB  halves:0
            MOV   A,seconds
            CALL  increment
            CMP   A,#60H
            BEQ   nextMinute
            MOV   seconds,A
            CALL  showSeconds
            RETI
nextMinute: MOV   seconds,#0
            CALL  showSeconds
            CALL  addMinute
            CMP   minutes,#0
            BNE   ticked
            CALL  addHour
ticked:     RETI

; The board's capacitors hide the bounce, so a press is one edge.
onHourKey:  CLRB  EIR0
            CALL  addHour
            RETI

onMinuteKey:
            CLRB  EIR1
            CALL  addMinute
            CALL  startMinute
            RETI

; Adds 1 to the BCD number in A.
increment:  CLRC
            ADDC  A,#1
            DAA
            RET

addHour:    MOV   A,hours
            CALL  increment
            MOV   hours,A
            CMP   A,#24H
            BNE   showHours
            MOV   hours,#0
showHours:  MOV   A,hours
            MOVW  EP,#HOURS_AT
            JMP   show

addMinute:  MOV   A,minutes
            CALL  increment
            MOV   minutes,A
            CMP   A,#60H
            BNE   showMinutes
            MOV   minutes,#0
showMinutes:
            MOV   A,minutes
            MOVW  EP,#MINUTES_AT
            JMP   show

startMinute:
            MOV   TBTC,#RESTART
            MOV   halves,#0
            MOV   seconds,#0
showSeconds:
            MOV   A,seconds
            MOVW  EP,#SECONDS_AT

; Writes the two BCD digits in A to the display RAM at EP.
show:       MOV   R0,A
            RORC  A
            RORC  A
            RORC  A
            RORC  A
            CALL  showDigit
            INCW  EP
            MOV   A,R0
showDigit:  MOVW  A,#000FH
            ANDW  A
            MOVW  A,#digits
            CLRC
            ADDCW A
            MOV   A,@A
            MOV   @EP,A
            RET

; The manual's codes for 0 to 9, without the point (bit 6) that they all light.
digits:     DB    9FH,88H,0B6H,0BCH,0A9H,3DH,3FH,99H,0BFH,0BDH

            ORG   0FFEEH
            DW    onTick
            ORG   0FFF8H
            DW    onMinuteKey
            DW    onHourKey
            END   reset
