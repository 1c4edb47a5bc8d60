#include "apps/benchmark/yardstick.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>

namespace taufold::benchmark {
namespace {

constexpr const char* auto_objects = "/usr/lib/auto-07p/lib";

/// A mesh and tolerances that give the period about as accurately as taufold's defaults do.
constexpr const char* auto_settings =
    "NDIM=3, NPAR=14, JAC=0, NTST=50, NCOL=4, THL={11:0}\n"
    "ISP=2, ILP=1, MXBF=0, NMX=600, NPR=9999, IID=0\n"
    "DS=0.05, DSMIN=1e-7, DSMAX=2, ITMX=15, ITNW=7, EPSL=1e-9, EPSU=1e-9, EPSS=1e-7\n";

/// `end` is the value at which the run stops, as AUTO prints it.
Usage run_auto(const std::string& model, const std::string& task, const std::string& end) {
  write_text("constants", auto_settings + task + "\n");
  const Usage usage = run_process({"./auto-" + model}, "constants");
  if (usage.status != 0 || count_in_file("output", end) == 0)
    throw std::runtime_error("AUTO did not reach " + end + " with " + model);
  return usage;
}

bool build_auto(const std::string& model) {
  std::vector<std::string> compile{
      "gfortran", "-O2", "-fopenmp", TAUFOLD_AUTO_MODELS "/" + model + ".f90", "-o", "auto-" + model};
  std::error_code absent;
  for (const auto& file : std::filesystem::directory_iterator(auto_objects, absent)) {
    if (file.path().extension() == ".o") compile.push_back(file.path());
  }
  return !absent && run_process(compile).status == 0;
}

Usage in_all(std::initializer_list<Usage> runs) {
  Usage sum{};
  for (const Usage& run : runs) {
    sum.cpu_seconds += run.cpu_seconds;
    sum.wall_seconds += run.wall_seconds;
    sum.megabytes = std::max(sum.megabytes, run.megabytes);
  }
  return sum;
}

}  // namespace

bool build_yardstick() {
  setenv("OMP_NUM_THREADS", "1", 1);
  return build_auto("shared-prey") && build_auto("lorenz");
}

Usage run_yardstick() {
  return in_all(
      {run_auto("shared-prey", "IPS=1, IRS=0, ICP=[1], UZSTOP={1:200}, sv='steady'", "2.00000E+02"),
       run_auto("shared-prey", "IPS=2, IRS=2, ICP=[1,11], UZSTOP={1:133.6}, s='steady', sv='cycles'",
                "1.33600E+02")});
}

Usage run_homoclinic_curve() {
  const std::string curve =
      "IPS=2, IRS=4, ICP=[1,2], ISP=0, ILP=0, DSMAX=0.5, UZSTOP={2:[5,25]}, s='cycles', ";
  return in_all(
      {run_auto("lorenz", "IPS=1, IRS=0, ICP=[1], UZSTOP={1:30}, sv='steady'", "3.00000E+01"),
       run_auto("lorenz", "IPS=2, IRS=2, ICP=[1,11], ISP=0, ILP=0, UZSTOP={11:8}, s='steady', sv='cycles'",
                "1.39266E+01"),
       run_auto("lorenz", curve + "sv='up'", "1.75590E+01"),
       run_auto("lorenz", curve + "DS=-0.05, sv='down'", "1.69640E+01")});
}

}  // namespace taufold::benchmark
