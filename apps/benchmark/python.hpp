#pragma once

#include "apps/benchmark/jobs.hpp"

namespace taufold::benchmark {

/// What the Python package adds to the library. Each is timed within its process. None if the package is not
/// built.
std::vector<Job> python_jobs();

}  // namespace taufold::benchmark
