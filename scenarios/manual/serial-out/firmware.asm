; Sends 55H over and over, with the shift clock on SCK.

        ORG   0E000H
reset:  MOVW  SP,#0180H
        SETB  RSEL              ; the pins are the UART's after a reset
        MOV   SMR,#01111000B    ; enable, drive SCK and SO, 32 cycles a bit, lowest bit first
        MOV   ILR2,#11110111B   ; IRQ5 at level 1
        SETI
        CALL  send
idle:   JMP   idle

handler:
        CLRB  SIOF
        CALL  send
        RETI

send:   MOV   SDR,#55H          ; a transfer replaces it with what came in
        SETB  SST
        RET

        ORG   0FFF0H
        DW    handler

        END   reset
