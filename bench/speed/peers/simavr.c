// Runs the ATmega328P image on standard input for the given number of instructions, with a listener on PB0.
#include <simavr/avr_ioport.h>
#include <simavr/sim_avr.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static long edges;

static void count_edge(avr_irq_t *irq, uint32_t level, void *unused) { edges++; }

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
  long instructions = atol(argv[1]);
  uint8_t image[1024];
  avr_t *avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  avr->frequency = 16000000;
  avr_loadcode(avr, image, fread(image, 1, sizeof image, stdin), 0);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B'), 0), count_edge, NULL);

  for (long n = 0; n < 100000; n++) avr_run(avr);
  avr_cycle_count_t first_cycle = avr->cycle;
  edges = 0;
  double start = now();
  for (long n = 0; n < instructions; n++) avr_run(avr);
  printf("{\"seconds\":%f,\"cycles\":%ld,\"edges\":%ld,\"result\":%d}\n", now() - start,
         (long)(avr->cycle - first_cycle), edges, avr->data[0x100] << 8 | avr->data[0x101]);
}
