#include "http/server.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

#include <array>

#include "support/support.hpp"
#include "util/file.hpp"

namespace didban::test {
namespace {

using namespace http;

using namespace std::chrono_literals;
using testing::AllOf;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class Caller {
public:
    Caller(const HttpServer& server, std::string_view bytes) : socket_(socket(AF_INET, SOCK_STREAM, 0)) {
        const sockaddr_in address{AF_INET, htons(server.port()), {htonl(INADDR_LOOPBACK)}};
        const timeval patience{.tv_sec = 10};
        setsockopt(socket_.get(), SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
        EXPECT_EQ(connect(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
        say(bytes);
    }

    void say(std::string_view bytes) { write_all(socket_.get(), bytes, "the server"); }

    /// Up to `marker` or the end, which is shown unless it is an orderly one.
    std::string hear(std::string_view marker = "") {
        std::string heard;
        std::array<char, 4096> bytes{};
        while (marker.empty() || heard.find(marker) == std::string::npos) {
            const ssize_t count = recv(socket_.get(), bytes.data(), bytes.size(), 0);
            if (count <= 0) {
                return heard + (count == 0 ? "" : errno == ECONNRESET ? "<reset>" : "<silence>");
            }
            heard.append(bytes.data(), count);
        }
        return heard;
    }

private:
    Descriptor socket_;
};

std::string get(std::string_view path, std::string_view method = "GET") {
    return fmt::format("{} {} HTTP/1.1\r\nConnection: close\r\n\r\n", method, path);
}

class Http : public testing::Test {
protected:
    Response handle(const Request& request) {
        if (request.path == "/bad") {
            refuse("no \"such\" thing");
        }
        if (request.path == "/broken") {
            fail("private detail");
        }
        if (request.path == "/header") {
            return {.headers = {{"Location", *request.parameter("to")}}};
        }
        if (request.path == "/stream") {
            return {
                .stream = [this, then = request.parameter("then")](const Send& send) { stream(then, send); }};
        }
        return {.body = fmt::format("{} {} {}{}", request.method, request.path, request.header("x-NAME"),
                                    request.body)};
    }

    void stream(const std::optional<std::string>& then, const Send& send) {
        if (then == "refuse") {
            refuse("too early");
        }
        send("first");
        if (then == "fail") {
            fail("midway");
        }
        try {
            for (; then == "wait" || then == "flood"; std::this_thread::sleep_for(1ms)) {
                send(std::string(then == "flood" ? 1 << 20 : 0, 'x'));
            }
        } catch (const std::exception&) {
            ++streams_cut;
            throw;
        }
        send("");
        send("second piece");
    }

    bool a_stream_is_cut() const {
        for (int round = 0; round < 1000 && streams_cut == 0; ++round) {
            std::this_thread::sleep_for(10ms);
        }
        return streams_cut > 0;
    }

    void start(const HttpLimits& limits) {
        server.emplace(Endpoint{"127.0.0.1", 0}, std::bind_front(&Http::handle, this), limits);
    }
    void SetUp() override { start({}); }
    std::string ask(std::string_view bytes) { return Caller(*server, bytes).hear(); }

    std::atomic<int> streams_cut = 0;
    std::optional<HttpServer> server;
};

TEST(Request, DecodesItsTarget) {
    const Request request = make_request("GET", "http://host/a%2Fb//%DA%A9+/?x=1+2%2B&flag&x=%3D&");
    EXPECT_EQ(request.path, "/a/b//ک+/");
    EXPECT_THAT(request.segments, ElementsAre("a/b", "ک+"));
    EXPECT_EQ(request.query, (NamedTexts{{"x", "1 2+"}, {"flag", ""}, {"x", "="}}));
    EXPECT_EQ(request.parameter("y"), std::nullopt);
    for (const char* target : {"/%", "/%4", "/?a=%zz", "/%00", "/%-1", "a"}) {
        EXPECT_THROW(make_request("GET", target), InputError) << target;
    }
}

TEST_F(Http, AnswersSeveralRequestsOnOneConnection) {
    const std::string heard =
        ask("GET /a HTTP/1.1\r\nX-Name: n\r\n\r\nPOST /b HTTP/1.1\r\nContent-Length: 2\r\n\r\nhi"
            "PUT /c HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nh\r\n1\r\no\r\n0\r\n\r\n" +
            get("/d"));
    EXPECT_THAT(heard, AllOf(StartsWith("HTTP/1.1 200 OK\r\n"), HasSubstr("nosniff"), HasSubstr("GET /a n"),
                             HasSubstr("POST /b hi"), HasSubstr("PUT /c ho"), EndsWith("GET /d ")));
}

TEST_F(Http, LeavesOutTheBodyForHead) {
    EXPECT_THAT(ask(get("/a", "HEAD")), EndsWith("Content-Length: 7\r\n\r\n"));
    EXPECT_THAT(ask(get("/stream?then=wait", "HEAD")), EndsWith("chunked\r\n\r\n"));
}

TEST_F(Http, InvitesTheBodyWhenAsked) {
    Caller caller(*server, "POST /a HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n");
    EXPECT_EQ(caller.hear("\r\n\r\n"), "HTTP/1.1 100 Continue\r\n\r\n");
    caller.say("hi");
    EXPECT_THAT(caller.hear("hi"), EndsWith("POST /a hi"));
}

TEST_F(Http, TurnsExceptionsIntoErrors) {
    EXPECT_THAT(
        ask(get("/bad")),
        AllOf(HasSubstr(" 400 "), HasSubstr(R"({"code":"400","error":"no \"such\" thing","error_fa":)")));
    EXPECT_THAT(ask(get("/broken")), AllOf(HasSubstr(" 500 "), Not(HasSubstr("private detail"))));
    EXPECT_THAT(ask(get("/stream?then=refuse")), AllOf(HasSubstr(" 400 "), HasSubstr("too early")));
    EXPECT_THAT(ask(get("/header?to=a%0D%0AX:1")), AllOf(HasSubstr(" 500 "), Not(HasSubstr("X:1"))));
    EXPECT_THAT(ask("nonsense\r\n\r\n"), HasSubstr(" 400 "));
}

TEST_F(Http, RefusesWhatIsTooLarge) {
    const auto post = [](std::size_t size) {
        return fmt::format("POST / HTTP/1.0\r\nContent-Length: {}\r\n\r\n{}", size, std::string(size, 'x'));
    };
    EXPECT_THAT(ask(post(1 << 20)).substr(0, 20), HasSubstr(" 200 "));
    EXPECT_THAT(ask(post((1 << 20) + 1)).substr(0, 20), HasSubstr(" 413 "));
    EXPECT_THAT(ask(get("/" + std::string(40'000, 'x'))).substr(0, 20), HasSubstr(" 431 "));
    std::string many = "GET / HTTP/1.0\r\n";
    while (many.size() < 100'000) {
        many += "X-Filler: 0123456789\r\n";
    }
    EXPECT_THAT(ask(many + "\r\n").substr(0, 20), HasSubstr(" 431 "));
}

TEST_F(Http, StreamsAndNeverPassesOffAPartAsTheWhole) {
    EXPECT_THAT(ask(get("/stream")), EndsWith("\r\n\r\n5\r\nfirst\r\nc\r\nsecond piece\r\n0\r\n\r\n"));
    EXPECT_THAT(ask("GET /stream HTTP/1.0\r\n\r\n"), EndsWith("\r\n\r\nfirstsecond piece"));
    EXPECT_THAT(ask(get("/stream?then=fail")), EndsWith("first\r\n<reset>"));
    EXPECT_THAT(ask("GET /stream?then=fail HTTP/1.0\r\n\r\n"), EndsWith("<reset>"));
}

TEST_F(Http, AStreamLearnsThatItsClientHasGone) {
    Caller(*server, get("/stream?then=wait")).hear("first");
    EXPECT_TRUE(a_stream_is_cut());
}

TEST_F(Http, DropsClientsThatStall) {
    start({.patience = 200ms});
    const Caller not_reading(*server, get("/stream?then=flood"));
    EXPECT_EQ(ask("GET / HT"), "");
    EXPECT_TRUE(a_stream_is_cut());
}

TEST_F(Http, DownloadsAndIdleClientsLeaveRoomForOthers) {
    start({.connections = 3, .streams = 1});
    Caller download(*server, get("/stream?then=flood"));
    download.hear("first");
    EXPECT_THAT(ask(get("/stream")), HasSubstr(" 503 "));
    const Caller idle(*server, "");
    const Caller slow(*server, "GET");
    EXPECT_THAT(ask(get("/healthz")), HasSubstr(" 200 "));
    EXPECT_EQ(streams_cut, 0);

    server.reset();
    EXPECT_EQ(streams_cut, 1);
}

TEST_F(Http, NamesTheOptionForABusyPort) {
    EXPECT_THAT(
        [&] {
            HttpServer({"127.0.0.1", server->port()}, {});
        },
        testing::ThrowsMessage<SystemError>(AllOf(HasSubstr("already in use"), HasSubstr("--http"))));
}

}  // namespace
}  // namespace didban::test
