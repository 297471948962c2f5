#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "made_up_town.hpp"
#include "places/describe.hpp"
#include "places/index/packing.hpp"
#include "places/own_places.hpp"
#include "places/search/named_street.hpp"
#include "util/text.hpp"

namespace didban::places {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

Result first(const std::string& text, std::optional<Position> view = {}) {
    const std::vector<Result> results = find_places(town(), {text, view});
    return results.empty() ? Result{.name = "nothing"} : results.front();
}

void expect_at(const std::string& text, Kind kind, Position position, double within_m = 15) {
    const Result result = first(text);
    EXPECT_EQ(kind_name(result.kind), kind_name(kind)) << text << " gave " << result.name;
    EXPECT_LE(distance_m(result.position, position), within_m) << text << " gave " << result.name;
}

TEST(Search, FindsAJunctionHoweverItIsSaid) {
    for (const char* text :
         {"گل‌افشان، نبش قاصدک", "تقاطع گل افشان و قاصدک", "گلافشان قاصدک",
          "قاصدک - گل افشان", "خ گل‌افشان سر خ قاصدک",
          "خيابان گل‌افشان، نبش قاصدك", "چنارستان، تقاطع قاصدک",
          "گل افشان نبش‌قاصدک", "گل افشان نبشقاصدک", "گل افشان نبش قاسدک",
          "گل افشن نبش قاصدک", "گل افشان نبش قاصکد", "گل افشان نبش قاص", "golafshan ghasedak",
          "Golafshan St, corner of Qasedak", "gol afshaan, ghased"}) {
        expect_at(text, Kind::junction, at(0, 1000));
    }
}

TEST(Search, TitlesAndFirstNamesMayBeDroppedOrAdded) {
    for (const char* text :
         {"سپیداری نبش نیلوفر", "شهید سپیداری نبش نیلوفر آبی",
          "آیت‌الله حسن سپیداری نبش نیلوفر", "sepidari niloofar"}) {
        expect_at(text, Kind::junction, at(2000, 2000));
    }
}

TEST(Search, NumberedStreetsAreTheSameInWordsAndDigits) {
    for (const char* text :
         {"گل افشان نبش ۲۳", "گل افشان نبش ٢٣", "گل افشان نبش بیست‌وسوم",
          "گل افشان نبش 23ام", "گل افشان نبش بیست و سه", "golafshan, at 23rd street"}) {
        expect_at(text, Kind::junction, at(0, 3000));
    }
    expect_at("گل افشان نبش بیست و پنجم", Kind::junction, at(0, 3400));
    expect_at("سپیداری نبش ۲۳", Kind::junction, at(2000, 500));
    expect_at("گل افشان نبش چهلستون", Kind::junction, at(0, 300));
}

TEST(Search, ANumberIsNeverCorrected) {
    const Result result = first("گل افشان نبش ۲۴");
    EXPECT_EQ(result.kind, Kind::street);
    EXPECT_THAT(result.unmatched, ElementsAre("۲۴"));
}

TEST(Search, WordsOfRelationMoveThePoint) {
    expect_at("گل افشان، بین قاصدک و نیلوفر", Kind::street_part, at(0, 1500));
    expect_at("گل افشان، بین ۲۳ و ۲۵", Kind::street_part, at(0, 3200));
    expect_at("گل افشان، بالاتر از قاصدک", Kind::street_part, at(0, 1090));
    expect_at("گل افشان، پایین‌تر از قاصدک", Kind::street_part, at(0, 910));
    expect_at("گل افشان، دویست متر بالاتر از قاصدک", Kind::street_part, at(0, 1200));
    expect_at("میدان قاصدک، خیابان قاصدک، نرسیده به سپیداری", Kind::street_part, at(2090, 1000));
    expect_at("میدان قاصدک، خیابان قاصدک، بعد از سپیداری", Kind::street_part, at(1910, 1000));
    expect_at("گل افشان، انتهای ۲۵", Kind::street_part, at(240, 3400));
    expect_at("گل افشان، ابتدای ۲۵", Kind::street_part, at(60, 3400));
    expect_at("نیلوفر آبی، روبروی بیمارستان امید", Kind::street_part, at(1200, 2000));
    expect_at("باغ بالا، سپیداری", Kind::street_part, at(2000, 3600));
}

TEST(Search, AStatedDistanceMovesThePointAlongTheStreet) {
    for (const char* text : {"قاصدک ۵۰۰ متر غرب سپیداری", "قاصدک، پانصد متری غرب سپیداری",
                             "قاصدک نیم کیلومتر سمت غرب سپیداری", "ghasedak 500 m west of sepidari"}) {
        expect_at(text, Kind::street_part, at(1500, 1000));
    }
    for (const std::string distance : {"یک و نیم کیلومتر", "یک کیلومتر و نیم", "۱.۵ کیلومتر", "۱/۵ کیلومتر",
                                       "هزار و پانصد متر", "۱۵۰۰ متر"}) {
        expect_at("گل افشان " + distance + " بالاتر از قاصدک", Kind::street_part, at(0, 2500));
    }
    expect_at("۵۰۰ متر بالاتر از میدان قاصدک", Kind::street_part, at(3010, 1500));
}

TEST(Search, ACountIsNotANumberedStreet) {
    for (const std::string count : {"دو کوچه", "دوتا کوچه", "۲ تا کوچه", "دومین کوچه"}) {
        const std::string text = "گل افشان " + count + " بالاتر از قاصدک";
        expect_at(text, Kind::street_part, at(0, 1200));
        EXPECT_GE(first(text).radius_m, 200) << text;
        EXPECT_THAT(first(text).unmatched, IsEmpty()) << text;
    }
    expect_at("گل افشان دو چهارراه پایین‌تر از نیلوفر", Kind::street_part,
              at(0, 1200));
}

TEST(Search, ADistanceWithNoKnownDirectionWidensTheRadius) {
    for (const char* text : {"قاصدک ۵۰۰ متر بعد از سپیداری", "قاصدک ۵۰۰ متر بالاتر از سپیداری",
                             "قاصدک نبش سپیداری، ۵۰۰ متر جلوتر", "۵۰۰ متر بعد از تقاطع قاصدک و سپیداری"}) {
        expect_at(text, Kind::street_part, at(2000, 1000));
        EXPECT_GE(first(text).radius_m, 500) << text;
    }
    EXPECT_GE(first("۳۰۰ متر بعد از میدان قاصدک").radius_m, 300);
    EXPECT_GE(first("بالاتر از میدان قاصدک").radius_m, 250);
}

TEST(Search, AStreetMayBeNamedAfterItsWidth) {
    const Indexes indexes{std::make_shared<const Index>(std::vector{
        street({"سی متری"}, at(0, 0), at(0, 900)), street({"قاصدک"}, at(-500, 300), at(500, 300))})};
    EXPECT_EQ(find_places(indexes, {"سی متری نبش قاصدک"}).at(0).name, "سی متری، تقاطع قاصدک");
}

TEST(Search, ReadsItsOwnDescriptionsBack) {
    for (int metres = 50; metres < 3000; metres += 170) {
        for (const Position point : {at(0, metres), at(metres - 900, 2000)}) {
            const std::string text = describe_point(town(), point, 1).at(0).name;
            EXPECT_LE(distance_m(first(text).position, point), 30) << text;
        }
    }
}

TEST(Search, ReportsWordsThatDidNotPlaceTheResult) {
    EXPECT_THAT(first("انتهای گل افشان").unmatched, ElementsAre("انتهای"));
    EXPECT_THAT(first("گل افشان، انتهای ۲۵").unmatched, IsEmpty());
    EXPECT_EQ(first("قاصدک نبش نیلوفر").unmatched.size(), 1);
    EXPECT_EQ(first("نیلوفر نبش میدان قاصدک").unmatched.size(), 1);
}

TEST(Search, AShortWordMayHaveOnlyOneLetterOfTheSameSound) {
    const Indexes indexes{std::make_shared<const Index>(std::vector{street({"ثریا"}, at(0, 0), at(0, 900))})};
    EXPECT_EQ(find_places(indexes, {"سریا"}).size(), 1);
    EXPECT_THAT(find_places(indexes, {"سریع"}), IsEmpty());
}

/// Returns the name of the chosen street, or the reason why none was chosen.
std::string chosen(const std::string& text, std::optional<Position> near = {}) {
    std::vector<Place> streets{street({"آیت الله سپیداری"}, at(0, 0), at(3000, 0), 100),
                               street({"سپیداری"}, at(0, 2000), at(90, 2000)),
                               street({"میدان سپیداری"}, at(3000, 0), at(3050, 0), 100),
                               street({"نیلوفر آبی"}, at(0, 500), at(2000, 500), 85),
                               street({"خط اتوبوس یاس - سپیداری - نیلوفر"}, at(0, 5), at(3000, 5), 0),
                               street({"سرو ناز"}, at(0, 700), at(900, 700)),
                               street({"لاله شمالی"}, at(500, 0), at(500, 900)),
                               street({"لاله جنوبی"}, at(500, 0), at(500, -700)),
                               street({"یاس (بیست و سوم)"}, at(900, 0), at(900, 200))};
    std::erase_if(streets, [&](const Place& one) { return !name_filter(text)(one.names.front()); });
    try {
        return choose_street(join_pieces(streets), text, near).names.front();
    } catch (const InputError& error) {
        return error.what();
    }
}

TEST(NamedStreet, IsFoundByItsEverydayName) {
    for (const char* text : {"سپیداری", "خيابان سپيداري", "آیت‌الله سپیداری"}) {
        EXPECT_EQ(chosen(text), "آیت الله سپیداری") << text;
    }
    EXPECT_EQ(chosen("نیلوفر"), "نیلوفر آبی");
    EXPECT_EQ(chosen("کوچه سپیداری"), "سپیداری");
    EXPECT_EQ(chosen("میدان سپیداری"), "میدان سپیداری");
    EXPECT_EQ(chosen("لاله جنوبی"), "لاله جنوبی");
    EXPECT_EQ(chosen("۲۳"), "یاس (بیست و سوم)");
    EXPECT_EQ(chosen("یاس (بیست و سوم)"), "یاس (بیست و سوم)");
}

TEST(NamedStreet, IsNeverGuessed) {
    EXPECT_EQ(chosen("سپیداری", at(50, 1900)), "سپیداری");
    EXPECT_EQ(chosen("سپیداری", at(50, 10)), "آیت الله سپیداری");
    EXPECT_THAT(chosen("سرو"), testing::HasSubstr("only a part of a name"));
    EXPECT_THAT(chosen("لاله"), testing::ContainsRegex("several streets.*لاله شمالی.*لاله جنوبی"));
    for (const char* text : {"سپیدار", "نیلوفر زرد", "لاله غربی", "،"}) {
        EXPECT_THAT(chosen(text), testing::HasSubstr("no street of that name")) << text;
    }
}

TEST(Search, AWholeStreetIsNotPassedOffAsAPoint) {
    for (const char* text : {"گل افشان", "گل افشان، پلاک ۷۷", "قاصدک، خیابان گل افشان، پلاک ۷۷"}) {
        const Result result = first(text);
        EXPECT_EQ(result.kind, Kind::street) << text;
        EXPECT_GE(result.radius_m + 1, distance_m(result.position, at(0, 0))) << text;
        EXPECT_GE(result.radius_m + 1, distance_m(result.position, at(0, 4000))) << text;
    }
}

TEST(Search, TheTypeOfPlaceChoosesBetweenNamesakes) {
    EXPECT_EQ(first("میدان قاصدک").kind, Kind::square);
    expect_at("چهار راه گل افشان", Kind::junction, at(0, 2040));
    EXPECT_EQ(first("خیابان قاصدک").kind, Kind::street);
    EXPECT_EQ(first("بیمارستان ام").name, "بیمارستان امید");
}

TEST(Search, TheViewChoosesBetweenNamesakesUnlessTheAddressDoes) {
    EXPECT_LT(distance_m(first("لاله", at(8000, 8000)).position, at(9000, 9050)), 10);
    EXPECT_LT(distance_m(first("لاله", at(0, 0)).position, at(500, 1050)), 10);
    EXPECT_LT(distance_m(first("قاصدک، بن بست لاله", at(9000, 9000)).position, at(500, 1050)), 10);
}

TEST(Search, FindsHousesAndEstimatesThoseBetween) {
    expect_at("قاصدک، پلاک ۱۰", Kind::address, at(1000, 1015), 1);
    expect_at("قاصدک پلاک بیست، طبقه ۲۳، واحد ۲۵", Kind::address, at(1200, 1015), 1);
    expect_at("15 Ghasedak Street", Kind::address, at(1800, 985), 1);
    expect_at("قاصدک پ ۱۴", Kind::street_part, at(1080, 1015), 1);
    EXPECT_THAT(first("قاصدک پلاک ۹۰").unmatched, ElementsAre("پلاک ۹۰"));
    EXPECT_THAT(first("قاصدک پلاک ۱۳").unmatched, ElementsAre("پلاک ۱۳"));
}

TEST(Search, JoinsTheOperatorsHousesToTheStreetsOfTheMap) {
    Indexes indexes = town();
    indexes.push_back(std::make_shared<const Index>(
        places_of({{.street = "نیلوفر آبی", .house_number = "7", .position = at(400, 2020)}})));
    const Result result = find_places(indexes, {"گل افشان، نیلوفر، پلاک ۷"}).at(0);
    EXPECT_EQ(result.kind, Kind::address);
    EXPECT_EQ(result.position, at(400, 2020));
    EXPECT_EQ(find_places(indexes, {"نیلوفر آبی"}).size(), 1);
    EXPECT_GE(find_places({indexes.back()}, {"نیلوفر آبی"}).at(0).radius_m, 200);
}

TEST(Search, SaysWhatItMatchedAndWhatItDidNot) {
    const Result result = first("چنارستان، نبش قاسدک، جنب نانوایی برکت");
    ASSERT_EQ(result.matched.size(), 2);
    EXPECT_EQ(result.matched[0].text, "چنارستان");
    EXPECT_EQ(result.matched[0].name, "خیابان گل‌افشان");
    EXPECT_EQ(result.matched[0].spelling, Spelling::exact);
    EXPECT_EQ(result.matched[1].spelling, Spelling::typo);
    EXPECT_THAT(result.unmatched, ElementsAre("نانوایی برکت"));
    EXPECT_EQ(first("سپیداری، باغ بالا").area, "باغ بالا");
    EXPECT_THAT(find_places(town(), {"نانوایی برکت"}), IsEmpty());
}

TEST(Search, RefusesPastItsLimits) {
    EXPECT_THROW(first(std::string(most_query_bytes + 1, 'a')), InputError);
    EXPECT_THROW(first(join(std::vector<std::string>(61, "گل"), " ")), InputError);
    EXPECT_THROW(first("\xff"), InputError);
    EXPECT_THROW(first(" "), InputError);
    EXPECT_EQ(find_places(town(), {.text = "لاله", .limit = 1}).size(), 1);
}

TEST(Describe, GivesTheStreetAndItsNearestJunction) {
    const std::vector<Result> results = describe_point(town(), at(20, 1300), 5);
    ASSERT_EQ(results.size(), 2);
    EXPECT_EQ(results[0].name, "خیابان گل‌افشان، ۳۰۰ متری شمال قاصدک");
    EXPECT_NEAR(*results[0].distance_m, 20, 1);
    EXPECT_EQ(results[1].kind, Kind::junction);
    EXPECT_LT(distance_m(results[1].position, at(0, 1000)), 1);
    EXPECT_EQ(describe_point(town(), at(1000, 1010), 5).at(2).name, "قاصدک، پلاک 10");
    EXPECT_THAT(describe_point(town(), at(-5000, 0), 5), IsEmpty());
}

TEST(Packing, KeepsThePlacesAndNoticesDamage) {
    const std::string packed = pack(town_places());
    EXPECT_EQ(pack(unpack_places(packed)), packed);
    EXPECT_EQ(unpack_places(packed).at(0).lines, town_places().at(0).lines);
    for (std::size_t size = 0; size < packed.size(); ++size) {
        EXPECT_THROW(unpack_places(packed.substr(0, size)), SystemError);
    }
}

RC_GTEST_PROP(Search, AnyChainOfWordsGivesPlacesInTheTown, ()) {
    const std::vector<std::string> words{
        "گل افشان", "قاصدک",  "نیلوفر", "لاله", "۲۳",    "باغ بالا", "امید",  "نبش",  "بین",   "و",
        "بعد از",   "انتهای", "پلاک",   "متر",  "شمالی", "،",        "میدان", "کوچه", "sepid", "بیست"};
    const std::string text =
        "قاصدک " +
        join(*rc::gen::resize(20, rc::gen::container<std::vector<std::string>>(rc::gen::elementOf(words))),
             " ");
    const std::vector<Result> results = find_places(town(), {text});
    RC_ASSERT(!results.empty());
    for (const Result& result : results) {
        RC_ASSERT(is_utf8(result.name) && result.radius_m >= 20 && !result.matched.empty());
        RC_ASSERT(distance_m(result.position, at(4000, 4000)) < 8000);
    }
}

}  // namespace
}  // namespace didban::places
