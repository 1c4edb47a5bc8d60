#include <cmath>

#include "tests/model/helpers.hpp"

namespace taufold::model {

TEST_CASE("a message gives the place, the line, a caret and the fix") {
  CHECK(error_from([] { Model::from_text("par a1=1, a2=2, τ=1\nx' = τ*al", "m.ode"); }) ==
        "m.ode:2:8: error: unknown name 'al'; did you mean 'a1'?\n"
        "  x' = τ*al\n"
        "         ^");
  CHECK(error_from([] { Model::from_text("x'=" + repeated("x+", 5000) + "?+1"); }).size() < 300);
  CHECK(error_from([] {
          Model::from_file("no/such.ode");
        }).starts_with("error: cannot read the model 'no/such.ode'"));
}

TEST_CASE("an uncertain meaning is named, with its fix") {
  check_refused("x'=2x", "1:5:", "a product needs '*'");
  check_refused("x'=(1-x)(2-x)", "1:9:", "a product needs '*'");
  check_refused("par a=1\nx'=a(1-x)", "2:4:", "a*(...)");
  check_refused("x'=x(1-x)", "1:4:", "x*(...)");
  check_refused("par b=1\nS'=-bSI\nI'=I", "2:5:", "did you mean 'b*S*I'?");
  check_refused("par a=0,5\nx'=a", "1:8:", "decimal comma");
  check_refused("x'=0,5*x", "1:5:", "decimal comma");
  check_refused("x'=exp(0,5)", "1:4:", "decimal comma");
  check_refused("x'=1\nx(0)=0,5", "2:7:", "decimal comma");
  check_refused("x'=1\n@ dt=0,5", "2:1:", "decimal comma");
  check_refused("a=1, b=2\nx'=a", "1:1:", "'par a=...'");
  check_refused("x'=rate*x", "1:4:", "par rate=VALUE");
  check_refused("x'=-x(t-T)", "1:9:", "par T=VALUE");
  check_refused("par a=1,b=2*a\nx'=b", "1:11:", "!b =");
  check_refused("par Ka=1,kA=2\nx'=ka", "2:4:", "ambiguous");
  check_refused("par E=1,d=2\nx'=e^(-d)", "2:4:", "exp(...)");
}

TEST_CASE("a paper's notation that cannot be taken as it stands gets its fix") {
  for (const char* left : {"x″", "d²x/dt²", "d^2x/dt^2"}) {
    check_refused(std::string(left) + " = -x", "1:", "two primes");
  }
  for (const char* left : {"C dx/dt", "m x'", "τ ẋ", "dx dt"}) {
    check_refused(std::string(left) + " = -x", "1:1:", "must stand alone");
  }
  check_refused("{ x' = 1", "1:1:", "delete it");
  check_refused("ẋ = -ẋ", "1:6:", "implicit");
  check_refused("ṁ = 2\nx' = ṁ", "2:6:", "without the dot");
  check_refused("x' = sin x", "1:10:", "write sin(...)");
  check_refused("x' = sin⁻¹(x)", "1:11:", "power after");
  check_refused("par a=1\nx' = a^2(1-x)", "2:9:", "'*'");
  check_refused("x' = " + repeated("x^2(t-", 5000), "1:", "nesting depth");
  check_refused("x' = 2sin(x)", "1:7:", "a product needs '*'");
  check_refused("x' = xⁿ", "1:7:", "^(...)");
  check_refused("par a=1\nx' = ax2", "2:6:", "'a*x^2'");
  check_refused("x' = (1-x)  (2.1)", "1:13:", "equation's number");
  check_refused("x'=1\npar x(0)=1", "2:5:", "without a keyword");
}

TEST_CASE("a paste that has lost its superscripts, or has a raised point, is not misread") {
  for (const char* value : {"2×10−3", "2 × 10-3", "10−3", "2×105"}) {
    check_refused(std::string("x'=") + value, "1:", "power of ten");
  }
  check_refused("par d=1\nx'=e−d*x", "2:4:", "exp(-...)");
  check_refused("x'=1·105", "1:5:", "decimal point");
  check_refused("par r=0·5\nx'=r", "1:8:", "decimal point");
  CHECK(formula("10-3 + 10 − 3 + 2×100 + 2·x", 1) == 216);
  CHECK(formula("e-x", 1) == near(std::exp(1) - 1));
}

TEST_CASE("what XPPAUT and mathematics read differently asks for parentheses") {
  for (const char* text :
       {"x^2^3", "x**2**3", "x²^3", "x>1+x", "2*x>1", "-x<1", "1<x^2", "1+x&x", "x&x*2", "x|x+1"}) {
    check_refused(std::string("x'=") + text, "1:", "parentheses");
  }
  check_refused("x[1..2]'=[j-2]^2", "1:10:", "parentheses");
  check_refused("x'=0<x<1", "1:4:", "do not chain");
  CHECK(formula("(2*x)>1&x>-1", 1) == 1);
}

TEST_CASE("broken syntax is explained") {
  check_refused("x'=(1+x", "1:4:", "never closed");
  check_refused("x'=1+x)", "1:7:", "closes nothing");
  check_refused("x'=1+", "1:6:", "incomplete");
  check_refused("x'=1\n + x", "2:2:", "end it with '\\'");
  check_refused("x'=sine(x)", "1:4:", "did you mean 'sin'?");
  check_refused("f(u)=u\nx'=f(x,x)", "2:4:", "takes 1 argument, not 2");
  check_refused("f(u)=u+w\nx'=x", "1:8:", "unknown name 'w'");
  check_refused("x'=y\naux y=x", "1:4:", "aux quantity");
  check_refused("x'=1\ninit z=1", "2:6:", "unknown state 'z'");
  check_refused("x'=1e999", "1:4:", "out of range");
  check_refused("par a=nan\nx'=a", "1:7:", "finite");
  check_refused("u[1..3]'=u[j+1]", "1:10:", "'u4' at j=3");
  check_refused("u[3..1]'=1", "1:3:", "reversed");
  check_refused("%[1..2]\nu[j]'=1", "1:1:", "never closed");
  check_refused("x'=x ∫ 2", "1:6:", "(U+222B); write integral(");
  check_refused("# nothing\n", "1:1:", "no differential equation");
  check_refused(std::string("x'=1 # a model\n\0\1", 17), "2:1:", "not a text file");
}

TEST_CASE("circular and duplicate definitions are refused") {
  check_refused("a=b+1\nb=2*a\nx'=a", "2:5:", "circular definition: a -> b -> a");
  check_refused("f(u)=g(u)\ng(u)=f(u)\nx'=x", "2:6:", "circular definition: f -> g -> f");
  check_refused("q[1..999]=q[j+1]\nq1000=q1\nx'=q1", "1:11:", "circular");
  check_refused("x'=y\ny'=x\nx(0)=y\ny(0)=2*x(0)", "4:1:", "circular");
  check_refused("par a=1\npar a=2\nx'=a", "2:5:", "already defined as a parameter on line 1");
  check_refused("x'=1\nx'=2", "2:1:", "duplicate");
  check_refused("x'=1\nx=2", "2:1:", "'init'");
  check_refused("f(u,u)=u\nx'=1", "1:5:", "duplicate");
}

TEST_CASE("features beyond ordinary and delay equations are refused by name and line") {
  const std::vector<std::pair<std::string, std::string>> features{{"wiener z", "noise"},
                                                                  {"w z", "noise"},
                                                                  {"markov z 2", "Markov"},
                                                                  {"global -1 {x} {x=1}", "resets"},
                                                                  {"y(t)=int{exp(-t)#y}", "Volterra"},
                                                                  {"y(t)=int[.5]{1#y}", "Volterra"},
                                                                  {"volt y=x", "Volterra"},
                                                                  {"0=x-1", "algebraic"},
                                                                  {"solv y=1", "algebraic"},
                                                                  {"table f f.tab", "tables"},
                                                                  {"special k=conv(even,3,1,w,x)", "special"},
                                                                  {"export {x} {y}", "libraries"},
                                                                  {"y'=ran(1)", "random"},
                                                                  {"#include more.ode", "#include"},
                                                                  {"y'=-y'(t)", "implicit"}};
  for (const auto& [line, feature] : features) check_refused("x'=1\n" + line, "2:", feature);
}

TEST_CASE("what analysis cannot take is refused at its place") {
  check_refused("par a=0\nf=a*sin(t)\ng=cos(t)\nx'=f+g", "3:7:", "time-dependent");
  CHECK(system_of("par a=0\nx'=a*sin(t)-x").size() == 1);
  check_refused("x'=x(t+1)", "1:6:", "negative lag");
  check_refused("par a=2,b=1\nx'=delay(x,a-b)", "2:12:", "-0.5 at b=2.5", {{"b", 0, 2.5}});
  CHECK(system_of("par a=-1\nx'=delay(x,a)", {{"a", 0, 1}}).lags.size() == 1);
  check_refused("par k=0\nx'=1-x/k", "2:1:", "not finite");
  check_refused("x'=1\ndomain x>=1, x<=0", "2:14:", "empty");
}

TEST_CASE("a name from outside the file gets its likely fix") {
  const Model model = Model::from_text("par tau1=1,n=2\nq=3\nx'=sum(1,n)of(tau1*q)");
  const auto setting = [&](const char* name, double value) {
    return error_from([&] { make_system(model, Purpose::analysis, {{name, value}}); });
  };
  CHECK(setting("TAU1", 2) == "no error");
  CHECK(setting("tua1", 2) == "error: unknown parameter 'tua1'; did you mean 'tau1'?");
  CHECK(setting("q", 2).find("'par q=VALUE'") != std::string::npos);
  CHECK(setting("n", 3).starts_with("model:3:10: error: 'n' sets an index"));
  CHECK(setting("tau1", NAN).find("not a finite number") != std::string::npos);
}

TEST_CASE("each limit is named") {
  check_refused(std::string(5 << 20, ' '), "1:1:", "limit of 4 MB");
  check_refused("x'=" + repeated("(", 100'000), "1:", "nesting depth exceeds the limit of 200");
  check_refused("x'=" + repeated("a[", 100'000), "1:", "nesting depth exceeds the limit of 200");
  check_refused("x'=" + repeated("y", 300), "1:4:", "limit of 200");
  check_refused("u[1..100000000]'=1", "1:3:", "array length exceeds the limit of 100000");
  check_refused("x'=sum(1,1e8)of(x)", "1:4:", "expression size exceeds the limit");
  check_refused("f0(u)=u*u+1\nf[1..60](u)=f[j-1](f[j-1](u))\nx'=f60(x)", "",
                "expression size exceeds the limit");
  check_refused("f0(u)=u\nf[1..5000](u)=f[j-1](u)\nx'=f5000(x)", "2:", "nesting depth exceeds the limit");
  check_refused("characteristic(s)=s^1000+1", "1:1:", "degree exceeds the limit");
}

TEST_CASE("long expressions and long chains of definitions need no deep stack") {
  CHECK(formula(repeated("x+", 100'000) + "x", 1) == 100'001);
  CHECK(formula(repeated("-", 100'001) + "x", 1) == -1);
  CHECK(rates_of("q[1..20000]=q[j+1]+x\nq20001=0\nx'=q1", {1}) == Numbers{20'000});
}

}  // namespace taufold::model
