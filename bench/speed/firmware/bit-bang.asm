; Two edges on P40 in every round of 11 cycles.

        ORG     0E000H
start:  MOV     PDR4,#0
        MOV     DDR4,#01H
round:  SETB    P40
        CLRB    P40
        JMP     round
        END     start
