#include "result/files.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <fstream>

#include "result/checksum.hpp"
#include "taufold/model.hpp"

namespace taufold::results {
namespace {

/// Hands the file's content to `take`, piece by piece. False if it cannot be read to its end.
template <class Take>
bool read_pieces(const std::filesystem::path& path, const Take& take) {
  std::ifstream file(path, std::ios::binary);
  for (std::array<char, 1 << 16> piece{}; file.read(piece.data(), piece.size()) || file.gcount() > 0;)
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

std::optional<std::string> digest_of(const std::filesystem::path& path) {
  std::error_code absent;
  std::uint64_t hash = 1;
  const auto mix = [&](std::string_view piece) {
    hash = checksum(std::as_bytes(std::span(piece)), hash + piece.size());
  };
  if (!is_regular_file(std::filesystem::symlink_status(path, absent)) || !read_pieces(path, mix)) return {};
  return fmt::format("{:016x}", hash);
}

}  // namespace taufold::results
