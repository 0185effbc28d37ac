; Lights all eight elements of the LED. Ports 0 and 1 are open drain, so a 0 is what makes current flow.

        ORG   0E000H
reset:  CLRB  P00               ; turns the anode's driver on
        MOV   PDR1,#00000000B   ; sinks every segment
idle:   JMP   idle

        END   reset
