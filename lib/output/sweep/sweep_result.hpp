#pragma once

#include <functional>
#include <map>
#include <string_view>

#include "output/sweep/journal.hpp"
#include "output/sweep/outcome.hpp"

namespace taufold::output {

/// The cells in a journal, as a result. All its output is streamed, so none of it need fit in memory.
class SweepResult {
 public:
  /// The journal may hold only the first blocks, and then there is a warning.
  SweepResult(const sweep::Sweep& sweep, Journal& journal, const std::vector<std::string>& notes,
              int threads);

  const std::vector<std::string>& warnings() const { return header_.warnings; }

  using Sink = std::function<void(std::string_view)>;
  void write_json(const Sink& sink) const;
  /// result.json, grid.csv, the figures and the report. The journal leaves the folder.
  void write_files(const std::filesystem::path& folder) const;

  /// The rows, or for a large sweep the number of cells with each outcome.
  std::string table() const;

 private:
  void write_csv(const Sink& sink) const;
  void count_cells();
  void add_warnings();
  std::string list_rows() const;
  std::string list_outcomes() const;

  struct Occurrences {
    sweep::Cell cells = 0;
    sweep::Cell first = 0;
  };

  const sweep::Sweep& sweep_;
  Journal& journal_;
  int threads_;
  Result header_;
  sweep::Cell cells_ = 0;
  sweep::Cell rows_ = 0;
  std::map<Outcome, sweep::Cell> outcomes_;
  std::array<Occurrences, sweep::remark_texts.size()> remarks_{};
};

}  // namespace taufold::output
