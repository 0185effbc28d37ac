; Starts the watchdog, and clears it once in each round of the main loop, which must take under 419.43 ms.

        ORG   0E000H
reset:  MOV   WDTC,#0101B       ; the first write starts it
main:   BBC   P40,main          ; the work, which hangs while the key is down
        MOV   WDTC,#0101B       ; later writes clear it
        JMP   main

        END   reset
