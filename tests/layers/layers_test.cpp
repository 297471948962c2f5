#include "decode/json/json.hpp"
#include "layers/encoding/geojson.hpp"
#include "layers/encoding/json_schema.hpp"
#include "layers/reports/report.hpp"
#include "support/feature_table.hpp"
#include "support/test_store.hpp"

namespace didban::test {
namespace {

using namespace layers;
using namespace std::chrono_literals;
using registry::AssetLayer;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

LayerQuery query_of(const Parameters& parameters) {
    return parse_layer_query(parameters, Standards());
}

std::vector<std::string> field_names(const LayerSchema& schema) {
    std::vector<std::string> names;
    std::ranges::transform(schema.fields, std::back_inserter(names), &Field::name);
    return names;
}

TEST(LayerQuery, SelectsCodesInAnySpelling) {
    const Selection selection = query_of({{"code", "m ۶۰۷۳,كش001*218001"}, {"code", "north"}}).selection;
    EXPECT_TRUE(selection.wants("M-6073"));
    EXPECT_TRUE(selection.wants("کش-001*218001"));
    EXPECT_TRUE(selection.wants("north"));
    EXPECT_FALSE(selection.wants("M-6074"));
}

TEST(LayerQuery, ReadsABoxWithHeightsAndClampsItToTheWorld) {
    const Box box = query_of({{"bbox", "۵۱.۲,35.6,0,51.6,35.8,100"}}).selection.box.value();
    EXPECT_EQ(Position(box.south, box.west), at(35.6, 51.2));
    EXPECT_EQ(Position(box.north, box.east), at(35.8, 51.6));
    const Box world = query_of({{"bbox", "-400,-100,400,100"}}).selection.box.value();
    EXPECT_EQ(Position(world.south, world.west), at(-90, -180));
    EXPECT_EQ(Position(world.north, world.east), at(90, 180));
}

TEST(LayerQuery, TakesADateAloneAsAWholeDayInTehran) {
    const Period day{utc("2026-01-04T20:30:00Z"), utc("2026-01-05T20:29:59.999Z")};
    EXPECT_EQ(query_of({{"datetime", "1404/10/15"}}).selection.period, day);
    EXPECT_EQ(query_of({{"from", "2026-01-05"}, {"to", "۱۴۰۴/۱۰/۱۵"}}).selection.period, day);
    EXPECT_EQ(query_of({{"datetime", "../2026-01-05"}}).selection.period, Period(earliest_time, day.to));
    EXPECT_EQ(query_of({{"datetime", "2026-01-05/"}}).selection.period, Period(day.from, latest_time));
}

TEST(LayerQuery, NamesTheFilterThatIsWrong) {
    const std::vector<std::pair<Parameters, std::string>> cases{
        {{{"cod", "M-6073"}}, "cod: no such filter"},
        {{{"bbox", "51.6,35.6,51.2,35.8"}}, "is not WEST,SOUTH,EAST,NORTH"},
        {{{"bbox", "51.2,35.6,51.6"}}, "is not WEST,SOUTH,EAST,NORTH"},
        {{{"bbox", "530000,3950000,540000,3960000"}}, "is not in degrees"},
        {{{"limit", "-1"}}, "limit: '-1' is not a whole number"},
        {{{"quality", "best"}}, "quality: 'best'"},
        {{{"state", "busy"}}, "state: 'busy'"},
        {{{"from", "yesterday"}}, "from: 'yesterday' is not a time"},
        {{{"from", "2026-01-06"}, {"to", "2026-01-05"}}, "before it starts"},
        {{{"_", "1767600000"}}, "accepted"}};
    for (const auto& entry : cases) {
        EXPECT_THAT(refusal([&] { query_of(entry.first); }), HasSubstr(entry.second));
    }
}

TEST(LayerQuery, ResumesAtTheFixThatAnIdNames) {
    fleet::Fix fix;
    fix.time = utc("2026-01-05T08:00:00.250Z");
    fix.position = at(-35.7, 51.4);
    const Selection selection = selection_from_start({.start = fix_id(7, fix)});
    EXPECT_EQ(selection.first_unit, 7);
    EXPECT_EQ(selection.first_fix.time, fix.time);
    EXPECT_EQ(selection.first_fix.position, fix.position);
    EXPECT_THAT(refusal([] { selection_from_start({.start = "7_x_1_2"}); }), HasSubstr("is not the id"));
}

LayerSchema small_schema() {
    return {"things",
            "Made-up things",
            GeometryType::point,
            {{"code"}, {"speed", FieldType::real}, {"time", FieldType::time}}};
}

TEST(GeoJson, GivesEveryFeatureEveryKey) {
    std::string text;
    GeoJsonWriter writer([&](std::string_view piece) { text += piece; });
    writer.begin(small_schema());
    writer.share(std::vector<Value>{"a\"b"});
    writer.add(at(35.7, 51.4), std::vector<Value>{40.0, utc("2026-01-05T08:00:00Z")});
    writer.add({}, std::vector<Value>(2));
    writer.finish();
    EXPECT_EQ(text,
              R"({"type":"FeatureCollection","name":"things","features":[)"
              "\n"
              R"({"type":"Feature","geometry":{"type":"Point","coordinates":[51.4,35.7]},)"
              R"("properties":{"code":"a\"b","speed":40.0,"time":"2026-01-05T08:00:00Z"}},)"
              "\n"
              R"({"type":"Feature","geometry":null,"properties":{"code":"a\"b","speed":null,"time":null}})"
              "\n]}\n");
}

TEST(GeoJson, WritesIdsAndTheAxisOrderOfTheSystem) {
    const Projection latitude_first("http://www.opengis.net/def/crs/EPSG/0/4326");
    FeatureEncoder encoder({.with_ids = true, .projection = &latitude_first});
    encoder.begin({});
    encoder.identify("7");
    encoder.add(Line{at(35.7, 51.4), at(35.8, 51.5)}, {});
    EXPECT_EQ(encoder.text, R"({"type":"Feature","id":"7","geometry":{"type":"LineString",)"
                            R"("coordinates":[[35.7,51.4],[35.8,51.5]]},"properties":{}})");
}

TEST(GeoJson, SendsALargeLayerInPiecesThatJoinIntoValidJson) {
    constexpr int count = 2000;
    std::vector<std::string> pieces;
    GeoJsonWriter writer([&](std::string_view piece) { pieces.emplace_back(piece); });
    writer.begin(small_schema());
    for (int index = 0; index < count; ++index) {
        writer.add(at(35.7, 51.4), std::vector<Value>(3));
    }
    EXPECT_THAT(pieces, Not(IsEmpty()));
    writer.finish();

    decode::JsonParser parser;
    int features = 0;
    parser.parse(join(pieces, ""))["features"].for_each([&](std::string_view, decode::Json) { ++features; });
    EXPECT_EQ(features, count);
}

TEST(JsonSchema, AllowsNullsInTheWayThatEachReaderNeeds) {
    const std::string for_validators = feature_json_schema(small_schema());
    EXPECT_THAT(for_validators, HasSubstr(R"("required":["code","speed","time"])"));
    EXPECT_THAT(for_validators, HasSubstr(R"("speed":{"description":"","type":["number","null"]})"));
    EXPECT_THAT(for_validators, HasSubstr(R"("type":["string","null"],"format":"date-time")"));
    const std::string for_gdal = feature_json_schema(small_schema(), Nulls::by_flag);
    EXPECT_THAT(for_gdal, HasSubstr(R"("speed":{"description":"","type":"number","nullable":true})"));
    EXPECT_THAT(for_gdal, Not(HasSubstr(R"("null")")));
}

TEST(JsonSchema, NamesEachLayersGeometry) {
    EXPECT_THAT(feature_json_schema(find_layer("hydrants").schema), HasSubstr(R"({"const":"Point"})"));
    EXPECT_THAT(feature_json_schema(find_layer("tracks").schema), HasSubstr(R"({"const":"LineString"})"));
    EXPECT_THAT(feature_json_schema(find_layer("zones").schema), HasSubstr(R"({"const":"MultiPolygon"})"));
}

TEST(LayerList, DescribesEveryFieldOnceAndListsTheLayersForAWrongName) {
    for (const Layer& layer : all_layers()) {
        const std::vector<std::string> names = field_names(layer.schema);
        for (const Field& field : layer.schema.fields) {
            EXPECT_NE(field.description, "") << layer.schema.name << '.' << field.name;
            EXPECT_EQ(std::ranges::count(names, field.name), 1) << layer.schema.name << '.' << field.name;
        }
    }
    EXPECT_THAT(refusal([] { find_layer("hydrant"); }), HasSubstr("the layers are stations, hydrants"));
}

class StoredLayers : public testing::Test {
protected:
    void save(const registry::Asset& asset) {
        store_.write([&] { store_.assets().save(asset, {now, "test"}); });
    }

    /// Stores an incident with one unit, which arrives `response` after the call if that is given.
    void add_incident(const std::string& station, Time called, std::optional<Duration> response,
                      bool is_closed = true) {
        save({AssetLayer::units, "M-6073"});
        store_.write([&] {
            dispatch::Incident incident{.call = {"bin", at(35.7, 51.4)}, .called = called};
            if (is_closed) {
                incident.closed = called + 1h;
            }
            dispatch::Assignment sent{.incident = store_.incidents().add(incident, {}, called),
                                      .unit = store_.history().unit_id("M-6073").value(),
                                      .code = "M-6073",
                                      .station = station,
                                      .dispatched = called};
            if (response) {
                sent.steps[dispatch::Assignment::on_scene] = called + *response;
            }
            sent.steps[dispatch::Assignment::clear] = called + 1h;
            store_.incidents().save(sent);
        });
    }

    FeatureTable read(const Layer& layer, const LayerQuery& query = {}) {
        FeatureTable table;
        write_layer(layer, {store_, standards_, rules_, now}, query, table);
        EXPECT_TRUE(table.is_finished);
        return table;
    }

    std::vector<std::string> codes(const std::string& layer, const LayerQuery& query = {}) {
        return read(find_layer(layer), query).lines({"code"});
    }

    const Time now = utc("2026-01-05T08:00:00Z");

private:
    Standards standards_;
    fleet::Rules rules_;
    TestStore place_;
    Store store_ = place_.open(rules_.track_gap);
};

TEST_F(StoredLayers, AssetsShowWhatTheirCodesSayAndObeyTheFilters) {
    save({AssetLayer::stations, "M-607", at(35.7, 51.4), {{"name", "North"}}});
    save({AssetLayer::stations, "M-608", at(36.7, 51.4)});
    save({.layer = AssetLayer::stations, .code = "M-609", .geometry = at(35.7, 51.4), .retired = true});
    EXPECT_THAT(read(find_layer("stations")).lines({"code", "kind", "zone", "base", "name"}),
                ElementsAre("M-607 ems_base 6 7 North", "M-608 ems_base 6 8 -"));
    EXPECT_THAT(codes("stations", query_of({{"bbox", "51,36,52,37"}})), ElementsAre("M-608"));
    EXPECT_THAT(codes("stations", query_of({{"code", "m۶۰۸,M-609"}})), ElementsAre("M-608"));
    EXPECT_THAT(codes("stations", query_of({{"limit", "1"}})), ElementsAre("M-607"));
    EXPECT_THAT(codes("stations", {.start = "M-608"}), ElementsAre("M-608"));
}

TEST_F(StoredLayers, AZoneIsSelectedOnlyByABoxThatTouchesItsArea) {
    save({AssetLayer::zones, "triangle", MultiPolygon{{{at(35, 51), at(35, 52), at(36, 51), at(35, 51)}}}});
    EXPECT_THAT(codes("zones", query_of({{"bbox", "51.1,35.1,51.2,35.2"}})), ElementsAre("triangle"));
    EXPECT_THAT(codes("zones", query_of({{"bbox", "50,34,53,37"}})), ElementsAre("triangle"));
    EXPECT_THAT(codes("zones", query_of({{"bbox", "51.8,35.8,51.9,35.9"}})), IsEmpty());
}

TEST_F(StoredLayers, AnExtraColumnHasOneTypeAndANameOfItsOwn) {
    save({AssetLayer::stations,
          "M-607",
          at(35.7, 51.4),
          {{"name", "North"}},
          {{"NAME", "old name"}, {"area", std::int64_t{3}}, {"plate", std::int64_t{12}}}});
    save({AssetLayer::stations, "M-608", at(35.7, 51.4), {}, {{"area", 2.5}, {"plate", "12b"}}});
    const FeatureTable table = read(find_layer("stations"));
    EXPECT_THAT(table.lines({"name", "NAME_"}), ElementsAre("North old name", "- -"));
    EXPECT_EQ(lookup(table.rows.at(0), "area"), Value(3.0));
    EXPECT_EQ(lookup(table.rows.at(0), "plate"), Value("12"));
    EXPECT_THAT(field_names(read(find_layer("hydrants")).schema), Not(Contains("area")));
}

TEST_F(StoredLayers, ARegisteredUnitIsListedBeforeItHasAPosition) {
    save({AssetLayer::units, "M-6073"});
    EXPECT_THAT(read(find_layer("units")).lines({"code", "registered", "stale", "time"}),
                ElementsAre("M-6073 true true -"));
    EXPECT_THAT(codes("units", query_of({{"bbox", "-180,-90,180,90"}})), IsEmpty());
}

TEST_F(StoredLayers, IncidentsAreSelectedByStateUnitAndTime) {
    add_incident("M-607", now - 48h, 200s);
    add_incident("M-607", now - 2h, std::nullopt, false);
    EXPECT_THAT(read(find_layer("incidents")).lines({"code", "state", "units", "response_s"}),
                ElementsAre("1 closed M-6073 200", "2 open M-6073 -"));
    EXPECT_THAT(codes("incidents", query_of({{"state", "open"}})), ElementsAre("2"));
    EXPECT_THAT(codes("incidents", query_of({{"state", "closed"}})), ElementsAre("1"));
    EXPECT_THAT(codes("incidents", query_of({{"code", "m6073"}, {"from", "2026-01-05"}})), ElementsAre("2"));
    EXPECT_THAT(codes("incidents", query_of({{"code", "M-6074"}})), IsEmpty());
}

TEST_F(StoredLayers, TheResponseReportCountsAnIncidentOnlyOnceItsOutcomeIsKnown) {
    for (const Duration response : {100s, 200s, 300s, 1000s}) {
        add_incident("M-607", now - 5h, response);
    }
    add_incident("M-608", now - 5h, std::nullopt);
    add_incident("M-608", now - 5h, std::nullopt, false);
    EXPECT_THAT(read(response_report("station", true, 300))
                    .lines({"station", "incidents", "no_arrival", "median_s", "p90_s", "within_target"}),
                ElementsAre("M-607 4 0 250 1000 0.75", "M-608 1 1 - - -"));
    EXPECT_THAT(refusal([] { response_report("week", true, {}); }), HasSubstr("station, scenario, month"));
}

TEST_F(StoredLayers, TheResponseReportsMonthsBeginAtMidnightInTehran) {
    add_incident("M-607", utc("2025-12-21T20:29:00Z"), 100s);
    add_incident("M-607", utc("2025-12-21T20:31:00Z"), 100s);
    EXPECT_THAT(read(response_report("month", true, {})).lines({"month", "incidents"}),
                ElementsAre("1404/09 1", "1404/10 1"));
    EXPECT_THAT(read(response_report("scenario,month", false, {})).lines({"scenario", "month", "incidents"}),
                ElementsAre("bin 2025-12 2"));
}

TEST(SummaryReport, HasAColumnOnlyForEachChosenGroup) {
    const std::vector<std::string> names =
        field_names(summary_report({.by_day = false, .by_unit = false}).schema);
    EXPECT_THAT(std::span(names).first(3), ElementsAre("station", "trips", "stops"));
}

}  // namespace
}  // namespace didban::test
