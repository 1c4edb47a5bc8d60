#include "curves/kinds/cycle.hpp"

#include <doctest/doctest.h>

namespace taufold::cycles {

TEST_CASE("a branch takes the same work on every run, and stops at the limit on it") {
  // Hutchinson's equation has a Hopf point at r = pi/2, with that frequency.
  constexpr double quarter_turn = 1.5707963267948966;
  const model::System system =
      make_system(Model::from_text("par r=1\nx' = r*x*(1 - x(t-1))"), model::Purpose::analysis, {},
                  std::array{model::FreeParameter{"r", 1, 3}});
  CycleContext context(system, {{1, 3, [](double) { return 2.0; }}});
  const std::optional<Start> start = start_at_hopf(context, {{1}, {quarter_turn}, quarter_turn});
  REQUIRE(start.has_value());
  if (!start) return;

  const auto follow = [&] {
    curves::CycleBranch branch(context, *start);
    branch.advance(curves::limits_of(context));
    return branch.traced();
  };
  const Branch whole = follow();
  CHECK(whole.ending.reason == End::range);
  CHECK(follow().work == whole.work);

  context.most_work = whole.work / 3;
  const Branch part = follow();
  CHECK(part.ending.reason == End::limit);
  CHECK(part.work < whole.work / 2);
  CHECK(part.cycles.size() > 1);
}

}  // namespace taufold::cycles
