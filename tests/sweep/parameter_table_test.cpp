#include "taufold/parameter_table.hpp"

#include <doctest/doctest.h>

namespace taufold::sweep {
namespace {

ParameterTable table_from(std::string_view text) {
  static const Model model = Model::from_text("par a=1,tau1=1,k=1,K=2\nx'=a-k*x(t-tau1)/K");
  return parse_parameter_table(text, model, "sets.csv");
}

std::vector<double> table_values(std::string_view text) { return table_from(text).values; }

std::string table_error(std::string_view text) {
  try {
    table_from(text);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace

TEST_CASE("a table of parameters is read as spreadsheets write it") {
  using namespace std::string_view_literals;
  for (const std::string_view text :
       {"a,tau1\n1.5,2\n-0.25,1e3\n"sv, "\xef\xbb\xbf\"a\",\"tau1\"\r\n\"1.5\",2\r\n-.25,1000"sv,
        "A;TAU1\n1,5;2\n-0,25;1,0E+03\n"sv,
        "sep=;\nSets for a, second try;\n;\na;tau1;\n1,5;2;\n;;\n\n−0,25;1 000;\n"sv,
        "a\tτ₁\n 1.5 \t+2\n-0.25\t1,000.0\n"sv, "a,tau1\n\"1,5\",2\n\"-0,25\",1000\n"sv,
        "# by hand\nid,a,remark,tau1\n1,1.5,\"low, \"\"safe\"\"\nside\",2\n2,-0.25,,1000\n"sv,
        "a\nsets\na,tau1\n1.5,2\n-0.25,1000\n"sv}) {
    INFO(text);
    CHECK(table_values(text) == std::vector{1.5, 2.0, -0.25, 1000.0});
    CHECK(table_from(text).names[1] == "tau1");
  }
  CHECK(table_values("\xff\xfek\0\n\0002\0,\0005\0"sv) == std::vector{2.5});
  CHECK(table_from("K,k\n1,2").names[0] == "K");
  CHECK(table_values("a;k\n1,125;2") == std::vector{1.125, 2.0});
  CHECK(table_values("name,a\n,[1/day]\nlow,１．５\nhigh,2\nTotal,3.5") == std::vector{1.5, 2.0});
  CHECK(table_from("name,a\nlow,1").notes.size() == 1);
}

TEST_CASE("a table is read as NumPy, R and pandas write it") {
  for (const std::string_view text :
       {"# a,k\n5.0e-01,2.0e+00\n2.5e-01,3.0e+00\n",
        "# by savetxt\n# a k\n5.0e-01 2.0e+00\n2.5e-01 3.0e+00\n", "# a, k\n0.5 2\n0.25 3\n",
        "# a k\n0.5,2\n0.25,3\n", "#a\tk\n0.5\t2\n0.25\t3\n", "  a    k\n 0.5 \t2 \n0.25  3\n",
        "\"a\" \"k\"\n\"1\" 0.5 2\n\"7\" 0.25 3\n", "\"a\",\"k\"\n\"1\",0.5,2\n\"2\",0.25,3\n",
        "a\tk\n1\t0.5\t2\n2\t0.25\t3\n", "a k\nlow 0.5 2\nhigh 0.25 3\n",
        "\"\";\"a\";\"k\"\n\"1\";0,5;2\n\"2\";0,25;3\n", ",a,k\n0,0.5,2\n1,0.25,3\n",
        " a k\n0 0.5 2\n1 0.25 3\n", "Unnamed: 0,a,k\n0,0.5,2\n1,0.25,3\n", "# a k\n1 0.5 2\n2 0.25 3\n",
        "a k\n0.5 2\n# 1 more set, by \"hand\n0.25 3\n", "a and k and tau1\na,k\n0.5,2\n0.25,3\n"}) {
    INFO(text);
    CHECK(table_values(text) == std::vector{0.5, 2.0, 0.25, 3.0});
    CHECK(table_from(text).names == std::vector<std::string>{"a", "k"});
  }
}

TEST_CASE("no row of numbers is taken for a comment, for units or for part of a label") {
  CHECK(table_values("case,a\nfirst,1\n#2,2\n# a remark\n#3,3\n") == std::vector{1.0, 2.0, 3.0});
  CHECK(table_values("a,k\n1/2,-1 / 4\n1,2\n") == std::vector{0.5, -0.25, 1.0, 2.0});
  CHECK(table_values("a,k\n1/day,m^2 s-1\n1,2\n") == std::vector{1.0, 2.0});
  CHECK(table_values("name,a,k\n\"two\nlines\",1,2\n") == std::vector{1.0, 2.0});
  CHECK(table_values("a\n# k\n1\n") == std::vector{1.0});
}

TEST_CASE("a table that is wrong or ambiguous is refused with its line") {
  const auto refuses = [](std::string_view text, std::string_view start, std::string_view cause) {
    const std::string message = table_error(text);
    INFO(text, " gave ", message);
    CHECK(message.starts_with(start));
    CHECK(message.find(cause) != std::string::npos);
  };
  refuses("", "sets.csv:1", "empty");
  refuses("1,2\n3,4", "sets.csv:1", "header");
  refuses("a,k\n", "sets.csv:1", "no row of values");
  refuses("a,tua1\n1,2", "sets.csv:1", "did you mean 'tau1'");
  refuses("a,A\n1,2", "sets.csv:1", "two columns");
  refuses("a,k\n1,2\n\n3", "sets.csv:4", "'k' is missing");
  refuses("a,k\n1,5,2", "sets.csv:2", "decimal commas");
  refuses("a,k\n1,2\nnan,2", "sets.csv:3", "not a finite number");
  refuses("a,k\n1,2\n#DIV/0!,2", "sets.csv:3", "not a finite number");
  for (const std::string value : {"NaN", "inf", "n/a", "about 0.5"})
    refuses("a\n" + value + "\n2", "sets.csv:2", "not a finite number");
  refuses("a,tua1\nkg,days\n1,2", "sets.csv:1", "did you mean 'tau1'");
  refuses("a,note\n1,ok\n2,\"open\n3,ok\n", "sets.csv:3", "never closed");
  refuses("\"Title\na,k\n1,2\n", "sets.csv:1", "never closed");
  refuses("a,note\n1,\"open\n2,ok\n3,\"shut\"\n", "sets.csv:2", "quote");
  refuses("a,note\n1,ok\n2,\"\n3,\"\n", "sets.csv:3", "quote");
  refuses("a,k\n1,2\n#3,4\n", "sets.csv:3", "begins with '#'");
  refuses("a\n1\n# 3\n", "sets.csv:3", "begins with '#'");
  refuses("1,2\na,k\n3,4\n", "sets.csv:1", "above the header");
  refuses("name,a\nlow,1\ntotal,5\n", "sets.csv:3", "not the sum");
  refuses("a,k\n1,5,2\n2,5,2\n3,5,2", "sets.csv:2", "decimal commas");
  refuses("a k\n0.1 5 2\n0.2 5 2", "sets.csv:2", "3 values");
  for (const std::string value : {"pi/2", "2*pi", "0.5d", "1/0", "(0.5)", "½", "~1"})
    refuses("a\n" + value + "\n2", "sets.csv:2", "not a finite number");
  for (const std::string odd : {"NA", "", "-", "#N/A", "unknown"}) {
    refuses("a,tua1\n1,2\n3," + odd, "sets.csv:1", "did you mean 'tau1'");
    refuses("a,harvest\n1,2\n3,1/2\n5," + odd, "sets.csv:1", "'harvest' is not a parameter");
  }
  std::string late = "a,harvest\n";
  for (int row = 0; row < 300; ++row) late += "1,\n";
  refuses(late + "1,2\n", "sets.csv:1", "'harvest' is not a parameter");
  refuses("case,a\n0.5,1\n", "sets.csv:1", "'case' is not a parameter");
  refuses("a,k\n5%,2", "sets.csv:2", "percentage");
  refuses("a;k\n1.500;0,5", "sets.csv:2", "thousands");
  refuses("a,k\n\"1,500\",2", "sets.csv:2", "thousands");
}

}  // namespace taufold::sweep
