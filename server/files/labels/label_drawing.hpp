#pragma once

#include <cairo.h>

#include "files/labels/label.hpp"

namespace didban::files {

/// Labels are drawn in dots of 1/300 inch, so that a QR module is a whole number of a printer's dots.
inline constexpr int dots_an_inch = 300;
inline constexpr int label_width = 744;   ///< 63 mm
inline constexpr int label_height = 804;  ///< 68 mm

/// Draws the label with its top left corner at the origin. Throws SystemError if the Persian font is missing.
void draw_label(cairo_t* canvas, const Label& label, const Warn& warn);

}  // namespace didban::files
