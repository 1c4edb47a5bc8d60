#include "output/folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <utility>

#include "output/stage.hpp"

namespace taufold::output {
namespace {

namespace fs = std::filesystem;

constexpr const char* manifest_name = ".taufold-files";
/// The same for figures that were drawn on their own.
constexpr const char* figure_manifest_name = ".taufold-figures";

bool is_there(const fs::path& path) {
  std::error_code absent;
  return fs::exists(fs::symlink_status(path, absent));
}

/// The digests of the files of a result, by name. On disk, a line each: digest, name.
using Manifest = std::map<std::string, std::string>;

Manifest read_manifest(const fs::path& path) {
  Manifest manifest;
  std::ifstream file(path);
  for (std::string digest, name; file >> digest >> std::ws && std::getline(file, name);) {
    if (fs::path(name).filename() == name) manifest[name] = digest;
  }
  return manifest;
}

std::string manifest_text(const Manifest& manifest) {
  std::string text;
  for (const auto& [name, digest] : manifest) text += fmt::format("{} {}\n", digest, name);
  return text;
}

[[noreturn]] void refuse_to_replace(const fs::path& path) {
  throw InputError(
      fmt::format("error: '{}' is in the way, and is no part of an earlier result; move it, choose another "
                  "folder, or use `overwrite` to replace it",
                  path.string()));
}

/// Throws if a file that belongs to no earlier result has the name. A result that was copied without its
/// manifest owns every name.
void require_replaceable(const fs::path& folder, const Manifest& earlier, const std::string& name) {
  const bool owned = name == document_name || earlier.contains(name) ||
                     (earlier.empty() && is_there(folder / document_name));
  if (!owned && is_there(folder / name)) refuse_to_replace(folder / name);
}

/// The first line, with its end. Empty if there is no whole line.
std::string signature_in(const fs::path& path) {
  std::ifstream file(path);
  std::string line;
  return std::getline(file, line) && !file.eof() ? line + '\n' : "";
}

/// Throws if no file can be made in the folder, or the folder cannot be made.
void require_access(const fs::path& folder) {
  fs::path existing = folder;
  while (existing.has_relative_path() && !is_there(existing)) existing = existing.parent_path();
  std::error_code ignored;
  fs::remove(make_stage(existing, folder), ignored);
}

}  // namespace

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
                    signature.empty() ? "" : " of a different model, grid, settings or version"));
  }
  if (!signature.empty() && overwrite == Overwrite::no)
    require_replaceable(folder, read_manifest(folder / manifest_name), grid_name);
}

StagedFiles::StagedFiles(fs::path folder) : folder_(folder.empty() ? "." : std::move(folder)) {
  std::error_code error;
  fs::create_directories(folder_, error);
  if (error) results::fail_to("make the folder", folder_, error);
  remove_abandoned_stages(folder_);
  stage_ = make_stage(folder_, folder_);
}

StagedFiles::~StagedFiles() {
  file_.close();
  std::error_code ignored;
  fs::remove_all(stage_, ignored);
}

void StagedFiles::add(const std::string& name, std::string_view content) {
  if (!file_ || name != names_.back()) {
    finish_file();
    names_.push_back(name);
    file_ = results::Descriptor::open(stage_ / name, O_WRONLY | O_CREAT | O_EXCL);
  }
  if (!file_ || !file_.write_at(size_, std::as_bytes(std::span(content))))
    results::fail_to("write", folder_ / name);
  size_ += std::ssize(content);
  digest_.add(content);
}

TextSink StagedFiles::sink(const std::string& name) {
  return [this, name](std::string_view piece) { add(name, piece); };
}

void StagedFiles::finish_file() {
  if (!file_) return;
  if (!file_.close()) results::fail_to("write", folder_ / names_.back());
  digests_[names_.back()] = std::exchange(digest_, {}).word();
  size_ = 0;
}

void StagedFiles::sync_file(const std::string& name) const {
  if (!results::Descriptor::open(stage_ / name, O_WRONLY).sync()) results::fail_to("write", folder_ / name);
}

void StagedFiles::commit_as_result(Overwrite overwrite, std::string_view signature) {
  finish_file();
  const Manifest own = digests_;
  add(manifest_name, manifest_text(own));
  finish_file();
  // A journal may go only once its files are on the disk. Those of other results can be had again sooner.
  const bool durable = !signature.empty();
  for (const std::string& name : names_) {
    if (durable) sync_file(name);
  }

  const FolderLock lock(stage_);
  // Another process may have come since the caller looked.
  require_room(folder_, overwrite, signature);
  const Manifest earlier = read_manifest(folder_ / manifest_name);
  for (const auto& [name, digest] : own) {
    // A program that was killed among its renames leaves files that are in no manifest.
    if (overwrite == Overwrite::no && !earlier.contains(name) && results::digest_of(folder_ / name) != digest)
      require_replaceable(folder_, earlier, name);
  }
  commit();
  if (durable && !results::Descriptor::open(folder_, O_RDONLY).sync())
    results::fail_to("write to the folder", folder_);
  std::error_code ignored;
  for (const auto& [name, digest] : earlier) {
    if (!own.contains(name) && results::digest_of(folder_ / name) == digest)
      fs::remove(folder_ / name, ignored);
  }
  fs::remove(folder_ / journal_name, ignored);
}

void StagedFiles::commit_as_figures(Overwrite overwrite) {
  finish_file();
  const FolderLock lock(stage_);
  const Manifest result = read_manifest(folder_ / manifest_name);
  Manifest figures = read_manifest(folder_ / figure_manifest_name);
  const bool copied_result =
      result.empty() && is_there(folder_ / document_name) && is_there(folder_ / report_name);
  bool listed = false;
  for (const auto& [name, digest] : digests_) {
    if (result.contains(name) || (copied_result && name.ends_with(".svg"))) continue;
    const auto found = results::digest_of(folder_ / name);
    if (overwrite == Overwrite::no && is_there(folder_ / name) && found != digest && found != figures[name])
      refuse_to_replace(folder_ / name);
    figures[name] = digest;
    listed = true;
  }
  if (listed) add(figure_manifest_name, manifest_text(figures));
  commit();
}

void StagedFiles::commit() {
  finish_file();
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
