#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "taufold/result.hpp"

namespace taufold {

/// The result document. Its numbers read back exactly; one that is not finite becomes null.
std::string to_json(const Result& result);

/// Takes a long text, piece by piece.
using TextSink = std::function<void(std::string_view)>;

/// The same document, without holding it in memory.
void write_json(const Result& result, const TextSink& sink);

/// The inverse of to_json. `name` stands for the file in messages. Both throw InputError.
Result from_json(std::string_view json, const std::string& name = "result");
Result read_result(const std::filesystem::path& path);

/// A short summary for people to read, with the notes but not the warnings. Its layout may change.
std::string to_table(const Result& result);

/// The special points, or the equilibria, as tables to \input into a LaTeX document. They need no package,
/// and are divided to fit the page of a plain article. Throws InputError for a simulation or a sweep.
std::string to_latex_table(const Result& result);

/// Whether a new result may replace a sweep, and files that are no part of an earlier result.
enum class Overwrite { no, yes };

/// Writes the document, the CSV files, the figures and the report into a folder, which is made if need be.
/// They replace an earlier result there. On failure, throws
/// InputError and leaves the folder as it was.
void write_result(const Result& result, const std::filesystem::path& folder,
                  Overwrite overwrite = Overwrite::no);

/// The same, but soon after `cancelled` turns true it draws no more figures. False if that left out the
/// report, and maybe figures.
bool write_result(const Result& result, const std::filesystem::path& folder, Overwrite overwrite,
                  const std::function<bool()>& cancelled);

/// For use before a long computation: throws the InputError that write_result would, as far as that can be
/// told without the result. Changes nothing.
void check_writable(const std::filesystem::path& folder, Overwrite overwrite = Overwrite::no);

}  // namespace taufold
