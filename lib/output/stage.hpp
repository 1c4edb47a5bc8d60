#pragma once

#include <filesystem>

// Hidden folders in which a process prepares files, and the lock under which it moves them in. Their names
// tell the host and the process, so that what a killed one left can be told from the work of one that runs.
// Nothing here needs file locks. Every failure throws InputError.
namespace taufold::output {

/// Makes a new stage inside `parent`, on behalf of `folder`.
std::filesystem::path make_stage(const std::filesystem::path& parent, const std::filesystem::path& folder);

/// Removes the stages of processes that have ended. One from another host is given a day.
void remove_abandoned_stages(const std::filesystem::path& folder);

/// Holds the folder of a stage against all other stages, and waits for it if need be.
///
/// The lock is a hidden folder with one entry, named as the holder's stage. It is put in place by renaming,
/// which succeeds only over nothing or over an empty folder. So a dead holder's lock is broken by removing
/// its entry, and that can never break the lock of another.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& stage);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  std::filesystem::path entry_;
};

}  // namespace taufold::output
