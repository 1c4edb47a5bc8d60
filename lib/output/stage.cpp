#include "output/stage.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "result/files.hpp"

namespace taufold::output {
namespace {

namespace fs = std::filesystem;

// A stage is named PREFIX PID @ HOST - RANDOM.
constexpr std::string_view stage_prefix = ".taufold-stage-";
constexpr std::string_view random_part = "-XXXXXX";
constexpr const char* lock_name = ".taufold-lock";

// No stage and no lock is in use for this long. Age decides where the process cannot be asked after.
constexpr std::chrono::hours longest_stage{24};
constexpr std::chrono::seconds longest_lock{60};
constexpr std::chrono::milliseconds lock_retry{5};

std::string host_name() {
  std::array<char, 128> name{};
  gethostname(name.data(), name.size() - 1);
  std::ranges::replace(name, '/', '_');
  return name.data();
}

bool is_abandoned(const fs::path& path, std::chrono::seconds longest) {
  const std::string name = path.filename().string();
  const std::size_t at = name.find('@');
  if (!name.starts_with(stage_prefix) || at == std::string::npos) return true;
  if (name.substr(at + 1, name.size() - at - 1 - random_part.size()) == host_name()) {
    const auto process = static_cast<pid_t>(std::strtol(&name[stage_prefix.size()], nullptr, 10));
    if (process > 0 && kill(process, 0) != 0 && errno == ESRCH) return true;
  }
  std::error_code gone;
  const auto changed = fs::last_write_time(path, gone);
  return !gone && fs::file_time_type::clock::now() - changed > longest;
}

}  // namespace

fs::path make_stage(const fs::path& parent, const fs::path& folder) {
  std::string name =
      (parent / fmt::format("{}{}@{}{}", stage_prefix, getpid(), host_name(), random_part)).string();
  if (mkdtemp(name.data()) == nullptr) results::fail_to("write to the folder", folder);
  return name;
}

void remove_abandoned_stages(const fs::path& folder) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().filename().string().starts_with(stage_prefix) && entry.is_directory(ignored) &&
        is_abandoned(entry.path(), longest_stage))
      fs::remove_all(entry.path(), ignored);
  }
}

FolderLock::FolderLock(const fs::path& stage) : entry_(stage.parent_path() / lock_name / stage.filename()) {
  const fs::path prepared = stage / lock_name / stage.filename();
  std::error_code error;
  std::error_code ignored;
  fs::create_directories(prepared, error);
  while (!error) {
    fs::rename(prepared.parent_path(), entry_.parent_path(), error);
    if (!error) return;
    if (error != std::errc::directory_not_empty && error != std::errc::file_exists) break;
    error.clear();
    for (const auto& holder : fs::directory_iterator(entry_.parent_path(), ignored)) {
      if (is_abandoned(holder.path(), longest_lock)) fs::remove_all(holder.path(), error);
    }
    if (error == std::errc::no_such_file_or_directory) error.clear();
    // Some file systems rename over no folder at all.
    rmdir(entry_.parent_path().c_str());
    std::this_thread::sleep_for(lock_retry);
    fs::last_write_time(prepared, fs::file_time_type::clock::now(), ignored);
  }
  results::fail_to("lock the folder", stage.parent_path(), error);
}

FolderLock::~FolderLock() {
  rmdir(entry_.c_str());
  rmdir(entry_.parent_path().c_str());
}

}  // namespace taufold::output
