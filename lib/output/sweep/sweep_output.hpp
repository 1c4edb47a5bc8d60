#pragma once

#include "result/sweep/swept_cells.hpp"
#include "taufold/output.hpp"

// The output of a sweep. It is streamed, so none of it need fit in memory.
namespace taufold::output {

void write_sweep_json(const sweep::SweptCells& swept, const TextSink& sink);

/// result.json, grid.csv, the figures and the report. A journal leaves the folder. False if it was cancelled,
/// and then nothing has changed.
bool write_sweep_files(const sweep::SweptCells& swept, const std::filesystem::path& folder,
                       Overwrite overwrite, const std::function<bool()>& cancelled = {});

/// The rows, or for a large sweep the number of cells with each outcome.
std::string sweep_table(const sweep::SweptCells& swept);

}  // namespace taufold::output
