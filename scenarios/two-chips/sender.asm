; Sends the bytes 0 to 98 by UART, with no gap between frames, and then again by serial I/O.
; The two units share their pins, so P40 tells the receiver which is in use: low for serial I/O.

COUNT       EQU   99

            ORG   0E000H
reset:      MOVW  SP,#0180H
            MOV   PDR4,#00110001B ; SCK, SO and P40 rest high
            MOV   DDR4,#00110001B
            CALL  startUart
            MOV   A,#MEDIUM_NAP   ; a slower receiver takes longer to start
            CALL  nap

            MOVW  A,#0
byUart:     CALL  sendByte
            INCW  A
            CMP   A,#COUNT
            BNE   byUart
            CALL  pause           ; two frames are still on their way

            MOV   SMC2,#00001000B ; give the pins to the serial I/O
            CLRB  P40
            CALL  pause

; The shift clock runs freely. With the NOPs, this loop always misses its next fall and catches the
; one after. So from the last rise of one byte to the first of the next there are 64 cycles.
            MOVW  A,#0
bySerial:   MOV   SDR,A
            MOV   SMR,#00111001B  ; drive SCK and SO, 32 cycles a bit, start
shifting:   BBS   SST,shifting
            NOP
            NOP
            INCW  A
            CMP   A,#COUNT
            BNE   bySerial
            CALL  pause

            SETB  P40
finished:   MOV   STBC,#10010000B ; stop
            JMP   finished

pause:      MOV   A,#SHORT_NAP
            JMP   nap

            INCLUDE "../common/nap.asm"
            INCLUDE "../common/uart.asm"
            END   reset
