#pragma once

#include <csignal>

// Ctrl-C and SIGTERM. They end the program at once for as long as it has nothing to lose, as while it reads
// a model and builds its equations.
namespace taufold::app {

/// From now on they make `interrupted` true instead.
void catch_interruptions();
bool interrupted();

/// While it lasts, they wait.
class HeldSignals {
 public:
  HeldSignals();
  ~HeldSignals();
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;

 private:
  sigset_t before_{};
};

}  // namespace taufold::app
