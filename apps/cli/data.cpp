#include "apps/cli/data.hpp"

#include <string>
#include <utility>

#include "apps/cli/command_line.hpp"
#include "apps/cli/job.hpp"
#include "apps/cli/values.hpp"
#include "apps/commands.hpp"

namespace taufold::app {

std::string_view data_file(std::string_view name) {
  static constexpr std::pair<std::string_view, std::string_view> files[] = {
#include "data_files.inc"
  };
  for (const auto& [known, content] : files) {
    if (known == name) return content;
  }
  throw InputError("error: taufold has no data file '" + std::string(name) + "'");
}

Result compute_on_data(const std::vector<std::string>& words,
                       const std::function<std::string(std::string_view)>& edit) {
  for (const Command& command :
       {equilibria_command(), roots_command(), diagram_command(), simulate_command()}) {
    if (command.name != words.at(0)) continue;
    const Arguments arguments = parse_arguments(command, {words.begin() + 1, words.end()});
    const std::string& name = arguments.given.at("MODEL").front();
    const std::string_view text = data_file("models/" + name);
    Model model = Model::from_text(edit ? edit(text) : std::string(text), name);
    const Options options = read_options(arguments, model);
    return command.compute(arguments, model, options);
  }
  reject(words.at(0), "there is no such command");
}

}  // namespace taufold::app
