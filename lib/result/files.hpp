#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>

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

/// A word that changes with the file's content. Nothing unless the path is that of a plain, readable file.
std::optional<std::string> digest_of(const std::filesystem::path& path);

}  // namespace taufold::results
