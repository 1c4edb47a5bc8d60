#include <doctest/doctest.h>

#include "tests/apps/shell.hpp"

namespace taufold::testing {
namespace {

const std::string chart_command =
    "taufold sweep $models/two-delay-subsystem.ode --start y=2 --grid tau1=0:2:200 --grid tau2=0:10:200 ";

}  // namespace

TEST_CASE("sweep prints rows, a summary or the document") {
  const Shell shell;
  shell.write("fold.ode", "par p=1\nx'=p-x^2\n");
  shell.write("sets.csv", "Trial 3\n\nP\n2,25\n");
  CHECK(mentions(shell.run("taufold sweep fold.ode --table sets.csv").output, "-1.5"));
  CHECK(mentions(shell.run("taufold sweep fold.ode --grid p=-1:3:100").output,
                 "75.00%  2 equilibria, 1 stable"));
  const auto document = shell.run("taufold sweep fold.ode --grid p=1:100:2:log --start x=1 --json");
  CHECK(document.status == 0);
  CHECK(mentions(document.output, "\"x\":[1,10]"));
}

TEST_CASE("plot draws a sweep's map again") {
  CHECK(Shell()
            .run(chart_command + "--out a && taufold plot a --out b && cmp a/sweep.svg b/sweep.svg")
            .status == 0);
}

TEST_CASE("sweep: failed cells give status 1, and bad usage status 2") {
  const Shell shell;
  shell.write("lag.ode", "par tau=1\nx'=-x(t-tau)\n");
  const auto failed = shell.run("taufold sweep lag.ode --grid tau=-1:2:4");
  CHECK(failed.status == 1);
  CHECK(failed.errors == "warning: negative lag in 1 cell, first at tau = -1\n");
  for (const std::string options :
       {"", "--grid tau=0:1", "--grid tau=1:0:5", "--grid tau=0:1:1", "--grid tau=0:1:1e12",
        "--grid tau=0:1:5:log", "--grid tua=0:1:5", "--grid tau=0:1:5 --grid tau=0:1:5", "--table absent.csv",
        "--grid tau=0:1:5 --simulate 5 --transient 6"}) {
    INFO(options);
    CHECK(shell.run("taufold sweep lag.ode " + options).status == 2);
  }
}

TEST_CASE("a sweep keeps its temporary journal in TMPDIR, and notices a closed standard output") {
  const Shell shell;
  shell.write("fold.ode", "par p=1\nx'=p-x^2\n");
  const std::string command = "taufold sweep fold.ode --grid p=1:2:3";
  CHECK(mentions(shell.run("TMPDIR=absent " + command).errors, "absent/taufold-"));
  CHECK(shell.run("TMPDIR=. " + command).status == 0);
  CHECK(shell.names().size() == 1);
  for (const std::string rest : {" >&-", " --json >&-", " --out a >&-"})
    CHECK(shell.run(command + rest).status == 2);
}

TEST_CASE("a sweep tells the tasks of Slurm's srun from a batch script") {
  const Shell shell;
  const std::string command = " ./taufold sweep $models/syrphid.ode --grid m=1:2:2";
  REQUIRE(shell.run("cp \"$(command -v taufold)\" .").status == 0);
  CHECK(shell.run("SLURM_NTASKS=4" + command).status == 0);
  CHECK(shell.run("SLURM_STEP_NUM_TASKS=1" + command).status == 0);
  const Outcome refused = shell.run("SLURM_STEP_NUM_TASKS=4" + command);
  CHECK(refused.status == 2);
  CHECK(mentions(refused.errors, "srun --mpi=pmix"));
}

TEST_CASE("Ctrl-C ends a sweep that waits for its table") {
  const std::string script =
      "mkfifo never.csv; timeout --preserve-status -s INT -k 20 0.2 taufold sweep $models/syrphid.ode "
      "--table never.csv";
  CHECK(Shell().run(script).status == 130);
}

TEST_CASE("a sweep that is killed or interrupted resumes to the same files") {
  const Shell shell;
  REQUIRE(shell.run(chart_command + "--out whole").status == 0);
  // The sweep runs in short turns, so it cannot finish before the signal comes.
  const std::string interrupt = chart_command + R"sh(--threads 1 --out cut &
      while kill -STOP $! && [ ! -e cut/result.json ] && [ -z "$(find cut -name .sweep-journal -size +400k)" ]
      do kill -CONT $!; sleep 0.002; done
      kill -$signal $!; kill -CONT $!; wait $!)sh";
  for (const auto& [signal, status] : {std::pair{"signal=KILL; ", 137}, {"signal=TERM; ", 1}}) {
    CHECK(shell.run(signal + interrupt).status == status);
    REQUIRE_FALSE(shell.names("cut").contains("result.json"));
    CHECK(shell.run(chart_command + "--set b=4 --out cut").status == 2);
    // With no room for a block more, a sweep that began afresh would leave a shorter journal.
    const std::string journal = shell.read("cut/.sweep-journal");
    CHECK(shell.run("ulimit -f 8; " + chart_command + "--out cut").status == 2);
    const std::string kept = shell.read("cut/.sweep-journal");
    CHECK((kept.size() > 100'000 && journal.starts_with(kept)));
    CHECK(shell.run(chart_command + "--out cut && diff -r whole cut && rm -r cut").status == 0);
  }
}

}  // namespace taufold::testing
