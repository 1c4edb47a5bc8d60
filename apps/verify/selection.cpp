#include "apps/verify/selection.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "apps/cli/values.hpp"

namespace taufold::app {
namespace {

// A fact equals a bound if |fact - bound| <= equal_share * max(1, |bound|).
constexpr double equal_share = 1e-9;

struct Candidate {
  std::string_view on;  ///< The kind of its branch.
  std::vector<double> parameters;
  Facts facts;
};

void add_facts(Facts& facts, const std::vector<std::string>& names, const std::vector<double>& values,
               const std::string& prefix = "") {
  for (size_t i = 0; i < values.size(); ++i) facts[prefix + names.at(i)] = values[i];
}

Candidate solution_candidate(const Result& result, const Solution& solution, std::string_view on) {
  Facts facts(result.parameters.begin(), result.parameters.end());
  for (size_t i = 0; i < solution.parameters.size(); ++i)
    facts[result.ranges.at(i).name] = solution.parameters[i];
  add_facts(facts, result.states, solution.state);
  add_facts(facts, result.aux, solution.aux);
  add_facts(facts, result.states, solution.min, "min_");
  add_facts(facts, result.states, solution.max, "max_");
  if (solution.unstable) facts["unstable"] = *solution.unstable;
  for (const auto& [name, value] : {std::pair{"omega", solution.omega},
                                    {"speed", solution.speed},
                                    {"l1", solution.l1},
                                    {"period", solution.period}}) {
    if (value) facts[name] = *value;
  }
  return {on, solution.parameters, facts};
}

/// The numbers of a printed formula with their signs, but for the powers.
void add_coefficients(Facts& facts, const std::string& formula) {
  int count = 0;
  char before = ' ';
  for (size_t at = 0; at < formula.size();) {
    size_t length = 1;
    if (std::isdigit(static_cast<unsigned char>(formula[at])) != 0) {
      const double value = std::stod(formula.substr(at), &length);
      if (before != '^') facts["coefficient" + std::to_string(++count)] = before == '-' ? -value : value;
    }
    if (formula[at] != ' ') before = formula[at];
    at += length;
  }
}

std::vector<std::complex<double>> nontrivial(const Solution& cycle) {
  std::vector<std::complex<double>> multipliers = cycle.multipliers;
  const auto distance = [&](auto z) { return std::abs(z - cycle.trivial_multiplier.value_or(1)); };
  const auto trivial = std::ranges::min_element(multipliers, {}, distance);
  if (trivial != multipliers.end()) multipliers.erase(trivial);
  return multipliers;
}

void add_point_candidates(const Result& result, const std::string& kind, std::vector<Candidate>& candidates) {
  for (const Point& point : result.points) {
    const Solution& solution = point.solution;
    Candidate candidate = solution_candidate(
        result, solution, point.branch ? to_string(result.branches.at(*point.branch - 1).kind) : "");
    add_coefficients(candidate.facts, point.characteristic);
    if (kind == to_string(point.kind)) candidates.push_back(candidate);
    if (kind != "root" && kind != "multiplier") continue;
    for (const auto& z : kind == "root" ? solution.roots : nontrivial(solution)) {
      candidate.facts["re"] = z.real();
      candidate.facts["im"] = z.imag();
      candidates.push_back(candidate);
    }
  }
}

std::vector<Candidate> candidates_of(const Result& result, const std::string& kind) {
  std::vector<Candidate> candidates;
  add_point_candidates(result, kind, candidates);
  for (const Branch& branch : result.branches) {
    if (kind == "curve") candidates.push_back({to_string(branch.kind)});
    if (kind != "solution") continue;
    for (const Solution& solution : branch.solutions) {
      candidates.push_back(solution_candidate(result, solution, to_string(branch.kind)));
    }
  }
  const Trajectory& trajectory = result.trajectory;
  for (size_t row = 0; kind == "row" && row < trajectory.t.size(); ++row) {
    Facts facts{{"t", trajectory.t[row]}};
    for (size_t i = 0; i < result.states.size(); ++i) facts[result.states[i]] = trajectory.state[i][row];
    candidates.push_back({"", {}, std::move(facts)});
  }
  return candidates;
}

/// A misspelt kind would match nothing, and so pass for a count of zero.
void require_kind(const std::string& word) {
  for (int kind = 0; !to_string(static_cast<Kind>(kind)).empty(); ++kind) {
    if (to_string(static_cast<Kind>(kind)) == word) return;
  }
  reject(word, "there is no such kind");
}

void keep_matches(std::vector<Candidate>& candidates, const std::string& condition) {
  const size_t at = condition.find_first_of("<=>");
  if (at == std::string::npos) reject(condition, "this is not a condition");
  const std::string name = condition.substr(0, at);
  const std::string operand = condition.substr(at + 1);
  if (name == "on") {
    require_kind(operand);
    std::erase_if(candidates, [&](const Candidate& candidate) { return candidate.on != operand; });
    return;
  }
  const double bound = parse_number(operand, condition);
  const double slack = equal_share * std::max(1.0, std::abs(bound));
  std::erase_if(candidates, [&](const Candidate& candidate) {
    const auto fact = candidate.facts.find(name);
    if (fact == candidate.facts.end()) reject(condition, "the result has no " + name + " there");
    const double excess = fact->second - bound;
    return condition[at] != (std::abs(excess) <= slack ? '=' : excess > 0 ? '>' : '<');
  });
}

}  // namespace

std::vector<Facts> select_facts(const Result& result, const std::string& where) {
  std::vector<std::string> words = split(where, ' ');
  const std::string kind = words.front();
  words.erase(words.begin());
  if (kind != "curve" && kind != "solution" && kind != "root" && kind != "multiplier" && kind != "row")
    require_kind(kind);
  std::vector<Candidate> candidates = candidates_of(result, kind);
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate& a, const Candidate& b) { return a.parameters < b.parameters; });
  for (const std::string& word : words) {
    if (word.starts_with('#')) {
      const size_t place = parse_integer(word.substr(1), where, 1, std::numeric_limits<int>::max());
      candidates = place <= candidates.size() ? std::vector{candidates[place - 1]} : std::vector<Candidate>{};
    } else {
      keep_matches(candidates, word);
    }
  }
  std::vector<Facts> selected;
  selected.reserve(candidates.size());
  for (Candidate& candidate : candidates) selected.push_back(std::move(candidate.facts));
  return selected;
}

}  // namespace taufold::app
