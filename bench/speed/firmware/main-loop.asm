; In each round of 8 instructions it clears the watchdog, looks for a change of port 1, counts, and polls the timebase's
; flag. At that flag, every 8,192 cycles, it toggles P40.

inputs  EQU     0080H
rounds  EQU     0081H

        ORG     0E000H
start:  MOV     PDR4,#0
        MOV     DDR4,#01H
        MOV     TBTC,#0
        MOV     inputs,#0
        MOV     rounds,#0
round:  MOV     WDTC,#5
        MOV     A,PDR1
        CMP     A,inputs
        BEQ     steady
        MOV     inputs,A
steady: MOV     A,rounds
        INCW    A
        MOV     rounds,A
        BBC     TBIF,round
        CLRB    TBIF
        BBS     P40,low
        SETB    P40
        JMP     round
low:    CLRB    P40
        JMP     round
        END     start
