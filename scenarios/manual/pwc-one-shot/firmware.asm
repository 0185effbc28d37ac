; One interrupt after about 1.5 ms. TO starts at 1, and ends at 0.

        ORG   0E000H
reset:  MOVW  SP,#0180H
        MOV   RLBR,#59          ; counts of 25.6 us
        MOV   PCR2,#01101000B   ; interval timer, one-shot, TO = 1, 32 cycles
        MOV   ILR1,#01111111B   ; IRQ3 at level 1
        SETI
        MOV   PDR4,#00000001B
        MOV   DDR4,#00000001B   ; P40 goes high
        MOV   PCR1,#10100000B   ; run, enable
idle:   JMP   idle

handler:
        CLRB  P40
        CLRB  UF
        RETI

        ORG   0FFF4H
        DW    handler

        END   reset
