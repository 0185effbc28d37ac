import { boardWith } from './debugging';

/** `down` calls itself until R0, which starts at 3, is 0. */
export const recursion = boardWith(`
main:   MOV  R0,#3
call:   CALL down
back:   JMP  main
down:   PUSHW A
        DEC  R0
        BEQ  bottom
again:  CALL down
after:  POPW A
        RET
bottom: POPW A
        RET`);

/** The timebase interrupts `wait` after 6.55 ms, and the PWM timer, which is more urgent, interrupts its handler. */
export const nestedInterrupts = boardWith(`
ticks   EQU  80H
beats   EQU  81H
main:   MOV  ticks,#0
        MOV  beats,#0
        MOV  ILR1,#11011111B
        MOV  ILR2,#11101111B
        MOV  TBTC,#00001000B
        SETI
call:   CALL wait
back:   MOV  STBC,#01010000B
woken:  NOP
rest:   JMP  rest
wait:   BBC  ticks:0,wait
        RET
onTick: PUSHW A
        MOV  TBTC,#00001100B
        MOV  COMR,#20
        MOV  CNTR,#00001001B
hold:   BBC  beats:0,hold
        SETB ticks:0
        POPW A
        RETI
onBeat: MOV  CNTR,#0
        CALL note
        RETI
note:   SETB beats:0
        RET
        ORG  0FFEEH
        DW   onTick
        ORG  0FFF6H
        DW   onBeat`);

/** Each routine does something else with its return address. */
export const stackTricks = boardWith(`
main:   CALL table
second: CALL skips
        DB   1,2
third:  CALL lifts
fourth: CALL outer
fifth:  CALL quits
        NOP
table:  MOVW A,#case
        PUSHW A
        RET
        DB   0,0,0
case:   RET
skips:  POPW A
        INCW A
        INCW A
        CALL leaf
        JMP  @A
lifts:  POPW IX
        NOP
        PUSHW IX
        RET
outer:  CALL inner
        NOP
        RET
inner:  POPW A
        RET
quits:  CALL leaf
        MOVW SP,#0180H
anew:   CALL leaf
stuck:  JMP  stuck
        DB   0,0,0
leaf:   RET`);

/** Two tasks, each with a stack of its own, hand over to one another in `yield`. */
export const twoTasks = boardWith(`
other   EQU  80H
main:   MOVW A,#taskB
        MOVW 013EH,A
        MOVW A,#013EH
        MOVW other,A
taskA:  CALL workA
        JMP  taskA
workA:  CALL yield
backA:  RET
taskB:  CALL workB
        JMP  taskB
workB:  CALL yield
backB:  RET
        DB   0,0,0
yield:  MOVW A,other
        XCHW A,SP
        MOVW other,A
        RET`);
