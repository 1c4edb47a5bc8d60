#include <doctest/doctest.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <future>

#include "output/csv.hpp"
#include "output/figures/figures.hpp"
#include "output/stage.hpp"
#include "taufold/output.hpp"
#include "tests/output/sample_results.hpp"
#include "tests/scratch.hpp"

namespace taufold::testing {

TEST_CASE("a result's folder has a table for each branch, and one of points") {
  const Scratch scratch;
  write_result(sample_diagram(), scratch.path() / "new/folder");
  CHECK(scratch.read("new/folder/result.json") == to_json(sample_diagram()));
  CHECK(scratch.read("new/folder/branch-2.csv") ==
        "p,x,τ,total,unstable,period,min_x,min_τ,max_x,max_τ\n1.5,1,2,3,0,3,0,1,2,3\n2,1,2,3,,,,,,\n");
  CHECK(scratch.read("new/folder/points.csv").starts_with("id,kind,branch,p,x,τ,total,unstable,omega,"));
  CHECK(scratch.read("new/folder/orbit-2.csv") == "t,x,τ,total\n0,0,1,1\n1.5,2,3,5\n3,0,1,1\n");
  CHECK(scratch.read("new/folder/multipliers.csv") == "point,re,im\n2,1,0\n2,0.5,0\n");
  CHECK(scratch.names("new/folder").contains("diagram.svg"));
  CHECK(scratch.names("new/folder").contains("report.html"));
}

TEST_CASE("a column of ours gives way to a name of the model") {
  const Scratch scratch;
  Result result = sample_diagram();
  result.ranges[0].name = "omega";
  write_result(result, scratch.path());
  CHECK(scratch.read("branch-1.csv").starts_with("omega,x,τ,total,unstable,omega_,speed"));
}

TEST_CASE("text in a CSV file is never a formula") {
  CHECK(output::csv_text("x_1") == "x_1");
  CHECK(output::csv_text("a, \"b\"") == "\"a, \"\"b\"\"\"");
  for (const std::string formula : {"=1+1", "+1", "-A1", "@SUM(A1)", " =1"})
    CHECK(output::csv_text(formula) == "'" + formula);
}

TEST_CASE("a new result removes the files of the last one, and no others") {
  const Scratch scratch;
  write_result(sample_diagram(), scratch.path());
  scratch.write("branch-7.csv", "the user's own");
  scratch.write("branch-2.csv", "edited by the user");
  write_result(sample_simulation(), scratch.path());
  CHECK_FALSE(scratch.names().contains("branch-1.csv"));
  CHECK_FALSE(scratch.names().contains("diagram.svg"));
  CHECK(scratch.read("branch-7.csv") == "the user's own");
  CHECK(scratch.read("branch-2.csv") == "edited by the user");
  CHECK(read_result(scratch.path() / "result.json").command == "simulate");
}

TEST_CASE("a file that is no part of an earlier result is replaced only on request") {
  for (const char* name : {"points.csv", "diagram.svg"}) {
    const Scratch scratch;
    scratch.write(name, "the user's own");
    CHECK_THROWS_WITH_AS(write_result(sample_diagram(), scratch.path()), doctest::Contains(name), InputError);
    CHECK(scratch.names() == std::set<std::string>{name});
    CHECK(scratch.read(name) == "the user's own");
    write_result(sample_diagram(), scratch.path(), Overwrite::yes);
    CHECK(scratch.read(name) != "the user's own");
  }
}

TEST_CASE("writing a result again repairs its damaged files") {
  const Scratch scratch;
  write_result(sample_diagram(), scratch.path());
  const std::string figure = scratch.read("diagram.svg");
  for (const char* name : {"result.json", "diagram.svg"}) scratch.write(name, "damaged");
  write_result(sample_diagram(), scratch.path());
  CHECK(scratch.read("result.json") == to_json(sample_diagram()));
  CHECK(scratch.read("diagram.svg") == figure);
}

TEST_CASE("a failure to write leaves the earlier result whole") {
  const Scratch scratch;
  write_result(sample_roots(), scratch.path());
  const std::string points = scratch.read("points.csv");
  SUBCASE("the disk fills up after the first files") {
    const auto before = scratch.names();
    rlimit usual{};
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit tight{1000, usual.rlim_max};
    std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &tight);
    bool refused = false;
    try {
      write_result(sample_diagram(), scratch.path());
    } catch (const InputError&) {
      refused = true;
    }
    setrlimit(RLIMIT_FSIZE, &usual);
    CHECK(refused);
    CHECK(scratch.names() == before);
  }
  SUBCASE("a folder has the name of a file") {
    std::filesystem::create_directory(scratch.path() / "diagram.svg");
    CHECK_THROWS_AS(write_result(sample_diagram(), scratch.path(), Overwrite::yes), InputError);
  }
  CHECK(scratch.read("result.json") == to_json(sample_roots()));
  CHECK(scratch.read("points.csv") == points);
}

TEST_CASE("results that are written into one folder at once do not mix") {
  const Scratch scratch;
  const std::array results{sample_diagram(), sample_simulation(), sample_roots()};
  for (const Result& result : results) write_result(result, scratch.path() / result.command);
  for (int round = 0; round < 20; ++round) {
    std::vector<std::future<void>> writers;
    writers.reserve(results.size());
    for (const Result& result : results)
      writers.push_back(
          std::async(std::launch::async, [&] { write_result(result, scratch.path() / "all"); }));
    for (auto& writer : writers) writer.get();
    const std::string last = read_result(scratch.path() / "all/result.json").command;
    REQUIRE(scratch.names("all") == scratch.names(last));
    for (const std::string& name : scratch.names(last))
      CHECK(scratch.read(std::filesystem::path("all") / name) ==
            scratch.read(std::filesystem::path(last) / name));
  }
}

TEST_CASE("a result waits for the lock of its folder, and clears away only what a killed process left") {
  const Scratch scratch;
  const pid_t child = fork();
  if (child == 0) {
    const output::FolderLock lock(output::make_stage(scratch.path(), scratch.path()));
    raise(SIGKILL);
  }
  waitpid(child, nullptr, 0);
  REQUIRE(scratch.names().size() == 2);

  const auto stage = output::make_stage(scratch.path(), scratch.path());
  auto lock = std::make_unique<output::FolderLock>(stage);
  auto writer = std::async(std::launch::async, [&] { write_result(sample_roots(), scratch.path()); });
  CHECK(writer.wait_for(std::chrono::milliseconds(200)) == std::future_status::timeout);
  lock.reset();
  writer.get();
  std::set<std::string> hidden = scratch.names();
  std::erase_if(hidden, [](const std::string& name) { return !name.starts_with('.'); });
  CHECK(hidden == std::set<std::string>{".taufold-files", stage.filename()});
}

TEST_CASE("once it is told to stop, drawing leaves out all figures but the main one") {
  const Result result = sample_diagram();
  std::vector<std::string> names;
  const auto take = [&](const FigureFile& figure) { names.push_back(figure.name); };
  CHECK_FALSE(output::draw_each_figure({&result, 1}, {}, take, [] { return true; }));
  CHECK(names == std::vector<std::string>{"diagram.svg"});
}

TEST_CASE("checking a folder changes nothing") {
  const Scratch scratch;
  scratch.write("file", "");
  check_writable(scratch.path() / "a/b");
  CHECK_THROWS_AS(check_writable(scratch.path() / "file"), InputError);
  CHECK_THROWS_AS(check_writable(scratch.path() / "file/a"), InputError);
  CHECK(scratch.names() == std::set<std::string>{"file"});
}

}  // namespace taufold::testing
