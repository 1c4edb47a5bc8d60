#include "model/syntax/text.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>

#ifdef __APPLE__
#include <xlocale.h>
#endif

namespace taufold::model {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

bool is_scalar_value(char32_t c) { return c <= 0x10FFFF && (c < 0xD800 || c > 0xDFFF); }

char32_t from_windows_1252(unsigned char byte) {
  constexpr std::u32string_view upper = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  return byte >= 0x80 && byte < 0xA0 ? upper[byte - 0x80] : byte;
}

struct Encoding {
  std::size_t unit = 1;  ///< In bytes.
  bool big_endian = false;
};

Encoding detect_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE")) return {2, false};
  if (bytes.starts_with("\xFE\xFF")) return {2, true};
  // Without a mark, UTF-16 shows in the zero half of each Latin character.
  const std::string_view head = bytes.substr(0, 512);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == 0 ? 1 : 0;
  if (4 * std::max(zeros[0], zeros[1]) > head.size()) return {2, zeros[0] > zeros[1]};
  return {};
}

char32_t next_unit(std::string_view bytes, std::size_t& position, Encoding encoding) {
  if (bytes.size() - position < encoding.unit) {
    position = bytes.size();
    return U'\n';  // half a character: a tool has appended a one-byte line end
  }
  char32_t value = 0;
  for (std::size_t i = 0; i < encoding.unit; ++i) {
    const std::size_t at = position + (encoding.big_endian ? i : encoding.unit - 1 - i);
    value = value << 8 | static_cast<unsigned char>(bytes[at]);
  }
  position += encoding.unit;
  return value;
}

char32_t next_wide_character(std::string_view bytes, std::size_t& position, Encoding encoding) {
  char32_t c = next_unit(bytes, position, encoding);
  if (c >= 0xD800 && c < 0xDC00) {
    const char32_t low = next_unit(bytes, position, encoding);
    if (low >= 0xDC00 && low <= 0xDFFF) c = 0x10000 + ((c - 0xD800) << 10) + (low - 0xDC00);
  }
  return is_scalar_value(c) ? c : replacement_character;
}

}  // namespace

char32_t next_character(std::string_view text, std::size_t& position) {
  const auto lead = static_cast<unsigned char>(text[position++]);
  if (lead < 0x80) return lead;
  const std::size_t following = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC2 || lead > 0xF4 || text.size() - position < following) return from_windows_1252(lead);
  char32_t c = lead & (0x3FU >> following);
  for (std::size_t i = 0; i < following; ++i) {
    const auto byte = static_cast<unsigned char>(text[position + i]);
    if ((byte & 0xC0) != 0x80) return from_windows_1252(lead);
    c = c << 6 | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 4> smallest{0, 0x80, 0x800, 0x10000};
  if (c < smallest[following] || !is_scalar_value(c)) return from_windows_1252(lead);
  position += following;
  return c;
}

void append_character(std::string& text, char32_t character) {
  const int following = character < 0x80 ? 0 : character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[following] | character >> (6 * following));
  for (int i = following - 1; i >= 0; --i) text += static_cast<char>(0x80 | (character >> (6 * i) & 0x3F));
}

std::string decode_text(std::string_view bytes) {
  constexpr char32_t byte_order_mark = 0xFEFF;
  constexpr char32_t dos_end_of_file = 0x1A;
  const Encoding encoding = detect_encoding(bytes);
  std::string text;
  text.reserve(bytes.size() / encoding.unit);
  bool after_return = false;
  for (std::size_t position = 0; position < bytes.size();) {
    const char32_t c =
        encoding.unit == 1 ? next_character(bytes, position) : next_wide_character(bytes, position, encoding);
    const bool line_end = c == U'\r' || c == 0x85 || c == 0x2028 || c == 0x2029;
    const bool dropped = c == byte_order_mark || c == dos_end_of_file || (c == U'\n' && after_return);
    if (!dropped) append_character(text, line_end ? U'\n' : c);
    after_return = c == U'\r';
  }
  return text;
}

// Not with from_chars, which Apple's library lacks for doubles.
std::optional<double> decimal_value(const std::string& text) {
  if (text.empty() || text[0] == '+' || text.find_first_not_of("0123456789+-.eE") != std::string::npos)
    return {};
  static auto* const plain = newlocale(LC_ALL_MASK, "C", nullptr);
  char* end = nullptr;
  errno = 0;
  const double value = strtod_l(text.c_str(), &end, plain);
  if (*end != '\0') return {};
  return errno == ERANGE && value == 0 ? HUGE_VAL : value;
}

}  // namespace taufold::model
