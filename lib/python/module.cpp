// The extension module taufold._core, which taufold/_core.pyi describes. Whatever may take time is a Job.
#include <pybind11/stl.h>

#include <taufold/diagram.hpp>
#include <taufold/names.hpp>

#include "python/job.hpp"
#include "python/outcome.hpp"
#include "python/settings.hpp"

namespace taufold::python {
namespace {

namespace py = pybind11;

using Names = std::vector<std::string>;

template <class Value>
py::object to_python(Value value) {
  return py::cast(std::move(value));
}
py::object to_python(const std::string& text) { return to_str(text); }
py::list to_python(const Names& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(to_str(text));
  return list;
}

/// `work` takes the callbacks, and returns the job's value.
template <class Work>
std::unique_ptr<Job> start(Work work) {
  return std::make_unique<Job>([work = std::move(work)](const Options& callbacks) -> Job::Delivery {
    return [value = work(callbacks)]() mutable -> py::object { return to_python(std::move(value)); };
  });
}

/// A method that starts a job, which calls `function` with copies of the object and the arguments.
template <class Object, class... Arguments, class Function>
auto as_job(Function function) {
  return [function](const Object& object, const Arguments&... arguments) {
    return start([=](const Options& /*callbacks*/) { return std::invoke(function, object, arguments...); });
  };
}

/// A method of a model that starts `compute` with the settings that `read` takes from a dict.
template <class Read, class Compute>
auto as_computation(Read read, Compute compute) {
  return [read, compute](const Model& model, const py::dict& given) {
    return start(
        [compute, model, settings = read(given), asked = read_options(given)](const Options& callbacks) {
          Options options = asked;
          options.progress = callbacks.progress;
          options.cancelled = callbacks.cancelled;
          return Outcome(compute(model, settings, options));
        });
  };
}

SweepResult sweep_as_requested(const Model& model, SweepRequest request, const Options& options) {
  if (!request.table_file.empty()) request.settings.table = read_parameter_table(request.table_file, model);
  return compute_sweep(model, request.settings, options);
}

void define_model(py::module_& module) {
  const auto no_settings = [](const py::dict& /*given*/) { return nullptr; };
  const auto equilibria = [](const Model& model, std::nullptr_t, const Options& options) {
    return find_equilibria(model, options);
  };
  py::class_<Model>(module, "Model")
      .def("source", &Model::source)
      .def("states", &Model::states)
      .def("parameters", &Model::parameters)
      .def("sets", &Model::sets)
      .def("default_range", &Model::default_range)
      .def("to_text", as_job<Model>(&Model::to_text))
      .def("to_latex", as_job<Model>(&Model::to_latex))
      .def("with_set", as_job<Model, std::string>(&Model::with_set))
      .def("with_values", as_job<Model, NamedValues>(&Model::with_values))
      .def("equilibria", as_computation(no_settings, equilibria))
      .def("roots", as_computation(read_root_settings, find_roots))
      .def("diagram", as_computation(read_diagram_settings, compute_diagram))
      .def("simulate", as_computation(read_simulation_settings, simulate))
      .def("sweep", as_computation(read_sweep_request, sweep_as_requested))
      .def("portrait", as_computation(read_portrait_settings, compute_portrait));
  module.def("parse_model", as_job<std::string, std::string>(Model::from_text));
  module.def("read_model", as_job<std::string>(Model::from_file));
}

py::list shared_columns(const Outcome& outcome, const std::vector<std::vector<double>>& columns) {
  py::list list;
  for (const std::vector<double>& column : columns) list.append(outcome.share(column));
  return list;
}

py::tuple trajectory_of(const Outcome& outcome) {
  const Trajectory& trajectory = outcome.result().trajectory;
  return py::make_tuple(outcome.share(trajectory.t), shared_columns(outcome, trajectory.state),
                        shared_columns(outcome, trajectory.aux));
}

py::tuple field_of(const Outcome& outcome) {
  const SpaceTime& field = outcome.result().field;
  return py::make_tuple(field.coordinate, outcome.share(field.position), shared_columns(outcome, field.state),
                        shared_columns(outcome, field.aux));
}

Numbers column_of(const Outcome& outcome, const std::string& key) {
  return {std::make_shared<const std::vector<double>>(outcome.sweep().column(key))};
}

std::unique_ptr<Job> save(const Outcome& outcome, const std::string& folder, bool overwrite) {
  return start([=](const Options& callbacks) {
    callbacks.progress("writing", {});
    outcome.save(folder, overwrite ? Overwrite::yes : Overwrite::no, callbacks.cancelled);
    return nullptr;
  });
}

std::unique_ptr<Job> save_figure(const Outcome& outcome, const py::dict& given, const std::string& path,
                                 const std::string& ending, double dpi) {
  return start([=, settings = read_plot_settings(given)](const Options& /*callbacks*/) {
    using enum FigureFormat;
    const FigureFormat format = ending == "pdf" ? pdf : ending == "png" ? png : svg;
    write_figure(ending == "tex" ? FigureFile{"", to_latex_table(outcome.result())}
                                 : convert_figure(outcome.svg(settings), format, dpi),
                 path);
    return nullptr;
  });
}

template <class Member>
auto as_drawing(Member member) {
  return [member](const Outcome& outcome, const py::dict& given) {
    return as_job<Outcome, PlotSettings>(member)(outcome, read_plot_settings(given));
  };
}

Outcome parse_document(const std::string& text) {
  Result result = from_json(text);
  return result.command == "sweep" ? Outcome(sweep_from_json(text)) : Outcome(std::move(result));
}

Outcome read_document(const std::string& path) {
  Result result = read_result(path);
  return result.command == "sweep" ? Outcome(read_sweep(path)) : Outcome(std::move(result));
}

void define_result(py::module_& module) {
  const auto svg = [](const Outcome& outcome, const PlotSettings& how) { return outcome.svg(how).content; };
  py::class_<Outcome>(module, "Result")
      .def("command", [](const Outcome& outcome) { return outcome.result().command; })
      .def("warnings", [](const Outcome& outcome) { return to_python(outcome.result().warnings); })
      .def("json", as_job<Outcome>(&Outcome::json))
      .def("outline", as_job<Outcome>(&Outcome::outline))
      .def("table", as_job<Outcome>(&Outcome::table))
      .def("latex_table",
           as_job<Outcome>([](const Outcome& outcome) { return to_latex_table(outcome.result()); }))
      .def("save", save)
      .def("figure_names", as_job<Outcome>([](const Outcome& outcome) { return outcome.names_of_figures(); }))
      .def("svg", as_drawing(svg))
      .def("scene", as_drawing(&Outcome::scene))
      .def("save_figure", save_figure)
      .def("trajectory", trajectory_of)
      .def("field", field_of)
      .def("shape", [](const Outcome& outcome) { return outcome.sweep().shape(); })
      .def("column_keys", [](const Outcome& outcome) { return outcome.sweep().keys(); })
      .def("column", as_job<Outcome, std::string>(column_of))
      .def("status", as_job<Outcome>([](const Outcome& outcome) { return outcome.sweep().status(); }));
  module.def("parse_result", as_job<std::string>(parse_document));
  module.def("read_result", as_job<std::string>(read_document));
  module.def("together",
             as_job<std::vector<Outcome>>([](const std::vector<Outcome>& all) { return Outcome(all); }));
}

template <class Enum>
void add_spellings(Names& names) {
  for (int i = 0; !to_string(static_cast<Enum>(i)).empty(); ++i)
    names.emplace_back(to_string(static_cast<Enum>(i)));
}

Names all_kinds() {
  Names names;
  add_spellings<Kind>(names);
  add_spellings<AttractorKind>(names);
  add_spellings<PortraitCurveKind>(names);
  return names;
}

void define_module(py::module_& module) {
  Job::stop_all_at_exit();
  module.attr("__version__") = TAUFOLD_VERSION;
  py::class_<Job>(module, "Job")
      .def("wait", &Job::wait)
      .def("progress", &Job::progress)
      .def("cancel", &Job::cancel)
      .def("discard", &Job::discard)
      .def("take", &Job::take);
  // The buffer protocol needs nothing of NumPy, so one build serves all its versions.
  py::class_<Numbers>(module, "Numbers", py::buffer_protocol()).def_buffer([](const Numbers& numbers) {
    return py::buffer_info(numbers.values->data(), std::ssize(*numbers.values));
  });
  define_model(module);
  define_result(module);
  module.def("closest_name",
             [](const std::string& name, const Names& names) { return closest_name(name, names); });
  module.def("kinds", all_kinds);
}

}  // namespace
}  // namespace taufold::python

PYBIND11_MODULE(_core, module) { taufold::python::define_module(module); }
