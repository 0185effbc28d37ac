; An interrupt about every 2.5 ms. The timer inverts P41 each time.

        ORG   0E000H
reset:  MOVW  SP,#0180H
        MOV   COMR,#48          ; 49 counts of 51.2 us
        MOV   CNTR,#00101011B   ; interval timer, 64 cycles, run, drive P41, enable
        MOV   ILR1,#11011111B   ; IRQ2 at level 1
        SETI
idle:   JMP   idle

handler:
        CLRB  TIR
        RETI

        ORG   0FFF6H
        DW    handler

        END   reset
