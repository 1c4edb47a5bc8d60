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
  refuses("a,k\n5%,2", "sets.csv:2", "percentage");
  refuses("a;k\n1.500;0,5", "sets.csv:2", "thousands");
  refuses("a,k\n\"1,500\",2", "sets.csv:2", "thousands");
}

}  // namespace taufold::sweep
