#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace taufold::model {

/// The bytes of a text file as valid UTF-8, with '\n' for every line end and no byte-order mark. Reads UTF-8,
/// UTF-16 and UTF-32; a byte that is not valid UTF-8 is taken as Windows-1252. NUL characters stay, and mark
/// a file that is not text.
std::string decode_text(std::string_view bytes);

/// The character at `position`, which moves past it. A stray byte is taken as Windows-1252.
char32_t next_character(std::string_view text, std::size_t& position);

void append_character(std::string& text, char32_t character);

/// The value of a text that is all one decimal number, such as -1.5e3, in any locale. Infinite if its size is
/// beyond what a double holds, either way.
std::optional<double> decimal_value(const std::string& text);

}  // namespace taufold::model
