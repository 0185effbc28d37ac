; PWM with a period of 256 counts of 12.8 us, and no interrupts.

        ORG   0E000H
reset:  MOV   COMR,#128         ; 50 %
        MOV   CNTR,#10011010B   ; PWM, 16 cycles, run, drive P41
        MOVW  A,#4000           ; 19.2 ms, or nearly six periods
wait:   DECW  A
        BNZ   wait
        MOV   COMR,#64          ; 25 %, from the next period
idle:   JMP   idle

        END   reset
