; An interrupt about every 3 ms. TO starts at 0, and inverts each time.

        ORG   0E000H
reset:  MOVW  SP,#0180H
        MOV   PDR4,#0
        MOV   DDR4,#00000001B   ; P40 is an output
        MOV   RLBR,#117         ; counts of 25.6 us
        MOV   PCR2,#00001000B   ; interval timer, reload, TO = 0, 32 cycles
        MOV   PCR1,#10100000B   ; run, enable
        MOV   ILR1,#01111111B   ; IRQ3 at level 1
        SETI
idle:   JMP   idle

handler:
        CLRB  UF
        BBS   TO,high           ; TO has no pin, so copy it
        CLRB  P40
        RETI
high:   SETB  P40
        RETI

        ORG   0FFF4H
        DW    handler

        END   reset
