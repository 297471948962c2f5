#include "layers/sources.hpp"
#include "store/repositories/place_repository.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

void read_own_places(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                     FeatureSink& sink) {
    sink.begin(schema);
    context.store.places().for_each_own(
        [&](const store::StoredPlace& stored) {
            const places::OwnPlace& place = stored.place;
            const std::string id = std::to_string(stored.id);
            if (query.selection.wants(id) && query.selection.wants(place.position)) {
                sink.identify(id);
                sink.add(place.position,
                         std::vector<Value>{id, text_or_null(place.name), text_or_null(place.other_names),
                                            text_or_null(place.kind), text_or_null(place.street),
                                            text_or_null(place.house_number), stored.source});
            }
        },
        whole_number(query.start.value_or("")).value_or(0));
}

}  // namespace

Layer places_layer() {
    return {{"places",
             "The operator's own address points and landmarks",
             GeometryType::point,
             {{"code", FieldType::text, "A number that lasts until its file is imported again"},
              {"name", FieldType::text, "The name of a landmark"},
              {"other_names", FieldType::text, "Its old, local and English names, separated by ;"},
              {"kind", FieldType::text, "As the operator wrote it"},
              {"street", FieldType::text, "The street of an address point"},
              {"house_number", FieldType::text, "Its number on that street"},
              {"source", FieldType::text, "The name of the file that it came from"}}},
            read_own_places};
}

}  // namespace didban::layers
