#include "sweep/journal.hpp"

#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>

#include "result/checksum.hpp"
#include "result/files.hpp"

namespace taufold::sweep {
namespace {

struct BlockHead {
  std::uint64_t values;
  std::uint64_t checksum;
};

}  // namespace

Journal::Journal(std::string signature, int width, const std::optional<std::filesystem::path>& path)
    : signature_(std::move(signature)), width_(width) {
  if (path) {
    path_ = *path;
    open();
  } else {
    path_ = "a temporary file";
    file_.reset(std::tmpfile());
    if (!file_) fail("make");
  }
  // Anything after the last whole block is dropped.
  if (ftruncate(fileno(file_.get()), size_) != 0) fail("write");
  if (size_ == 0) write(std::as_bytes(std::span(signature_)));
}

void Journal::open() {
  const std::filesystem::path folder = path_.parent_path();
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
  file_.reset(std::fopen(path_.c_str(), "a+b"));
  if (!file_) fail("write");
  // Some network file systems have no locks.
  if (flock(fileno(file_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(fmt::format("error: another sweep is running in '{}'", folder.string()));
  }
  recover();
}

void Journal::recover() {
  const std::int64_t length = lseek(fileno(file_.get()), 0, SEEK_END);
  std::string first_line(signature_.size(), ' ');
  if (!read_at(0, std::as_writable_bytes(std::span(first_line))) || first_line != signature_) return;
  size_ = std::ssize(signature_);
  for (BlockHead head{}; read_at(size_, std::as_writable_bytes(std::span(&head, 1)));) {
    const Extent extent{size_ + static_cast<std::int64_t>(sizeof head), head.values};
    if (head.values > static_cast<std::uint64_t>(length - extent.offset) / sizeof(double)) return;
    const CellBlock block{width_, read_values(extent.offset, extent.values)};
    if (results::checksum(std::as_bytes(std::span(block.values))) != head.checksum) return;
    tally_.add(block);
    extents_.push_back(extent);
    size_ = extent.offset + static_cast<std::int64_t>(extent.values * sizeof(double));
  }
}

void Journal::append(const CellBlock& block) {
  const auto bytes = std::as_bytes(std::span(block.values));
  const BlockHead head{block.values.size(), results::checksum(bytes)};
  write(std::as_bytes(std::span(&head, 1)));
  const Extent extent{size_, block.values.size()};
  write(bytes);
  tally_.add(block);
  extents_.push_back(extent);
}

void Journal::write(std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const auto written = ::write(fileno(file_.get()), bytes.data(), bytes.size());
    if (written <= 0) fail("write");
    size_ += written;
    bytes = bytes.subspan(written);
  }
}

bool Journal::read_at(std::int64_t offset, std::span<std::byte> bytes) const {
  return pread(fileno(file_.get()), bytes.data(), bytes.size(), offset) == std::ssize(bytes);
}

std::vector<double> Journal::read_values(std::int64_t offset, std::size_t count) const {
  std::vector<double> values(count);
  if (!read_at(offset, std::as_writable_bytes(std::span(values)))) fail("read");
  return values;
}

sweep::CellBlock Journal::read(Cell block) const {
  return {width_, read_values(extents_[block].offset, extents_[block].values)};
}

std::vector<double> Journal::read_column(Cell block, int column) const {
  const std::size_t rows = extents_[block].values / width_;
  return read_values(extents_[block].offset + static_cast<std::int64_t>(column * rows * sizeof(double)),
                     rows);
}

void Journal::fail(const std::string& action) const {
  throw InputError(fmt::format("error: cannot {} the sweep's journal, {}: {}", action, path_.string(),
                               results::last_error().message()));
}

}  // namespace taufold::sweep
