#include "result/threads.hpp"

#include <unistd.h>

#include <atomic>

namespace taufold::results {

bool may_use_threads() {
  static std::atomic<pid_t> first_user = 0;
  pid_t user = 0;
  return first_user.compare_exchange_strong(user, getpid()) || user == getpid();
}

}  // namespace taufold::results
