#include <chrono>

#include "output/csv.hpp"
#include "output/figures/figures.hpp"
#include "output/folder.hpp"
#include "output/report/report.hpp"

namespace taufold {
namespace {

/// A cancelled computation still gets the figures that can be drawn in this time.
constexpr std::chrono::milliseconds drawing_after_cancellation{300};

}  // namespace

bool write_result(const Result& result, const std::filesystem::path& folder, Overwrite overwrite,
                  const std::function<bool()>& cancelled) {
  using Clock = std::chrono::steady_clock;
  std::optional<Clock::time_point> deadline;
  const auto out_of_time = [&] {
    if (!deadline && cancelled && cancelled()) deadline = Clock::now() + drawing_after_cancellation;
    return deadline && Clock::now() > *deadline;
  };
  check_writable(folder, overwrite);
  output::StagedFiles files(folder);
  out_of_time();  // The time for the tables counts too.
  output::add_csv_files(files, result);
  const auto add_figure = [&](const FigureFile& figure) { files.add(figure.name, figure.content); };
  const bool drawn =
      !out_of_time() && output::draw_each_figure({&result, 1}, {}, add_figure, out_of_time) && !out_of_time();
  if (drawn) files.add(output::report_name, output::make_report(result));
  // Last, so that whoever finds the new document also finds the other files.
  write_json(result, files.sink(output::document_name));
  files.commit_as_result(overwrite);
  return drawn;
}

void write_result(const Result& result, const std::filesystem::path& folder, Overwrite overwrite) {
  write_result(result, folder, overwrite, {});
}

void check_writable(const std::filesystem::path& folder, Overwrite overwrite) {
  output::require_room(folder, overwrite);
}

}  // namespace taufold
