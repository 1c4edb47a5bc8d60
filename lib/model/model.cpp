#include "taufold/model.hpp"

#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "model/limits.hpp"
#include "model/show/show.hpp"
#include "model/syntax/definition.hpp"
#include "model/syntax/names.hpp"
#include "model/syntax/text.hpp"

namespace taufold {
namespace {

constexpr std::size_t largest_model_file = std::size_t{model::limits::file_megabytes} << 20;

/// Stops just past the limit on size, so that a pipe or a device without end is safe.
std::string read_model_file(const std::filesystem::path& path) {
  const auto fail = [&](const std::string& reason) {
    throw InputError("error: cannot read the model " + model::quote(path.string()) + ": " + reason);
  };
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) fail("it is a folder");
  std::ifstream file(path, std::ios::binary);
  if (!file) fail(std::generic_category().message(errno));
  std::string bytes;
  std::array<char, 1 << 14> buffer;
  while (file && bytes.size() <= largest_model_file) {
    file.read(buffer.data(), buffer.size());
    bytes.append(buffer.data(), file.gcount());
  }
  if (file.bad()) fail("reading failed");
  return bytes;
}

}  // namespace

Model::Model(model::Definition definition)
    : definition_(std::make_shared<const model::Definition>(std::move(definition))) {}

Model Model::from_text(std::string_view text, const std::string& name) {
  if (text.size() > largest_model_file) {
    throw InputError(name + ":1:1: error: the file size exceeds the limit of " +
                     std::to_string(model::limits::file_megabytes) +
                     " MB; write repeated equations as arrays");
  }
  return Model(model::define({name, model::decode_text(text)}));
}

Model Model::from_file(const std::filesystem::path& path) {
  return from_text(read_model_file(path), path.string());
}

const std::string& Model::name() const { return definition_->source.name; }
const std::string& Model::source() const { return definition_->source.written(); }
const std::vector<std::string>& Model::states() const { return definition_->states; }
const NamedValues& Model::parameters() const { return definition_->parameters; }

std::string Model::to_text() const { return model::as_plain_text(*definition_); }
std::string Model::to_latex() const { return model::as_latex(*definition_); }

std::optional<std::pair<double, double>> Model::default_range() const {
  const model::Settings& given = definition_->settings;
  if (!given.parmin && !given.parmax) return std::nullopt;
  return std::pair{given.parmin.value_or(0), given.parmax.value_or(2)};
}

std::vector<std::string> Model::sets() const {
  std::vector<std::string> names;
  names.reserve(definition_->sets.size());
  for (const model::OptionList& set : definition_->sets) names.push_back(set.name);
  return names;
}

Model Model::with_set(const std::string& name) const {
  const int index = model::resolve_name(name, sets(), "set", "");
  model::Definition changed = *definition_;
  model::apply_set(definition_->sets[index], changed);
  return Model(std::move(changed));
}

Model Model::with_values(const NamedValues& values) const {
  model::Definition changed = *definition_;
  changed.parameters = model::parameter_values(changed, values);
  return Model(std::move(changed));
}

}  // namespace taufold
