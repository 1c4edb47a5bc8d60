#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/syntax/source.hpp"

namespace taufold::model::latex {

/// Text in the plain language, with the place in the file that each byte stands for.
struct PlainText {
  std::string text;
  std::vector<SourceLocation> origins;

  PlainText() = default;
  PlainText(std::string_view piece, SourceLocation place) : text(piece), origins(piece.size(), place) {}

  PlainText& operator<<(const PlainText& other) {
    text += other.text;
    origins.insert(origins.end(), other.origins.begin(), other.origins.end());
    return *this;
  }
  /// At the place of what it follows.
  PlainText& operator<<(std::string_view piece) { return *this << PlainText(piece, origins.back()); }
};

/// BEFORE(INNER), which is a call or a group.
inline PlainText enclosed(std::string_view before, const PlainText& inner) {
  PlainText whole(std::string(before) + "(", inner.origins.front());
  return whole << inner << ")";
}

}  // namespace taufold::model::latex
