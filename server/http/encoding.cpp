#include "http/encoding.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::http {
namespace {

/// A shorter body is not compressed, because it already fits in one packet.
constexpr std::size_t least_compressed = 1024;

class Gzip {
public:
    explicit Gzip(Send send) : send_(std::move(send)) {
        constexpr int gzip_window = 16 + MAX_WBITS;
        if (deflateInit2(&state_, Z_BEST_SPEED, Z_DEFLATED, gzip_window, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
            fail("out of memory");
        }
    }
    ~Gzip() { deflateEnd(&state_); }
    Gzip(const Gzip&) = delete;
    Gzip& operator=(const Gzip&) = delete;

    void add(std::string_view bytes, int flush = Z_NO_FLUSH) {
        state_.next_in = reinterpret_cast<const Bytef*>(bytes.data());
        state_.avail_in = static_cast<uInt>(bytes.size());
        std::array<char, 65536> piece;
        do {
            state_.next_out = reinterpret_cast<Bytef*>(piece.data());
            state_.avail_out = piece.size();
            deflate(&state_, flush);
            send_({piece.data(), piece.size() - state_.avail_out});
        } while (state_.avail_out == 0);
    }

private:
    Send send_;
    z_stream state_{};
};

bool has_header(const Response& response, std::string_view name) {
    return std::ranges::find(response.headers, name, &NamedTexts::value_type::first) !=
           response.headers.end();
}

bool accepts_gzip(const Request& request) {
    const std::string accepted = ascii_lower(request.header("Accept-Encoding"));
    return std::ranges::any_of(split(accepted, ','), [](std::string_view offer) {
        const std::vector<std::string_view> parts = split(offer, ';');
        const bool is_refused =
            parts.size() > 1 && parts[1].find_first_of("123456789") == std::string_view::npos;
        return trim(parts[0]) == "gzip" && !is_refused;
    });
}

bool is_textual(std::string_view type) {
    return !type.starts_with("text/event-stream") &&
           (type.starts_with("text/") || type.find("json") != std::string_view::npos ||
            type.find("javascript") != std::string_view::npos);
}

}  // namespace

std::string media_type(const Request& request) {
    const std::string_view header = request.header("Content-Type");
    return ascii_lower(trim(header.substr(0, header.find(';'))));
}

void apply_etag(const Request& request, Response& response) {
    if (request.method != "GET" || response.status != 200 || response.stream) {
        return;
    }
    if (!has_header(response, "ETag")) {
        // The tag is weak, because the compressed body has the same tag.
        response.headers.emplace_back("ETag", fmt::format("W/\"{:x}-{:x}\"", response.body.size(),
                                                          std::hash<std::string>()(response.body)));
    }
    const std::string header =
        std::ranges::find(response.headers, "ETag", &NamedTexts::value_type::first)->second;
    const std::string tag = header.substr(header.starts_with("W/") ? 2 : 0);
    if (!has_header(response, "Cache-Control")) {
        response.headers.emplace_back("Cache-Control", "no-cache");
    }
    if (request.header("If-None-Match").find(tag) != std::string_view::npos) {
        response.status = 304;
        response.body.clear();
    }
}

void apply_gzip(const Request& request, Response& response) {
    if (!is_textual(response.content_type) || has_header(response, "Content-Encoding")) {
        return;
    }
    response.headers.emplace_back("Vary", "Accept-Encoding");
    if (!accepts_gzip(request) || (!response.stream && response.body.size() < least_compressed)) {
        return;
    }
    response.headers.emplace_back("Content-Encoding", "gzip");
    if (!response.stream) {
        const std::string plain = std::exchange(response.body, {});
        Gzip([&](std::string_view piece) { response.body += piece; }).add(plain, Z_FINISH);
        return;
    }
    response.stream = [plain = std::move(response.stream)](const Send& send) {
        Gzip gzip(send);
        plain([&](std::string_view piece) { gzip.add(piece); });
        gzip.add({}, Z_FINISH);
    };
}

std::string percent_encode(std::string_view text) {
    std::string encoded;
    for (const char letter : text) {
        const auto byte = static_cast<unsigned char>(letter);
        const bool is_plain =
            byte < 0x80 &&
            (std::isalnum(byte) != 0 || std::string_view("-._~").find(letter) != std::string_view::npos);
        encoded += is_plain ? std::string(1, letter) : fmt::format("%{:02X}", byte);
    }
    return encoded;
}

}  // namespace didban::http
