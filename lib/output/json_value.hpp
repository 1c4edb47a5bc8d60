#pragma once

#include <complex>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "output/fields.hpp"

namespace taufold::output {

/// A place in a parsed JSON document. Asking it for what it does not hold throws InputError, which names the
/// place: "branches[2].state.x should be a list".
class JsonValue {
 public:
  /// `name` stands for the file in messages.
  static JsonValue parse(std::string_view text, const std::string& name);

  bool is_null() const;
  bool is_object() const;
  bool is_list() const;
  bool boolean() const;
  std::string string() const;
  /// NaN for null.
  double number() const;
  double finite_number() const;
  int integer(int least, int most) const;

  /// The enumerator that to_string spells so.
  template <class Enum>
  Enum word(const std::string& expectation) const {
    if (const std::optional<Enum> known = spelt<Enum>(string())) return *known;
    fail(expectation + ", not \"" + string() + '"');
  }

  /// Of a list. With `size`, it must be that long.
  std::vector<JsonValue> items(std::optional<size_t> size = {}) const;
  std::vector<double> numbers(std::optional<size_t> size = {}) const;
  std::vector<double> finite_numbers(std::optional<size_t> size = {}) const;
  /// Each is a list of its two parts.
  std::vector<std::complex<double>> complex_numbers(std::optional<size_t> size = {}) const;
  std::vector<std::string> strings() const;

  /// Of an object. A member that is null counts as absent for find.
  std::vector<std::string> keys() const;
  std::optional<JsonValue> find(std::string_view key) const;
  /// Looks first at the member with the index `hint`.
  JsonValue at(std::string_view key, size_t hint = 0) const;

  /// Throws InputError: "PLACE should be EXPECTATION".
  [[noreturn]] void fail(const std::string& expectation) const;

 private:
  struct Document;

  JsonValue(std::shared_ptr<const Document> document, const void* node)
      : document_(std::move(document)), node_(node) {}

  std::shared_ptr<const Document> document_;
  const void* node_;  ///< Opaque, so that the JSON library is compiled once.
};

}  // namespace taufold::output
