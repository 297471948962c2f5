#include "files/labels/qr_matrix.hpp"

#include <qrencode.h>

#include <memory>

#include "util/error.hpp"

namespace didban::files {

std::vector<std::string> qr_matrix(const std::string& text) {
    const std::unique_ptr<QRcode, decltype(&QRcode_free)> symbol(
        QRcode_encodeString8bit(text.c_str(), 0, QR_ECLEVEL_M), QRcode_free);
    if (!symbol) {
        refuse("the address is too long for a QR code");
    }
    std::vector<std::string> rows;
    for (int row = 0; row < symbol->width; ++row) {
        std::string& modules = rows.emplace_back();
        for (int column = 0; column < symbol->width; ++column) {
            const bool is_dark = (symbol->data[row * symbol->width + column] & 1) != 0;
            modules += is_dark ? '1' : '0';
        }
    }
    return rows;
}

}  // namespace didban::files
