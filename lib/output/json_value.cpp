#include "output/json_value.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

namespace taufold::output {
namespace {

/// Keeps members in the order of the file. Unlike its base it does not search before inserting, which would
/// take quadratic time in the number of states.
template <class Key, class Value, class... Rest>
struct AppendedMembers : nlohmann::ordered_map<Key, Value, Rest...> {
  using nlohmann::ordered_map<Key, Value, Rest...>::ordered_map;
  Value& operator[](const Key& key) { return this->emplace_back(key, nullptr).second; }
};

using Tree = nlohmann::basic_json<AppendedMembers>;

/// Copying a tree recurses, so its depth must be bounded before it is parsed. A result is 8 deep.
constexpr int deepest_nesting = 64;

bool nested_too_deeply(std::string_view text) {
  int depth = 0;
  bool in_string = false;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '"') in_string = !in_string;
    if (in_string && c == '\\') ++i;
    if (in_string) continue;
    if (c == ']' || c == '}') --depth;
    if ((c == '[' || c == '{') && ++depth > deepest_nesting) return true;
  }
  return false;
}

[[noreturn]] void fail_to_parse(std::string_view text, const std::string& name, size_t byte) {
  if (byte > text.size()) {
    throw InputError(name + (text.empty() ? ": error: the file is empty, so it holds no result"
                                          : ": error: the result is damaged: the file ends too early"));
  }
  const std::string_view before = text.substr(0, byte - 1);
  const size_t column = before.size() - before.rfind('\n');  // npos counts as -1.
  throw InputError(fmt::format("{}:{}:{}: error: this is not JSON, so the file is damaged or is not a result",
                               name, std::count(before.begin(), before.end(), '\n') + 1, column));
}

/// The path from `from` down to `target`: ".branches[2].ends".
std::optional<std::string> path_to(const Tree& from, const void* target) {
  if (&from == target) return "";
  if (!from.is_structured()) return {};
  size_t index = 0;
  for (auto child = from.begin(); child != from.end(); ++child, ++index) {
    if (const auto rest = path_to(*child, target)) {
      return (from.is_object() ? "." + child.key() : fmt::format("[{}]", index)) + *rest;
    }
  }
  return {};
}

const Tree& tree_at(const void* node) { return *static_cast<const Tree*>(node); }

const Tree::array_t& list_at(const JsonValue& place, const void* node, std::optional<size_t> size) {
  const Tree& tree = tree_at(node);
  if (!tree.is_array()) place.fail("a list");
  if (size && tree.size() != *size)
    place.fail(fmt::format("a list of {} values, not {}", *size, tree.size()));
  return tree.get_ref<const Tree::array_t&>();
}

const Tree::object_t& members_at(const JsonValue& place, const void* node) {
  if (!place.is_object()) place.fail("an object");
  return tree_at(node).get_ref<const Tree::object_t&>();
}

}  // namespace

struct JsonValue::Document {
  std::string name;
  Tree root;
};

JsonValue JsonValue::parse(std::string_view text, const std::string& name) {
  if (nested_too_deeply(text)) {
    throw InputError(
        fmt::format("{}: error: not a result: it nests deeper than {} levels", name, deepest_nesting));
  }
  auto document = std::make_shared<Document>();
  document->name = name;
  try {
    document->root = Tree::parse(text);
  } catch (const Tree::parse_error& error) {
    fail_to_parse(text, name, error.byte);
  } catch (const Tree::out_of_range&) {
    throw InputError(name + ": error: the result is damaged: a number in it is too large");
  }
  return {document, &document->root};
}

void JsonValue::fail(const std::string& expectation) const {
  const std::string path = path_to(document_->root, node_).value_or("");
  throw InputError(fmt::format("{}: error: the result is damaged: {} should be {}", document_->name,
                               path.empty() ? "the document" : path.substr(1), expectation));
}

bool JsonValue::is_null() const { return tree_at(node_).is_null(); }
bool JsonValue::is_object() const { return tree_at(node_).is_object(); }

bool JsonValue::is_list() const { return tree_at(node_).is_array(); }

bool JsonValue::boolean() const {
  if (!tree_at(node_).is_boolean()) fail("true or false");
  return tree_at(node_).get<bool>();
}

std::string JsonValue::string() const {
  if (!tree_at(node_).is_string()) fail("a string");
  return tree_at(node_).get_ref<const std::string&>();
}

double JsonValue::number() const {
  if (is_null()) return no_value;
  if (!tree_at(node_).is_number()) fail("a number");
  return tree_at(node_).get<double>();
}

double JsonValue::finite_number() const {
  if (is_null()) fail("a number");
  return number();
}

int JsonValue::integer(int least, int most) const {
  const double value = number();
  if (!(value >= least && value <= most) || value != std::floor(value)) {
    fail(least == most ? std::to_string(least) : fmt::format("a whole number from {} to {}", least, most));
  }
  return static_cast<int>(value);
}

std::vector<JsonValue> JsonValue::items(std::optional<size_t> size) const {
  std::vector<JsonValue> values;
  for (const Tree& item : list_at(*this, node_, size)) values.push_back({document_, &item});
  return values;
}

std::vector<double> JsonValue::numbers(std::optional<size_t> size) const {
  std::vector<double> values;
  for (const Tree& item : list_at(*this, node_, size)) values.push_back(JsonValue(document_, &item).number());
  return values;
}

std::vector<double> JsonValue::finite_numbers(std::optional<size_t> size) const {
  std::vector<double> values;
  for (const JsonValue& item : items(size)) values.push_back(item.finite_number());
  return values;
}

std::vector<std::complex<double>> JsonValue::complex_numbers(std::optional<size_t> size) const {
  std::vector<std::complex<double>> values;
  for (const JsonValue& item : items(size)) {
    const std::vector<double> parts = item.numbers(2);
    values.emplace_back(parts[0], parts[1]);
  }
  return values;
}

std::vector<std::string> JsonValue::strings() const {
  std::vector<std::string> values;
  for (const JsonValue& item : items()) values.push_back(item.string());
  return values;
}

std::vector<std::string> JsonValue::keys() const {
  std::vector<std::string> names;
  for (const auto& member : members_at(*this, node_)) names.push_back(member.first);
  return names;
}

std::optional<JsonValue> JsonValue::find(std::string_view key) const {
  for (const auto& [name, value] : members_at(*this, node_)) {
    if (name == key && !value.is_null()) return JsonValue(document_, &value);
  }
  return {};
}

JsonValue JsonValue::at(std::string_view key, size_t hint) const {
  const Tree::object_t& members = members_at(*this, node_);
  for (size_t i = 0; i < members.size(); ++i) {
    const auto& [name, value] = *std::next(members.begin(), (hint + i) % members.size());
    if (name == key) return {document_, &value};
  }
  fail(fmt::format("an object with \"{}\"", key));
}

}  // namespace taufold::output
