// LaTeX is checked against the same formula in C++, or in the plain language.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "tests/model/helpers.hpp"

namespace taufold::model {
namespace {

const std::string declared =
    "par a=2, b=3, c=5, k1=7, k_max=11, tau=0.5, Gamma2=13, xstar=17\nf(u) = u + 1\n";

/// The value at x = 0.3.
double typeset(const std::string& latex) {
  return rates_of(declared + "$$ x' = " + latex + " $$", {0.3, 0})[0];
}

void check_refused_latex(const std::string& latex, int column, const std::string& part) {
  check_refused(declared + "$$ x' = " + latex + " $$", "3:" + std::to_string(8 + column) + ":", part);
}

}  // namespace

void check_same_equations(const std::string& first, const std::string& second) {
  INFO(first, "\n", second);
  const System a = simulated(first);
  const System b = simulated(second);
  REQUIRE(a.states == b.states);
  REQUIRE(a.delayed.size() == b.delayed.size());
  CHECK(a.form.name == b.form.name);
  const auto values = [](const System& system, unsigned seed) {
    std::mt19937 random(seed);
    const auto draw = [&] { return 0.1 + 1.9 * static_cast<double>(random()) / std::mt19937::max(); };
    Numbers variables(system.size());
    std::ranges::generate(variables, draw);
    variables.resize(system.time_variable() + 1, draw());
    // A delayed term is told by its state and its lag, as the two may number them differently.
    const Numbers lags = values_of(system, system.lags, variables);
    const double level = draw();
    for (std::size_t d = 0; d < system.delayed.size(); ++d)
      variables[system.size() + d] =
          level + 0.2 + 0.1 * system.delayed[d].state + std::sin(lags[system.delayed[d].lag]) / 7;
    Numbers all = values_of(system, system.rates, variables);
    for (const auto* nodes : {&system.history, &system.initial}) {
      for (const double value : values_of(system, *nodes, variables)) all.push_back(value);
    }
    return all;
  };
  for (unsigned seed = 1; seed <= 5; ++seed) {
    const Numbers expected = values(b, seed);
    const Numbers found = values(a, seed);
    for (std::size_t k = 0; k < expected.size(); ++k) CHECK(found[k] == near(expected[k], 1e-12));
  }
}

TEST_CASE("LaTeX formulas have their usual meaning") {
  constexpr double x = 0.3;
  const std::vector<std::pair<std::string, double>> cases{
      {"abx", 6 * x},
      {"2ax^2 - 3.5b", 4 * x * x - 10.5},
      {"-x^2", -x * x},
      {"ax(1 - x)(b + x)^2", 2 * x * (1 - x) * (3 + x) * (3 + x)},
      {R"(x\left(1 - \dfrac{x}{c}\right))", x * (1 - x / 5)},
      {R"(x\bigl[a - \{b - x\}\bigr])", x * (x - 1)},
      {R"(\frac12 x + \frac ab + {a \over b + x})", x / 2 + 2.0 / 3 + 2 / (3 + x)},
      {R"(\frac{ax^{c}}{k_1^c + x^c})", 2 * std::pow(x, 5) / (std::pow(7, 5) + std::pow(x, 5))},
      {R"(k_{1}x k_{\max} + k_\mathrm{max}^2 + k^2_{\rm MAX})", 77 * x + 242},
      {R"(bae^{-\tau x}x)", 6 * std::exp(-x / 2) * x},
      {R"(\mathrm{e}^x + {\rm e}^{2x} + \exp(-x) + \exp\{x\} + \mathrm{e})",
       2 * std::exp(x) + std::exp(2 * x) + std::exp(-x) + std::numbers::e},
      {R"(a\cdot b\times x / c)", 6 * x / 5},
      {R"(2.5\times10^{-3} + 1e-2 + .5)", 0.5125},
      {R"(\sin 2\pi x + \cos^2 x \tanh(ax))",
       std::sin(2 * std::numbers::pi * x) + std::pow(std::cos(x), 2) * std::tanh(2 * x)},
      {R"(\sin x\,(1 + x) + \ln\frac{x}{c} + \log_{10} c)",
       std::sin(x) * (1 + x) + std::log(x / 5) + std::log10(5.0)},
      {R"(\sqrt{x} + \sqrt[3]{a} + x^{1/2} + x^\frac12)", 3 * std::sqrt(x) + std::cbrt(2.0)},
      {R"(|x - |a - c|| + a\left|x - 1\right|)", 2.7 + 1.4},
      {R"(\max\{x, a\} + \operatorname{sgn}(x - 1) + [x - 1]^+ + (1 - x)^{+})", 2 - 1 + 0.7},
      {"af(x)^2 + f^2(a) + xf[x]", 2 * 1.69 + 9 + x * 1.3},
      {R"(\Gamma_2 + \Gamma(c) + (b + 1)! + x^*)", 13 + 24 + 24 + 17},
      {R"(\cos{\tau}x + \exp{-x}a + \sqrt[3]{x + a} + \sin{(x)}b)",
       std::cos(x / 2) + 2 * std::exp(-x) + std::cbrt(x + 2) + 3 * std::sin(x)},
      {R"(x(\cos t + 1) + x\left(\frac{a}{b}\right) + a(x)^2)", 2 * x + 2 * x / 3 + 2 * x * x},
      {R"([a - x]^+ \\ + x^* \quad t > 0)", 1.7 + 17},
      {"τx² − k₁", x * x / 2 - 7},
      {R"(x(t) + x^2(t) + x(t)^2 + x\left( t \right))", 2 * x + 2 * x * x},
      {R"(\begin{cases} a, & x < 0 \\ b, & \text{if } 0 \le x \leq 1 \\ c & \text{otherwise} \end{cases})",
       3},
  };
  for (const auto& each : cases) {
    INFO(each.first);
    CHECK(typeset(each.first) == near(each.second, 1e-12));
  }
}

TEST_CASE("every way to set a system in LaTeX gives the same one") {
  const std::string parameters = "par a=2, d=0.3, tau=1.5\n";
  const std::string plain = parameters + "x' = x*(a - x) - x*y1\ny1' = x(t-tau)*y1(t-tau) - d*y1^2";
  for (
      const char* latex : {
          R"($$\dot{x} = x(a - x) - xy_1, \dot{y}_1 = x(t-\tau)y_1(t-\tau) - dy_1^2.$$ (2.1))",
          R"tex($$\dot x = x(a - x) - xy_1 \quad (1)$$
$$\dot{y_1} = x(t-\tau)y_1(t-\tau) - dy^2_1 \tag{2}$$
(2))tex",
          R"($$\begin{aligned} x'(t) &= x(t)(a - x(t)) \\ &\quad - x(t)y_1(t), \\[2mm]
              (3) \quad y_1'(t) &= x(t - \tau)y_1(t - \tau) - dy_1^2(t) \end{aligned}$$)",
          R"($$\left\{\begin{array}{rcl} \dfrac{dx}{dt} & = & x\left(a \right. \\ & & \left. {} - x\right) - \\ & & - xy_1; \\
              \displaystyle\frac{{\rm d}y_1(t)}{{\rm d}t} & = & x(t-\tau)\,y_1(t-\tau) - d\,y_1^2 \end{array}\right. \eqno(4)$$)",
          R"(\begin{equation}\label{eq:main} % prey and predator
              \begin{cases} \frac{\mathrm{d}}{\mathrm{d}t} x(t) = ax - x^2 - xy_{1}, & t > 0, \\
              y_1^{\prime} = x(t-\tau) y_1(t-\tau) - d y_1^2, & t > 0, \\ x(\theta), y_1(\theta) \geq 0 \text{ on } [-\tau, 0).
              \end{cases}\end{equation})",
          "\\[\n dx/dt = x(a - x)\n   - xy_1\n dy_1/dt = G(t-\\tau) - dy_1^2, \\qquad G(t) = x(t)y_1(t)\n\\]",
          R"($$\begin{align*} \dot x &= g(x) - xy_1 & g(u) &:= u(a - u) \\ \dot y_1 &= x(t-\tau)y_1(t-\tau) - dy_1^2 \nonumber \end{align*}$$)",
      })
    check_same_equations(parameters + latex, plain);
}

TEST_CASE("LaTeX gives parameters, initial values and histories, under the names that plain lines use") {
  const std::string latex =
      "$$ r_1 = 1.5, \\quad \\beta = \\frac{8}{3}, \\quad K = 2r_1 $$\n"
      "$$ \\frac{dN_{1}}{d\\tau} = r_1N_1(\\tau - 1)(1 - N_1/K) - \\beta N_1 \\mathit{Ca}, \\quad "
      "\\frac{d[Ca]}{d\\tau} = N_1 - [Ca] $$\n"
      "$$ N_1(\\theta) = 1 + \\sin\\theta, \\quad Ca(0) = 2 > 0 $$\ndomain N_1 >= 0";
  check_same_equations(
      latex, "N_1' = 1.5*N_1(t-1)*(1 - N_1/3) - 8/3*N_1*Ca\nCa' = N_1 - Ca\nN_1(0) = 1 + sin(t)\nCa(0) = 2");
  const Model model = Model::from_text(latex);
  CHECK(model.parameters() == NamedValues{{"r1", 1.5}, {"beta", 8.0 / 3}});
  CHECK(model.source() == latex);
  CHECK(system_of(latex).notes.at(0).find("line 3") != std::string::npos);
}

TEST_CASE("a declared name hides no built-in one that is printed otherwise") {
  check_same_equations("par Pi=2, T=3, E=4\n$$ x' = \\Pi - \\pi x(t - T) + Ee^{-t} + t $$",
                       "x' = 2 - pi*x(t-3) + 4*exp(-t) + t");
}

TEST_CASE("LaTeX that can be read in two ways, or in none, is refused where it stands") {
  check_refused("par a=1, b=2, ab=3\n$$ x' = -abx $$", "2:10:", "ab*x or a*b*x");
  CHECK(rates_of("par a=1, b=2, ab=3\n$$ x' = a b + \\mathit{ab}x $$", {5, 0})[0] == 17);
  check_refused("par e=1, d=2\n$$ x' = ex - e^{-d} $$", "2:14:", "exponential");
  check_refused_latex("1 - aqxz_1", 5, "names 'q', 'z1' in the product a*q*x*z1");
  check_refused_latex("K_1 x", 1, "unknown name 'K1'");
  check_refused_latex("x/ab", 4, "above the line or below");
  check_refused_latex(R"(\sin x a)", 1, "where the argument");
  check_refused_latex(R"(\sin^{-1} x)", 1, "inverse");
  check_refused_latex("x^12", 4, "first digit");
  check_refused_latex("ax2", 1, "unknown name 'x2'");
  check_refused_latex("(a + x) 2", 9, "a number after");
  check_refused_latex("0,5x", 2, "decimal comma");
  check_refused_latex("-x (2.1)", 4, "equation's number");
  check_refused_latex("a(t)x", 1, "not a function");
  check_refused_latex(R"(x(-\tau + t))", 2, "time or a factor");
  for (const char* time : {"x(t/2)", R"(x(\frac{t}{2}))", "x(at - 1)", "x((t - 1)/2)"})
    check_refused_latex(time, 2, "time or a factor");
  for (const char* argument : {R"(x(\tau))", R"(x(-\tau))", "x(1)", "x(x)"})
    check_refused_latex(argument, 1, "takes no argument");
  check_refused_latex("a(x(t - 1))", 1, "not a function");
  for (const char* bare :
       {R"(\sin a(t - 1))", R"(\sin\frac{\pi}{2}(x - 1))", R"(\cos a\,x)", R"(\cos 2\pi\cdot t)"})
    check_refused_latex(bare, 1, "where the argument");
  check_refused_latex("f^{-1}(x)", 1, "inverse");
  check_refused_latex("x^{(2)}", 4, "label");
  check_refused_latex("a - {b + x}", 5, "do not print");
  check_refused_latex("{b + x}^2", 1, "do not print");
  check_refused_latex("0{,}5x", 3, "decimal comma");
  check_refused_latex("1 - ex", 5, "unknown name 'e'");
  check_refused_latex("p_i", 1, "unknown name");
  check_refused_latex("a.x, t > 0", 2, "product");
  check_refused_latex(R"(2x \text{ (mod 1)})", 4, "remainder");
  check_refused("par d=1\n$$ \\frac{dx}{dt} = \\frac{dx}{dy}, y' = 1 $$", "2:26:", "derivative in 'y'");
  check_refused(R"($$ \frac{dx}{dt} = y, \frac{dy}{ds} = x $$)", "1:29:", "derivative in 's'");
  check_refused("par k=2\n$$ x(k+1) = kx(k-1) $$", "2:6:", "both time");
  check_refused("par phi=2\n$$ x' = \\phi - \\varphi x $$", "2:16:", "'varphi'");
  check_refused(R"($$ D^{0.5} x + x = 1 $$)", "1:14:", "alone on the left");
  check_refused(R"($$ {}^{ABC}D^{0.5} x = -x $$)", "1:8:", "Caputo");
  check_refused_latex(R"(\mathrm{sign}\,x)", 9, "is a function");
  check_refused_latex(R"(x, k = 1, \dots, 3)", 11, "no equation");
  check_refused_latex("fx", 1, "is a function");
  check_refused_latex("a(x]", 4, "does not match");
  check_refused_latex("a(x", 2, "never closed");
  check_refused_latex(R"(\sum_{j=1}^2 x)", 1, "\\sum");
  check_refused_latex(R"(a \pm x)", 3, "'\\pm'");
  check_refused_latex(R"(a \\ bx, t > 0)", 6, "no equation");
  check_refused_latex("a = x", 3, "one '='");
  check_refused_latex("f(a, b)", 1, "argument");
  check_refused("x' = 1\n$$ y' = x", "2:1:", "never closed");
  check_refused("$$ x' = 1 $$\ny' = q", "2:6:", "'q'");
  check_refused("$$ x' = " + repeated("\\sqrt{", 500) + "x" + repeated("}", 500) + "$$", "1:", "nesting");
}

TEST_CASE("plain lines take braces in subscripts and exponents, and square brackets as parentheses") {
  check_same_equations("par k_{1}=2, k2=3, d=0.1\nx_{im}' = k_{1}*x_im*[1 - x_{im}/k_{2}] - e^{-d*2}*[k2/2]",
                       "x_im' = 2*x_im*(1 - x_im/3) - exp(-0.2)*1.5");
  check_same_equations("u[1..2]' = [j]*[1 - u[j]]", "u1' = 1 - u1\nu2' = 2 - 2*u2");
  check_refused("x' = 3_{n}", "1:6:", "unknown function");
  check_refused("par r=1\nx' = r[1 - x]", "2:8:", "group a formula with ( )");
}

TEST_CASE("a derivative may have a factor, stand among other terms, and be of second order") {
  const std::string constants = "par e1=0.1, m=2, c=0.3\n";
  for (const char* written :
       {"e1*x' = y - x\ny' + c*y = x", "e1*dx/dt = y - x\nc*y + ẏ = x", "x - y + x'(t)/10 = 0\n-y' = c*y - x",
        R"($$ e_1\dot x = y - x, \quad \frac{dy}{dt} + cy = x $$)", "$$ e_1x' = y - x, y' + cy = x $$"})
    check_same_equations(constants + written, constants + "x' = (y - x)/e1\ny' = x - c*y");
  for (const char* written :
       {"m*x'' + c*x' + x^3 = x'(t-1)\nx(0) = 1\nx'(0) = 2", "x'' = (x'(t-1) - c*x' - x^3)/m\ninit x=1, x'=2",
        "m*ẍ = ẋ(t-1) - c*ẋ - x^3\ninit x=1, x_dot=2",
        R"($$ m\ddot{x} + c\dot{x} + x^3 = \dot{x}(t - 1), \quad x(0) = 1, \; \dot{x}(0) = 2 $$)",
        R"($$ m\frac{d^2x}{dt^2} + c\frac{dx}{dt} = x'(t-1) - x^3, x(0) = 1, x'(0) = 2 $$)"})
    check_same_equations(
        constants + written,
        constants + "x' = x_dot\nx_dot' = (x_dot(t-1) - c*x_dot - x^3)/m\ninit x=1, x_dot=2");
  check_same_equations("par d=1\nx' + e^{-d}*d/2*x'(t-1) = -x", "x' = -x - exp(-1)/2*x'(t-1)");
  check_same_equations("2*I' = -I", "I' = -I/2");
  check_same_equations("u[1..2]'' = -[j]*u[j] - u[j]'",
                       "u1' = u_dot1\nu_dot1' = -u1 - u_dot1\nu2' = u_dot2\nu_dot2' = -2*u2 - u_dot2");
  check_refused("x' + y' = 1\ny' = 1", "1:6:", "implicit");
  check_refused("2*sin(x') = 1", "1:7:", "factor of its term");
  check_refused("x''' = 1", "1:1:", "third");
}

namespace {

const std::vector<std::pair<std::string, std::string>> other_forms{
    {R"($$ x_{n+1} = ax_n(1 - x_{n-1}) $$)", "x(n+1) = a*x(n)*(1 - x(n-1))"},
    {R"($$ x(k+1) = ax(k)e^{-x(k-2)} $$)", "x(n+1) = a*x*exp(-x(n-2))"},
    {R"($$ \dot x = x\left(1 - \int_0^\infty a^2 s e^{-as} x(t-s)\,ds\right) $$)",
     "x' = x*(1 - integral(s, 0, inf, a^2*s*exp(-a*s)*x(t-s)))"},
    {R"($$ \dot x = \int_{t-a}^{t} x^2(u) \mathrm{d}u - x $$)", "x' = integral(u, t-a, t, x(u)^2) - x"},
    {R"($$ x'(t) + 0.2x'(t - a) = -x(t) $$)", "x' = -x - 0.2*x'(t-a)"},
    {R"($$ {}_0^C D_t^{a/4} x(t) = -x(t-1) $$)", "D^(a/4) x = -x(t-1)"},
    {R"($$ \dot x = -x + \cos 2\pi t $$)", "x' = -x + cos(2*pi*t)"},
};

}  // namespace

TEST_CASE("LaTeX has the other forms of equation") {
  for (const auto& [latex, plain] : other_forms)
    check_same_equations("par a=2\n" + latex, "par a=2\n" + plain);
  const std::string space = "par a=2\nspace 0 < z < pi\n";
  for (const char* latex : {R"($$ \frac{\partial u(z,t)}{\partial t} = a\Delta u + u(z,t)(1 - u(z,t-1)) $$)",
                            R"($$ u_t = a\frac{\partial^2 u}{\partial z^2} + u(1 - u(t-1,z)) $$)"})
    CHECK(Model::from_text(space + latex).to_text() ==
          Model::from_text(space + "u' = a*laplacian(u) + u*(1 - u(t-1))").to_text());
}

TEST_CASE("what is shown reads back as the same equations") {
  const std::string many_features =
      "par tau1=0.5, K_max=3e-7, e=2, τ2=1\nf(u, v) = u/(1 + v)^2\n!c = -e^2\nq = f(x, y_im)*2/x/3\n"
      "x' = -x*(1 - (y_im - x))*exp(-tau1*x)^2 - -q(t-tau1) + K_max^2*abs(x)\n"
      "y_im' = if(x>0.2)then(sqrt(x))else(1) - c*y_im*(t + 1) + delay(x, tau1 + τ2)/(-2) + sech(x)\n"
      "x(0) = 1 + t\ninit y_im=2";
  std::vector<std::string> models{
      many_features, "2*x'' + x' = -x\ninit x'=1", "(x - 0.3*x(t-1))' = -x",
      "x' = if((x>0.5)&(x<1))then(if(x>0.7)then(1)else(2))else(if(x>1.5)then(3)else(4))",
      "par a=2, phi=3, varphi=4\nx' = x*(-a) + x*(a*t - phi) + e*varphi"};
  for (const auto& form : other_forms) models.push_back("par a=2\n" + form.second);
  for (const std::string& text : models) {
    const Model model = Model::from_text(text);
    check_same_equations(model.to_text(), text);
    check_same_equations("$$" + model.to_latex() + "$$", text);
  }
  const std::string array =
      "number n=3\nu0 = 0\nu[1..n]' = u[j-1] - [j]*sum(0,1)of(shift(u1, i')) + ((u[j]>0)&(u0<1))\ndomain 0 "
      "<= u1 < 2*n";
  check_same_equations(Model::from_text(array).to_text(), array);
  CHECK(Model::from_text("par b=2, tau=1\n$$ \\dot{x} = be^{-\\tau}x(t-\\tau) - x^2 $$").to_text() ==
        "par b=2, tau=1\nx' = b*exp(-tau)*x(t - tau) - x^2\n");
}

}  // namespace taufold::model
