; An interrupt every 2^19 oscillations, which is 104.86 ms at 5 MHz.

        ORG   0E000H
reset:  MOVW  SP,#0180H
        MOV   PDR4,#0
        MOV   DDR4,#00000001B   ; P40 is an output
        MOV   TBTC,#00001010B   ; clear the flag and the counter, enable, 2^19
        MOV   ILR2,#11011111B   ; IRQ6 at level 1
        SETI
idle:   JMP   idle

handler:
        CLRB  TBIF
        SETB  P40
        CLRB  P40
        RETI

        ORG   0FFEEH
        DW    handler

        END   reset
