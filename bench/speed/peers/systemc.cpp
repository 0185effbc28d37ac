// The ripple counter and the ping-pong of ../kernel-work.ts. Prints a sample, or fails if a result is wrong.
#include <chrono>
#include <systemc>
using namespace sc_core;

static long activations;

SC_MODULE(Stage) {
  sc_in<bool> input;
  sc_signal<bool> q;

  SC_CTOR(Stage) {
    SC_METHOD(toggle);
    sensitive << input.neg();
    dont_initialize();
  }

  void toggle() {
    activations++;
    q.write(!q.read());
  }
};

SC_MODULE(PingPong) {
  sc_event ping, pong;

  SC_CTOR(PingPong) {
    SC_THREAD(serve);
    SC_THREAD(answer);
  }

  void serve() {
    for (;; activations += 2) {
      wait(10, SC_NS);
      ping.notify(SC_ZERO_TIME);
      wait(pong);
    }
  }

  void answer() {
    for (;; activations++) {
      wait(ping);
      pong.notify(SC_ZERO_TIME);
    }
  }
};

// One nanosecond more, because sc_start leaves out what happens at the very end.
static void run_periods(long periods) {
  auto start = std::chrono::steady_clock::now();
  sc_start(10.0 * periods + 1, SC_NS);
  std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  printf("{\"work\":%ld,\"seconds\":%f}\n", activations, seconds.count());
}

static bool ripple_counter(long periods) {
  sc_clock clock("clock", 10, SC_NS, 0.5, 5, SC_NS, true);
  sc_vector<Stage> stages("stage", 20);
  for (int bit = 0; bit < 20; bit++) {
    if (bit == 0) stages[bit].input(clock);
    else stages[bit].input(stages[bit - 1].q);
  }
  run_periods(periods);
  long count = 0;
  for (int bit = 0; bit < 20; bit++) count |= long(stages[bit].q.read()) << bit;
  return count == periods % (1 << 20);
}

static bool ping_pong(long periods) {
  PingPong players("players");
  run_periods(periods);
  return activations == 3 * periods;
}

int sc_main(int argc, char **argv) {
  return (std::string(argv[1]) == "ripple" ? ripple_counter(3000000) : ping_pong(2000000)) ? 0 : 1;
}
