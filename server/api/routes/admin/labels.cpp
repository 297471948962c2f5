#include "services/exports/labels.hpp"

#include <algorithm>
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
constexpr int most_label_groups = 10;

struct LabelRequest {
    std::vector<std::string> codes;
    std::string format;
    bool is_persian = false;
};

void check_label_count(std::size_t count) {
    if (count > most_labels) {
        refuse("one file holds at most {} labels; choose fewer", most_labels);
    }
}

std::vector<files::Label> labels_within_limit(const LabelRequest& wanted,
                                              const services::Workspace& workspace) {
    check_label_count(wanted.codes.size());
    // A layer or a partial code stands for many labels, so a short request could otherwise fill the memory.
    const auto is_group = [&](const std::string& code) { return !try_parse_code(code, workspace.standards); };
    if (std::ranges::count_if(wanted.codes, is_group) > most_label_groups) {
        refuse("name at most {} layers or partial codes", most_label_groups);
    }
    std::vector<files::Label> labels = services::collect_labels(
        workspace, wanted.codes, wanted.is_persian ? files::CodeForm::guideline : files::CodeForm::canonical);
    check_label_count(labels.size());
    return labels;
}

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
    const std::vector<files::Label> labels = labels_within_limit(wanted, workspace);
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
