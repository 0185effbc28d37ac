; An I2C master on the open-drain bits SDA and SCL. SETB and CLRB read the port's latch and not its
; pins, so changing one line never copies a slave's low into the other. At 5 MHz the calls and the
; NOPs are slow enough for a 100 kHz bus.

i2cStart:   SETB  SDA
            CALL  raiseClock
            CLRB  SDA
            NOP
            NOP
            CLRB  SCL
            RET

i2cStop:    CLRB  SDA
            CALL  raiseClock
            SETB  SDA
            RET

; Sends A. Sets the carry if nobody acknowledges it.
i2cWrite:   CALL  i2cByte
            SETC                  ; and on into i2cBit

; Sends the carry, and gives what was on SDA in the carry. To listen, send a 1.
i2cBit:     BC    sendOne
            CLRB  SDA
            JMP   clockBit
sendOne:    SETB  SDA
clockBit:   CALL  raiseClock
            CLRC
            BBC   SDA,clocked
            SETC
clocked:    CLRB  SCL
            RET

; Gives a byte in A. The caller sends the acknowledge.
i2cRead:    MOV   A,#0FFH
i2cByte:    MOV   R0,#8
            ROLC  A
shiftBit:   CALL  i2cBit
            ROLC  A
            DEC   R0
            BNZ   shiftBit
            RET

raiseClock: SETB  SCL
            RET
