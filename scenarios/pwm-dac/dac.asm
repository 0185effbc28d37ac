; An 8-bit DAC: PWM on P41 with a period of 256 us, from a 4 MHz crystal, for an RC filter to smooth.
;
; It plays a sine of 32 samples, each for two PWM periods, which makes 61.04 Hz. A byte from the
; UART ends the sine, and sets the output to that many 256ths of the supply.

            ORG   0E000H
reset:      MOVW  SP,#0180H
            MOVW  EP,#sine        ; the next sample
            MOV   COMR,#128
            MOV   CNTR,#10001010B ; PWM on P41, a count each cycle
            MOV   RLBR,#16
            MOV   PCR2,#00001000B ; the PWC timer reloads every 16 x 32 cycles
            MOV   PCR1,#10100000B ; and interrupts
            CALL  startUart
            MOV   SSD,#00001000B  ; so does each byte
            MOV   ILR1,#01111111B
            MOV   ILR2,#11111101B
            SETI
idle:       MOV   STBC,#01010000B ; sleep; both timers run on
            JMP   idle

; The PWM timer takes COMR at the start of a period, so a write never tears a pulse.
onSample:   CLRB  UF
            MOV   A,@EP
            MOV   COMR,A
            INCW  EP
            MOVW  A,EP
            MOVW  A,#sineEnd
            CMPW  A
            BNE   sampled
            MOVW  EP,#sine
sampled:    RETI

onByte:     MOV   PCR1,#0
            MOV   A,SSD           ; with the next read, this clears an error
            MOV   A,SIDR
            MOV   COMR,A
            RETI

; 128 + 127 sin(n x 360 / 32 degrees)
sine:       DB    128,153,177,199,218,234,245,253,255,253,245,234,218,199,177,153
            DB    128,103,79,57,38,22,11,3,1,3,11,22,38,57,79,103
sineEnd:

            INCLUDE "../common/uart.asm"

            ORG   0FFF2H
            DW    onByte
            DW    onSample
            END   reset
