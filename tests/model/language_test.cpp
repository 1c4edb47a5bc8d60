#include <cmath>
#include <numbers>

#include "model/syntax/settings.hpp"
#include "model/syntax/text.hpp"
#include "tests/model/helpers.hpp"

// Expected values are worked out by hand from the formulas, unless XPPAUT 6.11 is named.

namespace taufold::model {

TEST_CASE("operators and functions give XPPAUT's values") {
  const std::vector<std::pair<std::string, double>> cases{{"-2^2", -4},
                                                          {"2**3", 8},
                                                          {"2^-1", 0.5},
                                                          {"(2^3)^2", 64},
                                                          {"12/2*3", 18},
                                                          {"1-2-3", -4},
                                                          {"2*-3", -6},
                                                          {"1.e-1+.5E1", 5.1},
                                                          {"mod(-1,3)", 2},
                                                          {"heav(0)", 1},
                                                          {"heav(-1)", 0},
                                                          {"sign(0)", 0},
                                                          {"sign(-3)", -1},
                                                          {"flr(-1.5)", -2},
                                                          {"ceil(1.2)", 2},
                                                          {"1|0&0", 1},
                                                          {"2&3", 1},
                                                          {"not(0)+1", 2},
                                                          {"1<2&3>=3", 1},
                                                          {"2^2==4", 1},
                                                          {"1!=1", 0},
                                                          {"max(1,2)+min(3,4)", 5},
                                                          {"log(exp(2))", 2},
                                                          {"log10(1000)", 3},
                                                          {"sum(1,10)of(i')", 55},
                                                          {"if(x>0)then(1)else(2)", 2},
                                                          {"SIN(PI/2)", 1},
                                                          {"gamma(5)", 24}};
  for (const auto& example : cases) {
    INFO(example.first);
    CHECK(formula(example.first) == near(example.second));
  }
  // Abramowitz and Stegun, tables 9.1, 9.8 and 7.1.
  CHECK(formula("besselj(0,x)", 1) == near(0.765197686557967));
  CHECK(formula("bessely(1,x)", 1) == near(-0.7812128213, 1e-10));
  CHECK(formula("besseli(0,x)*exp(-x)", 1) == near(0.4657596076, 1e-10));
  CHECK(formula("erf(x)", 1) == near(0.8427007929, 1e-10));
  CHECK(std::isnan(formula("bessely(0,x)", -1)));
  CHECK(std::isnan(formula("max(sqrt(x),1)", -1)));
}

TEST_CASE("definitions come in any order, with short keywords and loose lists") {
  const std::string text =
      "\" {a=2} a note\n"
      "dx/dt = q + f(a, \\\n  y)  # a remark\n"
      "y'(t) = -d*n1\n"
      "q = 2*r\nr = x + b\n!d = a*b\nf(u,v) = u*v\n"
      "p a=3 b=-1, unused\nnum n1=5\ni x=1  y=2\naux q=q\na E.K=x^2\naux x=x\nb x-x'\nonly x\n"
      "@ xp=x, total=40 DT=.05,parmax=3, meth=cvode\nend\nd\nanything ) at all\n";
  CHECK(rates_of(text, {2, 4}) == Numbers{14, 15});
  const Model model = Model::from_text(text);
  CHECK(model.parameters() == NamedValues{{"a", 3}, {"b", -1}, {"unused", 0}});
  CHECK(settings(model).total == 40);
  CHECK(settings(model).dt == 0.05);
  CHECK(!settings(model).t0);
  CHECK(model.default_range() == std::pair{0.0, 3.0});
  const System system = simulated(text);
  REQUIRE(system.aux.size() == 2);
  CHECK(system.aux[1].name == "E.K");
  CHECK(values_of(system, system.initial, {}) == Numbers{1, 2});
}

TEST_CASE("a name resolves exactly, then regardless of case, then as a built-in") {
  CHECK(rates_of("par K=2,k=3\nx'=K-k*X", {1}) == Numbers{-1});
  CHECK(rates_of("par e=2,gamma=3,I=4,T=5,lambda=6,pi=7\nx'=e^2+gamma+I+T+lambda+pi", {0}) == Numbers{29});
  CHECK(rates_of("PAR Tau=2\nF(V)=v*TAU\nDX/DT=f(x)", {3}) == Numbers{6});
  CHECK(rates_of("par E=3\nx'=e*2+e^2", {0}) == Numbers{15});
  CHECK(rates_of("par E=3\nx'=E+e^x", {1})[0] == near(3 + std::numbers::e));
  CHECK(rates_of("p=2\nd=3\ni=4\nw =5\nb = 6\nx'=p*d*i*w*b", {0}) == Numbers{720});
  CHECK(rates_of("par τ₁=2\nx'=τ₁+tau1", {0}) == Numbers{4});
}

TEST_CASE("arrays, blocks, sums and shifts expand") {
  const std::string chain =
      "number n=4\nu1'=1\nu[2..n]'=u[j-1]*[j]+w[2*j]\nw[4..8]=[j+1]\ninit u[1..n]=[j]/2";
  CHECK(Model::from_text(chain).states() == std::vector<std::string>{"u1", "u2", "u3", "u4"});
  CHECK(rates_of(chain, {1, 2, 3, 4}) == Numbers{1, 7, 13, 21});
  const System system = simulated(chain);
  CHECK(values_of(system, system.initial, {}) == Numbers{0.5, 1, 1.5, 2});

  const std::string block = "%[1..2]\nx[j]'=y[j]\ny[j]'=-[j]*x[j]\n%\n";
  CHECK(Model::from_text(block).states() == std::vector<std::string>{"x1", "y1", "x2", "y2"});
  CHECK(rates_of(block, {1, 2, 3, 4}) == Numbers{2, -1, 4, -6});
  CHECK(rates_of("par m=3\nv[0..2]'=sum(0,m-1)of(shift(v0,mod(i'+[j],m))*10^i')", {1, 2, 3}) ==
        Numbers{321, 132, 213});
  CHECK(rates_of("v[0..1]'=if([j]>0)then(v[j-1])else(7)", {1, 2}) == Numbers{7, 1});
  CHECK(rates_of("v[0..1]'=del_shft(v0,1-[j],2)", {0, 0, 5, 6}) == Numbers{6, 5});
}

TEST_CASE("a named set changes parameters, initial values and options") {
  const Model model =
      Model::from_text("par a=1,B=2\nx'=a\ninit x=1\nset fast {a=5,b=-1, x=3,total=7,xlo=0.xhi=1}");
  CHECK(model.sets() == std::vector<std::string>{"fast"});
  const Model fast = model.with_set("FAST");
  CHECK(fast.parameters() == NamedValues{{"a", 5}, {"B", -1}});
  CHECK(settings(fast).total == 7);
  const System system = make_system(fast, Purpose::simulation);
  CHECK(values_of(system, system.initial, {}) == Numbers{3});
  CHECK(model.parameters()[0].second == 1);
  CHECK(error_from([&] { model.with_set("fats"); }) == "error: unknown set 'fats'; did you mean 'fast'?");
}

TEST_CASE("every encoding of a file gives the same text") {
  const std::u32string characters = U"# é 𝑥\r\npar τ=2\rx'=τ";
  const std::string expected = "# é 𝑥\npar τ=2\nx'=τ";
  const auto wide = [](const auto& units, int size, bool big_endian) {
    std::string bytes;
    for (const char32_t unit : units) {
      for (int i = 0; i < size; ++i) bytes += static_cast<char>(unit >> 8 * (big_endian ? size - 1 - i : i));
    }
    return bytes;
  };
  const std::u16string units = u"# é 𝑥\r\npar τ=2\rx'=τ";
  for (const bool big_endian : {false, true}) {
    CHECK(decode_text(wide(units, 2, big_endian)) == expected);
    CHECK(decode_text(wide(u'\uFEFF' + units, 2, big_endian)) == expected);
    CHECK(decode_text(wide(U'\uFEFF' + characters, 4, big_endian)) == expected);
  }
  CHECK(decode_text("\xEF\xBB\xBF" + expected) == expected);
  CHECK(decode_text("# caf\xE9 \x96 x\xB2") == "# café – x²");
  CHECK(rates_of("par \xB5=3\r\nx\x92\t=\t\xB5\xD7x\xB2\x1A", {2}) == Numbers{12});
}

TEST_CASE("a derivative may be written as papers print it") {
  for (const std::string left : {"ẋ", "x\u0307", "x˙", "˙x", "˙ x", "ẋ(t)", "𝑥\u0307", "∂x/∂t", "ⅆx/ⅆt",
                                 "dx/dτ", "dx(t)/dt", "d x / d t"}) {
    INFO(left);
    CHECK(rates_of(left + " = 1−x", {3}) == Numbers{-2});
  }
  CHECK(Model::from_text("Ṡ₁=1\nİ_h=1\nθ\u0307=1\nẏ[1..2]=1").states() ==
        std::vector<std::string>{"S₁", "I_h", "θ", "y1", "y2"});
  // With a prime or in a list, and as an umlaut, a dot is part of a name.
  CHECK(rates_of("par ṁ=2\nübel=3\nx'=ẋ\nẋ'=ṁ*übel", {0, 5}) == Numbers{5, 6});
  CHECK(rates_of("x'=y, y'=-x,  (2.1a)\nz'=x. (3)\nw'=y.", {1, 2, 0, 0}) == Numbers{2, -1, 1, 2});
  CHECK(rates_of("par x\u0304=2, ℛ₀=3\nx'=x\u0304*ℛ₀-2·10^3·x", {1}) == Numbers{-1994});
}

TEST_CASE("the loose forms that XPPAUT takes") {
  // Each was checked against XPPAUT 6.11.
  CHECK(rates_of("u[1...2]'=[j]", {0, 0}) == Numbers{1, 2});
  CHECK(rates_of("par 2k=3\nx'=2k*5HT+4B\n5HT'=1\n4B=x", {1, 2}) == Numbers{7, 1});
  CHECK(rates_of("% [Ca] in uM\npar a=2 % per second\nx'=a", {0}) == Numbers{2});
  CHECK(simulated("x'=1\naux 1=2*x\naux q=x\naux q=x").aux.size() == 2);
}

TEST_CASE("a file written for XPPAUT gets a note where XPPAUT reads it differently") {
  const std::string text = "par b=-1\npar a=1/4\nf(v)=2*V\nV'=f(V)\nw'=f(w)\n@ total=1";
  CHECK(simulated(text).notes.empty());
  const std::vector<std::string> notes = simulated(text + ",xp=V").notes;
  REQUIRE(notes.size() == 2);
  CHECK(notes[0].starts_with("on line 2, a formula"));
  CHECK(notes[1].starts_with("on line 3, a function"));
  CHECK(simulated("f(v)=2*V\nV'=f(V)\nV(0)=-1\n@ xp=V").notes.empty());
}

// Which lines differ was seen by running them in XPPAUT 6.11.
TEST_CASE("any file that XPPAUT could run gets a note where it would compute something else") {
  const std::string constants = "par a=1\nnumber n=2\npar b=-3\n!c=4\nq=6\nr=7\n";
  for (const std::string formula : {"not(1)>2", "1>not(1)", "not(1)^0", "2*not(0)", "1&not(x)", "shift(a,1)",
                                    "shift(n,1)", "shift(c,1)", "besselj(1.5,x)", "mod(-5,-3)", "mod(x,b)"}) {
    INFO(formula);
    const std::string text = std::string(constants).append("x'=").append(formula);
    const std::vector<std::string> notes = simulated(text).notes;
    REQUIRE(notes.size() == 1);
    CHECK(notes[0].starts_with("on line 7, "));
    CHECK(simulated(text + "\ndomain x>=0").notes.empty());
  }
  for (const std::string formula : {"(not(1))>2", "not(0)*5", "1+not(0)", "not(1)&0", "shift(q,1)",
                                    "besselj(1,x)", "mod(-5,3)", "mod(x,a)"}) {
    INFO(formula);
    CHECK(simulated(std::string(constants).append("x'=").append(formula)).notes.empty());
  }
  CHECK(simulated("x'=0\ninit x=3\nx(0)=2+t").notes.at(0).starts_with("on line 3, the state starts"));
  CHECK(simulated("x'=0\nx(0)=2+t\ninit x=3").notes.empty());
}

TEST_CASE("an aux name that is given twice makes two quantities, and the old format is named") {
  const System system = simulated("x'=1\naux a=1\naux a=2\naux a_2=3");
  REQUIRE(system.aux.size() == 3);
  CHECK(system.aux[2].name == "a_3");
  CHECK(system.notes.at(0).starts_with("on line 3, the aux name 'a'"));
  check_refused("# Two equations.\n2\nv x y\no y\no -x\nd", "2:1:", "old format");
}

TEST_CASE("text pasted from a paper means what it shows") {
  CHECK(rates_of("par α=2, β₁=1e−1\nx′\u00A0=\u2009−α×x² + β₁·x⁻¹ – 𝑥\u200B÷2", {2})[0] == near(-8.95));
  CHECK(formula("√(x)+π", 4) == near(2 + std::numbers::pi));
  CHECK(formula("sin²(x) + cos^2(x)", 0.3) == near(1));
  CHECK(rates_of("x' = x²(t) + x^3(t−1)", {2, 5, 0})[0] == near(129));
  const System system = system_of("x’=−x(t−1)\ndomain 0 ≤ x ⩽ 2");
  CHECK(system.lower == Numbers{0});
  CHECK(system.upper == Numbers{2});
}

}  // namespace taufold::model
