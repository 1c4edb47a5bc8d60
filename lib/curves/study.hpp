#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <set>
#include <span>

#include "curves/ranges.hpp"
#include "model/system/system.hpp"
#include "result/building.hpp"
#include "taufold/options.hpp"

namespace taufold::curves {

/// A value at which to mark every branch.
struct Mark {
  int parameter;
  double value;
};

/// What was asked, checked and with its names resolved. Shared, read-only, by all threads of a computation.
class Study {
 public:
  /// Throws InputError.
  Study(const Model& model, const DiagramSettings& settings, const Options& options);

  Model model;
  DiagramSettings settings;  ///< With the ranges named as the model spells them.
  Options options;
  model::System system;            ///< Its free parameters are the ranges.
  std::vector<double> own_values;  ///< What the model, or --set, gives the varied parameters.
  std::vector<Range> core;         ///< Of each range; see core_of. In two parameters it is the whole range.
  std::vector<Mark> marks;
  std::vector<int> watched;  ///< Indices into system.aux.

  /// The system whose equilibria are sought: a forced one is averaged for that.
  const model::System& steady_system() const { return averaged_ ? *averaged_ : system; }

  bool is_marked(int parameter, double value) const { return marked_.contains({parameter, value}); }

  /// A large system gets a cheaper search, fewer cuts, and its leading roots alone.
  bool is_large() const;

  /// The size of a varied parameter for measuring steps, at a value.
  double scale(int parameter, double value) const {
    return parameter_scale(settings.vary[parameter], core[parameter], value);
  }

  /// A limit on work, as `effort` has multiplied it.
  std::int64_t allowance(std::int64_t usual) const {
    return static_cast<std::int64_t>(settings.effort * static_cast<double>(usual));
  }

  bool cancelled() const { return options.cancelled && options.cancelled(); }
  void report(std::string_view task, std::optional<double> fraction = {}) const;

  /// Runs task(0) ... task(count - 1) on the threads that the options allow.
  void in_parallel(int count, const std::function<void(int)>& task) const;

  /// The system's own states at a solution of the result.
  std::vector<double> system_state(const Solution& solution) const;

  /// "k1 = 2.5, k2 = 1", for messages.
  std::string describe(std::span<const double> parameters) const;

 private:
  std::optional<model::System> averaged_;
  std::set<std::pair<int, double>> marked_;
  mutable std::mutex progress_mutex_;
};

/// Gives the branch the next id, and warns if it stalled or reached a limit. Returns the id.
int add_branch(const Study& study, Result& result, Branch branch);

/// Says that the result is incomplete, if the caller has stopped the computation.
void warn_if_cancelled(const Study& study, Result& result);

}  // namespace taufold::curves
