#include "services/exports/labels.hpp"

#include <map>
#include <mutex>

#include "api/routes.hpp"
#include "api/routes/admin/json_body.hpp"
#include "services/workspace/scratch_folder.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

/// These fill 250 sheets.
constexpr std::size_t most_labels = 3000;

struct LabelRequest {
    std::vector<std::string> codes;
    std::string format;
    bool is_persian = false;
};

http::Response label_file(const LabelRequest& wanted, const services::Workspace& workspace) {
    const std::map<std::string, std::string> types{
        {"pdf", "application/pdf"}, {"png", "image/png"}, {"svg", "image/svg+xml"}};
    if (!types.contains(wanted.format)) {
        refuse("the parameter '{}' cannot be '{}'", "format", printable(wanted.format));
    }
    // Drawing takes seconds, and any viewer may ask for it, so it never uses more than one core.
    static std::timed_mutex drawing;
    const std::unique_lock lock(drawing, std::chrono::seconds(10));
    if (!lock) {
        throw http::Busy("other labels are being drawn; try again shortly");
    }
    std::vector<files::Label> labels;
    // A layer that is named many times is read once, so that a short request cannot fill the memory.
    std::vector<std::string> codes;
    for (const std::string& code : wanted.codes) {
        if (!registry::find_asset_layer(code) || std::ranges::count(codes, code) == 0) {
            codes.push_back(code);
        }
    }
    if (codes.size() <= most_labels) {
        labels = services::collect_labels(
            workspace, codes, wanted.is_persian ? files::CodeForm::guideline : files::CodeForm::canonical);
    }
    if (std::max(codes.size(), labels.size()) > most_labels) {
        refuse("one file holds at most {} labels; choose fewer", most_labels);
    }
    const services::ScratchFolder scratch(workspace);
    const std::string name = "labels." + wanted.format;
    files::write_labels(scratch.path() / name, labels);
    return {.content_type = types.at(wanted.format),
            .headers = {{"Content-Disposition", fmt::format("attachment; filename=\"{}\"", name)}},
            .body = read_file(scratch.path() / name),
            .changes_nothing = true};
}

http::Response labels_by_query(const http::Request& request, const Services& services) {
    LabelRequest wanted{.format = request.parameter("format").value_or("pdf"),
                        .is_persian = request.parameter("persian") == "true"};
    for (const auto& [name, value] : request.query) {
        if (name == "code") {
            wanted.codes.push_back(value);
        }
    }
    return label_file(wanted, services.workspace);
}

/// A long list of codes does not fit in an address, so it may come in a body.
http::Response labels_by_body(const http::Request& request, const Services& services) {
    const JsonBody body(request, {"codes", "format", "persian"});
    return label_file({body.list("codes"), body.text("format").value_or("pdf"), body.flag("persian")},
                      services.workspace);
}

}  // namespace

std::vector<Route> label_routes() {
    return {{"GET", "/api/v1/labels", labels_by_query},
            {"POST", "/api/v1/labels", labels_by_body, access::Role::viewer}};
}

}  // namespace didban::api
