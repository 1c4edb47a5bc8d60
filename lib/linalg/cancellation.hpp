#pragma once

#include <cstdint>
#include <functional>

namespace taufold::linalg {

/// Runs a task, and abandons it inside any long factorisation or iteration once `cancelled` is true. False if
/// it was abandoned; that is by an exception, so nothing half computed is returned to the task.
bool unless_cancelled(const std::function<bool()>& cancelled, const std::function<void()>& task);

/// Marks a place where this thread's task may be abandoned, after about this many arithmetic operations.
void cancellation_point(std::int64_t operations);

}  // namespace taufold::linalg
