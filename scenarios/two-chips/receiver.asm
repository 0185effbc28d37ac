; Counts how far the sequence 0, 1, 2... arrives unbroken, by UART and then by serial I/O, and
; shows both counts. The CPU sleeps between its handlers, which share one level.

ARM         EQU   01001101B       ; SMR: flag cleared, interrupt on, clock from SCK, start

            ORG   0080H
byUart:     RB    1
bySerial:   RB    1
text:       RB    6               ; "99 99" and a zero

            ORG   0E000H
reset:      MOVW  SP,#0180H
            MOV   byUart,#0
            MOV   bySerial,#0
            CALL  startUart
            MOV   SSD,#00001000B  ; interrupt for each frame
            MOV   EIC,#00000111B  ; and for both edges of INT0, the sender's P40
            MOV   ILR1,#11111101B
            MOV   ILR2,#11110101B
            SETI
idle:       MOV   STBC,#01010000B ; sleep
            JMP   idle

onFrame:    BBC   ORFE,goodFrame
            MOV   A,SIDR          ; after the look at SSD, this clears the error
            RETI
goodFrame:  MOV   A,SIDR
            MOVW  EP,#byUart
            JMP   count

; SDR is the shift register itself, so it has to be read and armed before the next byte begins.
onShifted:  MOV   A,SDR
            MOV   SMR,#ARM
            MOVW  EP,#bySerial
count:      CMP   A,@EP
            BNE   counted
            INCW  A
            MOV   @EP,A
counted:    RETI

onSelect:   CLRB  EIR0
            BBS   P46,report
            MOV   SMC2,#00001000B ; give the pins to the serial I/O
            MOV   SMR,#ARM
            RETI

report:     MOV   A,byUart
            CALL  twoDigits
            MOVW  text,A
            MOV   text+2,#' '
            MOV   A,bySerial
            CALL  twoDigits
            MOVW  text+3,A
            MOV   text+5,#0
            MOVW  EP,#text
            CALL  showText
            RETI

; Turns the byte in A into two characters.
twoDigits:  MOVW  A,#00FFH
            ANDW  A
            MOVW  A,#10
            DIVU  A
            SWAP
            XCH   A,T
            MOVW  A,#3030H
            ORW   A
            RET

            INCLUDE "../common/glass.asm"
            INCLUDE "../common/uart.asm"

            ORG   0FFF0H
            DW    onShifted
            DW    onFrame
            ORG   0FFFAH
            DW    onSelect
            END   reset
