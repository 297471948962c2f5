#include "files/labels/label_drawing.hpp"

#include <pango/pangocairo.h>
#include <qrencode.h>

#include <algorithm>
#include <memory>

#include "codes/persian.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

constexpr int side_margin = 30;
constexpr int text_width = label_width - 2 * side_margin;

/// A strip across the label, and the sizes of type that may fill it.
struct Band {
    int top;
    int height;
    int largest;
    int smallest;
    bool bold;
    int letter_spacing = 0;
};

constexpr Band heading_band{16, 76, 40, 28, false};
constexpr Band warning_band{16, 76, 40, 28, true};
constexpr int qr_top = 92;
constexpr int qr_size = 464;
constexpr Band code_band{546, 96, 64, 40, true};
/// Persian zeros are small dots, and a row of them can be counted only if they stand apart.
constexpr Band persian_code_band{546, 96, 64, 40, true, 8};
constexpr Band name_band{642, 148, 52, 26, false};

/// A name is cut to this length, since no font size could fit a longer one.
constexpr std::size_t most_name_letters = 400;

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

Owned<QRcode> encode(const std::string& text) {
    constexpr unsigned utf8_designator = 26;
    const Owned<QRinput> input(QRinput_new2(0, QR_ECLEVEL_Q), QRinput_free);
    // Without the designator, readers guess the character set, and take these few bytes for Big5 or Latin-1.
    const bool is_ascii = std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; });
    const bool is_filled = input &&
                           (is_ascii || QRinput_appendECIheader(input.get(), utf8_designator) == 0) &&
                           QRinput_append(input.get(), QR_MODE_8, static_cast<int>(text.size()),
                                          reinterpret_cast<const unsigned char*>(text.data())) == 0;
    Owned<QRcode> symbol(is_filled ? QRcode_encodeInput(input.get()) : nullptr, QRcode_free);
    if (!symbol) {
        fail("cannot make a QR code of {}", text);
    }
    return symbol;
}

void draw_qr(cairo_t* canvas, const std::string& text) {
    constexpr int quiet_modules = 4;
    const Owned<QRcode> symbol = encode(text);
    const int count = symbol->width;
    const int module = qr_size / (count + 2 * quiet_modules);
    const int left = (label_width - count * module) / 2;
    const int top = qr_top + (qr_size - count * module) / 2;
    for (int row = 0; row < count; ++row) {
        for (int column = 0; column < count; ++column) {
            if ((symbol->data[row * count + column] & 1) != 0) {
                cairo_rectangle(canvas, left + column * module, top + row * module, module, module);
            }
        }
    }
    // All modules are filled at once, so that there are no seams between them.
    cairo_fill(canvas);
}

struct Drawn {
    bool is_cut;
    bool lacks_letters;
};

/// Draws the text centred in the band, in the largest font size that fits.
Drawn draw_text(cairo_t* canvas, const std::string& text, const Band& band, PangoDirection direction) {
    const Owned<PangoLayout> owned(pango_cairo_create_layout(canvas),
                                   [](PangoLayout* held) { g_object_unref(held); });
    PangoLayout* layout = owned.get();
    pango_context_set_language(pango_layout_get_context(layout), pango_language_from_string("fa"));
    pango_context_set_base_dir(pango_layout_get_context(layout), direction);
    pango_layout_set_auto_dir(layout, FALSE);
    pango_layout_set_alignment(layout, PANGO_ALIGN_CENTER);
    pango_layout_set_width(layout, text_width * PANGO_SCALE);
    pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
    // The spacing is reduced, because the font's own line height leaves room for stacks of vowel marks.
    pango_layout_set_line_spacing(layout, 0.7F);
    pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    if (band.letter_spacing > 0) {
        const Owned<PangoAttrList> attributes(pango_attr_list_new(), pango_attr_list_unref);
        pango_attr_list_insert(attributes.get(),
                               pango_attr_letter_spacing_new(band.letter_spacing * PANGO_SCALE));
        pango_layout_set_attributes(layout, attributes.get());
    }
    pango_layout_set_text(layout, text.data(), static_cast<int>(text.size()));

    const Owned<PangoFontDescription> font(pango_font_description_new(), pango_font_description_free);
    pango_font_description_set_family(font.get(), direction == PANGO_DIRECTION_LTR
                                                      ? "Noto Sans,Noto Sans Arabic"
                                                      : "Noto Sans Arabic,Noto Sans");
    pango_font_description_set_weight(font.get(), band.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    PangoRectangle ink{};
    for (int size = band.largest; size >= band.smallest; size -= 2) {
        pango_font_description_set_absolute_size(font.get(), size * PANGO_SCALE);
        pango_layout_set_font_description(layout, font.get());
        const int lines = std::max(1, band.height * 2 / (size * 3));
        pango_layout_set_height(layout, -lines);
        pango_layout_get_pixel_extents(layout, &ink, nullptr);
        if (pango_layout_is_ellipsized(layout) == 0 && ink.height <= band.height) {
            break;
        }
    }
    cairo_save(canvas);
    cairo_rectangle(canvas, 0, band.top, label_width, band.height);
    cairo_clip(canvas);
    cairo_move_to(canvas, side_margin, band.top - ink.y + (band.height - ink.height) / 2.0);
    pango_cairo_show_layout(canvas, layout);
    cairo_restore(canvas);
    return {pango_layout_is_ellipsized(layout) != 0, pango_layout_get_unknown_glyphs_count(layout) > 0};
}

std::string heading_of(const Code& code) {
    switch (code.kind) {
        case CodeKind::fire_station: return "ایستگاه آتش‌نشانی";
        case CodeKind::fire_vehicle: return "خودروی آتش‌نشانی";
        case CodeKind::hydrant: return "شیر آتش‌نشانی";
        case CodeKind::ems_base: return "پایگاه اورژانس";
        case CodeKind::ems_unit: return "واحد اورژانس";
        case CodeKind::ems_staff_vehicle: return "خودروی ستادی اورژانس";
        case CodeKind::ems_command_centre: return to_text(lookup(code.parts, "centre_name"));
        default: return {};
    }
}

void draw_heading(cairo_t* canvas, const Code& code) {
    const bool needs_wrench = lookup(code.parts, "special_wrench") == Value(true);
    cairo_save(canvas);
    if (needs_wrench) {
        cairo_rectangle(canvas, side_margin, warning_band.top, text_width, warning_band.height);
        cairo_fill(canvas);
        cairo_set_source_rgb(canvas, 1, 1, 1);
    }
    const std::string text = heading_of(code) + (needs_wrench ? ": آچار مخصوص لازم است" : "");
    if (draw_text(canvas, text, needs_wrench ? warning_band : heading_band, PANGO_DIRECTION_RTL)
            .lacks_letters) {
        fail("no font has Persian letters; install fonts-noto-core");
    }
    cairo_restore(canvas);
}

void draw_code(cairo_t* canvas, const Label& label) {
    if (label.form == CodeForm::guideline) {
        draw_text(canvas, isolate_left_to_right(guideline_spelling(label.code)), persian_code_band,
                  PANGO_DIRECTION_LTR);
    } else {
        draw_text(canvas, isolate_left_to_right(label.code.text), code_band, PANGO_DIRECTION_LTR);
    }
}

/// Returns the name as one line of valid UTF-8.
std::string one_line(std::string_view name) {
    std::string line;
    for (std::size_t letters = 0; !name.empty() && letters < most_name_letters; ++letters) {
        const std::size_t length = utf8_length(name);
        const bool is_plain = length > 0 && static_cast<unsigned char>(name[0]) >= ' ';
        line += is_plain ? name.substr(0, length) : " ";
        name.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return std::string(trim(line));
}

void draw_name(cairo_t* canvas, const Label& label, const Warn& warn) {
    const std::string name = one_line(label.name);
    const bool has_persian = name.find_first_of("\xd8\xd9\xda\xdb") != std::string::npos;
    const Drawn drawn =
        draw_text(canvas, name, name_band, has_persian ? PANGO_DIRECTION_RTL : PANGO_DIRECTION_LTR);
    if (drawn.is_cut) {
        warn(fmt::format("the name of {} is too long for a label, and was shortened", label.code.text));
    }
    if (drawn.lacks_letters) {
        warn(fmt::format("the name of {} has letters that no installed font can show", label.code.text));
    }
}

}  // namespace

std::string guideline_spelling(const Code& code) {
    const std::string province = to_text(lookup(code.parts, "province"));
    if (province.empty()) {
        return persian_digits(code.text);
    }
    const std::size_t first_letter = utf8_length(province);
    return fmt::format("{} {}{}", province.substr(0, first_letter), province.substr(first_letter),
                       persian_digits(code.text.substr(province.size())));
}

bool can_label(const Code& code) {
    return !heading_of(code).empty();
}

void draw_label(cairo_t* canvas, const Label& label, const Warn& warn) {
    // The grey border is the line to cut along.
    cairo_set_source_rgb(canvas, 0.75, 0.75, 0.75);
    cairo_rectangle(canvas, 0, 0, label_width, label_height);
    cairo_stroke(canvas);

    cairo_set_source_rgb(canvas, 0, 0, 0);
    draw_heading(canvas, label.code);
    draw_qr(canvas, label.code.text);
    draw_code(canvas, label);
    draw_name(canvas, label, warn);
}

}  // namespace didban::files
