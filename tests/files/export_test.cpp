#include "files/export/export.hpp"

#include <cstdio>

#include "files/export/export_format.hpp"
#include "support/support.hpp"
#include "util/file.hpp"

namespace didban {
namespace {

using namespace files;

using test::at;
using test::refusal;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using enum FieldType;

struct Row {
    Geometry geometry;
    std::vector<Value> values;
};

const Position p = at(35.7, 51.4);
const MultiPolygon square{{{at(35, 51), at(35, 52), at(36, 52), at(36, 51), at(35, 51)}}};
const LayerSchema named{"stations", "", GeometryType::point, {{"code"}, {"name"}}};

class Export : public testing::Test {
protected:
    /// Returns the file's path.
    std::string write(const std::string& name, const LayerSchema& schema, const std::vector<Row>& rows,
                      std::string_view crs = {}) {
        const auto sink =
            open_export(folder / name, crs, [&](const std::string& text) { warnings.push_back(text); });
        sink->begin(schema);
        for (const Row& row : rows) {
            sink->add(row.geometry, row.values);
        }
        sink->finish();
        return folder / name;
    }

    static std::string ogrinfo(const std::string& path) {
        const std::string command =
            fmt::format("ogrinfo -ro -al -nomd '{}{}' 2>&1", path.ends_with(".zip") ? "/vsizip/" : "", path);
        FILE* pipe = popen(command.c_str(), "r");
        std::string text(std::size_t{1} << 16, '\0');
        text.resize(std::fread(text.data(), 1, text.size(), pipe));
        EXPECT_EQ(pclose(pipe), 0) << text;
        return text;
    }

    std::vector<std::string> files() const {
        std::vector<std::string> names;
        for (const auto& entry : std::filesystem::directory_iterator(folder / "")) {
            names.push_back(entry.path().filename());
        }
        std::ranges::sort(names);
        return names;
    }

    test::TempDir folder;
    std::vector<std::string> warnings;
};

class EveryFormat : public Export, public testing::WithParamInterface<std::string> {};

INSTANTIATE_TEST_SUITE_P(Endings, EveryFormat,
                         testing::Values("gpkg", "shp", "zip", "kml", "kmz", "gpx", "csv", "xlsx", "ods",
                                         "geojson"),
                         [](const auto& info) { return info.param; });

TEST_P(EveryFormat, KeepsPersianZerosMarkupAndOddColumnNames) {
    const LayerSchema schema{"stations",
                             "",
                             GeometryType::point,
                             {{"code"},
                              {"name"},
                              {"note"},
                              {"۲ \"قطر\" <&>", real},
                              {"FID"},
                              {"geom"},
                              {"lat"},
                              {"type"},
                              {"description"}}};
    const std::string text = ogrinfo(
        write("out." + GetParam(), schema,
              {{p, {"007", "تبریز ۱۲", "<img src=x>", 12.5, "one", "two", "three", "four", "five"}}}));
    for (const char* value : {"تبریز ۱۲", "<img src=x>", "12.5", "one", "two", "three", "four", "five"}) {
        EXPECT_THAT(text, HasSubstr(fmt::format(") = {}", value)));
    }
    EXPECT_THAT(text, HasSubstr("35.7"));
    // GPX has no types, and ogrinfo guesses a number.
    EXPECT_THAT(GetParam() == "gpx" ? read_file(folder / "out.gpx") : text,
                testing::ContainsRegex("(= |>)007"));
}

TEST_P(EveryFormat, WritesAnEmptyLayer) {
    EXPECT_THAT(ogrinfo(write("out." + GetParam(), named, {})), HasSubstr("successful"));
    EXPECT_THAT(warnings, ElementsAre());
}

TEST_P(EveryFormat, KeepsOrReportsAFeatureWithNoPosition) {
    const std::string text =
        ogrinfo(write("out." + GetParam(), named, {{p, {"first", {}}}, {{}, {"unseen", {}}}}));
    if (GetParam() == "gpx") {
        EXPECT_THAT(warnings, ElementsAre(HasSubstr("left out (1 feature)")));
    } else {
        EXPECT_THAT(text, HasSubstr("= unseen"));
    }
}

TEST_P(EveryFormat, WritesAreas) {
    const LayerSchema zones{"zones", "", GeometryType::polygon, {{"code"}}};
    EXPECT_THAT(
        ogrinfo(write("out." + GetParam(), zones, {{square, {"z"}}})),
        testing::ContainsRegex(GetParam() == "gpx" ? "MULTILINESTRING .*52 36" : "POLYGON .*52(.0)? 36"));
}

TEST_P(EveryFormat, AnUnfinishedExportLeavesTheOldFile) {
    const std::string name = "out." + GetParam();
    replace_file(folder / name, "old");
    {
        const auto sink = open_export(folder / name);
        sink->begin(named);
        sink->add(p, std::vector<Value>{"a", "b"});
    }
    EXPECT_EQ(read_file(folder / name), "old");
    EXPECT_THAT(files(), ElementsAre(name));
}

TEST_F(Export, CsvHasAByteOrderMarkAndGuardsFormulasButNotNumbers) {
    const LayerSchema report{
        "report", "", GeometryType::none, {{"=name"}, {"change", real}, {"time", time}, {"ok", boolean}}};
    const Time when = test::utc("2025-07-01T08:00:00Z");
    EXPECT_EQ(
        read_file(write("out.csv", report, {{{}, {"=1+1", -2.5, when, true}}, {{}, {"'@x", {}, {}, {}}}})),
        "\xEF\xBB\xBF'=name,change,time,ok\r\n'=1+1,-2.5,2025-07-01T08:00:00Z,true\r\n''@x,,,\r\n");
}

TEST_F(Export, OdsHoldsNoFormula) {
    const std::string text = ogrinfo(write("out.ods", named, {{p, {"=1+1", "of:=1+1"}}}));
    EXPECT_THAT(text, HasSubstr("= =1+1"));
    EXPECT_THAT(text, HasSubstr("= 'of:=1+1"));
}

TEST_F(Export, AProjectedTableSaysItsSystem) {
    EXPECT_THAT(
        read_file(write("out.csv", named, {{p, {"a", "b"}}}, "۳۲۶۳۹")),
        testing::ContainsRegex("code,name,x,y,crs\r\na,b,53618[67]\\.[0-9]+,395074[89]\\.[0-9]+,EPSG:32639"));
    EXPECT_THAT(read_file(write("out.geojson", named, {{p, {"a", {}}}}, "EPSG:32639")),
                testing::AllOf(HasSubstr("EPSG::32639"), HasSubstr("\"name\": null")));
}

TEST_F(Export, AShapefileTellsWhatItShortensAndDropsStaleIndexes) {
    replace_file(folder / "out.qix", "stale");
    std::string long_text = "a";
    for (int count = 0; count < 200; ++count) {
        long_text += "ک";
    }
    const LayerSchema schema{
        "stations", "", GeometryType::point, {{"municipality"}, {"municipality_name"}, {"aشهرداری"}}};
    const std::string text = ogrinfo(write("out.shp", schema, {{p, {"001", long_text, "x"}}}));
    EXPECT_THAT(text, HasSubstr("municipa_2 (String) = " + long_text.substr(0, 253) + "\n"));
    EXPECT_THAT(
        warnings,
        ElementsAre(
            HasSubstr("municipality is municipali, municipality_name is municipa_2, aشهرداری is aشهرد"),
            HasSubstr("'municipa_2' was cut")));
    EXPECT_THAT(files(), ElementsAre("out.cpg", "out.dbf", "out.prj", "out.shp", "out.shx"));
    EXPECT_EQ(read_file(folder / "out.cpg"), "UTF-8");
}

TEST_F(Export, XlsxNeverHoldsPartOfALine) {
    const LayerSchema tracks{"tracks", "", GeometryType::line, {{"code"}, {"fixes", integer}}};
    const std::string path = write("out.xlsx", tracks, {{Line(5000, p), {"a", std::int64_t{5000}}}});
    EXPECT_THAT(ogrinfo(path), Not(HasSubstr("LINESTRING")));
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("'wkt' is empty")));
}

TEST_F(Export, GpxGivesEachUnitATrackBrokenAtGaps) {
    const auto sink = open_export(folder / "out.gpx");
    sink->begin({"positions", "", GeometryType::point, {{"code"}, {"time", time}, {"altitude", real}}});
    for (const char* code : {"M-6073", "M-6074"}) {
        sink->share(std::vector<Value>{code});
        for (const char* when :
             {"2025-07-01T08:00:00Z", "2025-07-01T08:00:05.250Z", "2025-07-01T10:00:00Z"}) {
            sink->add(p, std::vector<Value>{test::utc(when), 1200.5});
        }
    }
    sink->finish();
    EXPECT_THAT(
        read_file(folder / "out.gpx"),
        testing::AllOf(HasSubstr("<time>2025-07-01T08:00:05.250Z</time>"), HasSubstr("<ele>1200.5</ele>")));
    EXPECT_THAT(ogrinfo(folder / "out.gpx"),
                testing::ContainsRegex(
                    "= M-6074\n  MULTILINESTRING \\(\\(51.4 35.7,51.4 35.7\\),\\(51.4 35.7\\)\\)"));
}

TEST_F(Export, RefusesWhatAFormatCannotDo) {
    const auto attempt = [&](const std::string& name, std::string_view crs,
                             GeometryType type = GeometryType::point) {
        return refusal([&] { write(name, {"trips", "", type, {{"code"}}}, {{p, {"a"}}}, crs); });
    };
    EXPECT_THAT(attempt("out.dwg", ""), HasSubstr(".gpkg"));
    EXPECT_THAT(attempt("out.kmz", "EPSG:32639"), HasSubstr("KML is always in WGS 84"));
    EXPECT_THAT(attempt("out.gpx", "EPSG:32639"), HasSubstr("GPX is always in WGS 84"));
    EXPECT_THAT(attempt("out.gpkg", "EPSG:99999"), HasSubstr("not a known map coordinate system"));
    EXPECT_THAT(attempt("out.json", "+proj=tmerc +lon_0=50 +datum=WGS84"), HasSubstr("EPSG code"));
    EXPECT_THAT(attempt("out.gpkg", "+proj=ortho +lon_0=-130 +datum=WGS84"),
                HasSubstr("latitude 35.7, longitude 51.4 lies outside"));
    EXPECT_THAT(attempt("out.shp", "", GeometryType::none), HasSubstr("plain table"));
    EXPECT_THAT(files(), ElementsAre());
    EXPECT_EQ(attempt("out.kml", "EPSG:4326"), "accepted");
}

TEST_F(Export, RefusesMoreRowsThanASheetHolds) {
    const auto sink = open_export(folder / "out.xlsx");
    sink->begin({"report", "", GeometryType::none, {}});
    for (std::uint64_t row = 0; row < most_sheet_rows; ++row) {
        sink->add({}, {});
    }
    EXPECT_THAT(refusal([&] { sink->add({}, {}); }), HasSubstr("at most 1048575 rows"));
}

}  // namespace
}  // namespace didban
