#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

namespace taufold::results {

/// The error that errno stands for.
std::error_code last_error();

/// Throws InputError: "cannot ACTION 'PATH': REASON".
[[noreturn]] void fail_to(std::string_view action, const std::filesystem::path& path,
                          std::error_code reason = last_error());

/// The whole content of a text file. Throws InputError.
std::string read_file(const std::filesystem::path& path);

/// The same for any file, of at most so many megabytes. `what` it is, is for the message.
std::string read_bytes(const std::filesystem::path& path, std::size_t most_megabytes, std::string_view what);

/// A word that changes with the bytes that it is given, however they are cut into pieces.
class Digest {
 public:
  void add(std::string_view bytes);
  std::string word() const;

 private:
  std::uint64_t hash_ = 1;
  std::string pending_;
};

/// Nothing unless the path is that of a plain, readable file.
std::optional<std::string> digest_of(const std::filesystem::path& path);

/// An open file or folder. Each function returns false if it fails, with the cause in errno.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  ~Descriptor() { close(); }
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }

  /// `flags` are those of open(2).
  static Descriptor open(const std::filesystem::path& path, int flags);

  explicit operator bool() const { return number_ >= 0; }
  int number() const { return number_; }

  bool read_at(std::int64_t offset, std::span<std::byte> bytes) const;
  bool write_at(std::int64_t offset, std::span<const std::byte> bytes) const;
  /// Waits until what was written would outlast a power cut, if the file system can tell.
  bool sync() const;
  bool close();

 private:
  int number_;
};

}  // namespace taufold::results
