#include "diagram/line/strand.hpp"

#include <doctest/doctest.h>

namespace taufold::diagram {
namespace {

// Rows of a branch whose cycles swing by +-(1 + p^2), at equal steps of p.
Strand strand_over(double from, double to, int steps, const Junction* origin) {
  Strand strand{.origin = origin};
  for (int k = 0; k <= steps; ++k) {
    const double p = std::lerp(from, to, static_cast<double>(k) / steps);
    strand.rows.push_back(
        {.parameters = {p}, .state = {0}, .period = 6, .min = {-1 - p * p}, .max = {1 + p * p}});
    strand.special.emplace_back();
  }
  return strand;
}

}  // namespace

TEST_CASE("strands that have run over each other become one branch") {
  const curves::Study study(Model::from_text("par p=0\nx' = p - x"), {.vary = {{"p", 0, 1}}}, {});
  const Junction left{Kind::hopf};
  const Junction right{Kind::hopf};
  Strand rising = strand_over(0, 0.62, 20, &left);

  SUBCASE("those that have not met stay apart") {
    Strand falling = strand_over(1, 0.7, 10, &right);
    CHECK(!merge_overlap(study, rising, falling));
    CHECK(!merge_overlap(study, falling, rising));
  }
  SUBCASE("those that overlap are cut back to where they meet") {
    Strand falling = strand_over(1, 0.5, 15, &right);
    REQUIRE(merge_overlap(study, rising, falling));
    CHECK(rising.ahead == &falling);
    CHECK(falling.ahead == &rising);
    CHECK(rising.rows.back().parameters[0] == doctest::Approx(0.496));
    CHECK(!rising.is_open());
    CHECK(!falling.is_open());
  }
  SUBCASE("one that has been passed from end to end is dropped") {
    Strand falling = strand_over(0.6, 0.3, 7, &right);
    REQUIRE(merge_overlap(study, rising, falling));
    CHECK(falling.dropped);
    CHECK(rising.rows.size() == 21);
  }
  SUBCASE("cycles of another period are another branch") {
    Strand doubled = strand_over(1, 0.5, 15, &right);
    for (Solution& row : doubled.rows) row.period = 12;
    CHECK(!merge_overlap(study, rising, doubled));
  }
}

TEST_CASE("a strand is cut back before trouble only where that loses nothing stable that matters") {
  const Junction hopf{Kind::hopf};
  Strand strand = strand_over(0, 1, 10, &hopf);
  for (Solution& row : strand.rows) row.unstable = row.parameters[0] < 0.45 ? 0 : 1;
  strand.remarks.ending.reason = End::range;

  SUBCASE("a doubtful unstable cycle goes, with all after it") {
    strand.remarks.imprecise = strand.rows[8].parameters;
    give_up_at_trouble(strand);
    CHECK(strand.rows.size() == 8);
    CHECK(strand.remarks.ending.reason == End::effort);
    CHECK(!strand.remarks.imprecise);
    CHECK(!strand.is_open());
  }
  SUBCASE("a doubtful stable cycle stays, to be warned of") {
    strand.remarks.imprecise = strand.rows[2].parameters;
    give_up_at_trouble(strand);
    CHECK(strand.rows.size() == 11);
    CHECK(strand.remarks.imprecise.has_value());
  }
  SUBCASE("so does a stall among stable cycles") {
    for (Solution& row : strand.rows) row.unstable = 0;
    strand.remarks.ending.reason = End::stalled;
    give_up_at_trouble(strand);
    CHECK(strand.remarks.ending.reason == End::stalled);
  }
}

}  // namespace taufold::diagram
