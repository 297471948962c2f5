#include "layers/encoding/feature_page.hpp"

namespace didban::layers {
namespace {

/// A page ends early when it reaches this size, which long tracks can do.
constexpr std::size_t most_page_bytes = std::size_t{16} << 20;

struct PageFull {};

}  // namespace

void FeaturePage::fill(const std::function<void(FeatureSink&)>& write_layer) {
    try {
        write_layer(*this);
    } catch (const PageFull&) {  // NOLINT(bugprone-empty-catch): the page has all that it can hold
    }
}

void FeaturePage::add(const Geometry& geometry, std::span<const Value> values) {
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
