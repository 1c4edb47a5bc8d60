#include "output/folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <map>

#include "output/files.hpp"

namespace taufold::output {
namespace {

namespace fs = std::filesystem;

constexpr const char* manifest_name = ".taufold-files";
constexpr std::string_view stage_prefix = ".taufold-stage-";

bool is_there(const fs::path& path) {
  std::error_code absent;
  return fs::exists(fs::symlink_status(path, absent));
}

/// The files that taufold wrote in a folder. On disk, a line each: role, digest, name.
class Manifest {
 public:
  static constexpr const char* result_role = "result";
  static constexpr const char* figure_role = "figure";

  explicit Manifest(fs::path folder) : folder_(std::move(folder)) {
    std::ifstream file(folder_ / manifest_name);
    Entry entry;
    for (std::string name; file >> entry.role >> entry.digest >> std::ws && std::getline(file, name);) {
      if (fs::path(name).filename() == name && is_there(folder_ / name)) entries_[name] = entry;
    }
  }

  /// Throws unless the name is free, or its file may be replaced. One with the new digest already loses
  /// nothing by that; a program that was killed among its renames leaves such files.
  void require_replaceable(const std::string& name, Overwrite overwrite,
                           const std::string& new_digest) const {
    const fs::path path = folder_ / name;
    if (!is_there(path)) return;
    const auto digest = digest_of(path);
    if (digest == new_digest) return;
    const auto entry = entries_.find(name);
    if (entry == entries_.end() || !digest) {
      throw InputError(fmt::format(
          "error: '{}' is in the way, and taufold did not write it there; move it, or choose another folder",
          path.string()));
    }
    if (digest != entry->second.digest && overwrite == Overwrite::no) {
      throw InputError(fmt::format(
          "error: '{}' has been changed since taufold wrote it; move it, choose another folder, or "
          "give --overwrite to replace it",
          path.string()));
    }
  }

  /// Enters the staged files, if they may replace what has their names. A file of the result stays one.
  void admit(const fs::path& stage, const std::vector<std::string>& names, const char* role,
             Overwrite overwrite) {
    for (const std::string& name : names) {
      const auto digest = digest_of(stage / name);
      if (!digest) fail_to("write", folder_ / name);
      require_replaceable(name, overwrite, *digest);
      Entry& entry = entries_[name];
      entry = {entry.role == result_role ? result_role : role, *digest};
    }
  }

  /// Strikes out and returns the unedited files of the result, but for those that are to be `kept`.
  std::vector<std::string> take_stale(const std::vector<std::string>& kept) {
    std::vector<std::string> stale;
    for (const auto& [name, entry] : entries_) {
      if (entry.role != result_role || std::ranges::count(kept, name) > 0) continue;
      if (digest_of(folder_ / name) == entry.digest) stale.push_back(name);
    }
    for (const std::string& name : stale) entries_.erase(name);
    return stale;
  }

  std::string text() const {
    std::string lines;
    for (const auto& [name, entry] : entries_)
      lines += fmt::format("{} {} {}\n", entry.role, entry.digest, name);
    return lines;
  }

 private:
  struct Entry {
    std::string role;
    std::string digest;
  };

  fs::path folder_;
  std::map<std::string, Entry> entries_;
};

/// Makes a hidden folder with a new name inside `parent`, on behalf of `folder`.
fs::path make_stage(const fs::path& parent, const fs::path& folder) {
  std::string name = (parent / stage_prefix).string() + "XXXXXX";
  if (mkdtemp(name.data()) == nullptr) fail_to("write to the folder", folder);
  return name;
}

/// The first line, with its end. Empty if there is no whole line.
std::string signature_in(const fs::path& path) {
  std::ifstream file(path);
  std::string line;
  return std::getline(file, line) && !file.eof() ? line + '\n' : "";
}

}  // namespace

void require_access(const fs::path& folder) {
  fs::path existing = folder;
  while (existing.has_relative_path() && !is_there(existing)) existing = existing.parent_path();
  std::error_code ignored;
  fs::remove(make_stage(existing, folder), ignored);
}

void require_room(const fs::path& folder, Overwrite overwrite, std::string_view signature) {
  require_access(folder);
  // An unfinished sweep is the later of the two. It was given room when it began.
  const std::string unfinished = signature_in(folder / journal_name);
  if (!unfinished.empty() && unfinished == signature) return;
  const bool has_cells = is_there(folder / document_name) || is_there(folder / grid_name);
  const std::string held =
      unfinished.empty() && has_cells ? signature_in(folder / signature_name) : unfinished;
  if (!held.empty() && held != signature && overwrite == Overwrite::no) {
    throw InputError(
        fmt::format("error: '{}' holds {} sweep{}; choose another folder, or give --overwrite to discard it",
                    folder.string(), unfinished.empty() ? "a" : "an unfinished",
                    signature.empty() ? "" : " of a different model, grid or settings"));
  }
  const Manifest manifest(folder);
  for (const char* name : {document_name, report_name}) manifest.require_replaceable(name, overwrite, "");
  if (!signature.empty()) manifest.require_replaceable(grid_name, overwrite, "");
}

void remove_stages(const fs::path& folder) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().filename().string().starts_with(stage_prefix) && entry.is_directory(ignored))
      fs::remove_all(entry.path(), ignored);
  }
}

StagedFiles::StagedFiles(fs::path folder) : folder_(folder.empty() ? "." : std::move(folder)) {
  std::error_code error;
  fs::create_directories(folder_, error);
  if (error) fail_to("make the folder", folder_, error);
  stage_ = make_stage(folder_, folder_);
}

StagedFiles::~StagedFiles() {
  std::error_code ignored;
  fs::remove_all(stage_, ignored);
}

void StagedFiles::add(const std::string& name, std::string_view content) {
  if (std::ranges::count(names_, name) == 0) names_.push_back(name);
  std::ofstream file(stage_ / name, std::ios::binary | std::ios::app);
  file << content;
  file.close();
  if (!file) fail_to("write", folder_ / name);
}

void StagedFiles::commit_as_result(Overwrite overwrite) {
  Manifest manifest(folder_);
  manifest.admit(stage_, names_, Manifest::result_role, overwrite);
  const std::vector<std::string> stale = manifest.take_stale(names_);
  add(manifest_name, manifest.text());
  commit_as_named();
  std::error_code ignored;
  for (const std::string& name : stale) fs::remove(folder_ / name, ignored);
  fs::remove(folder_ / journal_name, ignored);
}

void StagedFiles::commit_as_figures(Overwrite overwrite) {
  Manifest manifest(folder_);
  manifest.admit(stage_, names_, Manifest::figure_role, overwrite);
  add(manifest_name, manifest.text());
  commit_as_named();
}

void StagedFiles::commit_as_named() {
  for (const std::string& name : names_) {
    std::error_code error;
    fs::rename(stage_ / name, folder_ / name, error);
    if (error) fail_to("write", folder_ / name, error);
  }
}

}  // namespace taufold::output
