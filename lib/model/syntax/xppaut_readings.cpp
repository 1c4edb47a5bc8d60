#include "model/syntax/xppaut_readings.hpp"

#include "model/syntax/names.hpp"

namespace taufold::model {
namespace {

bool is_bare_not(const Expression& operand) {
  return operand.kind == Expression::Kind::call && !operand.parenthesised &&
         folded(operand.operands[0].text) == "not";
}

const char* describe_reading(XppautReadings::Difference difference) {
  using enum XppautReadings::Difference;
  switch (difference) {
    case formula_as_value: return "a formula gives a value; XPPAUT would take only its leading number, or 0";
    case argument_alike:
      return "a function uses a declared name; XPPAUT, blind to case, would take the argument like it";
    case reach_of_not:
      return "not(...) applies to its parentheses alone; XPPAUT would group it differently, unless it is "
             "written (not(...))";
    case shift:
      return "shift counts names of one kind; XPPAUT would count 'par', 'number' and '!' together, and reach "
             "another name";
    case start_of_history:
      return "the state starts at its 'init' value; XPPAUT would start it at this line's leading number, or "
             "0";
    case bessel_order:
      return "a Bessel function has a fractional order; XPPAUT would cut it to a whole number";
    case negative_modulus:
      return "mod has a negative divisor, and takes its sign; XPPAUT would give another value";
  }
  return "";
}

}  // namespace

// To XPPAUT `not` is an operator that binds like '*'. It takes in a comparison or a power that follows, and
// it goes wrong after any operator but those of a sum.
void XppautReadings::look_over(const Expression& formula) {
  using Link = Expression::Link;
  for (const Expression& operand : formula.operands) {
    look_over(operand);
    if (!is_bare_not(operand)) continue;
    bool regrouped = formula.kind == Expression::Kind::power;
    if (formula.kind == Expression::Kind::chain) {
      const Link link = formula.operands[1].link;
      const bool product = link == Link::times || link == Link::over || link == Link::both;
      regrouped = link >= Link::less || (product && &operand != formula.operands.data());
    }
    if (regrouped) add(Difference::reach_of_not, operand.place);
  }
}

std::vector<std::string> XppautReadings::notes(const Source& source, Origin origin) const {
  std::vector<std::string> texts;
  for (const auto& [difference, place] : places_) {
    // These two are everyday style in files that are written for Taufold.
    const bool everyday =
        difference == Difference::formula_as_value || difference == Difference::argument_alike;
    if (origin < (everyday ? Origin::xppaut : Origin::either)) continue;
    texts.push_back("on line " + std::to_string(source.line_number(place)) + ", " +
                    describe_reading(difference));
  }
  return texts;
}

}  // namespace taufold::model
