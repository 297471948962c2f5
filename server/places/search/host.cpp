#include "places/search/host.hpp"

#include "places/shape.hpp"

namespace didban::places {
namespace {

/// Whether the address is on the place of `mention`, rather than on the one that was its host so far.
bool replaces_host(const Mention& mention, const Mention& host) {
    const Place& place = *mention.place;
    if (is_area(place.kind)) {
        return is_area(host.place->kind) && place.radius_m < host.place->radius_m;
    }
    if (is_area(host.place->kind)) {
        return true;
    }
    const bool is_called_street = mention.type == Role::street || mention.type == Role::alley;
    if (mention.fit < (is_called_street ? 0.55 : 0.68) && mention.fit < host.fit) {
        return false;
    }
    if (!is_said_as_reference(mention)) {
        return true;
    }
    // A corner that is not on the host must be on the later street. «یوسف‌آباد» is a street, but
    // people also call everything around it so.
    return mention.relation != Role::towards && mention.fit > 0.8 &&
           ((host.place->kind != Kind::street && place.kind == Kind::street) ||
            !find_meeting(*host.place, place, reference_gap_m + place.radius_m + host.place->radius_m));
}

}  // namespace

bool is_said_as_reference(const Mention& mention) {
    if (mention.relation != Role::name && mention.relation != Role::start && mention.relation != Role::end) {
        return true;
    }
    return mention.place->kind == Kind::street &&
           (mention.type == Role::junction || mention.type == Role::square || mention.type == Role::landmark);
}

const Mention& choose_host(const Reading& reading) {
    const Mention* host = &reading.mentions.front();
    for (const Mention& mention : reading.mentions) {
        if (&mention != host && replaces_host(mention, *host)) {
            host = &mention;
        }
    }
    return *host;
}

}  // namespace didban::places
