#include "tests/diagram/point_lookup.hpp"

namespace taufold::testing {
namespace {

/// The type and direction of the first branch point.
std::string nature_of(const std::string& text, const Range& range, const Options& options = {}) {
  const Point point = labelled(complete_diagram(text, {.vary = {range}}, options), "BP1");
  return std::string(point.type ? to_string(*point.type) : "none") +
         (point.direction ? " " + std::string(to_string(*point.direction)) : "");
}

const Range about_zero{"p", -1, 0.9};

}  // namespace

TEST_CASE("saturated treatment makes an epidemic's threshold backward, in every form of equation") {
  // With S eliminated, I > 0 needs b A / (d + b I) = d + g + c / (1 + k I). At the threshold, the difference
  // of these rises with I exactly if c k > (d + g + c)^2 / A, which is k > 0.4.
  const std::string common =
      "par b=0.02, g=0.9, k=0\ndomain S >= 0, I >= 0\nsupply = 10 - 0.1*S - b*S*I\n"
      "loss = (0.1 + g)*I + I/(1 + k*I)\n";
  for (const std::string equations :
       {"S' = supply\nI' = b*S*I - loss\nR' = loss - 0.1*I - 0.1*R",
        "S' = supply\nI' = b*S(t-0.5)*I(t-0.5) - loss",
        "S' = supply\nI' = b*S*integral(s, 0, 1, I(t-s)) - loss", "D^0.9 S = supply\nD^0.8 I = b*S*I - loss",
        "S(n+1) = S + supply/4\nI(n+1) = I + (b*S*I(n-1) - loss)/4"}) {
    INFO(equations);
    // R0 rises with b, and falls with g.
    for (const Range& range : {Range{"b", 0.01, 0.033}, Range{"g", 0.5, 1.5}}) {
      CHECK(nature_of(common + equations, range, {.set = {{"k", 0.39}}}) == "transcritical forward");
      CHECK(nature_of(common + equations, range, {.set = {{"k", 0.41}}}) == "transcritical backward");
    }
  }
}

TEST_CASE("an imperfect vaccine makes the threshold backward, with a conserved total and in any units") {
  // With the recovery g, the vaccination f, the waning w and the leak s, S + s V rises with I at the
  // threshold exactly if g s (1 - s) f > (w + s f)^2, which is g > 0.5625.
  for (const double total : {1.0, 1e6}) {
    const std::string text = "par b=1, g=1, N=" + std::to_string(total) +
                             "\nS' = -b*S*I/N + g*I - S + 0.1*V\nI' = b*(S + 0.2*V)*I/N - g*I\n"
                             "V' = S - 0.1*V - 0.2*b*V*I/N\nS(0) = N/2\nI(0) = N/4\nV(0) = N/4\n"
                             "domain S >= 0, I >= 0, V >= 0";
    CHECK(nature_of(text, {"b", 1, 4}, {.set = {{"g", 0.55}}}) == "transcritical forward");
    CHECK(nature_of(text, {"b", 1, 4}, {.set = {{"g", 0.57}}}) == "transcritical backward");
  }
}

TEST_CASE("a face may be an upper bound, or that of a state which a total eliminates") {
  CHECK(nature_of("par p=0\nx' = x*(1 - x)*(p + 1 - x)\ndomain 0 <= x <= 1", {"p", -0.5, 0.4}) ==
        "transcritical forward");
  CHECK(nature_of("par p=0\nx' = x*(1 - x)*(p - 1 + x)\ndomain 0 <= x <= 1", {"p", -0.5, 0.4}) ==
        "transcritical backward");
  for (const std::string equations : {"S' = -b*S*I + I\nI' = b*S*I - I", "I' = b*S*I - I\nS' = -b*S*I + I"})
    CHECK(nature_of("par b=1\n" + equations + "\ninit S=0.5, I=0.5\ndomain S >= 0, I >= 0", {"b", 0.5, 2}) ==
          "transcritical forward");
}

TEST_CASE("planted branch points are named through a change of coordinates, for flows, delays and maps") {
  const std::string coordinates = "par p=0\nv = x - 1 - 0.5*p - 0.3*y\n";
  for (const auto& each : {std::pair{"p*v - v^2", "transcritical"},
                           {"p*v + 1e-4*v^2 - v^3", "transcritical"},
                           {"p*v - v^3", "pitchfork"},
                           {"p*v + v^3", "pitchfork"},
                           // On the centre manifold y = v^2, and there is no symmetry.
                           {"p*v - v*y + 0.1*v^4", "pitchfork"}}) {
    const std::string heading = coordinates + "f = " + each.first + "\n";
    for (const std::string equations :
         {"x' = f + 0.3*(v^2 - y)\ny' = v^2 - y", "x' = f + 0.3*(v^2 - y(t-0.5))\ny' = v^2 - y(t-0.5)",
          "x(n+1) = x + (f + 0.3*(v^2 - y))/2\ny(n+1) = y + (v^2 - y)/2"}) {
      INFO(heading, equations);
      CHECK(nature_of(heading + equations + "\ndomain 0 < x < 2", {"p", -0.1, 0.13}) == each.second);
    }
  }
}

TEST_CASE("a pitchfork has its cubic coefficient, and a direction only where a bound cuts it in half") {
  const Point point = labelled(complete_diagram("par p=0\nx' = p*x - 2*x^3", {.vary = {about_zero}}), "BP1");
  CHECK(named_coefficient(point.solution, "c") == within(-2));
  CHECK(!point.direction);
  CHECK(nature_of("par p=0\nx' = p*x - x^3\ndomain x >= 0", about_zero) == "pitchfork forward");
  CHECK(nature_of("par p=0\nx' = x^3 - p*x\ndomain x >= 0", about_zero) == "pitchfork backward");
}

TEST_CASE("a degenerate branch point has no type, and a note says why") {
  for (const auto& each : {std::pair{"x' = p*x - x^5", "no term of degree two or three"},
                           {"x' = x*(p - x)\ny' = y*(p - y)", "several modes"},
                           {"x' = x*(p^2 - x^2)", "more than two cross"}}) {
    INFO(each.first);
    const Result result = compute_diagram(Model::from_text(std::string("par p=0\n") + each.first),
                                          {.vary = {about_zero}, .cycles = false});
    CHECK(!labelled(result, "BP1").type);
    CHECK(has_note(result, each.second));
  }
}

}  // namespace taufold::testing
