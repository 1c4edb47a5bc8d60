#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "result/files.hpp"
#include "taufold/output.hpp"

// The folder of a result. A hidden manifest there lists its files, so that the next result can tell them from
// the user's. Every failure throws InputError, and leaves the folder as it was.
namespace taufold::output {

inline constexpr const char* document_name = "result.json";
inline constexpr const char* report_name = "report.html";
inline constexpr const char* grid_name = "grid.csv";
/// The blocks of an unfinished sweep. It begins with the sweep's signature, a line.
inline constexpr const char* journal_name = ".sweep-journal";
/// The signature of the finished sweep whose files are in the folder.
inline constexpr const char* signature_name = ".sweep-signature";

/// Throws if a new result could not be written, as far as that can be told without it. A sweep in the folder
/// is in the way, unless it has this `signature`.
void require_room(const std::filesystem::path& folder, Overwrite overwrite, std::string_view signature = {});

/// Files that enter a folder together or not at all. They are written to a hidden folder inside it, and
/// renamed once all are complete, by one process at a time.
class StagedFiles {
 public:
  /// Makes the folder if need be.
  explicit StagedFiles(std::filesystem::path folder);
  ~StagedFiles();
  StagedFiles(const StagedFiles&) = delete;
  StagedFiles& operator=(const StagedFiles&) = delete;

  /// Appends to the file of this name, so a large file can be written in pieces, with no other file between.
  void add(const std::string& name, std::string_view content);
  TextSink sink(const std::string& name);

  /// Moves the files in as the folder's result, and removes the unedited rest of the earlier one. `signature`
  /// is as for require_room.
  void commit_as_result(Overwrite overwrite, std::string_view signature = {});
  /// Moves them in beside the folder's result, over its files or earlier figures of the same names.
  void commit_as_figures(Overwrite overwrite);
  /// Moves them in over whatever files have their names.
  void commit();

 private:
  void finish_file();
  void sync_file(const std::string& name) const;

  std::filesystem::path folder_;
  std::filesystem::path stage_;
  std::vector<std::string> names_;
  std::map<std::string, std::string> digests_;  ///< Of the finished files.

  results::Descriptor file_;  ///< The last of the names, while it is being written.
  std::int64_t size_ = 0;
  results::Digest digest_;
};

}  // namespace taufold::output
