#pragma once

#include "geo/geodesy.hpp"
#include "places/find.hpp"
#include "places/index/joining.hpp"
#include "places/shape.hpp"

namespace didban::places {

/// The point that lies so many metres east and north of the town's corner.
inline Position at(double east_m, double north_m) {
    return shifted({Latitude::degrees(35), Longitude::degrees(52)}, east_m, north_m);
}

inline Place street(std::vector<std::string> names, Position from, Position to,
                    std::uint8_t importance = 35) {
    return {Kind::street, importance, 0, std::move(names), {{from, to}}};
}

/// A made-up town. Two avenues run north, and the other streets cross or leave them.
inline std::vector<Place> town_places() {
    return join_pieces({
        street({"خیابان گل‌افشان", "چنارستان", "Golafshan Street"}, at(0, 0), at(0, 1500),
               100),
        street({"گل افشان"}, at(0, 1500), at(0, 4000), 100),
        street({"بلوار شهید دکتر حسن سپیداری"}, at(2000, 0), at(2000, 4000), 100),
        street({"قاصدک"}, at(-1000, 1000), at(3000, 1000), 85),
        street({"نیلوفر آبی"}, at(-1000, 2000), at(3000, 2000), 85),
        street({"بیست و سوم"}, at(0, 3000), at(300, 3000)),
        street({"۲۵"}, at(0, 3400), at(300, 3400)),
        street({"بیست و سوم"}, at(2000, 500), at(2300, 500)),
        street({"چهل ستون"}, at(0, 300), at(-300, 300)),
        street({"بن بست لاله"}, at(500, 1000), at(500, 1100)),
        street({"بن بست لاله"}, at(9000, 9000), at(9000, 9100)),
        street({"میدان قاصدک"}, at(2990, 1000), at(3030, 1000), 85),
        {Kind::landmark, 70, 60, {"بیمارستان امید"}, {{at(1200, 2050)}}},
        {Kind::landmark, 0, 30, {"چهارراه گل افشان"}, {{at(0, 2040)}}},
        {Kind::neighbourhood, 70, 600, {"باغ بالا"}, {{at(2000, 3600)}}},
        house_piece("خیابان قاصدک", "10", at(1000, 1015)),
        house_piece("خیابان قاصدک", "۲۰", at(1200, 1015)),
        house_piece("خیابان قاصدک", "1-3", at(-900, 985)),
        house_piece("خیابان قاصدک", "15", at(1800, 985)),
    });
}

inline const Indexes& town() {
    static const Indexes indexes{std::make_shared<const Index>(town_places())};
    return indexes;
}

}  // namespace didban::places
