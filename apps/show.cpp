#include "apps/cli/printing.hpp"
#include "apps/commands.hpp"

namespace taufold::app {

Command show_command() {
  const auto run = [](const Arguments& arguments) {
    const Model model = Model::from_file(arguments.given.at("MODEL").front());
    print(arguments.has("--latex") ? "$$\n" + model.to_latex() + "$$\n" : model.to_text());
    return Status::done;
  };
  return {
      "show",
      "Print a model's equations as they were read",
      {"taufold show data/models/harvested.ode --latex"},
      {{"MODEL", "FILE", "The model: an .ode file", Occurs::once}, {"--latex", "", "Print them in LaTeX"}},
      run};
}

}  // namespace taufold::app
