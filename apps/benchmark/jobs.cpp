#include "apps/benchmark/jobs.hpp"

#include "apps/benchmark/yardstick.hpp"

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
  const std::string shared_prey = "diagram shared-prey.ode --vary k1=0.1:200";
  const Limits branches{.seconds = 0.033, .megabytes = 12};
  const Limits panel{.seconds = 0.096, .megabytes = 12};
  const Limits forced{.seconds = 1, .megabytes = 300};
  const auto tenfold = [](const char* smaller, double seconds, double megabytes) {
    return Limits{0, seconds, megabytes, smaller, 15};
  };
  return {
      {"peers/shared-prey", shared_prey + " --attractors 0", {0.25}},
      {"peers/equilibria", "diagram" + subsystem + "--vary tau2=0:3 --no-cycles", {0.15}},
      {"peers/hopf-curves", "diagram" + subsystem + both_delays, {0.3}},
      {"peers/cycles", "diagram" + subsystem + "--vary tau2=0:3", {0.33}},
      {"peers/sweep", million_cells, {72}},
      {"peers/brusselator", brusselator + " --attractors 0 --effort 100", {13}, 0, true},

      {"attractors/shared-prey", shared_prey, {.yardsticks = 0.6, .megabytes = 500}},
      {"attractors/bursting", "diagram hindmarsh-rose.ode --vary I=0:6", {.seconds = 3, .megabytes = 500}},
      {"attractors/orbit-diagram",
       "diagram mackey-glass.ode --vary tau=15:22.5 --attractors 400",
       {.seconds = 5, .megabytes = 500}},
      {"attractors/regions",
       "diagram mackey-glass.ode --vary tau=2:20 --vary n=6:10 --cycles",
       {.seconds = 5, .megabytes = 500}},

      {"maps/orbit-diagram",
       "diagram logistic-map.ode --vary r=2.5:4 --attractors 1000",
       {.seconds = 0.5, .megabytes = 300}},
      {"maps/sweep",
       "sweep henon.ode --grid a=0:1.4:500 --grid b=-0.3:0.3:500 --simulate 1000 --out out",
       {.seconds = 5, .megabytes = 300}},

      {.name = "homoclinic/auto",
       .command = "AUTO-07p on lorenz.f90",
       .is_other_program = true,
       .run_auto = run_homoclinic_curve},
      {"homoclinic/lorenz",
       "diagram lorenz.ode --vary rho=5:30 --vary sigma=5:25 --cycles --start x=8,y=8,z=27",
       {.other = "homoclinic/auto", .times_other = 1}},

      {"forced/duffing", "diagram duffing.ode --vary w=1:2", forced},
      {"forced/measles", "diagram seasonal-measles.ode --vary d=0:0.1", forced},
      {"forced/prey-weak", "diagram seasonal-prey.ode --vary b0=0.2:0.6 --set eps=0.2", forced},
      {"forced/prey-strong", "diagram seasonal-prey.ode --vary b0=0.2:0.6", forced},

      {"portrait/basins", "portrait allee-prey.ode --out out", {.seconds = 1, .megabytes = 100}},
      {"portrait/stiff", "portrait van-der-pol.ode --set mu=100 --out out", {.seconds = 1, .megabytes = 100}},
      {"portrait/chaos", "portrait mackey-glass.ode --out out", {.seconds = 1, .megabytes = 100}},

      {"papers/two-delay", "diagram two-delay.ode --vary tau2=0:3 --no-cycles", branches},
      {"papers/harvested", "diagram harvested.ode --vary tau=0:6 --no-cycles", branches},
      {"papers/shared-prey", "diagram shared-prey.ode --vary k1=0.1:200 --no-cycles", branches},
      {"papers/syrphid", "diagram syrphid.ode --vary m=0.5:5 --no-cycles", branches},
      {"papers/state-dependent", "diagram state-dependent.ode --vary E1=0:2 --no-cycles", branches},
      {"papers/hopf-curves", "diagram two-delay.ode " + both_delays, {.seconds = 0.084, .megabytes = 12}},
      {"papers/cycles",
       "diagram two-delay.ode --vary tau2=0:3 --attractors 0",
       {.seconds = 0.05, .megabytes = 13.5}},

      {"kernels/shape",
       "diagram logistic-memory.ode --set tau=3 --vary m=1:6 --no-cycles",
       {.seconds = 0.1, .megabytes = 200}},
      {"kernels/gamma-cycles",
       "diagram logistic-memory.ode --vary tau=1:5",
       {.seconds = 2, .megabytes = 200}},
      {"kernels/window-cycles",
       "diagram logistic-window.ode --vary r=1:10",
       {.seconds = 2, .megabytes = 200}},
      {"kernels/plane",
       "diagram logistic-memory.ode --vary m=1:6 --vary tau=1:10",
       {.seconds = 1, .megabytes = 200}},

      {"diffusion/line", "diagram turing.ode --vary b=1:6", {.seconds = 0.1, .megabytes = 200}},
      {"diffusion/plane",
       "diagram turing.ode --vary d2=0.03:0.2 --vary b=2:6",
       {.seconds = 1, .megabytes = 200}},

      {"neutral/equilibria",
       "diagram neutral-logistic.ode --vary tau=0:4 --no-cycles",
       {.seconds = 0.1, .megabytes = 200}},
      {"neutral/cycles", "diagram neutral-logistic.ode --vary tau=0:2.2", {.seconds = 2, .megabytes = 200}},
      {"neutral/plane",
       "diagram neutral-logistic.ode --vary tau=0:4 --vary c=0:1.2",
       {.seconds = 1, .megabytes = 200}},
      {"fractional/equilibria",
       "diagram fractional-prey.ode --vary tau=0:6",
       {.seconds = 0.1, .megabytes = 200}},
      {"fractional/plane",
       "diagram fractional-prey.ode --vary tau=0:6 --vary alpha=0.5:1",
       {.seconds = 1, .megabytes = 200}},
      {"fractional/time-2000", "simulate fractional-prey.ode --set tau=3 --time 2000 --step 10"},
      {"fractional/time-20000",
       "simulate fractional-prey.ode --set tau=3 --time 20000 --step 100",
       {.other = "fractional/time-2000", .times_other = 12}},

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
       {.seconds = 7.5, .megabytes = 34.5, .other = "sweep/one-thread", .times_other = 1 / 1.7}},
      {"sweep/ten-million",
       "sweep" + subsystem + "--grid tau1=0:2:2500 --grid tau2=0:10:4000 --out out --threads 0",
       {.seconds = 63, .megabytes = 34.5}},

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

      {"large/brusselator-1000", brusselator + " --no-cycles", {.seconds = 0.8, .megabytes = 28.5}, 500},
      {"large/brusselator-10000", brusselator + " --no-cycles", tenfold("large/brusselator-1000", 8.85, 220),
       5000},
      {"large/logistic-1000", logistic + " --no-cycles", {.seconds = 0.525, .megabytes = 25.5}, 1000},
      {"large/logistic-10000", logistic + " --no-cycles", tenfold("large/logistic-1000", 5.55, 141), 10000},
      {"large/hopf-curves-10000",
       "diagram brusselator.ode --vary L=0.3:0.8 --vary B=5.3:5.6",
       {.seconds = 67.5, .megabytes = 433},
       5000},
      {"large/dense-network-200", "roots delayed-network.ode", {.seconds = 5}, 200},
  };
}

}  // namespace taufold::benchmark
