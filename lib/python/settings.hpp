#pragma once

#include <pybind11/pybind11.h>

#include <taufold/sweep.hpp>

// The library's settings from a dict that the package has checked. Its keys are the members' names, and a
// member whose key is missing or None keeps its default.
namespace taufold::python {

Options read_options(const pybind11::dict& given);
RootSettings read_root_settings(const pybind11::dict& given);
DiagramSettings read_diagram_settings(const pybind11::dict& given);
SimulationSettings read_simulation_settings(const pybind11::dict& given);
PortraitSettings read_portrait_settings(const pybind11::dict& given);
PlotSettings read_plot_settings(const pybind11::dict& given);

struct SweepRequest {
  SweepSettings settings;
  std::string table_file;  ///< Still to be read, unless it is empty.
};

SweepRequest read_sweep_request(const pybind11::dict& given);

}  // namespace taufold::python
