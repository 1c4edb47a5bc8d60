#include "output/report/report.hpp"

#include <filesystem>

#include "output/document.hpp"
#include "output/figures/array_charts.hpp"
#include "output/figures/figures.hpp"
#include "output/portrait.hpp"
#include "output/report/excerpt.hpp"
#include "output/report/view.hpp"
#include "report_page.hpp"

namespace taufold::output {
namespace {

constexpr std::size_t largest_report = 5'000'000;  // Bytes.
constexpr int excerpt_digits = 10;                 // The most that the report prints.

/// In JSON, '<' stands only in strings. Escaping it there leaves nothing that could end the script element.
void append_for_script(std::string& page, std::string_view json) {
  for (std::size_t at = json.find('<'); at != std::string_view::npos; at = json.find('<')) {
    page.append(json.substr(0, at)).append("\\u003c");
    json.remove_prefix(at + 1);
  }
  page.append(json);
}

/// Nothing if it would have more than `room` bytes.
std::optional<std::string> document_within(std::size_t room, const Result& result, const Result& excerpt,
                                           std::optional<int> digits) {
  struct TooLong : std::exception {};
  std::string document;
  std::string rest;
  JsonWriter json(rest, [&](std::string_view piece) {
    if ((document += piece).size() > room) throw TooLong();
  });
  json.set_digits(digits);
  try {
    write_members(json.open('{'), result, excerpt);
  } catch (const TooLong&) {
    return {};
  }
  json.close('}');
  document += rest + '\n';
  return document.size() <= room ? std::optional(std::move(document)) : std::nullopt;
}

/// The figures of diffusion and of arrays, which the script does not draw, as far as they fit in half the
/// report.
std::string pictures_of(const Result& result) {
  std::vector<std::string> names;
  if (!result.field.state.empty() || !figures::simulated_arrays(result).empty())
    names = {"space-time", "profile"};
  for (const Point& point : result.points) {
    if (!point.dispersion.modes.empty()) names = {"dispersion"};
  }
  if (!result.portrait.axes.empty()) names = {"portrait"};
  std::string pictures;
  for (const std::string& name : names) {
    draw_each_figure({&result, 1}, {.figure = name}, [&](const FigureFile& figure) {
      if (2 * (pictures.size() + figure.content.size()) < largest_report) pictures += figure.content;
    });
  }
  if (!result.portrait.axes.empty())
    pictures += "<pre>" + figures::escape(portrait_summary(result)) + "</pre>";
  return pictures;
}

std::string fill_page(const Result& result, std::string_view json, std::string_view sweep,
                      std::string_view pictures) {
  const std::string title = figures::escape(std::filesystem::path(result.model_name).filename().string());
  const std::string view = figures::view_document(result);
  std::string_view rest = report_page;
  std::string page;
  page.reserve(rest.size() + view.size() + json.size() + sweep.size() + 4096);
  const auto copy_up_to = [&](std::string_view slot) -> std::string& {
    const std::size_t at = rest.find(slot);
    page.append(rest.substr(0, at));
    rest.remove_prefix(at + slot.size());
    return page;
  };
  copy_up_to("{{title}}") += title;
  copy_up_to("{{title}}") += title;
  copy_up_to("{{pictures}}") += pictures;
  append_for_script(copy_up_to("{{view}}"), view);
  append_for_script(copy_up_to("{{result}}"), json);
  append_for_script(copy_up_to("{{sweep}}"), sweep);
  page += rest;
  return page;
}

}  // namespace

std::string make_report(const Result& result, std::string_view sweep) {
  const std::string pictures = pictures_of(result);
  const auto page_within = [&](std::size_t room, const Result& excerpt,
                               std::optional<int> digits) -> std::optional<std::string> {
    const auto document = document_within(room, result, excerpt, digits);
    if (!document) return {};
    std::string page = fill_page(excerpt, *document, sweep, pictures);
    return page.size() < room ? std::optional(std::move(page)) : std::nullopt;
  };
  std::optional<std::string> best = page_within(largest_report, result, {});
  if (best) return *best;
  // Bisection for the first level that fits. Most often that is level 0.
  const std::vector<std::string> shown = figures::offered_names(result);
  for (int low = 0, high = last_excerpt_level, level = 0; low < high; level = (low + high) / 2) {
    if (auto page = page_within(largest_report, make_excerpt(result, shown, level), excerpt_digits)) {
      best = std::move(page);
      high = level;
    } else {
      low = level + 1;
    }
  }
  if (!best)
    best = page_within(std::string::npos, make_excerpt(result, shown, last_excerpt_level), excerpt_digits);
  return best.value_or("");
}

}  // namespace taufold::output
