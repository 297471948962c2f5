#include <rapidcheck.h>

#include "decode/decoding.hpp"
#include "decode/logs/log_decoder.hpp"
#include "decode/recent.hpp"

namespace didban::test {
namespace {

using namespace decode;

using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* nmea = "avl/u1/nmea";
constexpr const char* ais = "ais/coast";

std::string summed(const std::string& text) {
    unsigned sum = 0;
    for (const char byte : text) {
        sum ^= static_cast<unsigned char>(byte);
    }
    return fmt::format("{}*{:02X}", text, sum);
}

std::string sentence(const std::string& text) {
    return "$" + summed(text) + "\r\n";
}

std::string gga(const std::string& time, const std::string& quality = "1") {
    return sentence("GPGGA," + time + ",3542.0000,N,05124.0000,E," + quality + ",08,0.9,1190.5,M,,M,,");
}

std::string rmc(const std::string& time, const std::string& date, const std::string& mode = "A") {
    return sentence("GNRMC," + time + ",A,3542.00001,N,05124.0000,E,10.0,90.0," + date + ",,," + mode);
}

std::string vtg(int kmh) {
    return sentence(fmt::format("GPVTG,45.0,T,,M,,N,{},K,A", kmh));
}

TEST(Nmea, OneFixAnEpochWhateverTheTalker) {
    const Report fix = only(decode(nmea, gga("080000.25") + sentence("GLGSV,1,1,00") + "$PXYZ,1\n" + vtg(5) +
                                             rmc("080000.250", "050126") +
                                             sentence("BDGLL,3542.00,N,05124.00,E,080000.25,A,A")));
    EXPECT_EQ(fix.id, "u1");
    EXPECT_EQ(fix.time, utc("2026-01-05T08:00:00.250Z"));
    EXPECT_EQ(fix.position, at(35.7, 51.4));
    EXPECT_DOUBLE_EQ(*fix.speed_kmh, 18.52);
    EXPECT_EQ(fix.heading, 90);
    EXPECT_EQ(fix.altitude_m, 1190.5);
    EXPECT_EQ(only(decode(nmea, sentence("GAGLL,3542.00,S,05124.00,W"))).position, at(-35.7, -51.4));
}

TEST(Nmea, AnEpochInSeveralMessagesIsReportedAtOnceAndThenMerged) {
    Decoder decoder;
    const Report first = only(decode(decoder, nmea, gga("080000")));
    EXPECT_FALSE(first.speed_kmh);
    EXPECT_FALSE(only(decode(decoder, "avl/u2/nmea", rmc("080000", "050126"))).altitude_m);
    EXPECT_EQ(only(decode(decoder, nmea, vtg(5))).speed_kmh, 5);
    const Report merged = only(decode(decoder, nmea, rmc("080000", "050126")));
    EXPECT_EQ(merged.time, first.time);
    EXPECT_EQ(merged.position, first.position);
    EXPECT_EQ(merged.altitude_m, 1190.5);
    EXPECT_EQ(merged.heading, 90);
    EXPECT_TRUE(is_ignored(decode(decoder, nmea, sentence("GPGLL,3542.00,N,05124.00,E,080000,A"))));
    EXPECT_TRUE(is_ignored(decode(decoder, nmea, sentence("GPZDA,080000,05,01,2026,,"))));
}

TEST(Nmea, ARedeliveredMessageIsReportedAgain) {
    Decoder decoder;
    EXPECT_TRUE(only(decode(decoder, nmea, gga("080000"))).position);
    EXPECT_TRUE(only(decode(decoder, nmea, gga("080000"))).position);
}

TEST(Nmea, ACourseJoinsItsOwnEpochInEitherOrder) {
    for (const bool leads : {true, false}) {
        Decoder decoder;
        for (const int second : {1, 2, 3}) {
            const std::string fix = gga(fmt::format("08000{}", second));
            EXPECT_EQ(only(decode(decoder, nmea, leads ? vtg(second) + fix : fix + vtg(second))).speed_kmh,
                      second);
        }
    }
}

TEST(Nmea, CrossesMidnight) {
    Decoder decoder;
    EXPECT_EQ(only(decode(decoder, nmea, gga("235959"), "2026-01-01T00:00:02Z")).time,
              utc("2025-12-31T23:59:59Z"));
    EXPECT_EQ(only(decode(decoder, nmea, gga("000001"), "2025-12-31T23:59:58Z")).time,
              utc("2026-01-01T00:00:01Z"));
    EXPECT_EQ(decode(nmea, rmc("235959", "311224") + gga("000000")).reports.at(1).time,
              utc("2025-01-01T00:00:00Z"));
    EXPECT_EQ(only(decode(nmea, sentence("GPZDA,235959,28,02,2024,,") + gga("000000"))).time,
              utc("2024-02-29T00:00:00Z"));
}

TEST(Nmea, KeepsTheSentDateEvenAfterALongSilence) {
    Decoder decoder;
    EXPECT_EQ(only(decode(decoder, nmea, rmc("080000", "220899"))).time, utc("1999-08-22T08:00:00Z"));
    EXPECT_EQ(only(decode(decoder, nmea, gga("080000"), "2026-01-08T08:00:10Z")).time,
              utc("1999-08-25T08:00:00Z"));
}

TEST(Nmea, TheDateOfAReceiverWithNoFixIsNotCarriedOn) {
    const Decoded decoded = decode(nmea, sentence("GPRMC,075959,V,3542.00,N,05124.00,E,,,161206,,,N") +
                                             sentence("GPZDA,075959,16,12,2006,,") + gga("080000"));
    ASSERT_EQ(decoded.reports.size(), 2);
    EXPECT_FALSE(decoded.reports[0].position);
    EXPECT_EQ(decoded.reports[1].time, utc("2026-01-05T08:00:00Z"));
}

TEST(Nmea, ModesBecomeDoubts) {
    EXPECT_EQ(only(decode(nmea, gga("080000", "8"))).doubt, Doubt::simulated);
    EXPECT_EQ(only(decode(nmea, gga("080000", "6"))).doubt, Doubt::estimated);
    EXPECT_EQ(only(decode(nmea, gga("080000", "4"))).doubt, Doubt::none);
    EXPECT_EQ(only(decode(nmea, rmc("080000", "050126", "S") + gga("080000"))).doubt, Doubt::simulated);
    EXPECT_EQ(only(decode(nmea, rmc("080000", "050126", "E"))).doubt, Doubt::estimated);
    EXPECT_EQ(only(decode(nmea, gga("080000") + rmc("080000", "050126", "N"))).doubt, Doubt::estimated);
    EXPECT_FALSE(only(decode(nmea, gga("080000", "0"))).position);
}

TEST(Nmea, NamesWhatIsWrong) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"$GPGLL,3542.00,N,05124.00,E*00", "line 1: the sentence's checksum is 00"},
        {"\n$GPGLL,3542.00,N,0512", "line 2: the sentence has no checksum"},
        {"hello", "not a sentence"},
        {sentence(R"(GPGLL","3542.00","N","05124.00","E)"), "not the name of a sentence"},
        {gga("250000"), "GGA field 1 is '250000'"},
        {sentence("GPGLL,3572.00,N,05124.00,E"), "ddmm.mm"},
        {sentence("GPGLL,35.7,N,51.4,E"), "ddmm.mm"},
        {sentence("GPGLL,3542.00,,05124.00,E"), "N or S"},
        {sentence("GPGLL,9542.00,N,05124.00,E"), "latitude 95.7"},
        {sentence("GPRMC,080000,A,3542.00,N"), "RMC has 4 fields"},
        {sentence("AIVDM,1,1,,A,1,0"), "ais/RECEIVER"}};
    for (const auto& [payload, reason] : cases) {
        EXPECT_THAT(problem(decode(nmea, payload)), HasSubstr(reason));
    }
}

TEST(Nmea, DamageCostsOnlyWhatIsDamaged) {
    for (const std::string& payload : {"$GPRMC,0800" + gga("080000"), rmc("080000", "0501-1")}) {
        const Decoded decoded = decode(nmea, payload);
        EXPECT_EQ(decoded.problems.size(), 1);
        EXPECT_EQ(decoded.reports.at(0).time, utc("2026-01-05T08:00:00Z"));
    }
}

TEST(Recent, ForgetsOnlyWhatIsNotInUse) {
    Recent<int> recent(10);
    recent.use("idle", 1);
    recent.use("busy", 1);
    for (int other = 0; other < 100; ++other) {
        recent.use(std::to_string(other), 0);
        EXPECT_EQ(recent.use("busy", 2), 1);
    }
    EXPECT_EQ(recent.use("idle", 2), 2);
}

/// Writes an AIS message field by field.
class Message {
public:
    Message(int type, int mmsi, std::size_t size) : bits_(size) { set(0, 6, type).set(8, 30, mmsi); }

    Message& set(std::size_t start, std::size_t width, long value) {
        for (std::size_t bit = 0; bit < width; ++bit) {
            bits_.at(start + bit) = (value >> (width - 1 - bit) & 1) != 0;
        }
        return *this;
    }

    Message& place(std::size_t start, double lat, double lon) {
        return set(start, 28, std::lround(lon * 600'000)).set(start + 28, 27, std::lround(lat * 600'000));
    }

    Message& text(std::size_t start, std::string_view letters) {
        for (std::size_t index = 0; index < letters.size(); ++index) {
            set(start + index * 6, 6, letters[index] & 63);
        }
        return *this;
    }

    std::string fragment(std::size_t number, std::size_t count, const std::string& sequence = "") const {
        std::string letters;
        for (std::size_t start = 0; start < bits_.size(); start += 6) {
            int value = 0;
            for (std::size_t bit = start; bit < start + 6; ++bit) {
                value = value * 2 + (bit < bits_.size() && bits_[bit] ? 1 : 0);
            }
            letters += static_cast<char>(value + (value < 40 ? 48 : 56));
        }
        const std::size_t each = (letters.size() + count - 1) / count;
        return "!" + summed(fmt::format("AIVDM,{},{},{},A,{},{}", count, number, sequence,
                                        letters.substr((number - 1) * each, each),
                                        number == count ? letters.size() * 6 - bits_.size() : 0));
    }

    std::string whole() const { return fragment(1, 1); }

private:
    std::vector<bool> bits_;
};

Message class_a(double lat, double lon) {
    return Message(1, 422'123'456, 168).place(61, lat, lon);
}

TEST(Ais, ReadsAClassAPosition) {
    const Decoded decoded = decode(
        ais, class_a(27.15, 56.2).set(38, 4, 14).set(50, 10, 100).set(116, 12, 905).set(128, 9, 80).whole());
    const Report fix = only(decoded);
    EXPECT_EQ(decoded.sender, "coast");
    EXPECT_EQ(fix.id, "422123456");
    EXPECT_FALSE(fix.time);
    EXPECT_EQ(fix.position, at(27.15, 56.2));
    EXPECT_DOUBLE_EQ(*fix.speed_kmh, 18.52);
    EXPECT_EQ(fix.heading, 90.5);
    EXPECT_EQ(fix.vessel->navigation_status, 14);
    EXPECT_EQ(only(decode(ais, class_a(1, 2).set(137, 6, 62).whole())).doubt, Doubt::estimated);
}

TEST(Ais, AnyPositionComesBack) {
    Decoder decoder;
    EXPECT_TRUE(rc::check([&] {
        const double lat = *rc::gen::resize(100, rc::gen::inRange(-54'000'000, 54'000'001)) / 6e5;
        const double lon = *rc::gen::resize(100, rc::gen::inRange(-108'000'000, 108'000'001)) / 6e5;
        RC_ASSERT(only(decode(decoder, ais, class_a(lat, lon).whole())).position == at(lat, lon));
    }));
}

TEST(Ais, NotAvailableIsNotAValue) {
    const Report none =
        only(decode(ais, class_a(91, 181).set(50, 10, 1023).set(116, 12, 3600).set(128, 9, 511).whole()));
    EXPECT_FALSE(none.position || none.speed_kmh || none.heading);
}

TEST(Ais, ReadsTheOtherTypes) {
    const auto read = [](const Message& message) { return only(decode(ais, message.whole())); };
    const Report station =
        read(Message(4, 4'221'301, 168).set(38, 14, 2020).set(52, 4, 1).set(56, 5, 1).place(79, 27, 56));
    EXPECT_EQ(station.id, "004221301");
    EXPECT_EQ(station.position, at(27, 56));
    EXPECT_FALSE(station.time);

    const Report aircraft =
        read(Message(9, 111'422'001, 168).set(38, 12, 300).set(50, 10, 100).place(61, 27, 56));
    EXPECT_DOUBLE_EQ(*aircraft.speed_kmh, 185.2);
    EXPECT_EQ(aircraft.altitude_m, 300);

    EXPECT_EQ(read(Message(14, 970'010'001, 96).text(40, "SART TEST")).vessel->safety_text, "SART TEST");
    EXPECT_EQ(read(Message(18, 1, 168).place(57, -27, -56)).position, at(-27, -56));
    EXPECT_EQ(read(Message(19, 1, 312).text(143, "NAJI 7  ")).vessel->name, "NAJI 7");
    EXPECT_EQ(read(Message(21, 1, 290).text(43, "OUTER FAIRWAY BUOY N").text(272, "O 2")).vessel->name,
              "OUTER FAIRWAY BUOY NO 2");
    EXPECT_EQ(read(Message(24, 1, 160).text(40, "NAJI")).vessel->name, "NAJI");
    EXPECT_EQ(read(Message(24, 1, 168).set(38, 2, 1).text(90, "EPAB1")).vessel->call_sign, "EPAB1");
    EXPECT_EQ(read(Message(27, 1, 96).set(44, 18, -33'600).set(62, 17, 16'200)).position, at(27, -56));
    EXPECT_TRUE(is_ignored(decode(ais, Message(8, 1, 168).whole() + "\n" + gga("080000"))));
}

TEST(Ais, JoinsFragmentsForEachReceiverAndKeepsTheTagTime) {
    const Message one = Message(5, 1, 424).text(112, "FIRST BOAT OF TWO").set(232, 8, 51);
    const Message two = Message(5, 2, 424).text(112, "SECOND");
    Decoder decoder;
    EXPECT_TRUE(
        is_ignored(decode(decoder, ais, "\\" + summed("s:x,c:1751356800") + "\\" + one.fragment(1, 2, "3"))));
    EXPECT_TRUE(is_ignored(decode(decoder, "ais/other", two.fragment(1, 2, "3"))));
    EXPECT_TRUE(is_ignored(decode(decoder, ais, two.fragment(1, 2, "4"))));
    const Report joined = only(decode(decoder, ais, one.fragment(2, 2, "3")));
    EXPECT_EQ(joined.vessel->name, "FIRST BOAT OF TWO");
    EXPECT_EQ(joined.vessel->ship_type, 51);
    EXPECT_EQ(joined.time, utc("2025-07-01T08:00:00Z"));
    EXPECT_THAT(problem(decode(decoder, ais, two.fragment(2, 2, "4"), "2026-01-05T08:05:00Z")),
                HasSubstr("fragment 2 of 2 came without"));
    EXPECT_THAT(problem(decode(ais, one.fragment(1, 3) + "\n" + one.fragment(3, 3))),
                HasSubstr("fragment 3 of 3"));
}

TEST(Ais, NamesWhatIsWrong) {
    EXPECT_THAT(problem(decode(ais, Message(1, 1, 90).whole())), HasSubstr("has 90 bits"));
    EXPECT_THAT(problem(decode(ais, class_a(100, 2).whole())), HasSubstr("latitude 100"));
    EXPECT_THAT(problem(decode(ais, Message(1, 1'000'000'000, 168).whole())), HasSubstr("not an MMSI"));
    EXPECT_THAT(problem(decode(ais, "!" + summed("AIVDM,1,1,,A,1x,0"))), HasSubstr("'x' is not a letter"));
    EXPECT_THAT(problem(decode(ais, "\\c:1*00\\" + class_a(1, 2).whole())),
                HasSubstr("tag block's checksum"));
}

TEST(Log, GivesTheSameWhereverItsReadsEnd) {
    const std::string log = "# note\r\n" + gga("080000") + rmc("080000", "050126") +
                            "{\"lat\":1,\r\n{\n \"lat\": 2,\r \"lon\": 3, \"n\": \"}\\\"\"\n}";
    std::string wide = "\xFF\xFE";
    for (const char letter : log) {
        wide += {letter, '\0'};
    }
    for (const std::string_view bytes : {std::string_view(log), std::string_view(wide)}) {
        for (const std::size_t step : {1, 3, 1000}) {
            LogDecoder decoder({});
            Decoded out;
            for (std::size_t start = 0; start < bytes.size(); start += step) {
                decoder.feed(bytes.substr(start, step), out);
            }
            decoder.finish(out);
            ASSERT_EQ(out.reports.size(), 2);
            EXPECT_EQ(out.reports[0].position, at(35.7, 51.4));
            EXPECT_EQ(out.reports[1].position, at(2, 3));
            EXPECT_THAT(out.problems, ElementsAre(HasSubstr("line 4: not valid JSON")));
        }
    }
}

}  // namespace
}  // namespace didban::test
