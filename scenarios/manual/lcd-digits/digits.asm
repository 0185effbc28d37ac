; Copies the codes of 0 to 9 into the display RAM, and starts the display.

        ORG   0E000H
reset:  MOVW  EP,#LCRAM
        MOVW  IX,#codes
copy:   MOV   A,@IX+0
        BZ    start
        MOV   @EP,A
        INCW  EP
        INCW  IX
        JMP   copy

start:  MOV   SEGR,#01111111B   ; every shared pin is a segment
        MOV   LCDR,#00101111B   ; internal divider, 1/4 duty, 76 Hz at 5 MHz
idle:   JMP   idle

; As the manual prints them. Each lights the point as well.
codes:  DB    0DFH,0C8H,0F6H,0FCH,0E9H,7DH,7FH,0D9H,0FFH,0FDH,0

        END   reset
