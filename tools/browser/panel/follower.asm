; Copies P40 to P41, for the tests that drive the pins of a bare chip.

        ORG   0E000H
reset:  MOV   DDR4,#00000010B
follow: BBS   P40,high
        CLRB  P41
        JMP   follow
high:   SETB  P41
        JMP   follow

        END   reset
