#include "result/sweep/in_order.hpp"

#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <atomic>

#include "result/threads.hpp"

namespace taufold::sweep {

bool in_order(Cell count, int threads, const std::function<std::function<void()>(Cell)>& make) {
  using Delivery = std::function<void()>;
  std::atomic<bool> going = true;
  const auto deliver = [&](const Delivery& delivery) {
    if (!delivery) going = false;
    if (going) delivery();
  };
  Cell next = 0;
  if (threads == 1 || count == 1 || !results::may_use_threads()) {
    while (next < count && going) deliver(make(next++));
    return going;
  }
  const auto issue = [&](tbb::flow_control& control) {
    if (next >= count || !going) control.stop();
    return next++;
  };
  tbb::task_arena(threads).execute([&] {
    tbb::parallel_pipeline(4 * static_cast<std::size_t>(threads),
                           tbb::make_filter<void, Cell>(tbb::filter_mode::serial_in_order, issue) &
                               tbb::make_filter<Cell, Delivery>(tbb::filter_mode::parallel, make) &
                               tbb::make_filter<Delivery, void>(tbb::filter_mode::serial_in_order, deliver));
  });
  return going;
}

}  // namespace taufold::sweep
