#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "registry/asset_editor.hpp"
#include "services/workspace/workspace.hpp"

// Saves the edits of a GIS editing session together. Fields have the names that they have in the layer.
namespace didban::services {

struct BatchEdit {
    enum class Action { add, change, retire };

    Action action = Action::change;
    /// For a new asset it may be empty, or only a series. See registry::WantedCode.
    std::string code;
    registry::AssetEdit values;
    /// What the editor saw. The edit is refused if one of these values is now different.
    registry::AssetEdit expected;
};

struct BatchRefusal {
    /// The edit's place in the batch, from 0.
    std::size_t index = 0;
    std::string message;
    /// The field that somebody else changed. It is empty for any other refusal.
    std::string changed_field;
};

struct BatchOutcome {
    /// The canonical code of each edit. It is empty if anything was refused.
    std::vector<std::string> codes;
    std::vector<BatchRefusal> refusals;
};

/// Stores all the edits, or none of them if any is refused.
BatchOutcome save_edits(const Workspace& workspace, registry::AssetLayer layer,
                        const std::vector<BatchEdit>& edits, const std::string& actor);

/// Returns, as JSON, what a form needs beyond the layer's schema: the fields that cannot be edited, and the
/// values that a field may take.
std::string edit_form_json(const Workspace& workspace, registry::AssetLayer layer);

}  // namespace didban::services
