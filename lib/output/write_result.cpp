#include "output/csv.hpp"
#include "output/folder.hpp"
#include "output/report/report.hpp"
#include "taufold/figures.hpp"
#include "taufold/output.hpp"

namespace taufold {

void write_result(const Result& result, const std::filesystem::path& folder, Overwrite overwrite) {
  check_writable(folder, overwrite);
  output::StagedFiles files(folder);
  const std::string json = to_json(result);
  output::add_csv_files(files, result);
  for (const FigureFile& figure : draw_figures(result)) files.add(figure.name, figure.content);
  files.add(output::report_name, output::make_report(result, json));
  // Last, so that whoever finds the new document also finds the other files.
  files.add(output::document_name, json);
  files.commit_as_result(overwrite);
}

void check_writable(const std::filesystem::path& folder, Overwrite overwrite) {
  output::require_room(folder, overwrite);
}

}  // namespace taufold
