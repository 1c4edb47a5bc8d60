#include "output/figures/figures.hpp"

#include <algorithm>
#include <functional>

#include "output/fields.hpp"
#include "output/figures/array_charts.hpp"
#include "output/figures/colouring.hpp"
#include "output/figures/diagram_chart.hpp"
#include "output/figures/layout.hpp"
#include "output/figures/orbit_charts.hpp"
#include "output/figures/portrait_chart.hpp"
#include "output/figures/quantity.hpp"
#include "output/figures/scene.hpp"
#include "output/figures/space_charts.hpp"

namespace taufold::output::figures {
namespace {

using Names = std::vector<std::string>;

/// A figure that a result gives, with the quantities that it shows unasked.
struct Recipe {
  std::string name;
  std::string x;  ///< Empty if the axes leave no choice.
  Names y;
  std::function<Figure(const std::string& x, const Names& y)> make;
};

/// "a = 1, b = 2", for at most four names.
Text assignments(std::span<const std::string> names, std::span<const double> values) {
  Text text;
  for (std::size_t i = 0; i < std::min(names.size(), values.size()); ++i) {
    if (i == 4) return text + ", …";
    text += (i > 0 ? ", " : "") + symbol(names[i]) + " = " + number(values[i]);
  }
  return text;
}

void add_diagrams(std::vector<Recipe>& recipes, const Result& result, const Selection& selection) {
  const auto make = [&result, selection](const std::string& x, const Names& ys) {
    Figure figure{.aspect = result.ranges.size() == 2 ? 0.8 : 0.68};
    for (const std::string& y : ys) figure.panels.push_back(diagram_chart(result, x, y, selection));
    if (ys.size() > 1 && figure.panels[0].height > 1) figure.aspect = 0.8;
    return figure;
  };
  const std::string& parameter = result.ranges[0].name;
  recipes.push_back({"diagram", parameter, diagram_quantities(result), make});
  const auto is_cycle = [&](const Branch& branch) {
    return branch.kind == Kind::cycle && selection.shows(branch);
  };
  if (std::ranges::any_of(result.branches, is_cycle))
    recipes.push_back({"period", parameter, {"period"}, make});
}

/// The states against time and against each other. A lone state is drawn against its derivative.
void add_orbits(std::vector<Recipe>& recipes, const Result& result, const std::vector<Orbit>& orbits,
                const std::array<std::string, 2>& names, const Text& title, bool one_panel) {
  const Names states = telling_states(result);
  if (states.empty()) return;
  const auto make = [&result, orbits, title, one_panel](const std::string& x, const Names& ys) {
    Figure figure{.title = title, .aspect = x == "t" ? 0.6 : 0.8};
    const std::size_t each = one_panel ? ys.size() : 1;
    for (std::size_t i = 0; i < ys.size(); i += each) {
      figure.panels.push_back(orbit_chart(result, orbits, x, std::span(ys).subspan(i, each)));
    }
    return figure;
  };
  recipes.push_back({names[0], "t", states, make});
  recipes.push_back({names[1], states[0], {states.size() > 1 ? states[1] : states[0] + "'"}, make});
}

void add_cycle(std::vector<Recipe>& recipes, const Result& result, const Point& point, bool one_panel) {
  const Solution& cycle = point.solution;
  const Text title =
      assignments(range_names(result), cycle.parameters) +
      (is_connection(point) ? Text(", connecting orbit") : ", period " + number(cycle.period.value_or(0), 6));
  const std::string id = "-" + std::to_string(point.id);
  if (!cycle.profile.t.empty())
    add_orbits(recipes, result, {{&cycle.profile}}, {"profile" + id, "phase" + id}, title, one_panel);
  if (cycle.multipliers.empty()) return;
  recipes.push_back(
      {.name = "multipliers" + id, .make = [&result, &cycle, title](const std::string&, const Names&) {
         return Figure{.panels = {multipliers_chart(result, cycle)}, .title = title};
       }});
}

/// "spectrum", "spectrum-2" and so on.
std::string nth_name(const std::string& name, std::size_t n) {
  return n == 0 ? name : name + "-" + std::to_string(n + 1);
}

/// A panel for each point that `has_panel`, six to a figure.
void add_panels(std::vector<Recipe>& recipes, const Result& result, const std::string& name, double aspect,
                bool (*has_panel)(const Point&), const std::function<Chart(const Point&)>& chart) {
  constexpr std::size_t per_figure = 6;
  std::vector<std::vector<const Point*>> groups;
  for (const Point& point : result.points) {
    if (!has_panel(point)) continue;
    if (groups.empty() || groups.back().size() == per_figure) groups.emplace_back();
    groups.back().push_back(&point);
  }
  for (std::size_t n = 0; n < groups.size(); ++n) {
    const auto make = [&result, points = groups[n], aspect, chart](const std::string&, const Names&) {
      Figure figure{.columns = points.size() > 1 ? 2 : 1, .aspect = aspect};
      for (const Point* point : points) {
        figure.panels.emplace_back(chart(*point)).heading =
            result.ranges.empty() ? assignments(result.states, point->solution.state)
                                  : assignments(range_names(result), point->solution.parameters);
      }
      return figure;
    };
    recipes.push_back({.name = nth_name(name, n), .make = make});
  }
}

void add_spectra(std::vector<Recipe>& recipes, const Result& result) {
  const auto has_spectrum = [](const Point& point) {
    return !point.solution.roots.empty() || point.right_of || !point.solution.multipliers.empty();
  };
  add_panels(recipes, result, "spectrum", 0.8, has_spectrum, [&result](const Point& point) {
    return is_map(result) ? multipliers_chart(result, point.solution) : roots_chart(point);
  });
}

void add_dispersions(std::vector<Recipe>& recipes, const Result& result) {
  const auto has_dispersion = [](const Point& point) { return !point.dispersion.modes.empty(); };
  add_panels(recipes, result, "dispersion", 0.68, has_dispersion,
             [](const Point& point) { return dispersion_chart(point.dispersion); });
}

/// A picture of each quantity over the coordinate and time, and then their profiles.
std::vector<Recipe> space_time_recipes(const std::string& coordinate, const Names& quantities,
                                       const std::function<Figure(const std::string&)>& picture,
                                       const std::function<Chart(const std::string&)>& profile) {
  const auto check = [coordinate](const std::string& x) {
    if (x != coordinate) throw unknown_choice("quantity", x, Names{coordinate});
  };
  const auto make_picture = [check, picture](const std::string& x, const Names& ys) {
    check(x);
    if (ys.size() > 1) throw InputError("error: a space-time picture shows one quantity");
    return picture(ys[0]);
  };
  const auto make_profiles = [check, profile](const std::string& x, const Names& ys) {
    check(x);
    Figure figure{.aspect = 0.6};
    for (const std::string& y : ys) figure.panels.push_back(profile(y));
    return figure;
  };
  std::vector<Recipe> recipes;
  recipes.reserve(quantities.size() + 1);
  for (std::size_t i = 0; i < quantities.size(); ++i)
    recipes.push_back({nth_name("space-time", i), coordinate, {quantities[i]}, make_picture});
  recipes.push_back({"profile", coordinate, quantities, make_profiles});
  return recipes;
}

void add_field(std::vector<Recipe>& recipes, const Result& result) {
  if (result.field.state.empty()) return;
  const std::vector<Recipe> own = space_time_recipes(
      result.field.coordinate, telling_states(result),
      [&result](const std::string& y) { return space_time_figure(result, y); },
      [&result](const std::string& y) { return final_profile_chart(result, y); });
  recipes.insert(recipes.end(), own.begin(), own.end());
}

/// The figures of arrays come first, unless the settings ask for single states.
void add_arrays(std::vector<Recipe>& recipes, const Result& result, const PlotSettings& settings) {
  const std::vector<StateArray> arrays = simulated_arrays(result);
  if (arrays.empty()) return;
  Names names;
  for (const StateArray& array : arrays) names.push_back(array.name);
  const auto named = [arrays, names](const std::string& y) {
    const auto found = std::ranges::find(arrays, y, &StateArray::name);
    if (found == arrays.end()) throw unknown_choice("quantity", y, names);
    return *found;
  };
  const std::vector<Recipe> own = space_time_recipes(
      array_index, names, [&result, named](const std::string& y) { return array_figure(result, named(y)); },
      [&result, named](const std::string& y) { return array_profile_chart(result, named(y)); });
  const bool of_states = settings.y.empty() ? !settings.x.empty() || settings.one_panel
                                            : std::ranges::count(names, settings.y[0]) == 0 ||
                                                  std::ranges::count(model_names(result), settings.y[0]) > 0;
  recipes.insert(of_states ? recipes.end() : recipes.begin(), own.begin(), own.end());
}

/// What tells one simulation from the others: its parameters, or else its initial state.
Text run_key(const Result& run, std::span<const Result> runs) {
  Names names;
  std::vector<double> values;
  for (const auto& parameter : run.parameters) {
    const auto shares = [&](const Result& other) {
      return std::ranges::count(other.parameters, parameter) > 0;
    };
    if (std::ranges::all_of(runs, shares)) continue;
    names.push_back(parameter.first);
    values.push_back(parameter.second);
  }
  if (!names.empty()) return assignments(names, values);
  for (const std::vector<double>& column : run.trajectory.state) values.push_back(column.front());
  return "from " + assignments(run.states, values);
}

void add_simulations(std::vector<Recipe>& recipes, std::span<const Result> runs,
                     const PlotSettings& settings) {
  const auto is_chosen = [](const AxisSettings& axis) {
    return axis.low || axis.high || axis.logarithmic.value_or(false);
  };
  const bool magnified = is_chosen(settings.appearance.x) || is_chosen(settings.appearance.y);
  std::vector<Orbit> orbits;
  for (const Result& run : runs) {
    if (run.trajectory.t.empty() || run.states != runs[0].states || run.aux != runs[0].aux) {
      throw InputError("error: only simulations with the same states can be drawn together");
    }
    orbits.push_back({&run.trajectory, runs.size() > 1 ? run_key(run, runs) : Text(), true,
                      !run.warnings.empty(), magnified});
  }
  add_orbits(recipes, runs[0], orbits, {"time-series", "phase"}, {}, settings.one_panel);
}

std::vector<Recipe> recipes_for(std::span<const Result> results, const PlotSettings& settings) {
  std::vector<Recipe> recipes;
  const Result& result = results[0];
  if (results.size() == 1 && !result.portrait.axes.empty()) {
    const auto make = [&](const std::string&, const Names&) { return portrait_figure(result, settings); };
    return {{"portrait", result.portrait.axes[0].name, {}, make}};
  }
  if (results.size() > 1 || result.ranges.empty() || result.command == "sweep") refuse_selection(settings);
  if (results.size() > 1 || !result.trajectory.t.empty()) {
    if (results.size() == 1) add_field(recipes, result);
    add_simulations(recipes, results, settings);
    if (results.size() == 1) add_arrays(recipes, result, settings);
  } else if (result.ranges.empty()) {
    add_dispersions(recipes, result);
    add_spectra(recipes, result);
  } else if (result.command != "sweep") {
    const Selection selection(result, settings);
    add_diagrams(recipes, result, selection);
    add_dispersions(recipes, result);
    for (const Point& point : result.points) {
      if (selection.shows(point) &&
          ((point.kind == Kind::mark && point.solution.period) || is_connection(point)))
        add_cycle(recipes, result, point, settings.one_panel);
    }
  }
  return recipes;
}

Recipe choose(const std::vector<Recipe>& recipes, const PlotSettings& settings) {
  const auto found =
      settings.figure.empty() ? recipes.begin() : std::ranges::find(recipes, settings.figure, &Recipe::name);
  if (found == recipes.end()) {
    Names names;
    for (const Recipe& recipe : recipes) names.push_back(recipe.name);
    throw unknown_choice("figure", settings.figure, names);
  }
  Recipe recipe = *found;
  if (recipe.x.empty() && (!settings.x.empty() || !settings.y.empty()))
    throw InputError("error: the quantities of the figure '" + recipe.name + "' cannot be chosen");
  if (!settings.x.empty()) {
    // The quantity that moves to the horizontal axis leaves the vertical one.
    std::erase(recipe.y, settings.x);
    if (recipe.y.empty()) recipe.y = {recipe.x};
    recipe.x = settings.x;
  }
  if (!settings.y.empty()) recipe.y = settings.y;
  return recipe;
}

/// An empty panel is a fair answer to the default choice, but not to one that the user made.
void require_values(const Figure& figure) {
  for (const Chart& chart : figure.panels) {
    if (chart.lines.empty() && chart.markers.empty() && chart.areas.empty() && !chart.raster) {
      throw InputError("error: the result has no values of " + chart.y.label.unicode() + " against " +
                       chart.x.label.unicode());
    }
  }
}

}  // namespace
}  // namespace taufold::output::figures

namespace taufold {

bool output::draw_each_figure(std::span<const Result> results, const PlotSettings& settings,
                              const std::function<void(FigureFile)>& take, const std::function<bool()>& stop,
                              figures::Rendering render) {
  if (results.empty()) return true;
  std::vector<figures::Recipe> recipes = figures::recipes_for(results, settings);
  const Appearance& appearance = settings.appearance;
  const bool chosen = !settings.figure.empty() || !settings.x.empty() || !settings.y.empty() ||
                      appearance.xlabel || !appearance.ylabels.empty();
  if (chosen && !recipes.empty()) recipes = {figures::choose(recipes, settings)};

  figures::Colouring colouring(appearance.colours);
  for (const figures::Recipe& recipe : recipes) {
    if (stop && &recipe != recipes.data() && stop()) return false;
    figures::Figure figure = recipe.make(recipe.x, recipe.y);
    if (!settings.x.empty() || !settings.y.empty()) figures::require_values(figure);
    if (figures::has_own_words(appearance)) figure.symbols = figures::title_symbols(results[0]);
    colouring.apply(figure);
    take({recipe.name + ".svg", render(std::move(figure), appearance)});
  }
  colouring.require_used();
  return true;
}

std::vector<FigureFile> draw_figures(std::span<const Result> results, const PlotSettings& settings) {
  std::vector<FigureFile> files;
  output::draw_each_figure(results, settings, [&](FigureFile file) { files.push_back(std::move(file)); });
  return files;
}

std::vector<std::string> figure_names(std::span<const Result> results, const PlotSettings& settings) {
  std::vector<std::string> names;
  if (results.empty()) return names;
  for (const auto& recipe : output::figures::recipes_for(results, settings)) names.push_back(recipe.name);
  return names;
}

std::vector<std::string> describe_figures(std::span<const Result> results, const PlotSettings& settings) {
  std::vector<std::string> scenes;
  const auto take = [&](FigureFile file) { scenes.push_back(std::move(file.content)); };
  output::draw_each_figure(results, settings, take, {}, output::figures::to_scene);
  return scenes;
}

std::vector<FigureFile> draw_figures(const Result& result, const PlotSettings& settings) {
  return draw_figures(std::span(&result, 1), settings);
}

}  // namespace taufold
