#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace taufold {

/// The one of `names` that a misspelt name most likely means, if any is close. Letter case and typography
/// count for nothing: Tau1, tau1 and τ₁ are alike.
std::optional<std::string> closest_name(std::string_view name, std::span<const std::string> names);

}  // namespace taufold
