#include <doctest/doctest.h>

#include "tests/apps/shell.hpp"

namespace taufold::testing {
namespace {

/// A folder with the result of a small diagram in `saved`.
struct SavedDiagram : Shell {
  SavedDiagram() {
    REQUIRE(run("taufold diagram $models/syrphid.ode --vary m=0.5:1.1 --out saved").status == 0);
  }
};

/// From the header of a PNG file.
std::pair<int, int> png_size(const std::string& bytes) {
  const auto word = [&](std::size_t at) {
    return static_cast<unsigned char>(bytes.at(at)) * 256 + static_cast<unsigned char>(bytes.at(at + 1));
  };
  return {word(18), word(22)};
}

TEST_CASE_FIXTURE(SavedDiagram, "plot draws from the saved result what the command drew") {
  CHECK(run("taufold plot saved/result.json --out again").status == 0);
  CHECK(read("again/diagram.svg") == read("saved/diagram.svg"));
}

TEST_CASE_FIXTURE(SavedDiagram,
                  "a folder that is copied without its hidden files can be plotted and replaced") {
  CHECK(
      run("mkdir copy && cp saved/* copy && taufold plot copy --title New && taufold plot copy --format pdf")
          .status == 0);
  CHECK(read("copy/diagram.svg") != read("saved/diagram.svg"));
  CHECK(run("taufold diagram $models/syrphid.ode --vary m=0.5:1 --out copy").status == 0);
  CHECK(names("copy").contains("diagram.pdf"));
}

TEST_CASE_FIXTURE(SavedDiagram, "plot writes PNG and PDF of the size asked for") {
  CHECK(run("taufold plot saved --y y1 --size 4x3in --dpi 100 --out a.png").output == "a.png\n");
  CHECK(png_size(read("a.png")) == std::pair(400, 300));
  CHECK(
      run("taufold plot saved --size 300pxx200px --format pdf; taufold plot saved --size 300x200 --out b.pdf")
          .status == 0);
  CHECK(read("b.pdf").starts_with("%PDF"));
  CHECK(read("b.pdf") == read("saved/diagram.pdf"));
}

TEST_CASE_FIXTURE(SavedDiagram, "plot takes labels, branches, titles and colours") {
  CHECK(run("taufold plot saved --y x --labels none --branches equilibrium,stable --xlabel 'rate m' "
            "--ylabel 'aphids, x' --colours 'stable=#123' --out a.svg")
            .status == 0);
  const std::string svg = read("a.svg");
  for (const char* part : {"<title>aphids, x against rate m</title>", "stroke=\"#123\""})
    CHECK(mentions(svg, part));
  for (const char* part : {"unstable", ">BP<"}) CHECK_FALSE(mentions(svg, part));
  CHECK(mentions(read("saved/diagram.svg"), ">BP<"));
}

TEST_CASE_FIXTURE(SavedDiagram, "a PNG tells its resolution") {
  CHECK(run("taufold plot saved --size 1x1in --dpi 254 --out a.png").status == 0);
  // 10,000 dots a metre both ways, and the chunk's CRC as zlib gives it.
  using namespace std::string_literals;
  CHECK(read("a.png").substr(33, 21) == "\0\0\0\x09pHYs\0\0\x27\x10\0\0\x27\x10\x01\x94\x69\x51\x19"s);
}

TEST_CASE_FIXTURE(SavedDiagram, "plot replaces its own figures, and the user's only on request") {
  CHECK(run("taufold plot saved --out new && taufold plot saved --out new --title Again").status == 0);
  for (const std::string folder : {"new", "own"}) {
    run("mkdir -p own && cp saved/result.json own");
    write(folder + "/diagram.svg", "the user's own");
    const Outcome refused = run("taufold plot saved --out " + folder);
    CHECK(refused.status == 2);
    CHECK(mentions(refused.errors, "--overwrite"));
    CHECK(read(folder + "/diagram.svg") == "the user's own");
    CHECK(run("taufold plot saved --overwrite --out " + folder).status == 0);
    CHECK(read(folder + "/diagram.svg") == read("saved/diagram.svg"));
  }
}

TEST_CASE_FIXTURE(SavedDiagram, "plot names what is wrong, and writes nothing") {
  for (const auto& [options, message] : {std::pair{"--y z", "unknown quantity 'z'"},
                                         {"--y period", "no values of period"},
                                         {"--xlim 2:1", "increasing order"},
                                         {"--xlim 2", "LO:HI"},
                                         {"--ylim 0:1 --yscale log", "positive limits"},
                                         {"--size 8x6", "give a unit"},
                                         {"--format gif", "'svg', 'pdf' or 'png'"},
                                         {"--format png --size 50x50in", "lower --dpi"},
                                         {"--format png --size 20x1in --dpi 2400", "32767 a side"},
                                         {"--figure phase", "choose from diagram"},
                                         {"--labels H9", "unknown label 'H9'"},
                                         {"--branches stabel", "unknown branch 'stabel'"},
                                         {"--colours hopf=rouge", "unknown colour 'rouge'"},
                                         {"--y x --ylabel a --ylabel b", "1 panel, but 2 titles"},
                                         {"saved", "only simulations"}}) {
    const Outcome outcome = run(std::string("taufold plot saved ") + options + " --out new");
    CHECK(outcome.status == 2);
    CHECK_MESSAGE(mentions(outcome.errors, message), outcome.errors);
  }
  CHECK(names() == std::set<std::string>{"saved"});
}

TEST_CASE_FIXTURE(SavedDiagram, "without librsvg, SVG works and PDF names the package") {
  write("librsvg-2.so.2", "");
  CHECK(run("LD_LIBRARY_PATH=$PWD taufold plot saved --out a.svg").status == 0);
  const Outcome outcome = run("LD_LIBRARY_PATH=$PWD taufold plot saved --out a.pdf");
  CHECK(outcome.status == 2);
  CHECK(mentions(outcome.errors, "librsvg2-2"));
}

TEST_CASE("papers redraws every numbered figure of the papers, without a warning") {
  const Shell shell;
  const Outcome outcome = shell.run("taufold papers --out papers");
  CHECK_MESSAGE(outcome.status == 0, outcome.errors);
  // The state-dependent paper has no figure.
  for (const auto& [paper, figures] : {std::pair{"two-delay", "1 2 3"},
                                       {"harvested", "1 2 3"},
                                       {"syrphid", "1 2 3 4 5"},
                                       {"shared-prey", "1a 1b 2a 2b 2c 3a 3b 4 5a 5b 5c 6a 6b 6c"}}) {
    std::istringstream numbers(figures);
    for (std::string number; numbers >> number;) {
      CHECK(mentions(shell.read(std::string("papers/") + paper + "-" + number + ".svg"),
                     "<title>Figure " + number.substr(0, 1)));
    }
  }
  // At tau = 6.4 the predator dies out, as the paper's caption says.
  for (const char* part : {"stable until the predator dies out</title>", ">BP<"})
    CHECK(mentions(shell.read("papers/harvested-1.svg"), part));
  CHECK(shell.run("taufold papers --only nobody --out papers").status == 2);
}

}  // namespace
}  // namespace taufold::testing
