#include "cli/server_options.hpp"

namespace didban::cli {

std::vector<Option> server_options() {
    return {
        {"--http", "Where to serve HTTP (default: 127.0.0.1:8080)", Option::value, "HOST:PORT"},
        {"--mqtt-listen", "Where the private broker listens (default: 127.0.0.1:1883)", Option::value,
         "HOST:PORT"},
        {"--broker", "Use this existing broker, such as mqtt://127.0.0.1:1883", Option::value, "URL"},
        {"--receipts", "Tell trackers on avl/ID/receipt what has been stored", Option::flag},
        {"--regions", "Take only these provinces and EMS regions from the broker", Option::value, "LETTERS"},
        {"--except-regions", "Take everything but these", Option::value, "LETTERS"},
        {"--share", "Stand by for the other nodes that have this name", Option::value, "NAME"}};
}

api::ServerOptions server_options_from(const Arguments& arguments) {
    return {arguments.get("--http"),     arguments.get("--mqtt-listen"), arguments.get("--broker"),
            arguments.has("--receipts"), arguments.get("--regions"),     arguments.get("--except-regions"),
            arguments.get("--share")};
}

}  // namespace didban::cli
