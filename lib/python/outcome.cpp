#include "python/outcome.hpp"

namespace taufold::python {
namespace {

template <class Item>
Item first_figure(std::vector<Item> figures) {
  if (figures.empty()) throw InputError("error: the result holds nothing to draw");
  return std::move(figures.front());
}

}  // namespace

Outcome::Outcome(Result result) {
  if (result.command == "simulate") {
    Trajectory trajectory = std::exchange(result.trajectory, {});
    SpaceTime field = std::exchange(result.field, {});
    simulation_outline_ = to_json(result);
    result.trajectory = std::move(trajectory);
    result.field = std::move(field);
  }
  auto results = std::make_shared<std::vector<Result>>();
  results->push_back(std::move(result));
  results_ = std::move(results);
}

Outcome::Outcome(const std::vector<Outcome>& simulations) {
  if (simulations.empty()) throw InputError("error: there is no simulation to draw");
  auto results = std::make_shared<std::vector<Result>>();
  for (const Outcome& simulation : simulations) results->push_back(simulation.result());
  results_ = std::move(results);
}

std::string Outcome::json() const {
  if (!sweep_) return to_json(result());
  std::string text;
  write_json(*sweep_, [&](std::string_view piece) { text += piece; });
  return text;
}

std::string Outcome::outline() const {
  return simulation_outline_.empty() ? to_json(result()) : simulation_outline_;
}

void Outcome::save(const std::string& folder, Overwrite overwrite,
                   const std::function<bool()>& cancelled) const {
  if (sweep_) {
    write_result(*sweep_, folder, overwrite, cancelled);
  } else {
    write_result(result(), folder, overwrite, cancelled);
  }
}

std::vector<std::string> Outcome::names_of_figures(const PlotSettings& settings) const {
  return sweep_ ? figure_names(*sweep_, settings) : figure_names(*results_, settings);
}

// A diagram may have hundreds of figures.
PlotSettings Outcome::for_one_figure(PlotSettings settings) const {
  if (settings.figure.empty() && settings.x.empty() && settings.y.empty())
    settings.figure = first_figure(names_of_figures(settings));
  return settings;
}

FigureFile Outcome::svg(const PlotSettings& settings) const {
  const PlotSettings one = for_one_figure(settings);
  return first_figure(sweep_ ? draw_figures(*sweep_, one) : draw_figures(*results_, one));
}

std::string Outcome::scene(const PlotSettings& settings) const {
  const PlotSettings one = for_one_figure(settings);
  return first_figure(sweep_ ? describe_figures(*sweep_, one) : describe_figures(*results_, one));
}

}  // namespace taufold::python
