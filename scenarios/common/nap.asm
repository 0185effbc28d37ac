; Sleeping for a while. No handler is needed: a request wakes the CPU even with interrupts off.

SHORT_NAP   EQU   00001000B       ; 2^15 oscillations
MEDIUM_NAP  EQU   00001001B       ; 2^17
LONG_NAP    EQU   00001011B       ; 2^21

; Sleeps for the time in A. Call it with interrupts off. It overwrites ILR2, and clears the
; timebase, and with it the watchdog.
nap:        MOV   TBTC,A
            MOV   ILR2,#11011111B
            MOV   STBC,#01010000B
            MOV   TBTC,#00000100B ; flag cleared, interrupt off
            RET
