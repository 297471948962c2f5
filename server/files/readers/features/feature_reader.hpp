#pragma once

#include "files/dataset.hpp"
#include "files/readers/places/locator.hpp"
#include "files/readers/table_readers.hpp"

namespace didban::files {

struct FeatureOptions {
    /// The encoding of the layer's text. It is detected if this is empty.
    std::string encoding;
    std::vector<std::string_view> ignored_fields;
    /// If this is set, a coded value is read as its description from this dataset's domains.
    GDALDataset* domains = nullptr;
};

/// Reads the features of one of GDAL's layers.
Table read_features(OGRLayer& layer, const FeatureOptions& format, const ReadOptions& options,
                    Locator& locator);

/// Chooses one of the dataset's layers, and reads it.
Table read_chosen_layer(GDALDataset& dataset, const FeatureOptions& format, const ReadOptions& options,
                        Locator& locator);

}  // namespace didban::files
