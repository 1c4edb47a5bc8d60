#include "sweep/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "curves/parallel.hpp"
#include "result/sweep/in_order.hpp"
#include "sweep/worker.hpp"

namespace taufold::sweep {

Sweep::Sweep(const Model& model, Grid grid, const Settings& settings, Options options)
    : plan_(std::make_unique<const Plan>(model, std::move(grid), settings, std::move(options))) {}
Sweep::~Sweep() = default;

const Grid& Sweep::grid() const { return plan_->grid; }
const Layout& Sweep::layout() const { return plan_->layout; }
const Result& Sweep::header() const { return plan_->header; }
std::uint64_t Sweep::fingerprint() const { return plan_->fingerprint; }
std::string Sweep::signature() const { return fmt::format("taufold sweep 1 {:016x}\n", fingerprint()); }
Cell Sweep::block_count() const { return (plan_->grid.size() + plan_->block_size - 1) / plan_->block_size; }

bool Sweep::compute(Cell first, Cell stride, const std::function<void(const CellBlock&)>& take) const {
  const Cell count = std::max<Cell>(block_count() - first + stride - 1, 0) / stride;
  return in_order(count, curves::thread_count(plan_->options.threads),
                  [&](Cell turn) -> std::function<void()> {
                    if (plan_->cancelled()) return {};
                    const Cell cell = (first + turn * stride) * plan_->block_size;
                    CellBlock block =
                        Worker(*plan_).compute(cell, std::min(plan_->block_size, plan_->grid.size() - cell));
                    if (plan_->cancelled()) return {};
                    return [&take, finished = std::move(block)] { take(finished); };
                  });
}

}  // namespace taufold::sweep
