#include "registry/hydrant_tags.hpp"

namespace didban::registry {
namespace {

std::string tag_of(const Asset& hydrant, std::string_view column) {
    return to_text(lookup(hydrant.extra, column));
}

}  // namespace

bool is_tagged_disused(const Asset& hydrant) {
    const std::string status = tag_of(hydrant, "operational_status");
    return tag_of(hydrant, "disused") == "yes" || tag_of(hydrant, "abandoned") == "yes" ||
           status == "broken" || status == "out_of_order" || status == "closed";
}

std::vector<Bilingual> hydrant_conflicts(const Asset& hydrant, const Standards& standards) {
    std::vector<Bilingual> warnings;
    const std::string type = tag_of(hydrant, "fire_hydrant_type");
    if (!type.empty()) {
        const std::optional<Code> code = try_parse_code(hydrant.code, standards);
        const std::string mounting = code ? to_text(lookup(code->parts, "mounting")) : "";
        if (mounting == "pillar" && type == "underground") {
            warnings.push_back({"طبق کد ایستاده است، ولی در نقشه زیرسطحی ثبت شده",
                                "its code says pillar, but the map says underground"});
        } else if (mounting == "underground" && type == "pillar") {
            warnings.push_back({"طبق کد زیرسطحی است، ولی در نقشه ایستاده ثبت شده",
                                "its code says underground, but the map says pillar"});
        } else if (!mounting.empty() && mounting != type) {
            warnings.push_back({"نوع آن در نقشه با کدش نمی‌خواند",
                                "the map gives it another type than its code does"});
        }
    }
    if (tag_of(hydrant, "fire_hydrant_pressure") == "suction") {
        warnings.push_back({"طبق نقشه فشار ندارد و باید از آن مکش کرد",
                            "the map says that it has no pressure, and needs suction"});
    }
    if (is_tagged_disused(hydrant)) {
        warnings.push_back({"طبق نقشه از کار افتاده است", "the map says that it is disused"});
    }
    return warnings;
}

}  // namespace didban::registry
