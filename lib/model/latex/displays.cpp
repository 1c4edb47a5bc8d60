#include "model/latex/displays.hpp"

namespace taufold::model::latex {

std::optional<DisplayPlace> display_at(const Source& source, SourceLocation place) {
  const std::string_view text = std::string_view(source.text).substr(place);
  std::string closing;
  std::size_t mark = 2;  // Bytes at either end that are not LaTeX.
  if (text.starts_with("$$")) {
    closing = "$$";
  } else if (text.starts_with("\\[")) {
    closing = "\\]";
  } else if (constexpr std::string_view begin = "\\begin{"; text.starts_with(begin)) {
    closing =
        "\\end{" + std::string(text.substr(begin.size(), text.find_first_of("}\n") - begin.size())) + "}";
    mark = 0;
  } else {
    if (text.starts_with('$')) source.fail(place, "write LaTeX between $$ and $$");
    return {};
  }
  const std::size_t found = text.find(closing, 2);
  if (found == text.npos) source.fail(place, "this LaTeX is never closed; end it with " + closing);
  const auto at = [&](std::size_t offset) { return place + static_cast<SourceLocation>(offset); };
  const std::size_t end = found + closing.size();

  // The equation's number and a comment may follow. The number may have a line of its own.
  constexpr std::string_view in_a_number = " \t,.;()0123456789abcdef";
  const auto end_of_line = [&](std::size_t from) { return std::min(text.size(), text.find('\n', from)); };
  std::size_t line_end = end_of_line(end);
  const std::size_t more = text.find_first_not_of(in_a_number, end);
  if (more < line_end && text[more] != '#' && text[more] != '%')
    source.fail(at(more), "only a number or a comment may follow the LaTeX; begin a new line");
  if (text.substr(line_end).starts_with("\n(") &&
      text.find_first_not_of(in_a_number, line_end + 1) >= end_of_line(line_end + 1))
    line_end = end_of_line(line_end + 1);
  return DisplayPlace{place, at(mark), at(end - mark), at(line_end)};
}

}  // namespace taufold::model::latex
