// The five papers' systems in the notation that they print, against the models that come with the program.
#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {
namespace {

void check_same_solution(const Solution& found, const Solution& expected) {
  CHECK(found.parameters[0] == doctest::Approx(expected.parameters[0]).epsilon(1e-8));
  CHECK(found.unstable == expected.unstable);
  CHECK(found.omega.value_or(0) == doctest::Approx(expected.omega.value_or(0)).epsilon(1e-8));
  for (std::size_t k = 0; k < expected.state.size(); ++k)
    CHECK(found.state[k] == doctest::Approx(expected.state[k]).epsilon(1e-7));
}

void check_like_paper_model(const std::string& name, const Range& range, const std::string& latex) {
  INFO(name);
  const Model typeset = Model::from_text(latex);
  const Result found = complete_diagram(typeset, {.vary = {range}});
  const Result expected = complete_diagram(paper_model(name), {.vary = {range}});
  REQUIRE(found.states == expected.states);
  REQUIRE(found.points.size() == expected.points.size());
  CHECK(found.branches.size() == expected.branches.size());
  CHECK(!solutions_of_kind(expected, Kind::hopf).empty());
  for (const Kind kind : {Kind::hopf, Kind::fold, Kind::branch}) {
    const std::vector<Solution> points = solutions_of_kind(found, kind);
    const std::vector<Solution> wanted = solutions_of_kind(expected, kind);
    REQUIRE(points.size() == wanted.size());
    for (std::size_t k = 0; k < points.size(); ++k) check_same_solution(points[k], wanted[k]);
  }

  Options start;
  for (const std::string& state : expected.states) start.start.emplace_back(state, 0.7);
  const Trajectory run = simulate(typeset, {.time = 10}, start).trajectory;
  const Trajectory wanted = simulate(paper_model(name), {.time = 10}, start).trajectory;
  for (std::size_t k = 0; k < wanted.state.size(); ++k)
    CHECK(run.state[k].back() == doctest::Approx(wanted.state[k].back()).epsilon(1e-6));
}

TEST_CASE("the papers' systems in LaTeX give the results of their plain models") {
  check_like_paper_model("harvested", {"tau", 0, 6}, R"tex(
par a=2, b=10, gamma=0.5, d=0.5, h1=0.3, h2=0.4, h3=0.2, tau=1.2
domain P >= 0, M >= 0, I >= 0
\begin{eqnarray}
  P'(t) &=& P(t)\big(1-P(t)\big) - aM(t)P(t) - h_{1}P(t), \nonumber\\
  M'(t) &=& bae^{-(\gamma+h_{3})\tau}M(t-\tau)P(t-\tau) - dM^{2}(t) - h_{2}M(t), \label{model}\\
  I'(t) &=& baM(t)P(t) - bae^{-(\gamma+h_{3})\tau}M(t-\tau)P(t-\tau) \nonumber\\
        & & {} - \gamma I(t) - h_{3}I(t). \nonumber
\end{eqnarray})tex");

  check_like_paper_model("state-dependent", {"alpha", 1, 150}, R"tex(
par alpha=60, a=1, gamma=0.05, d=0.05, T0=3, T1=4, E1=0.5, E2=1
domain I >= 0, M >= 0
\begin{align}
  I'(t) &= \alpha M(t)e^{-aM(t)} - \gamma I(t) - \alpha e^{-(\gamma+E_1)T(P)}M(t-T(P))e^{-aM(t-T(P))} - E_1I(t),\\
  M'(t) &= \alpha e^{-(\gamma+E_1)T(P)}M(t-T(P))e^{-aM(t-T(P))} - D(M(t)) - E_2M(t),
\end{align}
$$ P = I + M, \qquad D(M) = dM^2, \qquad T(P) = T_0 + (T_1 - T_0)\frac{P}{1+P}. $$)tex");

  check_like_paper_model("shared-prey", {"k2", 0.1, 5}, R"tex(
par r=3, a=2.3, b1=0.95, b2=1.5, m1=1, m2=1.8, k1=1, k2=1, d1=0.3, d2=0.4
domain x >= 0, y1 >= 0, y2 >= 0
\[ \dot x = x\left(r-ax\right) - \frac{b_1xy_1}{1+m_1x} - \frac{b_2xy_2}{1+m_2x} \eqno(1) \]
\[ \dot y_1 = \frac{k_2b_2xy_2}{1+m_2x} - d_1y_1 \eqno(2) \]
\[ \dot y_2 = \frac{k_1b_1xy_1}{1+m_1x} - d_2y_2 \eqno(3) \])tex");

  check_like_paper_model("syrphid", {"m", 0.5, 3}, R"tex(
par K=5, r=1, a=1, b=1, e=0.5, k=0.5, d=0.5, d1=0.5, d2=0.5, m=1
domain x >= 0, y1 >= 0, y2 >= 0
$$\left\{\begin{array}{l}
  \dot{x}=rx\left(1-\dfrac{x}{K}\right)-\dfrac{axy_{1}}{1+bx},\\[2mm]
  \dot{y_{1}}=\dfrac{maxy_{1}}{1+bx}+ey_{2}-d_{1}y_{1}-dy_{1},\\[2mm]
  \dot{y_{2}}=kdy_{1}-d_{2}y_{2}.
\end{array}\right.$$)tex");

  check_like_paper_model("two-delay", {"tau2", 0, 3}, R"tex(
par b=3, d1=0.5, d2=0.9, p=1, k=1, a1=0.2, a2=0.7, tau1=0, tau2=0.5
domain x_im >= 0, x_m >= 0, y >= 0
\begin{equation}\begin{split}
  \dot x_{im}(t) &= bx_m(t)-d_1x_{im}(t)-be^{-d_1\tau_1}x_m(t-\tau_1),\\
  \dot x_m(t) &= be^{-d_1\tau_1}x_m(t-\tau_1)-a_1x^2_m(t)-px_m(t)y(t),\\
  \dot y(t) &= kpx_m(t-\tau_2)y(t-\tau_2)-d_2y(t)-a_2y^2(t).
\end{split}\end{equation})tex");
}

}  // namespace
}  // namespace taufold::testing
