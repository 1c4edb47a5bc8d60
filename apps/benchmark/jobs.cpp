#include "apps/benchmark/jobs.hpp"

namespace taufold::benchmark {

std::vector<Job> all_jobs() {
  const std::string subsystem = " two-delay-subsystem.ode --start x=2.6,y=2.4 ";
  const std::string both_delays = "--vary tau1=0:2 --vary tau2=0:10";
  const std::string million_cells =
      "sweep" + subsystem + "--grid tau1=0:2:1000 --grid tau2=0:10:1000 --out out";
  const std::string k_plane =
      "diagram shared-prey.ode --node-focus --vary k1=0.01:5 --vary k2=0.01:5 --set d2=";
  const std::string d_plane =
      "diagram shared-prey.ode --node-focus --vary d1=0.01:3 --vary d2=0.01:3 --set k2=";
  const std::string brusselator = "diagram brusselator.ode --vary L=0.3:1.5";
  const std::string logistic = "diagram diffusive-logistic.ode --vary tau=0.5:2";
  const std::string marked = "diagram two-delay.ode --vary tau2=0:3 --no-cycles --at tau2=";
  const Limits branches{.seconds = 0.05, .megabytes = 50};
  const Limits panel{.seconds = 0.5};
  const auto tenfold = [](const char* smaller) { return Limits{0, 30, 1000, smaller, 15}; };
  return {
      {"peers/shared-prey", "diagram shared-prey.ode --vary k1=0.1:200", {0.5, 0.15}},
      {"peers/equilibria", "diagram" + subsystem + "--vary tau2=0:3 --no-cycles", {0.15}},
      {"peers/hopf-curves", "diagram" + subsystem + both_delays, {0.5}},
      {"peers/cycles", "diagram" + subsystem + "--vary tau2=0:3", {0.75}},
      {"peers/sweep", million_cells, {160}},
      {"peers/brusselator", brusselator, {45}, 0, true},

      {"papers/two-delay", "diagram two-delay.ode --vary tau2=0:3 --no-cycles", branches},
      {"papers/harvested", "diagram harvested.ode --vary tau=0:6 --no-cycles", branches},
      {"papers/shared-prey", "diagram shared-prey.ode --vary k1=0.1:200 --no-cycles", branches},
      {"papers/syrphid", "diagram syrphid.ode --vary m=0.5:5 --no-cycles", branches},
      {"papers/state-dependent", "diagram state-dependent.ode --vary E1=0:2 --no-cycles", branches},
      {"papers/hopf-curves", "diagram two-delay.ode " + both_delays, {.seconds = 0.15, .megabytes = 50}},
      {"papers/cycles", "diagram two-delay.ode --vary tau2=0:3", {.seconds = 0.3}},

      {"panels/4", k_plane + "0.4", panel},
      {"panels/5a", k_plane + "0.5", panel},
      {"panels/5b", k_plane + "0.8", panel},
      {"panels/5c", "diagram shared-prey.ode --node-focus --vary k1=0.01:10 --vary k2=0.01:100 --set d2=5",
       panel},
      {"panels/6a", d_plane + "3", panel},
      {"panels/6b", d_plane + "9", panel},
      {"panels/6c", d_plane + "25", panel},

      {.name = "simulation/odeint", .command = TAUFOLD_ODEINT_LORENZ, .is_other_program = true},
      {"simulation/lorenz",
       "simulate lorenz.ode --time 20000 --step 100",
       {.other = "simulation/odeint", .times_other = 3}},

      {"sweep/one-thread", million_cells},
      {"sweep/two-threads",
       million_cells + " --threads 2",
       {.other = "sweep/one-thread", .times_other = 1 / 1.7}},
      {"sweep/ten-million",
       "sweep" + subsystem + "--grid tau1=0:2:2500 --grid tau2=0:10:4000 --out out --threads 0",
       {.megabytes = 200}},

      {.name = "growth/marks-1000", .command = marked, .marks = 1000},
      {.name = "growth/marks-8000",
       .command = marked,
       .limits = {.other = "growth/marks-1000", .times_other = 11},
       .marks = 8000},
      {"growth/million-rows",
       "simulate two-delay.ode --set tau2=0.95 --time 1000 --step 0.001 --out out",
       {.megabytes = 80, .report_megabytes = 5}},
      {"growth/wide-report",
       brusselator + " --switch-depth 0 --attractors 0 --out out",
       {.report_megabytes = 5},
       50},

      {"large/brusselator-1000", brusselator + " --no-cycles", {}, 500},
      {"large/brusselator-10000", brusselator + " --no-cycles", tenfold("large/brusselator-1000"), 5000},
      {"large/logistic-1000", logistic + " --no-cycles", {}, 1000},
      {"large/logistic-10000", logistic + " --no-cycles", tenfold("large/logistic-1000"), 10000},
      {"large/hopf-curves-10000", "diagram brusselator.ode --vary L=0.3:0.8 --vary B=5.3:5.6", {}, 5000},
  };
}

}  // namespace taufold::benchmark
