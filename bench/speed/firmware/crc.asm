; CRC-16/XMODEM over a buffer, bit by bit, for ever. A timer interrupt toggles P40 every 1,024 cycles.

BUFFER  EQU     0090H
LENGTH  EQU     64
result  EQU     0080H

        ORG     0E000H
start:  MOVW    SP,#0180H
        MOVW    A,#0030H
        MOVW    PS,A
        MOVW    EP,#BUFFER      ; byte n holds 64 - n
        MOV     R1,#LENGTH
fill:   MOV     A,R1
        MOV     @EP,A
        INCW    EP
        DEC     R1
        BNZ     fill

        MOV     PDR4,#0
        MOV     DDR4,#01H
        MOV     COMR,#15        ; 16 counts of 64 cycles
        MOV     CNTR,#29H
        MOV     ILR1,#0DFH
        SETI

pass:   MOVW    EP,#BUFFER
        MOV     R1,#LENGTH
        MOVW    A,#0
byte:   SWAP                    ; the data goes into the high byte
        XOR     A,@EP
        SWAP
        MOV     R0,#8
bit:    CLRC
        ROLC    A
        SWAP
        ROLC    A
        SWAP
        BNC     next
        MOVW    A,#1021H
        XORW    A
next:   DEC     R0
        BNZ     bit
        INCW    EP
        DEC     R1
        BNZ     byte
        MOVW    result,A
        JMP     pass

tick:   CLRB    TIR
        BBS     P40,low
        SETB    P40
        RETI
low:    CLRB    P40
        RETI

        ORG     0FFF6H
        DW      tick
        END     start
