#include "result/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <fstream>

#include "result/checksum.hpp"
#include "taufold/model.hpp"

namespace taufold::results {
namespace {

constexpr std::size_t piece_size = 1 << 16;

std::uint64_t mixed(std::uint64_t hash, std::string_view piece) {
  return checksum(std::as_bytes(std::span(piece)), hash + piece.size());
}

/// Repeats a call that may move only some of the bytes.
template <class Bytes, class Call>
bool transfer(std::int64_t offset, Bytes bytes, const Call& call) {
  while (!bytes.empty()) {
    const auto moved = call(bytes.data(), bytes.size(), offset);
    if (moved < 0 && errno == EINTR) continue;
    if (moved <= 0) return false;
    offset += moved;
    bytes = bytes.subspan(moved);
  }
  return true;
}

/// Hands the file's content to `take`, piece by piece. False if it cannot be read to its end.
template <class Take>
bool read_pieces(const std::filesystem::path& path, const Take& take) {
  std::ifstream file(path, std::ios::binary);
  for (std::array<char, piece_size> piece{}; file.read(piece.data(), piece.size()) || file.gcount() > 0;)
    take(std::string_view(piece.data(), file.gcount()));
  return file.eof();
}

}  // namespace

std::error_code last_error() { return {errno, std::generic_category()}; }

void fail_to(std::string_view action, const std::filesystem::path& path, std::error_code reason) {
  throw InputError(fmt::format("error: cannot {} '{}': {}", action, path.string(), reason.message()));
}

std::string read_file(const std::filesystem::path& path) {
  std::string content;
  const auto append = [&](std::string_view piece) {
    if (piece.find('\0') != std::string_view::npos)
      throw InputError(path.string() + ": error: this is not a text file, or it is damaged");
    content += piece;
  };
  if (!read_pieces(path, append)) fail_to("read", path);
  return content;
}

std::string read_bytes(const std::filesystem::path& path, std::size_t most_megabytes, std::string_view what) {
  std::string content;
  const auto append = [&](std::string_view piece) {
    if (content.size() + piece.size() > most_megabytes << 20) {
      throw InputError(fmt::format("{}: error: the limit on the size of {} is {} MB", path.string(), what,
                                   most_megabytes));
    }
    content += piece;
  };
  if (!read_pieces(path, append)) fail_to("read", path);
  return content;
}

void Digest::add(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::string_view part = bytes.substr(0, piece_size - pending_.size());
    pending_ += part;
    bytes.remove_prefix(part.size());
    if (pending_.size() < piece_size) return;
    hash_ = mixed(hash_, pending_);
    pending_.clear();
  }
}

std::string Digest::word() const { return fmt::format("{:016x}", mixed(hash_, pending_)); }

std::optional<std::string> digest_of(const std::filesystem::path& path) {
  std::error_code absent;
  Digest digest;
  const auto add = [&](std::string_view piece) { digest.add(piece); };
  if (!is_regular_file(std::filesystem::symlink_status(path, absent)) || !read_pieces(path, add)) return {};
  return digest.word();
}

Descriptor Descriptor::open(const std::filesystem::path& path, int flags) {
  return Descriptor(::open(path.c_str(), flags | O_CLOEXEC, 0666));
}

bool Descriptor::read_at(std::int64_t offset, std::span<std::byte> bytes) const {
  errno = EIO;  // Unless a call says otherwise: the file is too short.
  return transfer(offset, bytes,
                  [&](void* data, std::size_t size, off_t at) { return pread(number_, data, size, at); });
}

bool Descriptor::write_at(std::int64_t offset, std::span<const std::byte> bytes) const {
  return transfer(offset, bytes, [&](const void* data, std::size_t size, off_t at) {
    return pwrite(number_, data, size, at);
  });
}

bool Descriptor::sync() const {
  return fsync(number_) == 0 || errno == EINVAL || errno == ENOSYS || errno == ENOTSUP;
}

bool Descriptor::close() { return number_ < 0 || ::close(std::exchange(number_, -1)) == 0; }

}  // namespace taufold::results
