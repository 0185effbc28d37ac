; Polls the timebase flag, and toggles P40 each time that it rises: every 104.86 ms.

        ORG     0E000H
start:  MOV     PDR4,#0
        MOV     DDR4,#01H
        MOV     TBTC,#02H
poll:   BBC     TBIF,poll
        CLRB    TBIF
        BBS     P40,low
        SETB    P40
        JMP     poll
low:    CLRB    P40
        JMP     poll
        END     start
