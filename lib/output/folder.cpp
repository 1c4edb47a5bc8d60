#include "output/folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <map>

#include "result/files.hpp"

namespace taufold::output {
namespace {

namespace fs = std::filesystem;

constexpr const char* manifest_name = ".taufold-files";
constexpr std::string_view stage_prefix = ".taufold-stage-";

bool is_there(const fs::path& path) {
  std::error_code absent;
  return fs::exists(fs::symlink_status(path, absent));
}

/// The digests of the files of a result, by name. On disk, a line each: digest, name.
using Manifest = std::map<std::string, std::string>;

Manifest read_manifest(const fs::path& folder) {
  Manifest manifest;
  std::ifstream file(folder / manifest_name);
  for (std::string digest, name; file >> digest >> std::ws && std::getline(file, name);) {
    if (fs::path(name).filename() == name) manifest[name] = digest;
  }
  return manifest;
}

/// Throws if a file that belongs to no earlier result has the name. A result that was copied without its
/// manifest owns every name.
void require_replaceable(const fs::path& folder, const Manifest& earlier, const std::string& name) {
  const bool owned = name == document_name || earlier.contains(name) ||
                     (earlier.empty() && is_there(folder / document_name));
  if (owned || !is_there(folder / name)) return;
  throw InputError(
      fmt::format("error: '{}' is in the way, and is no part of an earlier result; move it, choose another "
                  "folder, or use `overwrite` to replace it",
                  (folder / name).string()));
}

/// Makes a hidden folder with a new name inside `parent`, on behalf of `folder`.
fs::path make_stage(const fs::path& parent, const fs::path& folder) {
  std::string name = (parent / stage_prefix).string() + "XXXXXX";
  if (mkdtemp(name.data()) == nullptr) results::fail_to("write to the folder", folder);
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
        fmt::format("error: '{}' holds {} sweep{}; choose another folder, or use `overwrite` to discard it",
                    folder.string(), unfinished.empty() ? "a" : "an unfinished",
                    signature.empty() ? "" : " of a different model, grid or settings"));
  }
  if (!signature.empty() && overwrite == Overwrite::no)
    require_replaceable(folder, read_manifest(folder), grid_name);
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
  if (error) results::fail_to("make the folder", folder_, error);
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
  if (!file) results::fail_to("write", folder_ / name);
}

void StagedFiles::commit_as_result(Overwrite overwrite) {
  Manifest earlier = read_manifest(folder_);
  std::string manifest;
  for (const std::string& name : names_) {
    const auto digest = results::digest_of(stage_ / name);
    if (!digest) results::fail_to("write", folder_ / name);
    // A program that was killed among its renames leaves files that are in no manifest.
    if (overwrite == Overwrite::no && !earlier.contains(name) && results::digest_of(folder_ / name) != digest)
      require_replaceable(folder_, earlier, name);
    manifest += fmt::format("{} {}\n", *digest, name);
  }
  for (const std::string& name : names_) earlier.erase(name);
  add(manifest_name, manifest);
  commit();
  std::error_code ignored;
  for (const auto& [name, digest] : earlier) {
    if (results::digest_of(folder_ / name) == digest) fs::remove(folder_ / name, ignored);
  }
  fs::remove(folder_ / journal_name, ignored);
}

void StagedFiles::commit() {
  for (const std::string& name : names_) {
    std::error_code absent;
    if (fs::is_directory(fs::symlink_status(folder_ / name, absent)))
      results::fail_to("write", folder_ / name, std::make_error_code(std::errc::is_a_directory));
  }
  for (const std::string& name : names_) {
    std::error_code error;
    fs::rename(stage_ / name, folder_ / name, error);
    if (error) results::fail_to("write", folder_ / name, error);
  }
}

}  // namespace taufold::output
