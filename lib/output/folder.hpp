#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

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

/// Throws if no file can be made in the folder, or the folder cannot be made. Changes nothing.
void require_access(const std::filesystem::path& folder);

/// Throws if a new result could not be written, as far as that can be told without it. A sweep in the folder
/// is in the way, unless it has this `signature`.
void require_room(const std::filesystem::path& folder, Overwrite overwrite, std::string_view signature = {});

/// Removes what the StagedFiles of a killed program have left.
void remove_stages(const std::filesystem::path& folder);

/// Files that enter a folder together or not at all. They are written to a hidden folder inside it, and
/// renamed once all are complete.
class StagedFiles {
 public:
  /// Makes the folder if need be.
  explicit StagedFiles(std::filesystem::path folder);
  ~StagedFiles();
  StagedFiles(const StagedFiles&) = delete;
  StagedFiles& operator=(const StagedFiles&) = delete;

  /// Appends to the file of this name, so a large file can be written in pieces.
  void add(const std::string& name, std::string_view content);

  /// Moves the files in as the folder's result, and removes the unedited rest of the earlier one.
  void commit_as_result(Overwrite overwrite);
  /// Moves them in over whatever files have their names.
  void commit();

 private:
  std::filesystem::path folder_;
  std::filesystem::path stage_;
  std::vector<std::string> names_;
};

}  // namespace taufold::output
