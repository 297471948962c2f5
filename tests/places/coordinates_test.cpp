#include <gmock/gmock.h>

#include "made_up_town.hpp"

namespace didban::places {
namespace {

const Position tehran{Latitude::degrees(35.7), Longitude::degrees(51.4)};

void expect_tehran(const std::string& text, double within_m = 2) {
    const std::vector<Result> results = find_places(town(), {text});
    ASSERT_FALSE(results.empty()) << text;
    EXPECT_EQ(results[0].kind, Kind::coordinates) << text;
    EXPECT_LT(distance_m(results[0].position, tehran), within_m) << text << " gave " << results[0].name;
}

std::string refusal(const std::string& text) {
    try {
        find_places(town(), {text});
    } catch (const InputError& error) {
        return error.what();
    }
    return "";
}

TEST(Coordinates, ReadsDegreesInEverySpelling) {
    for (const char* text : {"35.7,51.4",
                             "35.7, 51.4",
                             "35.7 51.4",
                             "35.7;51.4",
                             "(35.7, 51.4)",
                             "51.4, 35.7",
                             "۳۵٫۷، ۵۱٫۴",
                             "٣٥.٧ ٥١.٤",
                             "۳۵/۷ ۵۱/۴",
                             "35,7 51,4",
                             "35,7; 51,4",
                             "35,7, 51,4",
                             "35.7N 51.4E",
                             "N35.7 E51.4",
                             "E51.4 N35.7",
                             "N35.7E51.4",
                             R"(35°42'00"N 51°24'00"E)",
                             "35°42′00″N, 51°24′00″E",
                             "35º42' 51º24'",
                             "35 42 0 51 24 0",
                             "35:42:00 51:24:00",
                             "N 35° 42.000' E 51° 24.000'",
                             "۳۵ درجه ۴۲ دقیقه شمالی ۵۱ درجه ۲۴ دقیقه شرقی",
                             "lat: 35.7 lon: 51.4",
                             "lng=51.4&lat=35.7",
                             "35.700000N 51.400000E",
                             "عرض ۳۵.۷ طول ۵۱.۴",
                             "POINT(51.4 35.7)",
                             "SRID=4326;POINT (51.4 35.7)",
                             "\u200f35.7,\u00a051.4\n"}) {
        expect_tehran(text);
    }
    const Result south = find_places(town(), {"-33.9, -70.6"}).at(0);
    EXPECT_EQ(south.position, (Position{Latitude::degrees(-33.9), Longitude::degrees(-70.6)}));
}

// The metres are from GDAL's gdaltransform.
TEST(Coordinates, ReadsProjectedMetres) {
    for (const char* text :
         {"39S 536187 3950749", "39 N 536187, 3950749", "UTM zone 39 536187 3950749", "39N 536187E 3950749N",
          "39S 536187mE 3950749mN", "39 E 536187 N 3950749", "EPSG:32639 536187 3950749",
          "536187 3950749 EPSG:32639", "SRID=32639;POINT(536187 3950749)", "x=536187 y=3950749",
          "3950749 536187", "536,187 3,950,749", "EPSG:2059 536176.4 3950924.8"}) {
        expect_tehran(text, 10);
    }
}

TEST(Coordinates, MetresWithNoZoneAreInTheViewsZoneOrInEachOfIrans) {
    EXPECT_EQ(find_places(town(), {"536187 3950749"}).size(), 4);
    const std::vector<Result> east =
        find_places(town(), {"536187 3950749", Position{Latitude::degrees(36), Longitude::degrees(59)}});
    ASSERT_EQ(east.size(), 1);
    EXPECT_NEAR(east[0].position.lon.degrees(), 57.4, 1e-4);
}

TEST(Coordinates, FewDigitsGiveAWideRadius) {
    EXPECT_GT(find_places(town(), {"35.7, 51.4"}).at(0).radius_m, 5000);
    EXPECT_EQ(find_places(town(), {"35.70001, 51.40001"}).at(0).radius_m, 10);
}

TEST(Coordinates, AreNamedAfterTheirStreet) {
    const Position corner = at(0, 1010);
    const Result result =
        find_places(town(), {fmt::format("{:.6f} {:.6f}", corner.lat.degrees(), corner.lon.degrees())}).at(0);
    EXPECT_EQ(result.name, "خیابان گل‌افشان، تقاطع قاصدک");
}

TEST(Coordinates, RefusesWhatCannotBeAPlace) {
    EXPECT_THAT(refusal("95.5, 51.4"), testing::HasSubstr("latitude 95.5"));
    EXPECT_THAT(refusal("0.0, 0.0"), testing::HasSubstr("no position"));
    EXPECT_THAT(refusal("EPSG:99999 500000 3900000"), testing::HasSubstr("EPSG:99999"));
    EXPECT_NE(find_places(town(), {"23 25"}).at(0).kind, Kind::coordinates);
}

TEST(Links, ReadsThePositionOfEachMap) {
    for (const char* text :
         {"geo:35.7,51.4",
          "geo:35.7,51.4,1200;u=30",
          "geo:0,0?q=35.7,51.4(home)",
          "https://neshan.org/maps/@35.7,51.4,16z",
          "neshan.org/maps/@35.7,51.4,16.5z,0p",
          "https://neshan.org/maps#c35.700-51.400-15z-0p",
          "https://nshn.ir/?lat=35.7&lng=51.4",
          "https://nshn.ir/maps?origin=30.1,50.1&destination=35.7,51.4",
          "https://balad.ir/location?latitude=35.7&longitude=51.4&zoom=16",
          "https://www.google.com/maps/@35.7,51.4,17z",
          "https://maps.google.com/?q=35.7,51.4",
          "https://maps.google.com/maps?q=loc:35.7,+51.4",
          "https://www.google.com/maps/search/?api=1&query=35.7%2C51.4",
          "https://www.google.com/maps/place/X/@35.1,51.1,12z/data=!4m2!3d35.7!4d51.4",
          "https://www.google.com/maps/dir/35.1,51.1/35.7,51.4/@35.4,51.2,12z",
          "https://www.google.com/maps/dir//Home/@35.4,51.2,12z/data=!4m8!1m0!1m5!2m2!1d51.4!2d35.7",
          "https://waze.com/ul?ll=35.7%2C51.4&navigate=yes",
          "https://www.waze.com/live-map/directions?to=ll.35.7%2C51.4",
          "https://www.openstreetmap.org/?mlat=35.7&mlon=51.4#map=12/35.1/51.1",
          "https://www.openstreetmap.org/#map=17/35.7/51.4",
          "من اینجام: HTTPS://NSHN.IR/?LAT=35.7&LNG=51.4. زود بیایید"}) {
        expect_tehran(text);
    }
    EXPECT_EQ(find_places(town(), {"geo:35.70001,51.40001;u=300"}).at(0).radius_m, 300);
}

TEST(Links, ARouteWithNoKnownDestinationHasAWideRadius) {
    EXPECT_GE(
        find_places(town(), {"https://google.com/maps/dir/35.1,51.1/Home/@35.4,51.2,14z"}).at(0).radius_m,
        5000);
}

TEST(Links, TheAddressBesideAShortLinkIsSearched) {
    const Result result = find_places(town(), {"گل افشان نبش قاصدک maps.app.goo.gl/Ab12"}).at(0);
    EXPECT_EQ(result.kind, Kind::junction);
    EXPECT_THAT(result.unmatched, testing::ElementsAre("maps.app.goo.gl/Ab12"));
}

TEST(Links, SaysThatAShortLinkHoldsNoPosition) {
    for (const char* text : {"https://maps.app.goo.gl/Ab12Cd34", "nshn.ir/7b_xyz", "https://balad.ir/p/4aBc",
                             "geo:0,0?q=home"}) {
        EXPECT_THAT(refusal(text), testing::HasSubstr("holds no coordinates")) << text;
    }
}

}  // namespace
}  // namespace didban::places
