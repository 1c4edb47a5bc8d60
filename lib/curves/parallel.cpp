#include "curves/parallel.hpp"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "result/threads.hpp"

namespace taufold::curves {

int thread_count(int requested) {
  if (requested == 1 || !results::may_use_threads()) return 1;
  const int cores = tbb::info::default_concurrency();
  return requested > 0 ? std::min(requested, cores) : cores;
}

void parallel_for(int count, int threads, const std::function<void(int)>& task) {
  if (count <= 1 || thread_count(threads) == 1) {
    for (int index = 0; index < count; ++index) task(index);
    return;
  }
  tbb::task_arena(thread_count(threads)).execute([&] {
    tbb::parallel_for(0, count, task, tbb::simple_partitioner());
  });
}

}  // namespace taufold::curves
