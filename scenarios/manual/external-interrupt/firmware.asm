; An interrupt on each rising edge of INT1, which is P42.

        ORG   0E000H
reset:  MOVW  SP,#0180H
        MOV   PDR4,#0
        MOV   DDR4,#00000001B   ; P40 is an output
        MOV   EIC,#00110000B    ; INT1: clear the flag, rising edge, enable
        MOV   ILR1,#11110111B   ; IRQ1 at level 1
        SETI
idle:   JMP   idle

handler:
        CLRB  EIR1
        SETB  P40
        CLRB  P40
        RETI

        ORG   0FFF8H
        DW    handler

        END   reset
