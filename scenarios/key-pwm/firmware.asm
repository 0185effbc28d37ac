; A dimmer: each press of the key on INT1 (P42) steps the PWM on P41 through 50, 25, 0 and 75 % duty.
;
; A contact bounces when it closes and when it opens, and every bounce is an edge. So the first edge
; only shuts INT1 and starts the timebase timer, and the key is read 6.55 ms later, when it is still.

STEP    EQU   40H               ; A quarter of the PWM's 256 counts
LISTEN  EQU   01110000B         ; EIC: both edges of INT1, flag cleared, interrupt on
SETTLE  EQU   00001000B         ; TBTC: shortest interval, counter and flag cleared, interrupt on

duty    EQU   0080H             ; COMR cannot be read, so RAM keeps a copy
held    EQU   0081H             ; Bit 0: the key was down when it was last read

        ORG   0E000H
reset:  MOVW  SP,#0180H
        MOVW  A,#0030H          ; Register bank 0; accept every interrupt level
        MOVW  PS,A
        MOV   held,#0
        MOV   duty,#2*STEP
        MOV   COMR,#2*STEP
        MOV   CNTR,#10011010B   ; PWM on P41; 256 counts of 16 cycles make 3.2768 ms
        MOV   ILR1,#11110111B   ; INT1 at level 1
        MOV   ILR2,#11011111B   ; The timebase timer at level 1
        MOV   EIC,#LISTEN
        SETI
idle:   MOV   STBC,#01010000B   ; Sleep. The PWM timer runs on.
        NOP
        JMP   idle

; The key has moved.
moved:  MOV   EIC,#0
        MOV   TBTC,#SETTLE
        RETI

; The key has had time to come to rest. The main loop keeps nothing in A or T.
still:  MOV   TBTC,#00000100B   ; Flag cleared, interrupt off
        MOV   EIC,#LISTEN
        BBS   PDR4:2,up
        BBS   held:0,done
        SETB  held:0
        MOV   A,duty
        CLRC
        SUBC  A,#STEP
        MOV   duty,A
        MOV   COMR,A            ; It counts from the next period.
done:   RETI
up:     CLRB  held:0
        RETI

        ORG   0FFEEH
        DW    still             ; IRQ6
        ORG   0FFF8H
        DW    moved             ; IRQ1

        END   reset
