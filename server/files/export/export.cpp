#include "files/export/export.hpp"

#include <cstdio>
#include <set>

#include "files/export/export_file.hpp"
#include "files/export/export_layer.hpp"
#include "files/export/right_to_left.hpp"
#include "files/gdal.hpp"

namespace didban::files {
namespace {

class GdalExport final : public FeatureSink {
public:
    GdalExport(const std::filesystem::path& path, std::string_view crs, Warn warn)
        : path_(path),
          format_(export_format_of(path)),
          projector_(crs),
          file_(path, format_),
          warn_(std::move(warn)) {
        if (projector_.keeps_wgs84()) {
            return;
        }
        if (format_.is_wgs84_only()) {
            refuse("{} is always in WGS 84; leave out --crs, or export to GeoPackage", format_.name);
        }
        if (format_.container == Container::geojson && !projector_.label().starts_with("EPSG:")) {
            refuse("GeoJSON can name only a coordinate system that has an EPSG code; export to GeoPackage");
        }
    }

    ~GdalExport() override {
        const GdalErrors quiet;
        dataset_.reset();
    }

    void set_right_to_left(bool is_right_to_left) { is_right_to_left_ = is_right_to_left; }

    void begin(const LayerSchema& schema) override {
        if (schema.geometry == GeometryType::none &&
            (format_.is_wgs84_only() || format_.container == Container::shapefile)) {
            refuse("{} is for places, and {} is a plain table; write it as .csv, .xlsx or .ods", format_.name,
                   schema.name);
        }
        const GdalErrors errors;
        CPLStringList options;
        for (const char* option : format_.file_options) {
            options.AddString(option);
        }
        GDALDriver* driver = GetGDALDriverManager()->GetDriverByName(format_.driver);
        if (driver == nullptr) {
            fail("this GDAL has no {} driver", format_.driver);
        }
        dataset_.reset(driver->Create(file_.draft().c_str(), 0, 0, 0, GDT_Unknown, options.List()));
        check(errors, dataset_ != nullptr);
        layer_.emplace(*dataset_, format_, projector_, schema);
        check(errors, !is_transactional() || dataset_->StartTransaction() == OGRERR_NONE);
    }

    void share(std::span<const Value> values) override {
        values_.assign(values.begin(), values.end());
        shared_count_ = values.size();
    }

    void add(const Geometry& geometry, std::span<const Value> values) override {
        values_.resize(shared_count_);
        values_.insert(values_.end(), values.begin(), values.end());
        const GdalErrors errors;
        check(errors, layer_->add(geometry, values_));
    }

    void finish() override {
        const GdalErrors errors;
        check(errors, !is_transactional() || dataset_->CommitTransaction() == OGRERR_NONE);
        dataset_.reset();
        check(errors, true);
        if (is_right_to_left_ && format_.container == Container::xlsx) {
            make_sheet_right_to_left(file_.draft());
        }
        file_.commit();
        layer_->tell(warn_);
        for (const std::string& warning : warnings_) {
            warn_(warning);
        }
    }

private:
    bool is_transactional() const { return format_.container == Container::geopackage; }

    void check(const GdalErrors& errors, bool succeeded) {
        constexpr std::size_t most_warnings = 10;
        if (!succeeded || errors.failed()) {
            fail("cannot write {}: {}", path_.string(), errors.reason());
        }
        if (warnings_.size() < most_warnings) {
            warnings_.insert(errors.warnings().begin(), errors.warnings().end());
        }
    }

    std::filesystem::path path_;
    ExportFormat format_;
    Projector projector_;
    ExportFile file_;
    Warn warn_;
    std::set<std::string> warnings_;
    GDALDatasetUniquePtr dataset_;
    std::optional<ExportLayer> layer_;
    std::vector<Value> values_;
    std::size_t shared_count_ = 0;
    bool is_right_to_left_ = false;
};

}  // namespace

void warn_on_stderr(const std::string& message) {
    std::fprintf(stderr, "didban: warning: %s\n", message.c_str());
}

std::unique_ptr<FeatureSink> open_export(const std::filesystem::path& path, std::string_view crs, Warn warn) {
    return std::make_unique<GdalExport>(path, crs, std::move(warn));
}

std::unique_ptr<FeatureSink> open_table_export(const std::filesystem::path& path, bool is_persian) {
    auto table = std::make_unique<GdalExport>(path, "", warn_on_stderr);
    table->set_right_to_left(is_persian);
    return table;
}

bool is_plain_geojson(const std::filesystem::path& path, std::string_view crs) {
    return export_format_of(path).container == Container::geojson &&
           (crs.empty() || is_wgs84(parse_crs(crs)));
}

}  // namespace didban::files
