#pragma once

#include <functional>

#include "curves/study.hpp"

namespace taufold {

/// The diagram of a system whose integrals stand as sums over discrete lags on its cycles. Where a finer sum
/// differs by more than the cycles' tolerance, it is computed again with more terms, or there is a warning.
/// See docs/methods/distributed-delays.md.
Result with_sums_refined(curves::Study& study, const std::function<Result()>& compute);

}  // namespace taufold
