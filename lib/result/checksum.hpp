#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>

namespace taufold::results {

/// A hash against accidents, carried on from `hash`.
inline std::uint64_t checksum(std::span<const std::byte> bytes, std::uint64_t hash = 1) {
  for (std::size_t at = 0; at < bytes.size(); at += sizeof hash) {
    std::uint64_t word = 0;
    std::memcpy(&word, &bytes[at], std::min(sizeof word, bytes.size() - at));
    hash = (hash ^ word) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 32;
  }
  return hash;
}

}  // namespace taufold::results
