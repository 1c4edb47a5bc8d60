#include <doctest/doctest.h>

#include "tests/apps/shell.hpp"

namespace taufold::testing {

TEST_CASE("SIGTERM makes a command write what it has, and say so") {
  const Shell shell;
  shell.write("m.ode",
              "par r=28\nx' = 10*(y - x)\ny' = x*(r - z) - y\nz' = x*y - 8/3*z\ninit x=1, y=1, z=1\n");
  // Neither could finish by itself. The signal comes once the command has had half a second of the processor.
  for (const auto& [job, word] :
       {std::pair("diagram m.ode --vary r=0:200 --attractors 10000 --effort 100", "interrupted"),
        {"simulate m.ode --time 1e9 --lyapunov 1", "cancelled"}}) {
    const Outcome outcome = shell.run(std::string("taufold ") + job + R"sh( --threads 1 --out cut &
        while [ "$(cut -d ' ' -f 14 /proc/$!/stat)" -lt 50 ] && [ ! -e cut ]; do sleep 0.05; done
        kill -TERM $!; wait $!)sh");
    CHECK(outcome.status == 1);
    CHECK(shell.read("cut/result.json").find(word) != std::string::npos);
    CHECK(shell.run("rm -r cut").status == 0);
  }
}

}  // namespace taufold::testing
