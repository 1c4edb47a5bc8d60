// The document and the CSV file of a sweep. Blocks are put into text in parallel.
#include <algorithm>
#include <cmath>
#include <utility>

#include "output/csv.hpp"
#include "output/document.hpp"
#include "output/report/report.hpp"
#include "output/sweep/sweep_output.hpp"
#include "output/sweep/sweep_view.hpp"
#include "result/sweep/in_order.hpp"

namespace taufold::output {
namespace {

struct WritingCancelled : std::exception {};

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
      text_.append(notation_.quote)
          .append(sweep::status_text(static_cast<unsigned>(value)))
          .append(notation_.quote);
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
void stream_pieces(sweep::Cell count, int threads, const TextSink& sink,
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

void write_csv(const sweep::SweptCells& swept, const TextSink& sink) {
  const auto columns = sweep_columns(swept);
  std::string heading;
  for (const std::string& name : headings(columns)) heading += csv_text(name) + ',';
  heading.back() = '\n';
  sink(heading);
  stream_pieces(swept.blocks->block_count(), swept.threads, sink, [&](sweep::Cell index) {
    const sweep::CellBlock block = swept.blocks->read(index);
    std::vector<ColumnText> formats;
    formats.reserve(columns.size());
    for (const SweepColumn& column : columns) formats.emplace_back(swept.grid, column, csv_notation);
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

}  // namespace

void write_sweep_json(const sweep::SweptCells& swept, const TextSink& sink) {
  const auto columns = sweep_columns(swept);
  const auto frame = document_frame(swept.header, swept.grid, columns);
  // For each column, its part of the frame and then each block.
  const sweep::Cell parts = swept.blocks->block_count() + 1;
  stream_pieces(std::ssize(columns) * parts + 1, swept.threads, sink, [&](sweep::Cell index) {
    const sweep::Cell block = index % parts - 1;
    if (block < 0) return frame[index / parts];
    const SweepColumn& column = columns[index / parts];
    ColumnText format(swept.grid, column, json_notation);
    std::string text;
    for (const double stored : swept.blocks->read_column(block, column.source)) {
      if (block > 0 || !text.empty()) text += ',';
      text += format(stored);
    }
    return text;
  });
}

bool write_sweep_files(const sweep::SweptCells& swept, const std::filesystem::path& folder,
                       Overwrite overwrite, const std::function<bool()>& cancelled) {
  const auto stop_if_cancelled = [&] {
    if (cancelled && cancelled()) throw WritingCancelled();
  };
  StagedFiles files(folder);
  const auto sink = [&](const char* name) {
    return [&, name](std::string_view text) {
      stop_if_cancelled();
      files.add(name, text);
    };
  };
  try {
    write_csv(swept, sink(grid_name));
    const Picture picture(swept, {}, stop_if_cancelled);
    for (const FigureFile& figure : picture.draw({})) files.add(figure.name, figure.content);
    files.add(report_name, make_report(swept.header, sweep_view(swept, picture)));
    write_sweep_json(swept, sink(document_name));
  } catch (const WritingCancelled&) {
    return false;
  }
  files.add(signature_name, swept.signature);
  // A part of a sweep must not take the place of the whole, or of its journal.
  files.commit_as_result(overwrite, swept.cancelled ? "" : swept.signature);
  return true;
}

}  // namespace taufold::output
