#include <dlfcn.h>
#include <doctest/doctest.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "output/json_value.hpp"
#include "output/sweep/saved_sweep.hpp"
#include "result/files.hpp"
#include "taufold/output.hpp"
#include "taufold/sweep.hpp"
#include "tests/output/sample_results.hpp"
#include "tests/scratch.hpp"

namespace {

/// While one lasts, this program is on a file system without locks.
struct NoLocks {
  NoLocks() { active = true; }
  ~NoLocks() { active = false; }
  static inline bool active = false;
};

}  // namespace

extern "C" int flock(int fd, int operation) noexcept {
  static auto* const real = reinterpret_cast<int (*)(int, int)>(dlsym(RTLD_NEXT, "flock"));
  errno = ENOSYS;
  return NoLocks::active ? -1 : real(fd, operation);
}

namespace taufold::output {
namespace {

namespace fs = std::filesystem;

std::map<std::string, std::string> contents_of(const testing::Scratch& folder) {
  std::map<std::string, std::string> files;
  for (const std::string& name : folder.names()) files[name] = folder.read(name);
  return files;
}

Model fold_model() { return Model::from_text("par p=0,q=0\nx'=p-q-x^2\naux status=2*x"); }

/// Up to 128 columns, each cell is a block.
SweepSettings fold_sweep(std::int64_t columns, SweepSettings settings = {}) {
  settings.grid = {{{"p", -1, 4}, 2}, {{"q", 0, 3}, columns}};
  return settings;
}

std::vector<FigureFile> draw_saved_sweep(const fs::path& document, const PlotSettings& settings) {
  const auto picture = stream_saved_sweep(document, settings);
  return picture ? picture->draw(settings) : std::vector<FigureFile>();
}

// Computes at most `blocks` more blocks, and writes the files if that completes the sweep. Returns the
// fraction that was done before.
double advance_sweep(SweepSettings settings, const fs::path& folder, int blocks = 1000,
                     Overwrite overwrite = Overwrite::no) {
  settings.folder = folder;
  settings.overwrite = overwrite;
  std::vector<double> fractions;
  compute_sweep(fold_model(), settings,
                {.threads = 1,
                 .progress = [&](std::string_view,
                                 std::optional<double> done) { fractions.push_back(done.value_or(1)); },
                 .cancelled = [&] { return std::ssize(fractions) > blocks; }});
  return fractions.at(0);
}

}  // namespace

TEST_CASE("a table of every combination is a map whose cells reach half way to their neighbours") {
  const auto table = [](const std::vector<double>& values) {
    return compute_sweep(fold_model(), {.table = {{"p", "q"}, values}});
  };
  const auto first_panel = [](const SweepResult& sweep, const PlotSettings& settings = {}) {
    return nlohmann::json::parse(describe_figures(sweep, settings).at(0))["panels"][0];
  };
  // Equilibria need p > q. The edges are at p = -0.5, 0.5, 2.5 and 5.5, and at q = -0.75, 1.75 and 4.25.
  const SweepResult whole = table({4, 0.5, 0, 3, 1, 0.5, 4, 3, 0, 0.5, 1, 3});
  const nlohmann::json raster = first_panel(whole)["raster"];
  const std::vector<int> cells = raster["cells"];
  const int side = raster["columns"];
  const std::array<double, 4> corners{-0.5, -0.75, 5.5, 4.25};
  for (int k = 0; k < 4; ++k) CHECK(raster["corners"][k].get<double>() == doctest::Approx(corners[k]));
  int wrong = 0;
  for (int k = 0; k < std::ssize(cells); ++k) {
    const double p = -0.5 + 6 * (k % side + 0.5) / side;
    const bool has_equilibria = p > (2 * k < std::ssize(cells) ? 0.5 : 2.5);
    wrong += (cells[k] == cells[side - 1]) == has_equilibria ? 0 : 1;
  }
  CHECK(wrong == 0);
  CHECK_FALSE(first_panel(whole, {.x = "p"}).contains("raster"));
  CHECK_FALSE(first_panel(table({4, 0.5, 0, 3, 1, 0.5, 4, 3, 0, 0.5, 0, 0.5})).contains("raster"));
}

TEST_CASE("a sweep's files have a row for each cell and equilibrium") {
  const testing::Scratch folder;
  advance_sweep(fold_sweep(2), folder.path());
  CHECK(results::read_file(folder.path() / "grid.csv") ==
        "cell,p,q,x,status,unstable,status_\n0,-1,0,,,,no equilibrium\n1,-1,3,,,,no equilibrium\n"
        "2,4,0,-2,-4,1,ok\n2,4,0,2,4,0,ok\n3,4,3,-1,-2,1,ok\n3,4,3,1,2,0,ok\n");
  const std::string text = results::read_file(folder.path() / "result.json");
  CHECK(from_json(text).command == "sweep");
  const JsonValue grid = JsonValue::parse(text, "result").at("grid");
  CHECK(grid.at("parameters").at("q").numbers() == std::vector<double>{0, 3, 0, 0, 3, 3});
  CHECK(grid.at("state").at("x").items(6)[0].is_null());
  CHECK(grid.at("unstable").numbers(6)[2] == 1);
  CHECK(grid.at("status").strings()[1] == "no equilibrium");
}

TEST_CASE("a sweep gives its columns, figures and files to a caller who names no folder") {
  const SweepResult result = compute_sweep(fold_model(), fold_sweep(2));
  CHECK(result.shape() == std::vector<std::int64_t>{2, 2});
  CHECK(result.keys() == std::vector<std::string>{"cell", "parameters:p", "parameters:q", "state:x",
                                                  "aux:status", "unstable"});
  CHECK(result.column("parameters:q") == std::vector<double>{0, 3, 0, 0, 3, 3});
  CHECK(result.column("state:x").at(3) == doctest::Approx(2));
  CHECK(result.status().at(0) == "no equilibrium");
  CHECK_THROWS_AS(result.column("x"), InputError);

  const testing::Scratch later;
  const testing::Scratch at_once;
  write_result(result, later.path());
  advance_sweep(fold_sweep(2), at_once.path());
  CHECK(contents_of(later) == contents_of(at_once));
  CHECK(draw_figures(result).at(0).content == at_once.read("sweep.svg"));

  const SweepResult none = compute_sweep(fold_model(), fold_sweep(2), {.cancelled = [] { return true; }});
  CHECK(none.header().warnings == std::vector<std::string>{"the sweep was cancelled after 0 of 4 cells"});
  CHECK(none.column("cell").empty());
  CHECK(draw_figures(none).empty());
  CHECK_THROWS_AS(write_result(none, later.path()), InputError);
}

TEST_CASE("a sweep's settings are checked") {
  const double nan = std::nan("");
  for (const SweepSettings& settings : std::vector<SweepSettings>{{},
                                                                  {.grid = {{{"p", 0, 1}, 1}}},
                                                                  {.grid = {{{"p", 1, 0}, 5}}},
                                                                  {.grid = {{{"p", 0, nan}, 5}}},
                                                                  {.grid = {{{"p", 0, 1, true}, 5}}},
                                                                  {.table = {{"p"}}},
                                                                  {.table = {{"p"}, {nan}}},
                                                                  {.table = {{"p", "q"}, {1, 2, 3}}},
                                                                  fold_sweep(2, {.table = {{"p"}, {1}}}),
                                                                  fold_sweep(2, {.simulate = nan}),
                                                                  fold_sweep(2, {.transient = 1}),
                                                                  fold_sweep(2, {.search_every = 0})}) {
    CHECK_THROWS_AS(compute_sweep(fold_model(), settings), InputError);
  }
}

TEST_CASE("a sweep resumes to the same bytes, wherever its journal was cut or damaged") {
  const auto sweep = fold_sweep(10);
  const testing::Scratch whole;
  advance_sweep(sweep, whole.path());
  for (const int lost : {0, 1, 50, 130, 100'000, -1}) {
    const testing::Scratch resumed;
    advance_sweep(sweep, resumed.path(), 14);
    const fs::path journal = resumed.path() / ".sweep-journal";
    const auto size = static_cast<int>(fs::file_size(journal));
    if (lost >= 0) fs::resize_file(journal, std::max(size - lost, 5));
    if (lost < 0) std::fstream(journal, std::ios::in | std::ios::out).seekp(size / 2) << "damage";
    fs::create_directory(resumed.path() / ".taufold-stage-killed");
    const double kept = advance_sweep(sweep, resumed.path());
    if (lost == 0 || lost == 1) CHECK(kept == (14 - lost) / 20.0);
    CHECK(contents_of(resumed) == contents_of(whole));
  }
}

TEST_CASE("a folder that holds a different sweep is refused") {
  const testing::Scratch folder;
  for (const int blocks : {3, 1000}) {
    advance_sweep(fold_sweep(10), folder.path(), blocks);
    CHECK_THROWS_AS(advance_sweep(fold_sweep(11), folder.path()), InputError);
    CHECK_THROWS_AS(advance_sweep(fold_sweep(10, {.rightmost = true}), folder.path()), InputError);
  }
  advance_sweep(fold_sweep(11), folder.path(), 1000, Overwrite::yes);
  CHECK(results::read_file(folder.path() / "result.json").find("\"shape\":[2,11]") != std::string::npos);

  const auto intrude = [&](std::string_view, std::optional<double>) {
    CHECK_THROWS_WITH_AS(advance_sweep(fold_sweep(11), folder.path()), doctest::Contains("is running"),
                         InputError);
  };
  compute_sweep(fold_model(), fold_sweep(11, {.folder = folder.path()}), {.threads = 1, .progress = intrude});
}

TEST_CASE("without locks, two runs of one sweep in a folder both give every cell") {
  const testing::Scratch alone;
  advance_sweep(fold_sweep(10), alone.path());
  const NoLocks no_locks;
  // The second starts when the first has 5 blocks, and goes ahead by a few or to the end.
  for (const int blocks : {0, 3, 1000}) {
    const testing::Scratch shared;
    const auto intrude = [&](std::string_view, std::optional<double> done) {
      if (done == 5 / 20.0) CHECK(advance_sweep(fold_sweep(10), shared.path(), blocks) == done);
    };
    compute_sweep(fold_model(), fold_sweep(10, {.folder = shared.path()}),
                  {.threads = 1, .progress = intrude});
    CHECK(contents_of(shared) == contents_of(alone));
  }
  const testing::Scratch taken;
  const auto take_over = [&](std::string_view, std::optional<double> done) {
    if (done == 5 / 20.0) advance_sweep(fold_sweep(11), taken.path(), 3, Overwrite::yes);
  };
  CHECK_THROWS_WITH_AS(compute_sweep(fold_model(), fold_sweep(10, {.folder = taken.path()}),
                                     {.threads = 1, .progress = take_over}),
                       doctest::Contains("an unfinished sweep of a different"), InputError);
  CHECK(advance_sweep(fold_sweep(11), taken.path()) == 3 / 22.0);
}

TEST_CASE("a journal that is damaged while its sweep runs gives an error, and no files") {
  const testing::Scratch folder;
  const auto damage = [&](std::string_view task, std::optional<double>) {
    if (task == "writing")
      std::fstream(folder.path() / ".sweep-journal", std::ios::in | std::ios::out).seekp(500)
          << "much damage";
  };
  CHECK_THROWS_WITH_AS(
      compute_sweep(fold_model(), fold_sweep(10, {.folder = folder.path()}), {.progress = damage}),
      doctest::Contains("damaged"), InputError);
  CHECK(folder.names() == std::set<std::string>{".sweep-journal"});
}

TEST_CASE("a journal is not taken up by another build") {
  const testing::Scratch folder;
  advance_sweep(fold_sweep(10), folder.path(), 5);
  std::string journal = folder.read(".sweep-journal");
  journal.at(journal.find("\nbuild ") + 7) = 'x';
  folder.write(".sweep-journal", journal);
  CHECK_THROWS_WITH_AS(advance_sweep(fold_sweep(10), folder.path()), doctest::Contains("different version"),
                       InputError);
  CHECK(advance_sweep(fold_sweep(10), folder.path(), 1000, Overwrite::yes) == 0);
}

TEST_CASE("a sweep that is cancelled while it writes keeps every cell") {
  const testing::Scratch folder;
  bool writing = false;
  const Options options{
      .threads = 1,
      .progress = [&](std::string_view task, std::optional<double>) { writing = task == "writing"; },
      .cancelled = [&] { return writing; }};
  CHECK(compute_sweep(fold_model(), fold_sweep(10, {.folder = folder.path()}), options).cancelled());
  CHECK(folder.names() == std::set<std::string>{".sweep-journal"});
  CHECK(advance_sweep(fold_sweep(10), folder.path()) == 1);
}

TEST_CASE("another result replaces a sweep, finished or not, only if it is told to") {
  for (const int blocks : {3, 1000}) {
    const testing::Scratch folder;
    advance_sweep(fold_sweep(10), folder.path(), blocks);
    const auto before = contents_of(folder);
    CHECK_THROWS_WITH_AS(check_writable(folder.path()), doctest::Contains("`overwrite`"), InputError);
    CHECK_THROWS_AS(write_result(testing::sample_roots(), folder.path()), InputError);
    CHECK(contents_of(folder) == before);

    const testing::Scratch fresh;
    write_result(testing::sample_roots(), fresh.path());
    write_result(testing::sample_roots(), folder.path(), Overwrite::yes);
    CHECK(contents_of(folder) == contents_of(fresh));
  }
}

TEST_CASE("a sweep leaves the user's grid.csv alone, and takes a folder whose sweep was deleted") {
  const testing::Scratch folder;
  advance_sweep(fold_sweep(10), folder.path());
  for (const std::string& name : folder.names()) {
    if (!name.starts_with('.')) fs::remove(folder.path() / name);
  }
  advance_sweep(fold_sweep(11), folder.path());

  const testing::Scratch other;
  other.write("grid.csv", "p,q\n1,2\n");
  CHECK_THROWS_AS(advance_sweep(fold_sweep(10), other.path(), 0), InputError);
  CHECK(other.names() == std::set<std::string>{"grid.csv"});
}

TEST_CASE("a sweep's document is drawn from its parameters, states and counts alone, in any order") {
  const testing::Scratch folder;
  advance_sweep(fold_sweep(7), folder.path());
  auto document = nlohmann::json::parse(folder.read("result.json"));
  for (const char* key : {"ranges", "shape", "branches", "points", "notes"}) document.erase(key);
  for (const char* key : {"cell", "status", "aux"}) document["grid"].erase(key);
  folder.write("bare.json", document.dump());
  CHECK_FALSE(stream_saved_sweep(folder.path() / "bare.json", {}));
  CHECK(parse_saved_sweep(document.dump(), "bare", {}).draw({}).at(0).content == folder.read("sweep.svg"));
}

TEST_CASE("a saved sweep gives the same figures again, and a damaged one an error") {
  const testing::Scratch folder;
  advance_sweep(fold_sweep(450, {.rightmost = true}), folder.path());
  const fs::path document = folder.path() / "result.json";
  const auto figures = draw_saved_sweep(document, {});
  REQUIRE(figures.size() == 2);
  for (const FigureFile& figure : figures)
    CHECK(figure.content == results::read_file(folder.path() / figure.name));
  CHECK(draw_saved_sweep(document, {.y = {"x"}}).size() == 1);
  CHECK_THROWS_AS(draw_saved_sweep(document, {.y = {"z"}}), InputError);

  std::string text = folder.read("result.json");
  text.insert(text.find('{', text.find(R"("grid":)")) + 1, R"("lyapunov":[],)");
  folder.write("empty-column.json", text);
  CHECK_THROWS_WITH_AS(draw_saved_sweep(folder.path() / "empty-column.json", {}),
                       doctest::Contains("differ in length"), InputError);

  fs::resize_file(document, fs::file_size(document) - 100);
  CHECK_THROWS_AS(draw_saved_sweep(document, {}), InputError);
}

}  // namespace taufold::output
