// PDF and PNG. librsvg is loaded only when it is needed, because linking it would slow the start of every
// command.
#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <cmath>
#include <cstdlib>
#include <memory>

#include "taufold/figures.hpp"

namespace taufold::output {
namespace {

constexpr double svg_pixels_per_inch = 96;
constexpr double pdf_points_per_inch = 72;
constexpr double most_png_pixels = 1e8;
constexpr double longest_png_side = 32767;  // Cairo's limit.

// From the C interfaces of librsvg and Cairo. Their objects are opaque pointers.
struct RsvgRectangle {
  double x, y, width, height;
};
constexpr int cairo_format_rgb24 = 1;
constexpr int cairo_pdf_metadata_create_date = 5;

[[noreturn]] void lack_librsvg(const char* reason) {
  throw InputError(
      fmt::format("error: PDF and PNG need librsvg 2.52 or later (on Debian and Ubuntu: apt install "
                  "librsvg2-2; with Homebrew or conda: librsvg); SVG needs nothing\n{}",
                  reason));
}

/// Homebrew's, MacPorts' and conda's folders are not among those that the system searches.
void* open_librsvg() {
#ifdef __APPLE__
  const std::string name = "librsvg-2.2.dylib";
  std::vector<std::string> folders{"", "/opt/homebrew/lib/", "/usr/local/lib/", "/opt/local/lib/"};
#else
  const std::string name = "librsvg-2.so.2";
  std::vector<std::string> folders{""};
#endif
  if (const char* prefix = std::getenv("CONDA_PREFIX")) folders.push_back(std::string(prefix) + "/lib/");
  for (const std::string& folder : folders) {
    if (void* library = dlopen((folder + name).c_str(), RTLD_LAZY)) return library;
  }
  lack_librsvg(dlerror());
}

/// Calls a function of librsvg, or of a library that it uses. The arguments must have its exact types.
template <class Returned, class... Parameters>
Returned call(const char* name, Parameters... arguments) {
  static void* const library = open_librsvg();
  void* function = dlsym(library, name);
  if (!function) lack_librsvg(dlerror());
  return reinterpret_cast<Returned (*)(Parameters...)>(function)(arguments...);
}

auto owned(void* object, const char* destructor) {
  const auto release = [destructor](void* pointer) { call<void>(destructor, pointer); };
  return std::unique_ptr<void, decltype(release)>(object, release);
}

int append_bytes(void* text, const unsigned char* bytes, unsigned length) {
  static_cast<std::string*>(text)->append(reinterpret_cast<const char*>(bytes), length);
  return 0;
}

void require_drawn(bool drawn) {
  if (!drawn) throw InputError("error: librsvg could not draw the figure; write it as SVG");
}

void render(void* drawing, void* surface, const RsvgRectangle& page) {
  const auto context = owned(call<void*>("cairo_create", surface), "cairo_destroy");
  require_drawn(call<int>("rsvg_handle_render_document", drawing, context.get(), &page, nullptr) != 0);
}

std::string to_pdf(void* drawing, const RsvgRectangle& page) {
  std::string bytes;
  const auto surface = owned(
      call<void*>("cairo_pdf_surface_create_for_stream", &append_bytes, &bytes, page.width, page.height),
      "cairo_surface_destroy");
  // Without a date, the same figure gives the same file.
  call<void>("cairo_pdf_surface_set_metadata", surface.get(), cairo_pdf_metadata_create_date, "");
  render(drawing, surface.get(), page);
  call<void>("cairo_surface_finish", surface.get());
  require_drawn(call<int>("cairo_surface_status", surface.get()) == 0);
  return bytes;
}

std::string big_endian(std::uint32_t value) {
  std::string bytes;
  for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(value >> shift);
  return bytes;
}

/// Cairo writes no resolution, so a pHYs chunk goes in after the file's signature and its first chunk.
void add_resolution(std::string& png, double dots_per_inch) {
  constexpr std::size_t after_first_chunk = 33;
  constexpr double metres_per_inch = 0.0254;
  const std::string per_metre = big_endian(std::lround(dots_per_inch / metres_per_inch));
  const std::string data = per_metre + per_metre + '\1';
  const std::string chunk = "pHYs" + data;
  boost::crc_32_type crc;
  crc.process_bytes(chunk.data(), chunk.size());
  png.insert(after_first_chunk, big_endian(data.size()) + chunk + big_endian(crc.checksum()));
}

std::string to_png(void* drawing, const RsvgRectangle& page, double dots_per_inch) {
  if (std::max(page.width, page.height) > longest_png_side) {
    throw InputError(
        fmt::format("error: a PNG of {} by {} pixels is past the limit of {} a side; lower `dpi` or the size",
                    page.width, page.height, longest_png_side));
  }
  if (page.width * page.height > most_png_pixels) {
    throw InputError(fmt::format(
        "error: a PNG of {} by {} pixels is past the limit of {:.0f} million; lower `dpi` or the size",
        page.width, page.height, most_png_pixels / 1e6));
  }
  const auto surface = owned(call<void*>("cairo_image_surface_create", cairo_format_rgb24,
                                         static_cast<int>(page.width), static_cast<int>(page.height)),
                             "cairo_surface_destroy");
  // A little larger than the image, so that rounding its size leaves no dark edge.
  render(drawing, surface.get(), {-1, -1, page.width + 2, page.height + 2});
  std::string bytes;
  require_drawn(call<int>("cairo_surface_write_to_png_stream", surface.get(), &append_bytes, &bytes) == 0);
  add_resolution(bytes, dots_per_inch);
  return bytes;
}

std::string converted(const std::string& svg, FigureFormat format, double dots_per_inch) {
  const auto drawing =
      owned(call<void*>("rsvg_handle_new_from_data", svg.data(), svg.size(), nullptr), "g_object_unref");
  double width = 0;
  double height = 0;
  require_drawn(drawing &&
                call<int>("rsvg_handle_get_intrinsic_size_in_pixels", drawing.get(), &width, &height) != 0);
  const double scale =
      (format == FigureFormat::pdf ? pdf_points_per_inch : dots_per_inch) / svg_pixels_per_inch;
  if (format == FigureFormat::pdf) return to_pdf(drawing.get(), {0, 0, scale * width, scale * height});
  return to_png(drawing.get(), {0, 0, std::round(scale * width), std::round(scale * height)}, dots_per_inch);
}

}  // namespace
}  // namespace taufold::output

namespace taufold {

FigureFile convert_figure(const FigureFile& svg, FigureFormat format, double dpi) {
  if (format == FigureFormat::svg) return svg;
  if (!(dpi >= 1 && std::isfinite(dpi)))
    throw InputError(fmt::format("error: `dpi` must be 1 or more, not {}", dpi));
  return {
      std::filesystem::path(svg.name).replace_extension(format == FigureFormat::pdf ? "pdf" : "png").string(),
      output::converted(svg.content, format, dpi)};
}

}  // namespace taufold
