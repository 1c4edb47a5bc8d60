#include "sweep/sweep.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <random>
#include <utility>

#include "result/checksum.hpp"
#include "taufold/diagram.hpp"

namespace taufold::sweep {
namespace {

struct SweptRow {
  unsigned status;
  double unstable;
  std::vector<double> values;  ///< The columns from the first state on.
};
using SweptCell = std::vector<SweptRow>;

std::vector<SweptCell> cells_of(const Sweep& sweep) {
  std::vector<SweptCell> cells(sweep.grid().size());
  sweep.compute(0, 1, [&](const CellBlock& block) {
    for (std::size_t row = 0; row < block.rows(); ++row) {
      SweptRow swept{static_cast<unsigned>(block.column(Layout::status)[row]),
                     block.column(Layout::unstable)[row]};
      for (int c = Layout::first_state; c < block.width; ++c) swept.values.push_back(block.column(c)[row]);
      cells[static_cast<std::size_t>(block.column(Layout::cell)[row])].push_back(swept);
    }
  });
  return cells;
}

// The number of cells that `is_right` objects to, given their parameters and their rows.
template <class Check>
int wrong_cells(const Sweep& sweep, const Check& is_right) {
  const auto cells = cells_of(sweep);
  int wrong = 0;
  for (Cell cell = 0; cell < sweep.grid().size(); ++cell)
    wrong += is_right(sweep.grid().values(cell), cells[cell]) ? 0 : 1;
  return wrong;
}

bool agrees(double value, double exact) { return std::abs(value - exact) <= 1e-7 * (1 + std::abs(exact)); }

int equilibria_in(const SweptCell& cell) {
  return std::isnan(cell[0].unstable) ? 0 : static_cast<int>(cell.size());
}

}  // namespace

TEST_CASE("sweep: a grid runs from end to end, the last axis fastest") {
  const Grid grid({{{"a", -1, 1}, 21}, {{"b", 0.01, 100, true}, 5}});
  CHECK(grid.size() == 105);
  CHECK(grid.values(0) == std::vector{-1.0, 0.01});
  CHECK(grid.values(3 * 5 + 3) == std::vector{-0.7, 10.0});
  CHECK(grid.values(104) == std::vector{1.0, 100.0});
  CHECK_THROWS_AS(Grid({{{"a", 0, 1}, 100'000}, {{"b", 0, 1}, 100'000}}), InputError);
}

TEST_CASE("sweep: a grid of any size has work for 64 processes") {
  for (const Cell side : {8, 33, 100, 181, 500, 3000}) {
    const Sweep sweep(Model::from_text("par a=0,b=0\nx'=a+b*x-x^3"),
                      Grid({{{"b", 0, 1}, side}, {{"a", 0, 1}, side}}), {}, {});
    CHECK(sweep.block_count() * sweep.slices_for(64) >= 64);
    CHECK(sweep.slices_for(8) == 1);
  }
}

TEST_CASE("sweep: the slices of a block, joined, are the block to the last bit") {
  const Sweep sweep(Model::from_text("par a=0,tau=1\nx'=a+x(t-tau)-x^3"),
                    Grid({{{"tau", 0.1, 2}, 35}, {{"a", -1, 1}, 31}}), {.rightmost = true}, {});
  const auto digests = [&](int slices) {
    std::vector<CellBlock> parts;
    std::vector<std::uint64_t> found;
    const auto take = [&](const CellBlock& slice) {
      parts.push_back(slice);
      if (std::ssize(parts) < slices) return;
      const CellBlock whole = CellBlock::joined(std::exchange(parts, {}));
      found.push_back(results::checksum(std::as_bytes(std::span(whole.values))));
    };
    sweep.compute(0, 1, take, slices);
    return found;
  };
  REQUIRE(sweep.slices_for(27) == 3);
  CHECK(digests(3) == digests(1));
}

TEST_CASE("sweep: a kernel is resolved over the whole grid, and the states of a chain are left out") {
  // A Gaussian has the transform exp(-z tau + (z sigma)^2 / 2), so stability is lost at omega = pi / (2 tau).
  const Sweep gaussian(
      Model::from_text("par r=1,tau=2\nx'=-r*integral(s,0,inf,exp(-(s-tau)^2/0.08)/sqrt(0.08*pi)*x(t-s))"),
      Grid({{{"r", 0.05, 0.9}, 12}, {{"tau", 2, 6}, 11}}), {}, {});
  CHECK(wrong_cells(gaussian, [](const auto& p, const SweptCell& cell) {
          const double omega = std::numbers::pi / (2 * p[1]);
          return cell[0].status == 0 &&
                 cell[0].unstable == (p[0] > omega * std::exp(0.02 * omega * omega) ? 2 : 0);
        }) == 0);
  // z (z + a)^2 + a^2 has unstable roots for a < 1/2.
  // The columns are x, its extrema, and the exponent with its error.
  const Sweep chain(Model::from_text("par a=1\nx'=1-integral(s,0,inf,a^2*s*exp(-a*s)*x(t-s))"),
                    Grid({{{"a", 0.13, 2}, 9}}), {.simulation_time = 5}, {});
  CHECK(wrong_cells(chain, [](const auto& p, const SweptCell& cell) {
          return cell[0].unstable == (p[0] < 0.5 ? 2 : 0) && cell[0].values.size() == 5 &&
                 agrees(cell[0].values[0], 1);
        }) == 0);
}

TEST_CASE("sweep: warm starts find the three equilibria inside a cusp, right up to its tip") {
  const Sweep sweep(Model::from_text("par a=0,b=0\nx'=a+b*x-x^3"),
                    Grid({{{"b", -0.5, 1}, 150}, {{"a", -0.5, 0.6}, 140}}), {.search_every = 40}, {});
  CHECK(wrong_cells(sweep, [](const auto& p, const SweptCell& cell) {
          const bool three = 4 * std::pow(p[0], 3) > 27 * p[1] * p[1];
          return equilibria_in(cell) == (three ? 3 : 1) && cell[0].unstable == 0 &&
                 (!three || cell[1].unstable == 1);
        }) == 0);
}

TEST_CASE("sweep: warm starts fill an isola, and a domain that an equilibrium enters through a face") {
  const Grid grid({{{"p", -1.3, 1.2}, 120}, {{"q", -1.2, 1.3}, 130}});
  const Sweep isola(Model::from_text("par p=0,q=0\nx'=1-x^2-p^2-q^2"), grid, {.search_every = 12}, {});
  CHECK(wrong_cells(isola, [](const auto& p, const SweptCell& cell) {
          const double square = 1 - p[0] * p[0] - p[1] * p[1];
          if (square < 0) return cell[0].status == no_equilibrium;
          return cell.size() == 2 && agrees(cell[1].values[0], std::sqrt(square));
        }) == 0);

  // A strip far narrower than the searched cells are apart.
  const Sweep strip(Model::from_text("par p=0,q=0\nx'=x*(0.001-(p-q)^2-x)\ndomain x>=0"), grid,
                    {.search_every = 1000}, {});
  CHECK(wrong_cells(strip, [](const auto& p, const SweptCell& cell) {
          return equilibria_in(cell) == (std::pow(p[0] - p[1], 2) < 0.001 ? 2 : 1);
        }) == 0);
}

TEST_CASE("sweep: random cells agree with find_equilibria") {
  const auto compare = [](const std::string& name, const Grid& grid) {
    const auto model = Model::from_file("data/models/" + name + ".ode");
    const auto cells = cells_of(Sweep(model, grid, {.search_every = 30}, {}));
    std::mt19937 random(5);
    for (int draw = 0; draw < 40; ++draw) {
      const auto cell = static_cast<Cell>(random() % cells.size());
      const NamedValues set{{grid.axes()[0].range.name, grid.value(cell, 0)},
                            {grid.axes()[1].range.name, grid.value(cell, 1)}};
      const auto points = find_equilibria(model, {.set = set}).points;
      INFO(name, ", cell ", cell);
      REQUIRE(cells[cell].size() == points.size());
      for (std::size_t k = 0; k < points.size(); ++k) {
        const Solution& direct = points[k].solution;
        CHECK(cells[cell][k].unstable == direct.unstable.value_or(-1));
        for (std::size_t i = 0; i < direct.state.size(); ++i)
          CHECK(agrees(cells[cell][k].values[i], direct.state[i]));
      }
    }
  };
  compare("two-delay", Grid({{{"tau1", 0, 8}, 70}, {{"tau2", 0, 10}, 60}}));
  compare("shared-prey", Grid({{{"k1", 0.1, 200, true}, 70}, {{"d1", 0.01, 3}, 60}}));
}

TEST_CASE("sweep: a start is followed, and never swapped for another equilibrium") {
  SUBCASE("through a branch point that lies on the grid") {
    const Sweep sweep(Model::from_text("par p=0.5\nx'=(x-2)*(p+p^2-(x-2))"), Grid({{{"p", -0.8, 0.8}, 17}}),
                      {}, {.start = {{"x", 2.7}}});
    CHECK(wrong_cells(sweep, [](const auto& p, const SweptCell& cell) {
            return cell.size() == 1 && std::abs(cell[0].values[0] - 2 - p[0] - p[0] * p[0]) < 1e-6;
          }) == 0);
  }
  SUBCASE("past kinks") {
    const Sweep sweep(Model::from_text("par p=0\nx'=min(1,p)+abs(p+0.537)-x"), Grid({{{"p", -2, 2}, 21}}), {},
                      {.start = {{"x", 0}}});
    CHECK(wrong_cells(sweep, [](const auto& p, const SweptCell& cell) {
            return agrees(cell[0].values[0], std::min(1.0, p[0]) + std::abs(p[0] + 0.537));
          }) == 0);
  }
  SUBCASE("up to a fold all around") {
    const Sweep sweep(Model::from_text("par p=0,q=0\nx'=1-x^2-p^2-q^2"),
                      Grid({{{"p", -1.3, 1.2}, 300}, {{"q", -1.2, 1.3}, 310}}), {}, {.start = {{"x", -0.8}}});
    CHECK(wrong_cells(sweep, [](const auto& p, const SweptCell& cell) {
            const double square = 1 - p[0] * p[0] - p[1] * p[1];
            return square < 0 ? cell[0].status == not_reached : agrees(cell[0].values[0], -std::sqrt(square));
          }) == 0);
  }
  SUBCASE("up to the edge of the domain") {
    const Sweep sweep(Model::from_text("par p=1,q=0\nx'=x*(p-q^2-x)\ndomain x>=0"),
                      Grid({{{"p", -1, 1}, 101}, {{"q", -1, 1}, 101}}), {}, {.start = {{"x", 1}}});
    CHECK(wrong_cells(sweep, [](const auto& p, const SweptCell& cell) {
            const double x = p[0] - p[1] * p[1];
            return x < -1e-12 ? cell[0].status == not_reached : x < 1e-12 || agrees(cell[0].values[0], x);
          }) == 0);
  }
}

TEST_CASE("sweep: the stability chart of a quasi-polynomial, with its rightmost roots") {
  // A pair of roots of s + b exp(-s tau) crosses each time that b tau passes pi / 2 + 2 pi n.
  const auto model = Model::from_text("par b=1,tau=1\ncharacteristic(s)=s+b*exp(-s*tau)");
  for (const bool rightmost : {false, true}) {
    const Sweep sweep(model, Grid({{{"b", 0.1, 4}, 30}, {{"tau", 0, 5}, 30}}), {.rightmost = rightmost}, {});
    CHECK(wrong_cells(sweep, [&](const auto& p, const SweptCell& cell) {
            const double pairs = std::ceil((p[0] * p[1] - std::numbers::pi / 2) / (2 * std::numbers::pi));
            if (!rightmost) return cell[0].unstable == 2 * pairs;
            const std::complex<double> s(cell[0].values[0], cell[0].values[1]);
            // The rightmost root is on the principal branch of Lambert's W.
            const bool principal =
                s.imag() * p[1] < std::numbers::pi && (s.imag() > 0 || s.real() * p[1] >= -1);
            return cell[0].unstable == 2 * pairs && std::abs(s + p[0] * std::exp(-s * p[1])) < 1e-9 &&
                   principal;
          }) == 0);
  }
}

TEST_CASE("sweep: simulated extrema") {
  const auto hopf = Model::from_text("par a=1\nx'=a*x-y-x*(x^2+y^2)\ny'=x+a*y-y*(x^2+y^2)\ninit x=0.1");
  CHECK(wrong_cells(Sweep(hopf, Grid({{{"a", -1, 2}, 6}}), {.simulation_time = 200}, {}),
                    [](const auto& p, const SweptCell& cell) {
                      const double radius = std::sqrt(std::max(p[0], 0.0));
                      return agrees(cell[0].values[2], -radius) && agrees(cell[0].values[5], radius);
                    }) == 0);
  const auto forced = Model::from_text("par w=1\nx'=sin(w*t)-x");
  CHECK(wrong_cells(Sweep(forced, Grid({{{"w", 1, 3}, 3}}), {.simulation_time = 60}, {}),
                    [](const auto& p, const SweptCell& cell) {
                      return agrees(cell[0].values[2], 1 / std::hypot(1, p[0]));
                    }) == 0);
}

TEST_CASE("sweep: the largest Lyapunov exponent is that of the equilibrium, and then zero on the cycle") {
  const auto hopf = Model::from_text("par a=1\nx'=a*x-y-x*(x^2+y^2)\ny'=x+a*y-y*(x^2+y^2)\ninit x=0.1");
  const Grid grid({{{"a", -1, 2}, 6}});
  CHECK(
      wrong_cells(Sweep(hopf, grid, {.simulation_time = 200}, {}), [](const auto& p, const SweptCell& cell) {
        return cell[0].status == 0 && std::abs(cell[0].values.at(6) - std::min(p[0], 0.0)) < 1e-4;
      }) == 0);
  CHECK(cells_of(Sweep(hopf, grid, {.simulation_time = 200, .lyapunov = false}, {}))[0][0].values.size() ==
        6);
  const auto relay = Model::from_text("par a=1\nx'=-x-a*sign(x(t-1))\ninit x=1");
  CHECK((cells_of(Sweep(relay, Grid({{{"a", 1, 2}, 2}}), {.simulation_time = 40}, {}))[0][0].status &
         no_exponent) != 0);
}

TEST_CASE("sweep: a cell that fails has its reason, and stops nothing") {
  const auto model = Model::from_text("par a=1,tau=1,c=0\nx'=sqrt(a)-x(t-tau)+c*x^2\ninit x=5");
  const Grid table({"a", "tau", "c"}, {4, 1, 0, -1, 1, 0, 1, -1, 0, 1, 1, 1, 9, 2, 0});
  const auto cells = cells_of(Sweep(model, table, {.simulation_time = 10}, {}));
  CHECK(cells[0][0].status == 0);
  CHECK(cells[1][0].status == (undefined | broken_off));
  CHECK(cells[2][0].status == (negative_lag | broken_off));
  CHECK(cells[3][0].status == (no_equilibrium | blow_up));
  CHECK(agrees(cells[4][0].values[0], 3));
  CHECK(cells[4][0].unstable == 2);
}

TEST_CASE("sweep: a block is the same on any number of threads, and in any company") {
  const auto model = Model::from_file("data/models/two-delay-subsystem.ode");
  for (const NamedValues& start : {NamedValues{}, NamedValues{{"y", 2}}}) {
    const auto blocks = [&](int threads, Cell first, Cell stride) {
      std::vector<std::uint64_t> sums;
      Sweep(model, Grid({{{"tau1", 0, 7}, 25}, {{"tau2", 0, 4}, 30}}), {.rightmost = true, .search_every = 8},
            {.start = start, .threads = threads})
          .compute(first, stride, [&](const CellBlock& block) {
            sums.push_back(results::checksum(std::as_bytes(std::span(block.values))));
          });
      return sums;
    };
    const auto alone = blocks(1, 0, 1);
    CHECK(blocks(4, 0, 1) == alone);
    const auto some = blocks(2, 7, 3);
    REQUIRE(some.size() == (alone.size() - 5) / 3);
    for (std::size_t i = 0; i < some.size(); ++i) CHECK(some[i] == alone[7 + 3 * i]);
  }
}

}  // namespace taufold::sweep
