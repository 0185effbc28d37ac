; Text on a seven-segment glass with the manual's 1/4-duty wiring: a byte of display RAM is a digit.

; Shows the text at EP, up to a zero byte. It may hold digits, spaces, '-', and '.' after a digit.
showText:   MOVW  IX,#LCRAM
showNext:   MOV   A,@EP
            BZ    shown
            INCW  EP
            CMP   A,#'.'
            BEQ   showPoint
            CALL  strokesOf
            MOV   @IX+0,A
            INCW  IX
            JMP   showNext
showPoint:  MOV   A,@IX-1
            OR    A,#01000000B
            MOV   @IX-1,A
            JMP   showNext
shown:      MOV   LCDR,#00101111B ; internal divider, 1/4 duty, slowest frame rate
            RET

; Turns the character in A into its strokes.
strokesOf:  CMP   A,#'0'
            BHS   lookUp
            CMP   A,#'-'
            MOV   A,#00100000B    ; a load keeps the carry, which only a space has set
            BHS   stroked
            MOV   A,#0
stroked:    RET
lookUp:     MOVW  A,#000FH
            ANDW  A
            MOVW  A,#strokes
            CLRC
            ADDCW A
            MOV   A,@A
            RET

strokes:    DB    9FH,88H,0B6H,0BCH,0A9H,3DH,3FH,99H,0BFH,0BDH
