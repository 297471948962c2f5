#include "mqtt/broker_address.hpp"

#include "support/support.hpp"
#include "util/endpoint.hpp"

namespace didban::test {
namespace {

using namespace mqtt;

using testing::HasSubstr;
using testing::Not;

TEST(Endpoint, ReadsHostAndPort) {
    EXPECT_EQ(parse_endpoint(" localhost:8080 "), (Endpoint{"localhost", 8080}));
    EXPECT_EQ(parse_endpoint("[::1]:0"), (Endpoint{"::1", 0}));
    EXPECT_EQ(to_string(Endpoint{"::1", 80}), "[::1]:80");
    EXPECT_EQ(reachable({"0.0.0.0", 80}), (Endpoint{"127.0.0.1", 80}));
    for (const char* text :
         {"", "8080", ":80", "a:", "a:65536", "a:-1", "a:8x", "::1:80", "[::1]80", "a\nb:1"}) {
        EXPECT_THROW(parse_endpoint(text), InputError) << text;
    }
}

TEST(BrokerAddress, ReadsUrls) {
    EXPECT_EQ(parse_broker_url("broker"), (BrokerAddress{"broker", 1883}));
    EXPECT_EQ(parse_broker_url("broker:1884"), (BrokerAddress{"broker", 1884}));
    EXPECT_EQ(parse_broker_url("tcp://[::1]:1884/"), (BrokerAddress{"::1", 1884}));
    EXPECT_EQ(parse_broker_url("MQTTS://avl:p@s:s%2F@broker"),
              (BrokerAddress{"broker", 8883, true, "avl", "p@s:s/"}));
}

TEST(BrokerAddress, NeverShowsThePassword) {
    EXPECT_EQ(to_string(parse_broker_url("mqtts://avl:secret@[::1]")), "mqtts://avl@[::1]:8883");
    for (const char* url : {"http://a:secret@b", "mqtt://a:secret@b:0", "mqtt://a:secret@", "a:secret%@b",
                            "mqtt://a:secret@b/topic"}) {
        const std::string message = refusal([&] { parse_broker_url(url); });
        EXPECT_NE(message, "accepted") << url;
        EXPECT_THAT(message, Not(HasSubstr("secret")));
    }
}

}  // namespace
}  // namespace didban::test
