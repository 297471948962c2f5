#include "api/routes.hpp"
#include "api/routes/admin/json_body.hpp"
#include "api/running_server.hpp"
#include "services/uploads/upload.hpp"
#include "services/uploads/upload_options.hpp"
#include "util/json_writer.hpp"

namespace didban::api {
namespace {

http::Response describe_imports(const http::Request& /*request*/, const Services& services) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().member("most_bytes",
                               static_cast<std::int64_t>(services::most_upload_bytes(services.workspace)));
    json.key("layers").begin_array();
    for (const services::UploadLayer& layer : services::upload_layers()) {
        json.begin_object().member("name", layer.name).key("fields").begin_array();
        for (const std::string& field : layer.fields) {
            json.text(field);
        }
        json.end_array().key("classes").begin_array();
        for (const Properties& each : services::code_classes(layer.name, services.workspace.standards)) {
            json.object(each);
        }
        json.end_array().end_object();
    }
    json.end_array().end_object();
    return private_reply(std::move(text));
}

http::Response import_file(const http::Request& request, const Services& services) {
    if (!request.upload) {
        return http::error_response(411, "send the file as the body, with its Content-Length");
    }
    if (request.upload->bytes > services::most_upload_bytes(services.workspace)) {
        return http::error_response(
            413, fmt::format("the file is larger than {} MB, the limit that upload_mb sets in didban.toml",
                             services.workspace.settings.upload_mb));
    }
    // A preview that nobody waits for is ended. A real import goes on, so that it gets into the audit log.
    const bool is_preview = request.parameter("dry_run") == "true";
    http::Response response = services::import_upload(services.workspace, request, [&] {
        if (is_preview || stop_requested()) {
            request.upload->check_client();
        }
    });
    response.headers.emplace_back("Cache-Control", "no-store");
    return response;
}

}  // namespace

std::vector<Route> import_routes() {
    return {{"GET", "/api/v1/imports", describe_imports, access::Role::administrator},
            {"POST", "/api/v1/imports", import_file}};
}

}  // namespace didban::api
