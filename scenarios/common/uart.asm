; The UART at FCH / (2 x 13 x 16), which is 9615 baud from 4 MHz.

startUart:  MOV   SMC2,#00100010B ; generator on, prescaler 13
            MOV   SRC,#00010000B  ; 16 samples a bit
            MOV   SMC1,#01011001B ; 8 bits, no parity, one stop bit, SO driven
            RET

; Sends the byte in A, as soon as there is room for it.
sendByte:   BBC   TDRE,sendByte
            MOV   SODR,A
            RET
