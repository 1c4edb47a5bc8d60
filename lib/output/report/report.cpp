#include "output/report/report.hpp"

#include <filesystem>

#include "output/report/view.hpp"
#include "report_page.hpp"

namespace taufold::output {
namespace {

/// In JSON, '<' stands only in strings. Escaping it there leaves nothing that could end the script element.
void append_for_script(std::string& page, std::string_view json) {
  for (std::size_t at = json.find('<'); at != std::string_view::npos; at = json.find('<')) {
    page.append(json.substr(0, at)).append("\\u003c");
    json.remove_prefix(at + 1);
  }
  page.append(json);
}

}  // namespace

std::string make_report(const Result& result, std::string_view json, std::string_view sweep) {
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
  append_for_script(copy_up_to("{{view}}"), view);
  append_for_script(copy_up_to("{{result}}"), json);
  append_for_script(copy_up_to("{{sweep}}"), sweep);
  page += rest;
  return page;
}

}  // namespace taufold::output
