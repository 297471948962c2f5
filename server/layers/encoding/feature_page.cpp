#include "layers/encoding/feature_page.hpp"

#include "layers/query.hpp"

namespace didban::layers {
namespace {

/// A page ends early when it reaches this size, which long tracks can do.
constexpr std::size_t most_page_bytes = std::size_t{16} << 20;

struct PageFull {};

}  // namespace

ProjectedBox::ProjectedBox(std::string_view uri, std::string_view text)
    : projection_(uri), edges_(parse_box_edges(text)) {}

Box ProjectedBox::cover() const {
    return projection_.cover({edges_[0], edges_[1]}, {edges_[2], edges_[3]});
}

bool ProjectedBox::excludes(const Geometry& geometry) const {
    const auto* point = std::get_if<Position>(&geometry);
    if (point == nullptr) {
        return false;
    }
    const auto [x, y] = projection_.project(*point);
    return !(edges_[0] <= x && x <= edges_[2] && edges_[1] <= y && y <= edges_[3]);
}

void FeaturePage::fill(const std::function<void(FeatureSink&)>& write_layer) {
    try {
        write_layer(*this);
    } catch (const PageFull&) {  // NOLINT(bugprone-empty-catch): the page has all that it can hold
    }
}

void FeaturePage::add(const Geometry& geometry, std::span<const Value> values) {
    if (box_ && box_->excludes(geometry)) {
        return;
    }
    if (count == limit_ || text.size() > most_page_bytes) {
        next = id();
        throw PageFull();
    }
    if (count == 0) {
        first = id();
    }
    ++count;
    FeatureEncoder::add(geometry, values);
}

}  // namespace didban::layers
