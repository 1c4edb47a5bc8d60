#pragma once

#include <memory>
#include <vector>

#include <taufold/diagram.hpp>
#include "apps/cli/command.hpp"
#include "apps/cli/printing.hpp"
#include "apps/cli/progress.hpp"

namespace taufold::app {

/// MODEL, then a command's own options, then --set, --start, --out, --overwrite, --json and --threads.
std::vector<Option> job_options(std::vector<Option> own);

/// A command that computes one result and delivers it. `own` is as for job_options.
Command computing_command(std::string name, std::string summary, std::vector<std::string> examples,
                          std::vector<Option> own, const Computation& compute);

/// Reads --set, --start and --threads. A named set changes the model.
Options read_options(const Arguments& arguments, Model& model);

/// What the commands that compute from a model share. Making one reads the model and the options of
/// job_options. After catch_interruptions, Ctrl-C cancels.
class Job {
 public:
  explicit Job(const Arguments& arguments);

  const Model& model() const { return model_; }
  /// With progress and cancellation connected.
  const Options& options() const { return options_; }

  /// Prints and writes the result as asked, and shows its warnings.
  Status deliver(const Result& result) const;
  /// The last step of deliver, for a command that writes its own output.
  Status conclude(const std::vector<std::string>& warnings) const;
  /// To be called before printing anything.
  void clear_progress() const { progress_->clear(); }

 private:
  Model model_;
  Options options_;
  std::optional<std::string> folder_;
  Overwrite overwrite_;
  bool json_;
  std::unique_ptr<ProgressLine> progress_ = std::make_unique<ProgressLine>();
};

}  // namespace taufold::app
