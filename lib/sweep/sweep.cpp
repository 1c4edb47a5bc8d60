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

int Sweep::slices_for(int processes) const {
  return static_cast<int>(std::clamp<Cell>((processes + block_count() - 1) / block_count(), 1, plan_->runs));
}

bool Sweep::compute(Cell first, Cell stride, const std::function<void(const CellBlock&)>& take,
                    int slices) const {
  const Cell count = std::max<Cell>(block_count() * slices - first + stride - 1, 0) / stride;
  const auto run_at = [&](Cell part) { return static_cast<int>(plan_->runs * part / slices); };
  const auto make = [&](Cell turn) -> std::function<void()> {
    if (plan_->cancelled()) return {};
    const Cell slice = first + turn * stride;
    CellBlock rows =
        Worker(*plan_).compute(slice / slices, run_at(slice % slices), run_at(slice % slices + 1));
    if (plan_->cancelled()) return {};
    return [&take, finished = std::move(rows)] { take(finished); };
  };
  return in_order(count, curves::thread_count(plan_->options.threads), make);
}

}  // namespace taufold::sweep
