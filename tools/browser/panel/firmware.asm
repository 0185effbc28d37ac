; Counts presses of the key on the glass, dims the LED by PWM, and echoes the terminal.

            ORG   0080H
count:      RB    1

            ORG   0E000H
reset:      MOVW  SP,#0180H
            MOVW  A,#0030H        ; register bank 0, every level allowed
            MOVW  PS,A
            MOV   count,#0
            MOV   LCRAM,#0
            MOV   LCRAM+1,#0
            MOV   LCRAM+2,#0
            CALL  show
            MOV   LCDR,#00101111B ; internal divider, 1/4 duty
            MOV   COMR,#0A0H
            MOV   CNTR,#10011010B ; PWM on P41: 256 counts of 12.8 us
            MOV   SMC2,#00100011B
            MOV   SMC1,#01011001B ; 8 bits, no parity, one stop bit
            MOV   SRC,#00011000B  ; 5 MHz / (2 * 65 * 8) = 4808 baud
            MOV   SSD,#00001000B
            MOV   EIC,#01010000B  ; the key interrupts on a falling edge
            MOV   TBTC,#00001000B ; a tick every 6.55 ms
            MOV   ILR1,#11110111B
            MOV   ILR2,#11101101B
            SETI
idle:       MOV   STBC,#01010000B ; sleep
            JMP   idle

onKey:      CLRB  EIR1
            MOV   A,count
            INCW  A
            AND   A,#7
            MOV   count,A
            CALL  show
            RETI

onTick:     MOV   TBTC,#00001100B
            MOV   R0,#200         ; stands for some work
work:       DEC   R0
            BNE   work
            RETI

onByte:     PUSHW A
            MOV   A,SSD
            MOV   A,SIDR
            MOV   SODR,A
            POPW  A
            RETI

show:       MOVW  A,#0
            MOV   A,count
            MOVW  A,#digits
            CLRC
            ADDCW A
            MOV   A,@A
            MOV   LCRAM+3,A
            RET

digits:     DB    9FH,88H,0B6H,0BCH,0A9H,3DH,3FH,99H

            ORG   0FFEEH
            DW    onTick
            ORG   0FFF2H
            DW    onByte
            ORG   0FFF8H
            DW    onKey
            END   reset
