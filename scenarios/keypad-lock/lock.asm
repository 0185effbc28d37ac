; A keypad lock whose four-digit code is in a 24C02. The oscillator is stopped between keys.
;
;   code #              draws the bolt for 839 ms
;   code * new-code #   changes the code
;
; The rows are on P00 to P03 and the columns on P10 to P12. While all rows are low, any key pulls
; INT0 low through a gate. Interrupts stay off: the request only wakes the chip.

BOLT        EQU   PDR4:0
SDA         EQU   PDR3:0
SCL         EQU   PDR3:1

LENGTH      EQU   4
EEPROM      EQU   0A0H            ; its I2C address, with 0 for a write

            ORG   0080H
entry:      RB    LENGTH          ; the last digits, as characters
typed:      RB    1               ; how many there were; it stops at LENGTH + 1
changing:   RB    1               ; bit 0: the entry is a new code

            ORG   0E000H
reset:      MOVW  SP,#0180H
            MOVW  A,#0030H        ; register bank 0
            MOVW  PS,A
            MOV   PDR4,#0
            MOV   DDR4,#00000001B
            MOV   ILR1,#11111101B ; INT0 at level 1
forget:     MOV   changing,#0
newEntry:   MOV   typed,#0

idle:       MOV   WDTC,#0101B     ; start the watchdog, or clear it
            MOV   PDR0,#11110000B
            MOV   EIC,#00000101B  ; wake on a fall of INT0
            MOV   STBC,#10010000B ; stop, with the pins held
            MOV   EIC,#0
            MOV   A,#SHORT_NAP    ; let the key come to rest
            CALL  nap

            MOVW  EP,#keys
            MOV   A,#11111110B
scan:       MOV   PDR0,A
            BBC   P10,found
            INCW  EP
            BBC   P11,found
            INCW  EP
            BBC   P12,found
            INCW  EP
            SETC
            ROLC  A
            CMP   A,#11101111B
            BNE   scan
            JMP   idle            ; it was the bounce of a release

found:      CMP   @EP,#'#'
            BEQ   onHash
            CMP   @EP,#'*'
            BEQ   onStar
            CMP   typed,#LENGTH
            BLO   store
            MOV   typed,#LENGTH+1
            JMP   idle
store:      MOVW  A,#0
            MOV   A,typed
            INCW  A
            MOV   typed,A
            MOVW  A,#entry-1
            CLRC
            ADDCW A
            MOVW  IX,A
            MOV   A,@EP
            MOV   @IX+0,A
            JMP   idle

onStar:     CALL  checkCode
            BNE   forget
            SETB  changing:0
            JMP   newEntry

onHash:     BBS   changing:0,saveCode
            CALL  checkCode
            BNE   done
            SETB  BOLT
            MOV   A,#LONG_NAP
            CALL  nap
            MOV   A,#LONG_NAP
            CALL  nap
            CLRB  BOLT
done:       JMP   forget

saveCode:   CMP   typed,#LENGTH
            BNE   done
            CALL  select
saveNext:   MOV   A,@EP
            CALL  i2cWrite
            INCW  EP
            DEC   R3
            BNZ   saveNext
            CALL  i2cStop
            JMP   forget

; Sets Z if the entry is the code in the EEPROM.
checkCode:  CMP   typed,#LENGTH
            BNE   checked
            CALL  select
            CALL  i2cStart
            MOV   A,#EEPROM+1
            CALL  i2cWrite
            MOV   R2,#0           ; collects the bits that differ
checkNext:  CALL  i2cRead
            XOR   A,@EP
            OR    A,R2
            MOV   R2,A
            INCW  EP
            CMP   R3,#2           ; sets the carry for the last byte, which gets no acknowledge
            CALL  i2cBit
            DEC   R3
            BNZ   checkNext
            CALL  i2cStop
            MOV   A,R2
checked:    RET

; Points the EEPROM at the code and EP at the entry, with their length in R3.
; A busy EEPROM does not answer, so this asks until it does. If it never does, the watchdog bites.
select:     CALL  i2cStart
            MOV   A,#EEPROM
            CALL  i2cWrite
            BC    select
            MOV   A,#0
            CALL  i2cWrite
            MOVW  EP,#entry
            MOV   R3,#LENGTH
            RET

keys:       DB    "123456789*0#"

            INCLUDE "i2c.asm"
            INCLUDE "../common/nap.asm"
            END   reset
