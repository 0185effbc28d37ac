; Sends 13H at 150 baud, and then echoes what comes in, by interrupt.

        ORG   0E000H
reset:  MOVW  SP,#0180H
        MOV   SMC2,#00000011B   ; generator stopped, prescaler 65
        MOV   SMC1,#01011011B   ; 8 bits, no parity, one stop bit, asynchronous, drive SCK and SO
        MOV   SRC,#00011101B    ; 5 MHz / (2 * 65 * 32 * 8) = 150.24 baud
        MOV   SSD,#00001000B    ; interrupt on receiving
        SETB  PSEN
        MOV   ILR2,#11111101B   ; IRQ4 at level 1
        SETI
        MOV   SODR,#13H
idle:   JMP   idle

handler:
        MOV   A,SSD             ; reading SSD and then SIDR clears an error too
        MOV   A,SIDR
        MOV   SODR,A
        RETI

        ORG   0FFF2H
        DW    handler

        END   reset
