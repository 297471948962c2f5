#include "api/routes.hpp"

asm(".pushsection .rodata\n"
    "plugin_zip_begin: .incbin \"" DIDBAN_PLUGIN_ZIP
    "\"\n"
    "plugin_zip_end:\n"
    ".popsection");
extern "C" [[gnu::visibility("hidden")]] const char plugin_zip_begin[];
extern "C" [[gnu::visibility("hidden")]] const char plugin_zip_end[];

namespace didban::api {

std::vector<Route> plugin_routes() {
    return {{"GET", "/plugins/didban.zip", [](const http::Request&, const Services&) {
                 return http::Response{.content_type = "application/zip",
                                       .body = {&plugin_zip_begin[0], &plugin_zip_end[0]}};
             }}};
}

}  // namespace didban::api
