#include "files/labels/label.hpp"

#include <cairo-pdf.h>
#include <cairo-svg.h>

#include <memory>

#include "files/labels/label_drawing.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

using Surface = std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)>;
using Canvas = std::unique_ptr<cairo_t, void (*)(cairo_t*)>;

constexpr int columns = 3;
constexpr int rows_a_page = 4;
constexpr std::size_t most_in_picture = 60;
constexpr double points_a_dot = 72.0 / dots_an_inch;
constexpr double a4_width_points = 595.276;
constexpr double a4_height_points = 841.89;

void check(cairo_status_t status, const std::filesystem::path& path) {
    if (status != CAIRO_STATUS_SUCCESS) {
        fail("cannot write {}: {}", path.string(), cairo_status_to_string(status));
    }
}

void draw_grid(cairo_t* canvas, std::span<const Label> labels, const Warn& warn) {
    for (int index = 0; const Label& label : labels) {
        const auto [row, column] = std::div(index++, columns);
        cairo_save(canvas);
        cairo_translate(canvas, column * label_width, row * label_height);
        draw_label(canvas, label, warn);
        cairo_restore(canvas);
    }
}

cairo_status_t write_sheets(const char* file, std::span<const Label> labels, const Warn& warn) {
    constexpr std::size_t page = std::size_t{columns} * rows_a_page;
    const Surface surface(cairo_pdf_surface_create(file, a4_width_points, a4_height_points),
                          cairo_surface_destroy);
    const Canvas canvas(cairo_create(surface.get()), cairo_destroy);
    cairo_scale(canvas.get(), points_a_dot, points_a_dot);
    cairo_translate(canvas.get(), std::round((a4_width_points / points_a_dot - columns * label_width) / 2),
                    std::round((a4_height_points / points_a_dot - rows_a_page * label_height) / 2));
    for (std::size_t first = 0; first < labels.size(); first += page) {
        draw_grid(canvas.get(), labels.subspan(first, std::min(page, labels.size() - first)), warn);
        cairo_show_page(canvas.get());
    }
    const cairo_status_t drawing = cairo_status(canvas.get());
    cairo_surface_finish(surface.get());
    return drawing != CAIRO_STATUS_SUCCESS ? drawing : cairo_surface_status(surface.get());
}

cairo_status_t write_picture(const char* file, bool is_svg, std::span<const Label> labels, const Warn& warn) {
    const int count = static_cast<int>(labels.size());
    const int width = std::min(count, columns) * label_width;
    const int height = (count + columns - 1) / columns * label_height;
    const Surface surface(is_svg ? cairo_svg_surface_create(file, width * points_a_dot, height * points_a_dot)
                                 : cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height),
                          cairo_surface_destroy);
    const Canvas canvas(cairo_create(surface.get()), cairo_destroy);
    if (is_svg) {
        cairo_svg_surface_set_document_unit(surface.get(), CAIRO_SVG_UNIT_PT);
        cairo_scale(canvas.get(), points_a_dot, points_a_dot);
    }
    cairo_set_source_rgb(canvas.get(), 1, 1, 1);
    cairo_paint(canvas.get());
    draw_grid(canvas.get(), labels, warn);
    if (cairo_status(canvas.get()) != CAIRO_STATUS_SUCCESS) {
        return cairo_status(canvas.get());
    }
    if (!is_svg) {
        return cairo_surface_write_to_png(surface.get(), file);
    }
    cairo_surface_finish(surface.get());
    return cairo_surface_status(surface.get());
}

}  // namespace

void write_labels(const std::filesystem::path& path, std::span<const Label> labels, const Warn& warn) {
    const std::string ending = ascii_lower(path.extension().string());
    if (ending != ".pdf" && ending != ".png" && ending != ".svg") {
        refuse("cannot tell the format of {}; end its name with .pdf, .png or .svg", path.string());
    }
    if (labels.empty()) {
        refuse("there is nothing to label");
    }
    for (const Label& label : labels) {
        if (!can_label(label.code)) {
            refuse("{} is a code of the kind {}; labels are for stations, bases, vehicles and hydrants",
                   label.code.text, name_of(label.code.kind));
        }
    }
    if (ending != ".pdf" && labels.size() > most_in_picture) {
        refuse("a picture holds at most {} labels, not {}; write a .pdf", most_in_picture, labels.size());
    }
    Replacement file(path);
    const char* draft = file.path().c_str();
    check(ending == ".pdf" ? write_sheets(draft, labels, warn)
                           : write_picture(draft, ending == ".svg", labels, warn),
          path);
    file.commit();
}

}  // namespace didban::files
