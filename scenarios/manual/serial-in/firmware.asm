; Takes bytes from SI on an outside clock, and keeps the last two.

latest  EQU   80H
earlier EQU   81H

        ORG   0E000H
reset:  MOVW  SP,#0180H
        MOV   latest,#0
        SETB  RSEL              ; the pins are the UART's after a reset
        MOV   SMR,#01001100B    ; enable, clock from SCK, lowest bit first
        MOV   ILR2,#11110111B   ; IRQ5 at level 1
        SETI
        SETB  SST
idle:   JMP   idle

handler:
        CLRB  SIOF
        MOV   A,latest
        MOV   earlier,A
        MOV   A,SDR
        MOV   latest,A
        SETB  SST               ; ready for the next byte
        RETI

        ORG   0FFF0H
        DW    handler

        END   reset
