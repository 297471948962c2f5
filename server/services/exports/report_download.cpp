#include "services/exports/report_download.hpp"

#include "files/export/export.hpp"
#include "services/workspace/scratch_folder.hpp"
#include "util/error.hpp"
#include "util/file.hpp"

namespace didban::services {
namespace {

constexpr std::size_t most_downloaded_rows = 100'000;

class RowLimit final : public FeatureSink {
public:
    explicit RowLimit(FeatureSink& sink) : sink_(sink) {}

    void begin(const LayerSchema& schema) override { sink_.begin(schema); }
    void share(std::span<const Value> values) override { sink_.share(values); }
    void finish() override { sink_.finish(); }

    void add(const Geometry& geometry, std::span<const Value> values) override {
        if (++rows_ > most_downloaded_rows) {
            refuse("a download holds at most {} rows; choose a shorter period or fewer codes",
                   most_downloaded_rows);
        }
        sink_.add(geometry, values);
    }

private:
    FeatureSink& sink_;
    std::size_t rows_ = 0;
};

}  // namespace

std::string report_file(const Workspace& workspace, const std::string& file_name, bool is_persian,
                        const std::function<void(FeatureSink&)>& write) {
    const ScratchFolder folder(workspace);
    const std::filesystem::path path = folder.path() / file_name;
    const std::unique_ptr<FeatureSink> file = files::open_table_export(path, is_persian);
    RowLimit limited(*file);
    write(limited);
    return read_file(path);
}

}  // namespace didban::services
