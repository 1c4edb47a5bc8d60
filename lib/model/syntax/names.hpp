#pragma once

#include <span>
#include <string>
#include <string_view>

namespace taufold::model {

/// What names that differ only in case or typography share: Tau1, tau1 and τ₁ all give "tau1".
std::string folded(std::string_view name);

/// "; did you mean 'a1'?" for the most similar of `names`, or nothing if none is close.
std::string suggestion(std::string_view name, std::span<const std::string> names);

/// The index of `name`: an exact match, or else the only one that differs in case. Otherwise throws
/// InputError with the likely fix; `what` is "parameter", "state" or "aux quantity", and `place` is such as
/// "`set`".
int resolve_name(const std::string& name, std::span<const std::string> names, const std::string& what,
                 const std::string& place);

}  // namespace taufold::model
