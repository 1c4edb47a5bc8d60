// The document and the CSV file of a sweep. Blocks are put into text in parallel.
#include <algorithm>
#include <cmath>
#include <utility>

#include "output/csv.hpp"
#include "output/document.hpp"
#include "output/report/report.hpp"
#include "output/sweep/sweep_result.hpp"
#include "output/sweep/sweep_view.hpp"
#include "sweep/in_order.hpp"

namespace taufold::output {
namespace {

constexpr std::size_t piece_bytes = 1 << 20;

struct Notation {
  std::string_view missing;
  std::string_view quote;
};
constexpr Notation json_notation{"null", "\""};
constexpr Notation csv_notation{"", ""};

/// The values of a column as text. Most repeat the one before, so the last is kept.
class ColumnText {
 public:
  ColumnText(const sweep::Grid& grid, const SweepColumn& column, const Notation& notation)
      : grid_(grid), column_(column), notation_(notation) {}

  const std::string& operator()(double stored) {
    const double value = column_.value(grid_, stored);
    if (value == last_) return text_;
    last_ = value;
    text_.clear();
    if (column_.source == sweep::Layout::status) {
      text_.append(notation_.quote).append(status_text(static_cast<unsigned>(value))).append(notation_.quote);
    } else if (std::isfinite(value)) {
      append_number(text_, value);
    } else {
      text_ = notation_.missing;
    }
    return text_;
  }

 private:
  const sweep::Grid& grid_;
  const SweepColumn& column_;
  const Notation& notation_;
  double last_ = std::nan("");
  std::string text_;
};

/// Passes make(0) ... make(count - 1) to the sink, in pieces of a good size.
void stream_pieces(sweep::Cell count, int threads, const SweepResult::Sink& sink,
                   const std::function<std::string(sweep::Cell)>& make) {
  std::string pending;
  sweep::in_order(count, threads, [&](sweep::Cell index) -> std::function<void()> {
    return [&, text = make(index)] {
      pending += text;
      if (pending.size() < piece_bytes) return;
      sink(pending);
      pending.clear();
    };
  });
  sink(pending);
}

/// The document, cut at the place of each column's values.
std::vector<std::string> document_frame(const Result& header, const sweep::Grid& grid,
                                        const std::vector<SweepColumn>& columns) {
  std::vector<std::string> frame;
  std::string text;
  JsonWriter json(text);
  write_members(json.open('{'), header);
  json.line().key("shape").open('[');
  for (const sweep::Cell count : grid.shape()) json.number(static_cast<double>(count));
  json.close(']').line().key("grid").open('{');
  if (header.states.empty()) json.key("state").open('{').close('}');
  std::string group;
  for (const SweepColumn& column : columns) {
    if (column.group != group && !group.empty()) json.close('}');
    if (column.group != group && !column.group.empty()) json.line().key(column.group).open('{');
    group = column.group;
    json.line().key(column.name).open('[');
    frame.push_back(std::exchange(text, {}));
    json.close(']');
  }
  json.close('}').close('}');
  frame.push_back(text + '\n');
  return frame;
}

}  // namespace

void SweepResult::write_json(const Sink& sink) const {
  const auto columns = sweep_columns(sweep_);
  const auto frame = document_frame(header_, sweep_.grid(), columns);
  // For each column, its part of the frame and then each block.
  const sweep::Cell parts = journal_.block_count() + 1;
  stream_pieces(std::ssize(columns) * parts + 1, threads_, sink, [&](sweep::Cell index) {
    const sweep::Cell block = index % parts - 1;
    if (block < 0) return frame[index / parts];
    const SweepColumn& column = columns[index / parts];
    ColumnText format(sweep_.grid(), column, json_notation);
    std::string text;
    for (const double stored : journal_.read_column(block, column.source)) {
      if (block > 0 || !text.empty()) text += ',';
      text += format(stored);
    }
    return text;
  });
}

void SweepResult::write_csv(const Sink& sink) const {
  const auto columns = sweep_columns(sweep_);
  std::string heading;
  for (const std::string& name : headings(columns)) heading += csv_text(name) + ',';
  heading.back() = '\n';
  sink(heading);
  stream_pieces(journal_.block_count(), threads_, sink, [&](sweep::Cell index) {
    const sweep::CellBlock block = journal_.read(index);
    std::vector<ColumnText> formats;
    formats.reserve(columns.size());
    for (const SweepColumn& column : columns) formats.emplace_back(sweep_.grid(), column, csv_notation);
    std::string text;
    for (std::size_t row = 0, rows = block.rows(); row < rows; ++row) {
      for (std::size_t c = 0; c < columns.size(); ++c) {
        text += formats[c](block.values[columns[c].source * rows + row]);
        text += ',';
      }
      text.back() = '\n';
    }
    return text;
  });
}

void SweepResult::write_files(const std::filesystem::path& folder) const {
  StagedFiles files(folder);
  write_csv([&](std::string_view text) { files.add(grid_name, text); });
  const Picture picture(sweep_, journal_);
  for (const File& figure : picture.draw({})) files.add(figure.name, figure.content);
  files.add(report_name, make_report(header_, to_json(header_), sweep_view(sweep_, picture)));
  write_json([&](std::string_view text) { files.add(document_name, text); });
  journal_.commit(files);
}

}  // namespace taufold::output
